import numpy as np
import pytest

from emgsynergy_gui.workflow.segmentation.decimation import Outline


@pytest.mark.parametrize("width_s", [0.1, 3, 40, 300])
def test_a_spike_and_a_gap_keep_their_places_at_any_zoom(width_s):
    samples = np.zeros(600_000, np.float32)
    samples[300_001] = 7
    samples[300_002 + int(200 * width_s) : 300_002 + int(400 * width_s)] = np.nan
    times, values = Outline(samples, 2000, 5).between(155 - width_s / 2, 155 + width_s / 2, 500)
    assert len(times) < 2100
    assert np.nanmax(values) == 7
    assert times[np.nanargmax(values)] == pytest.approx(155.0005, abs=width_s / 500)
    assert np.isnan(values).mean() == pytest.approx(0.1, abs=0.01)
