"""How well the models recover what is planted, and how often the one that made the data is named.

python -m tests.benchmarks.bench_models [seeds]
"""

import sys
import time
from collections import Counter

import numpy as np

from emgsynergy_gui.analysis import (
    factorize_mixed,
    factorize_space_by_time,
    factorize_temporal,
    factorize_time_varying,
)
from emgsynergy_gui.analysis.factorization.matching import match
from emgsynergy_gui.analysis.models.prediction import MODELS, as_good_as_the_best, score_models
from tests.analysis.models import planted

SHAPES = [(30, 8, 100, 3), (20, 12, 60, 4), (60, 6, 80, 2), (40, 16, 100, 5)]


def least(truth, found):
    return match(truth, found)[2].min()


def recovered(rng, shape):
    _, muscles, _, rank = shape
    stack, patterns = planted.temporal(rng, *shape)
    yield "temporal", least(patterns.T, factorize_temporal(stack, rank).patterns.T)
    stack, (weights, patterns) = planted.space_by_time(rng, *shape, 3)
    fit = factorize_space_by_time(stack, rank, 3)
    yield "space_by_time", min(least(weights, fit.weights), least(patterns.T, fit.patterns.T))
    stack, (waveforms, _) = planted.time_varying(rng, *shape, 30)
    found = factorize_time_varying(stack, rank, 30).waveforms
    yield "time_varying", planted.least_at_best_shifts(waveforms, found)
    stack, weights = planted.mixed(rng, *shape)
    yield (
        "mixed",
        least(weights, factorize_mixed(np.hstack(stack), rank, range(muscles, muscles + 3)).weights),
    )


def main():
    seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
    lowest = {}
    for seed in seeds:
        for shape in SHAPES:
            for model, similarity in recovered(np.random.default_rng(seed), shape):
                lowest[model] = min(lowest.get(model, 1), similarity)
    for model, similarity in lowest.items():
        print(
            f"{model}: lowest similarity to the planted in {len(seeds) * len(SHAPES)} fits {similarity:.3f}"
        )
    for model in (*MODELS, "noise"):
        named, start = Counter(), time.process_time()
        for seed in seeds:
            rng = np.random.default_rng(seed)
            stack = rng.random((24, 10, 50)) if model == "noise" else getattr(planted, model)(rng)[0]
            kinematics = stack[:, 10:] if model == "mixed" else planted.spatial(rng)[0][:, :2] - 0.3
            best = as_good_as_the_best(score_models(stack[:, :10], kinematics, duration=25))[0]
            named[best.model if best.r2 > 0.1 else "none"] += 1
        print(
            f"made by {model}: named {dict(named)}; {(time.process_time() - start) / len(seeds):.1f} s each"
        )


if __name__ == "__main__":
    main()
