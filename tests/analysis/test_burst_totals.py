import numpy as np
import pytest

from emgsynergy_gui.analysis.comparison.bursts import burst_totals, find_bursts


def test_by_hand():
    # At 10 ms: 5 + a gap of 1 + 2 make one burst of 80 ms; the last 3 are too short.
    above = np.array([[int(c) for c in row] for row in ("1111101100111", "0000000000000")], bool)
    counts, times = burst_totals(above, np.array(0.01))
    assert counts.tolist() == [1, 0] and times == pytest.approx([0.08, 0])
    assert burst_totals(above[1:], np.array(0.01))[0].tolist() == [0]


def test_many_at_once_agree_with_one_at_a_time():
    rng = np.random.default_rng(0)
    curves, steps = rng.random((30, 4, 60)), rng.uniform(0.004, 0.03, (30, 1))
    counts, times = burst_totals(curves > 0.45, steps)
    for at in np.ndindex(30, 4):
        found = find_bursts(curves[at], steps[at[0], 0], 0.45)
        assert (counts[at], times[at]) == (len(found), pytest.approx(sum(b.duration_s for b in found)))
