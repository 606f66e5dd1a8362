"""How often each Compare headline claims a finding, with and without something planted.

python -m tests.benchmarks.bench_findings [QUESTION...] [--studies N] [--seed N]

Each study goes from raw EMG to the sentence. Studies with something planted are run half as often.
"""

import argparse
import time
from functools import partial

import numpy as np

from emgsynergy_gui.analysis.parallel import use_one_blas_thread
from emgsynergy_gui.workflow.compare import answer_question
from tests.workflow.compare import null_studies as studies
from tests.workflow.compare.null_studies import before_and_after
from tests.workflow.compare.planted import lead, opened, rows

NOISIER = {"noise": 0.15, "unsteady": 0.25}
ONE = partial(before_and_after, people=1)
FIVE = partial(before_and_after, people=5)
THREE = partial(before_and_after, people=3)
PAIRS = partial(before_and_after, people=5, trials=2, strides=(6, 6))


def finding(answer):
    return answer.finding


def claims_weights(answer):
    return "both the timing" in lead(answer) or ", the weights changed" in lead(answer)


def claims_timing_alone(answer):
    return "the timing changed, not the weights" in lead(answer)


def claims_weights_alone(answer):
    return "the weights changed, not the timing" in lead(answer)


def by_the_paper_alone(answer):
    """What the published rule would have said, where the answer's tables hold it."""
    if answer.method == "complementary":
        return any(row["New synergies"] for row in rows(answer, "Phases"))
    if answer.method == "shared":
        return any(row["Used in"] != "All" for row in rows(answer, "Who uses"))
    if answer.method == "sensitivity":
        return any(row["Much higher"] + row["Much lower"] for row in rows(answer, "Analyses with"))
    return None


# By question: what the study is, whether the claim would be true, how it is made, and the claim.
CASES = {
    "alike": [
        ("Same leg, 12 and 6 strides", False, ONE, finding),
        ("Same leg at a second visit", False, partial(ONE, across="visit"), finding),
        ("Weights changed", True, partial(ONE, change=studies.reweighted), finding),
        (
            "Two synergies merged at a second visit",
            True,
            partial(ONE, change=studies.merged, across="visit"),
            finding,
        ),
    ],
    "typical": [
        (
            "6 people with unrelated synergies",
            False,
            partial(studies.one_group, make=studies.stranger),
            finding,
        ),
        ("6 people with the usual four", True, partial(studies.one_group, make=studies.person), finding),
    ],
    "complementary": [
        ("1 person, noisier afterwards", False, partial(ONE, later=NOISIER), finding),
        ("5 people, noisier afterwards", False, partial(FIVE, later=NOISIER), finding),
        (
            "1 of 5 has a new synergy",
            False,
            partial(FIVE, change=studies.with_new_synergy, changed=1),
            finding,
        ),
        ("1 person at a second visit", False, partial(ONE, across="visit"), finding),
        ("All 5 have a new synergy", True, partial(FIVE, change=studies.with_new_synergy), finding),
    ],
    "sensitivity": [
        ("Equal groups of 6, with 5 and 12 strides", False, studies.two_groups, finding),
        (
            "One group's gains twice as unsteady",
            True,
            partial(studies.two_groups, unsteady=(0.3, 0.15)),
            finding,
        ),
        ("The example's two groups of 5", True, studies.banks_groups, finding),
    ],
    "shared": [
        ("1 person, noisier afterwards", False, partial(ONE, later=NOISIER), finding),
        ("3 people, noisier afterwards", False, partial(THREE, later=NOISIER), finding),
        ("1 person at a second visit", False, partial(ONE, across="visit"), finding),
        ("All 3 have a new synergy", True, partial(THREE, change=studies.with_new_synergy), finding),
    ],
    "timing-weights": [
        ("5 people, no change", False, PAIRS, finding),
        ("Timing changed in 1 of 5", False, partial(PAIRS, change=studies.earlier, changed=1), finding),
        (
            "Timing changed between visits; weights blamed",
            False,
            partial(PAIRS, change=studies.earlier, across="visit"),
            claims_weights,
        ),
        ("Timing changed in all 5", True, partial(PAIRS, change=studies.earlier), claims_timing_alone),
        ("Weights changed in all 5", True, partial(PAIRS, change=studies.reweighted), claims_weights_alone),
    ],
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("questions", nargs="*", help=f"of: {' '.join(CASES)}; default: all")
    parser.add_argument("--studies", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    use_one_blas_thread()
    too_often = False
    for method in options.questions or CASES:
        for number, (words, planted, make, claim) in enumerate(CASES[method]):
            count, claimed, published, spent = options.studies // (2 if planted else 1), 0, [], 0.0
            for index in range(count):
                with opened(make(np.random.default_rng([options.seed, number, index]))) as project:
                    started = time.process_time()
                    answer = answer_question(project, method)
                    spent += time.process_time() - started
                claimed += claim(answer)
                published.append(by_the_paper_alone(answer))
            too_often |= not planted and claimed > 0.1 * count
            rule = "" if None in published else f"; the paper's rule alone {sum(published)}"
            kind = "found" if planted else "false"
            print(
                f"{method:15}{words:48}{kind} {claimed} of {count}{rule} ({spent / count:.1f} CPU s)",
                flush=True,
            )
    return int(too_often)


if __name__ == "__main__":
    raise SystemExit(main())
