import numpy as np
import pytest
from PySide6.QtCore import QPoint

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.simulation.examples import centre_out
from emgsynergy_gui.views.plots.chart_view import ChartCanvas
from emgsynergy_gui.workflow.compare.registry import answer_question
from tests.studies import walking_project
from tests.views.using import click, words_in
from tests.workflow.compare.planted import rows


def test_every_model_is_fitted_to_the_reaching_example_and_the_mixed_one_finds_each_synergys_direction(
    window, settle, monkeypatch
):
    monkeypatch.setattr(centre_out, "_PEOPLE", 1)
    monkeypatch.setattr(centre_out, "_ROUNDS", 1)
    click(window.start_page.examples["centre_out"])
    settle()
    window.show_panel("compare")
    settle()
    panel = window.docks.by_name["compare"].panel
    click(panel.questions["models"], QPoint(8, panel.questions["models"].height() // 2))
    settle()
    panel.form.fields["most"].setValue(4)
    click(panel.run_button)
    settle()

    assert "of the variation in hidden EMG" in words_in(panel.page)
    shown = [canvas.accessibleName() for canvas in panel.page.findChildren(ChartCanvas)]
    for model in ("Spatial", "Temporal", "Space-by-time", "Time-varying", "Mixed"):
        assert f"{model} synergies" in shown
    (answer,) = window.session.study.answers
    velocity = {}
    for row in rows(answer, "Mixed weights"):
        if row["Channel"].startswith("Hand velocity"):
            velocity.setdefault(row["Synergy"], []).append(row["Weight"])
    preferred = np.radians(centre_out.build().truth["planted"][0]["preferred_deg"])
    planted = np.array([np.cos(preferred), np.sin(preferred)])
    found = np.array(list(velocity.values())).T
    assert (planted.T @ (found / np.linalg.norm(found, axis=0))).max(axis=1).min() > 0.9


def test_too_few_cycles_are_named():
    with pytest.raises(InputError, match="cycles or more") as refusal:
        answer_question(walking_project(strides=2), "models")
    assert refusal.value.place == "segmentation"
