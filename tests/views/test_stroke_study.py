"""A two-group stroke study, from its folders to the study report, by clicking.

The affected sides are mixed, one person misses the second visit, and one group has twice the other's strides.
"""

from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox, QFileDialog
from scipy import stats

from emgsynergy_gui.analysis.simulation.gait import gait_synergies
from emgsynergy_gui.charts.chart import Bracket
from emgsynergy_gui.views.plots.chart_view import ChartCanvas
from emgsynergy_gui.workflow.synergies.running import current_results
from tests.studies import QUICK, write_walk
from tests.views.panels.statistics.asking import ask_ready, asked, choose, first_table, tick
from tests.views.using import click, click_text, click_tool, drop, open_dialog, will_save_to, words_in

PEOPLE = {
    "Ann": ("Training", "left"),
    "Bo": ("Training", "right"),
    "Cy": ("Training", "left"),
    "Di": ("Training", "right"),
    "Ed": ("Usual care", "right"),
    "Flo": ("Usual care", "left"),
    "Gus": ("Usual care", "right"),
}
STRIDES = {"Training": 3, "Usual care": 6}


def impaired(leg, share):
    """Every synergy takes this share of a common drive, so that one synergy accounts for more."""
    common = leg.activations.mean(axis=0) * 2
    return replace(leg, activations=(1 - share) * leg.activations + share * common)


def write_study(root):
    """Group/person/visit/walk.csv. Only the affected leg of those in training recovers."""
    rng, sheet = np.random.default_rng(0), ["file,affected side"]
    for name, (group, side) in PEOPLE.items():
        leg, share = gait_synergies(rng=rng), rng.uniform(0.45, 0.55)
        for visit in ("Pre", "Post")[: 1 if name == "Di" else 2]:
            recovered = (group, visit) == ("Training", "Post")
            legs = {"left": leg, "right": leg} | {side: impaired(leg, share - 0.35 * recovered)}
            path = root / "study" / group / name / visit / f"{name}_{visit}.csv"
            path.parent.mkdir(parents=True)
            write_walk(path, rng, legs=legs, strides=STRIDES[group], stride_s=rng.uniform(1.1, 1.4))
            sheet.append(f"{path.name},{side[0].upper()}")
    (root / "sides.csv").write_text("\n".join(sheet), encoding="utf-8")


def import_and_label(window, settle, root, monkeypatch):
    window.session.edit("Recipe", lambda study: replace(study, recipe=QUICK))
    drop(window, [root / "study"])
    settle()
    window.commands["label"].trigger()
    table = open_dialog(window)
    click(table.from_names)
    names = open_dialog(table)
    for label, words in (
        ("visit", "The file’s folder"),
        ("subject", "The folder above"),
        ("group", "Two folders"),
    ):
        choose(names.sources[label], words, settle)
    click(names.buttons.button(QDialogButtonBox.StandardButton.Ok))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(root / "sides.csv"), ""))
    click(table.from_sheet)
    settle()
    QTest.keyClick(table, Qt.Key.Key_Escape)
    click_tool(window, "analyse")
    settle()


def test_from_folders_to_a_study_report(window, settle, tmp_path, monkeypatch):
    write_study(tmp_path)
    import_and_label(window, settle, tmp_path, monkeypatch)
    tvaf1 = {
        (r.labels.subject, r.labels.visit, r.labels.side == PEOPLE[r.labels.subject][1]): r.tvaf1
        for r in current_results(window.session.project)
    }
    window.show_panel("statistics")
    settle()
    panel = window.panel("statistics")
    form = panel.form

    ask_ready(panel, "Does tVAF1 differ between affected and less affected", settle)
    choose(form.rows["Visit"][1], "Pre", settle)
    choose(form.test, "Paired t", settle)
    expected = stats.ttest_rel(*([tvaf1[name, "Pre", limb] for name in PEOPLE] for limb in (False, True)))
    assert asked(panel).finding.outcome.effects[0].statistic == pytest.approx(expected.statistic)
    assert "higher in Affected than in Less affected" in words_in(panel)
    click(panel.page.save)
    settle()

    ask_ready(panel, "Does tVAF1 change differently between visits in each group", settle)
    assert form.rows["Limb"][1].currentText() == "Affected"
    assert form.test.currentText() == "Proposed: Linear mixed model"
    design = asked(panel).finding.design
    assert sorted(design.values) == pytest.approx(sorted(v for key, v in tvaf1.items() if key[2]))
    assert design.within[0].levels == ("Pre", "Post")
    assert [effect.factors for effect in asked(panel).finding.claimed][-1] == ("Group", "Visit")
    warning = "Training has fewer cycles than Usual care"
    assert warning in words_in(panel) and "Pre has fewer" not in words_in(panel)
    (canvas,) = (canvas for canvas in panel.findChildren(ChartCanvas) if canvas.isVisible())
    assert any(isinstance(mark, Bracket) for mark in canvas.chart.rows[0][0].marks)
    click(panel.page.save)
    settle()

    choose(form.covariate, "Cadence", settle)
    assert "Cadence (steps/min)" in first_table(panel)
    choose(form.covariate, "Nothing", settle)
    choose(form.rows["Limb"][1], "Less affected", settle)
    assert "do not show" in words_in(panel)
    tick(form.rows["Side"][0], settle)
    assert "Affected and less affected limbs were taken together" in words_in(panel)

    will_save_to(monkeypatch, tmp_path / "study.pdf")
    click_tool(window, "export")
    settle()
    click_text(open_dialog(window), "Save PDF…")
    settle()
    front = " ".join(PdfReader(tmp_path / "study.pdf").pages[0].extract_text().split())
    assert "Study report" in front and "tVAF1 by Group and Visit: Affected limb" in front and warning in front
    assert "Training, less affected" in front and "Pre Post" in front
