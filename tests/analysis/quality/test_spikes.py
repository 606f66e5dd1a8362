import numpy as np
import pytest

from emgsynergy_gui.analysis.quality.series import SampleClock
from emgsynergy_gui.analysis.quality.spikes import take_out_spikes


@pytest.mark.parametrize("rate_hz", [400, 1000, 1926, 2000])
@pytest.mark.parametrize("offset", [0, 20, 100_000])
def test_a_spike_is_measured_against_its_flanks_whatever_the_offset(rate_hz, offset):
    values = np.random.default_rng(0).normal(offset, 1, 4000)
    values[1500] += 30
    half, flank = max(2, round(0.005 * rate_hz)), max(12, round(0.025 * rate_hz))
    distance = np.abs(np.arange(4000) - 1500)
    flanks = values[(distance > half) & (distance <= half + flank)]
    (found,) = take_out_spikes(values, SampleClock(rate_hz, 0, 4000), step=0)[1]
    assert found.index == 1500
    assert found.isolation == pytest.approx((values[1500] - flanks.mean()) / flanks.std(), rel=1e-3)
