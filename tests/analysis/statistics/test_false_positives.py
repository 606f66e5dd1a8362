"""Small runs, which catch a wrong error term. bench_statistics.py measures the rates closely."""

import pytest

from tests.analysis.statistics.null_studies import finding_rate


@pytest.mark.parametrize(
    "case",
    [
        "Visit × synergy, two of 12 missing a visit",
        "The same, each with their own slope",
        "Curves at two visits",
        "Curves of 8 and 12 people",
        "Timing at two visits",
    ],
)
def test_few_null_studies_and_most_planted_ones_give_a_finding(case):
    # A true rate of 5 % gives at most 8 of 60 in more than 99 % of runs.
    assert finding_rate(case, 60)[0] <= 8 / 60
    assert finding_rate(case, 10, planted=True)[0] >= 0.5
