"""Our rank sweep against scikit-learn's NMF: the same data, ranks and restarts, one thread each, CPU time.

python -m tests.benchmarks.bench_factorization [--all-restarts]

scikit-learn's defaults start from an SVD, so its restarts all but repeat each other. One is timed and
multiplied by the restarts, unless --all-restarts is given.
"""

import os
import statistics
import sys
import time
import warnings
from pathlib import Path

import numpy as np
from sklearn.decomposition import NMF
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

from emgsynergy_gui.analysis import sweep_ranks
from emgsynergy_gui.analysis.factorization.matching import match
from emgsynergy_gui.analysis.factorization.measures import r2
from emgsynergy_gui.analysis.factorization.rank_rules import choose_rank
from emgsynergy_gui.analysis.factorization.sweep import fit_ranks, synergies_at
from emgsynergy_gui.analysis.pipeline import cut_trial, normalise_trials
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.project.recipes import find_recipe

TUNED = {"init": "random", "tol": 3e-3, "max_iter": 1000}
ALLOWED_R2_LOSS = 0.0003
WEIGHTS_AT = 4  # the number of synergies in walking


def simulated_leg(recipe_name, muscles, strides, seed=0):
    """Envelopes and cycle lengths from simulated raw EMG, through the recipe's own processing."""
    recipe = find_recipe(recipe_name)
    synergies = gait_synergies(muscles, np.random.default_rng(seed))
    walk = simulate_gait({"right": synergies}, strides=strides, plates=False, seed=seed)
    (cut,) = normalise_trials([cut_trial("", walk.recording.channels, walk.cycles, recipe, 1.1)], recipe)
    return np.hstack(cut.pieces), [piece.shape[1] for piece in cut.pieces]


def real_cohort():
    default = Path(__file__).resolve().parents[3] / "shared" / "recordings"
    folder = Path(os.environ.get("EMGSYNERGY_RECORDINGS", default)) / "treadmill" / "cohort"
    people = [np.loadtxt(path, delimiter=",", skiprows=1).T for path in sorted(folder.glob("*.csv"))]
    return np.hstack(people) if people else None


def timed(work, repeats=1):
    """The median CPU seconds of `work(repeat)`, and every result."""
    seconds, results = [], []
    for repeat in range(repeats):
        start = time.process_time()
        results.append(work(repeat))
        seconds.append(time.process_time() - start)
    return statistics.median(seconds), results


def peer(values, ranks, restarts, settings):
    """scikit-learn's best weights and activations at each rank."""
    samples = np.ascontiguousarray(values.T)
    best = []
    for rank in ranks:
        models = [NMF(rank, random_state=restart, **settings) for restart in range(restarts)]
        fits = [(model, model.fit_transform(samples)) for model in models]
        model, activations = min(fits, key=lambda fit: fit[0].reconstruction_err_)
        best.append((model.components_.T, activations.T))
    return best


def compare(title, values, ranks, restarts, least):
    # By turns, since a shared machine's speed drifts by a third within a minute.
    sweeps, rounds = [], []
    for first in range(0, 15, 3):
        own_s, own = timed(
            lambda n, first=first: sweep_ranks(values, ranks, restarts=restarts, seed=first + n), 3
        )
        peer_s, (tuned,) = timed(lambda _: peer(values.astype(np.float32), ranks, restarts, TUNED))
        sweeps += own
        rounds.append((own_s, peer_s))
    ours_s, tuned_s = np.median(rounds, axis=0)
    timed_restarts = restarts if "--all-restarts" in sys.argv else 1
    default_s = timed(lambda _: peer(values, ranks, timed_restarts, {}))[0] * restarts / timed_restarts
    ratio = default_s / ours_s
    theirs = np.array([r2(values, weights @ activations) for weights, activations in tuned])
    worst = min((np.array([fit.r2 for fit in fits]) - theirs).min() for fits in sweeps)
    print(f"{title}: {len(values)} × {values.shape[1]}, ranks 1–{ranks[-1]}, {restarts} restarts")
    print(f"  ours                   {ours_s:7.3f} s  (median of 15 seeds)")
    print(f"  scikit-learn, tuned    {tuned_s:7.3f} s  {tuned_s / ours_s:6.1f}×  (at least {least}×)")
    print(f"  scikit-learn, default  {default_s:7.3f} s  {ratio:6.1f}×  ({timed_restarts} timed)")
    print(f"  our R² less the tuned one's, worst rank and seed: {worst:+.5f}  (at least −{ALLOWED_R2_LOSS})")
    slow = NMF(WEIGHTS_AT, init="nndsvda", tol=1e-7, max_iter=3000).fit(values.T).components_.T
    alike = min(match(slow, fits[WEIGHTS_AT - 1].weights)[2].min() for fits in sweeps)
    print(f"  weights at rank {WEIGHTS_AT} against a converged peer, worst: {alike:.4f}  (at least 0.99)")
    return alike >= 0.99 and tuned_s / ours_s >= least and worst >= -ALLOWED_R2_LOSS


def to_chosen_rank(recipe_name, muscles, strides, structure="constant"):
    """CPU seconds from envelopes to the chosen rank, and to switch to the highest rank."""
    recipe = find_recipe(recipe_name).with_choices(factorization={"structure": structure})
    values, lengths = simulated_leg(recipe_name, muscles, strides)
    fit_s, (fits, *_) = timed(lambda _: fit_ranks(values, lengths, recipe), 5)
    choose_s = timed(lambda _: choose_rank(values, lengths, fits, recipe), 5)[0]
    return fit_s + choose_s, timed(lambda _: synergies_at(values, lengths, fits[-1], recipe), 5)[0]


def main():
    warnings.simplefilter("ignore", ConvergenceWarning)
    held = []
    with threadpool_limits(1):
        if (cohort := real_cohort()) is None:
            print("Cohort side by side: skipped; set EMGSYNERGY_RECORDINGS to the real recordings' folder.")
        else:
            held.append(compare("Cohort side by side", cohort, range(1, 11), 5, least=10))
        treadmill = simulated_leg("jacobs-2018", 10, 40)[0]
        held.append(compare("Simulated treadmill trial", treadmill, range(1, 9), 12, least=50))
        leg_s, _ = to_chosen_rank("clinical-gait", 8, 15)
        varying_s, _ = to_chosen_rank("banks-2017", 8, 15, "varying")
        trial_s, switch_s = to_chosen_rank("jacobs-2018", 10, 40)
    print("From envelopes to the chosen rank, with every measure:")
    print(f"  clinic visit, two legs of 8 × 1515  {2 * leg_s:7.3f} s  (of 1 s for the whole analysis)")
    print(
        f"  480 treadmill trials, on each of two cores  {240 * trial_s:.0f} s  (of 180 s for the whole study)"
    )
    print(f"  one leg of 15 cycles with varying weights  {varying_s:.2f} s")
    print(f"Switching a treadmill trial to rank 8: {1000 * switch_s:.0f} ms")
    return int(not all(held))


if __name__ == "__main__":
    sys.exit(main())
