import numpy as np
import pytest

from emgsynergy_gui.analysis.fractal import higuchi_dimension, hurst_exponent

NOISE = np.random.default_rng(0).standard_normal((20, 12800))
SINE = np.sin(2 * np.pi * np.arange(12800) / 200)


@pytest.mark.parametrize(
    ("series", "dimension", "exponent"), [(NOISE, 2, 0.5), (NOISE.cumsum(axis=1), 1.5, 1), ([SINE], 1, 0)]
)
def test_white_noise_a_random_walk_and_a_sine_give_their_known_values(series, dimension, exponent):
    assert np.mean([higuchi_dimension(one) for one in series]) == pytest.approx(dimension, abs=0.02)
    assert np.mean([hurst_exponent(one, 200) for one in series]) == pytest.approx(exponent, abs=0.04)


def test_a_constant_or_short_series_has_neither():
    assert np.isnan([higuchi_dimension(np.ones(900)), hurst_exponent(np.ones(900), 100)]).all()
    assert np.isnan([higuchi_dimension(SINE[:15]), hurst_exponent(SINE[:600], 200)]).all()
