from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from emgsynergy_gui.analysis.quality.model import Limits
from emgsynergy_gui.analysis.simulation.examples.electrodes import build
from emgsynergy_gui.charts.chart import Chart
from emgsynergy_gui.project.electrodes import with_overrule
from emgsynergy_gui.project.study import Source
from emgsynergy_gui.reports.electrodes import electrode_sections
from emgsynergy_gui.reports.export.exports import write_report
from emgsynergy_gui.reports.report import ReportOptions
from tests.benchmarks.bench_electrodes import FAULTS
from tests.faulty import RATE, humming, unplugged, visit, walk
from tests.studies import edited


def pages(project, folder, paper="a4"):
    write_report(project, folder / "check.pdf", ReportOptions("electrode", paper=paper))
    return [" ".join(page.extract_text().split()) for page in PdfReader(folder / "check.pdf").pages]


def test_the_page_holds_findings_decisions_and_changed_limits(tmp_path):
    project = visit(walk("a", R_TA=unplugged, R_VM=humming), walk("b", 1, R_TA=unplugged))
    study = with_overrule(project.study, [project.study.trials[0].id], "R_VM", "good", "#1 <b>seen</b> $x$")
    (page,) = pages(project.with_study(replace(study, limits=Limits(spike_score=20))), tmp_path)
    for words in (
        "7 of 8 channels usable in every trial",
        "Tibialis anterior (right) Bad 1–2 No signal",
        "Left out of the analysis: Tibialis anterior (right).",
        "Vastus medialis (right) marked good in trial 1 (“#1 <b>seen</b> $x$”)",
        "Limits changed from the standard: Spike 20 ×",
    ):
        assert words in page


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_the_example_fits_one_page(tmp_path, paper):
    (page,) = pages(visit(*(trial.recording for trial in build().trials)), tmp_path, paper)
    assert "Amplitude changed" in page and "Bad: Tibialis anterior (left)" in page


def test_48_channels_with_every_kind_of_fault_fit_one_page(tmp_path):
    rng, plants = np.random.default_rng(0), [plant for _, plant in FAULTS.values()]
    clean = [channel for seed in range(6) for channel in walk(seed=seed).emg]
    channels = tuple(
        replace(c, key=f"EMG {n}", samples=plants[n % len(plants)](c.samples[:6000].astype(float), RATE, rng))
        for n, c in enumerate(clean)
    )
    (page,) = pages(visit(replace(walk(), channels=channels)), tmp_path, "letter")
    assert all(title in page for title in ("No signal", "Clipping", "Mains hum", "Heartbeat", "Spikes"))


def test_a_visit_of_30_trials_fits_one_page(tmp_path):
    project = visit(walk(R_TA=unplugged, R_VM=humming))
    trials = tuple(
        replace(project.study.trials[0], id=name, name=name, sources=(Source(name, "", f"{n:02}" * 32),))
        for n in range(30)
        for name in [f"Barefoot walk {n}.c3d"]
    )
    (page,) = pages(project.with_study(replace(project.study, trials=trials)), tmp_path, "letter")
    assert "Bad 1–30 Mains hum" in page and "29292929" in page


def test_each_visit_gets_a_page(tmp_path):
    project = visit(walk("a"), walk("b", 1, R_TA=unplugged))
    first, second = pages(edited(project, project.study.trials[1], visit="After surgery"), tmp_path)
    assert "8 of 8 channels usable" in first
    assert "After surgery" in second and "redo right tibialis anterior" in second


def test_each_trace_has_a_bar_of_the_size_written_under_it(tmp_path):
    recording = walk()
    channels = tuple(
        replace(c, unit="mV", samples=c.samples * 0.7 / np.ptp(c.samples)) for c in recording.emg
    )
    project = visit(replace(recording, channels=channels))
    (section,) = electrode_sections(project, project.study.trials)
    (chart,) = (block for block in section.blocks if isinstance(block, Chart))
    *_, bar, size, _ = chart.rows[0][0].marks
    assert (size.text, np.ptp(bar.y)) == ("500 µV", pytest.approx(0.5))
    assert pages(project, tmp_path)[0].replace("μ", "µ").count("500 µV") == 8
