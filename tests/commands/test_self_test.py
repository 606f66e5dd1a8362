"""The self-test itself is run on the frozen program by .ci/run. These show that it can fail."""

import numpy as np
import pytest
from pyqtgraph import BarGraphItem

from emgsynergy_gui import cli
from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.charts.chart import Bars, Chart, Plot
from emgsynergy_gui.commands import self_test_steps
from emgsynergy_gui.commands.self_test_files import write_c3d
from emgsynergy_gui.views.plots.chart_view import ChartView


def test_a_fault_in_the_window_fails_it_and_leaves_the_users_folder_alone(qapp, home, monkeypatch, capsys):
    monkeypatch.setattr(self_test_steps, "write_c3d", lambda _, path: path.write_bytes(b""))
    assert cli.main(["--self-test"]) == 1
    printed = capsys.readouterr()
    assert "ok  Open the window" in printed.out
    assert "failed at: Import C3D" in printed.err
    assert not list(home.iterdir())


@pytest.mark.parametrize("painted", [True, False])
def test_bars_that_are_not_painted_are_noticed_though_axes_and_titles_are(qtbot, monkeypatch, painted):
    if not painted:
        monkeypatch.setattr(BarGraphItem, "paint", lambda *_: None)
    qtbot.addWidget(view := ChartView())
    view.set_chart(Chart(((Plot((Bars(np.arange(3), np.ones(3), "#0072B2"),), title="Weights"),),)))
    view.show()
    count = self_test_steps.drawn_pixels(view, BarGraphItem)
    assert count > 10_000 if painted else count == 0


def test_another_reader_understands_its_c3d(tmp_path):
    import ezc3d

    recording = simulate_gait(strides=2).recording
    write_c3d(recording, tmp_path / "walk.c3d")
    (analogs,) = ezc3d.c3d(str(tmp_path / "walk.c3d"))["data"]["analogs"]
    np.testing.assert_allclose(analogs[3], recording.emg[3].samples[: analogs.shape[1]], rtol=1e-6)
