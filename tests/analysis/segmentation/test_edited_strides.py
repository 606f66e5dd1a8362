import pytest

from emgsynergy_gui.analysis.recording import Cycle
from emgsynergy_gui.analysis.segmentation.edited_strides import implausibility

LEFT = Cycle(0.5, 1.5, "left", 1.3)


@pytest.mark.parametrize(
    ("stride", "other_trials", "expected"),
    [
        (Cycle(0, 1.1, "right", 0.6), [], ""),  # the feet's stances may differ, as after a stroke
        (Cycle(0, 1.3, "right", 0.8), [], "Lasts 1.30 s, where the other lasts 1.00 s"),
        (Cycle(0, 1, "right", 0.95), [], "Foot-off at 95 % of the stride"),
        (
            Cycle(0, 1, "right", 0.45),
            [Cycle(3, 4, "right", 3.6)],
            "Foot-off at 45 % of the stride, and at 60 % in this foot's other strides",
        ),
        (Cycle(0, 3, None), [], ""),  # a movement may take any time
    ],
)
def test_a_lone_stride_is_set_against_the_other_foot_and_other_walks(stride, other_trials, expected):
    assert implausibility(stride, [stride, LEFT], other_trials) == expected
