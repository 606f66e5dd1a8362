"""The four papers' methods at the papers' sizes, against what was planted.

python -m tests.benchmarks.bench_comparisons [oscari banks cheung jacobs jacobs-full] [--people N]
"""

import argparse
import time
from collections import defaultdict
from contextlib import contextmanager

import numpy as np

from emgsynergy_gui.analysis import find_shared_synergies
from emgsynergy_gui.analysis.comparison.cohort import Demands
from emgsynergy_gui.analysis.parallel import use_one_blas_thread
from emgsynergy_gui.analysis.progress import no_progress
from emgsynergy_gui.analysis.simulation.examples import banks, jacobs, oscari
from emgsynergy_gui.analysis.simulation.synergy_pool import simulate_pool
from emgsynergy_gui.workflow.compare import answer_question, measure_names
from emgsynergy_gui.workflow.compare.complementary.phases import fit_phases
from emgsynergy_gui.workflow.synergies.running import prepare_envelopes
from tests.workflow.compare import planted

SEEDS = range(10)


def show(what, figure, target=""):
    print(f"  {what:66} {figure:>18}   {target}", flush=True)


@contextmanager
def timed(what, target=""):
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    spent = f"{time.perf_counter() - wall:.1f} s ({time.process_time() - cpu:.1f} CPU)"
    show(what, spent, target)


def run_oscari(options):
    print("Oscari: 10 people, 10 muscles, 112 movements, 10 phases")
    for complementary in (True, False):
        simulated = oscari.build(complementary=complementary)
        with planted.opened(simulated) as project:
            with timed("raw EMG to answer", "< 60 s"):
                answer = answer_question(project, "complementary")
            baseline, later = planted.complementary_cosines(answer, simulated.truth)
            counts = sorted({row["New synergies"] for row in planted.rows(answer, "Phases")[1:]})
            show(
                "baseline synergies, lowest similarity",
                f"{len(baseline) // 10}, {baseline.min():.3f}",
                "4, ≥ 0.9",
            )
            show("complementary synergies in the later phases", str(counts), f"[{2 * complementary}]")
            if complementary:
                show("their lowest similarity", f"{later.min():.3f}", "≥ 0.9")
                show(
                    "personal over pooled weights", "{:.3f} to {:.3f}".format(*_bounds(project)), "0.6 to 1.4"
                )


def _bounds(project):
    by_phase = defaultdict(list)
    for one in prepare_envelopes(project):
        by_phase[one.labels.condition].append(one)
    fits = [phase.fit for phase in fit_phases(by_phase, 0, Demands(), 0.9, no_progress)[0]]
    ratios = np.hstack([f.weights[:, :, -f.rank :][:, f.pooled > 0] / f.pooled[f.pooled > 0] for f in fits])
    return ratios.min(), ratios.max()


def run_banks(options):
    print("Banks: 5 + 5 + 5 people, 30 variants, 2 and 3 synergies, 40 seeds")
    names = measure_names
    signs = {names.WEIGHT_VARIABILITY: 1, names.ACTIVATION_SIMILARITY: -1, names.ACTIVATION_CORRELATION: -1}
    different, equal, moved = defaultdict(list), defaultdict(list), 0.0
    for seed in range(40):  # g has an SD of 0.7 in groups this small, so its mean settles slowly
        with planted.opened(banks.build(seed)) as project:
            answer = answer_question(project, "sensitivity")
        for name in (*signs, names.VAF):
            different[name] += planted.effect_sizes(answer, "Responders", name).tolist()
            equal[name].append(planted.effect_sizes(answer, "Validation", name).mean())
        by_fit = defaultdict(list)
        for one in answer.measures:
            if one.name == names.VAF:
                by_fit[one.subject, one.synergy, one.variant.rpartition(",")[0]].append(one.value)
        moved = max(moved, *map(np.ptp, by_fit.values()))
    for name, sign in signs.items():
        sizes = np.array(different[name])
        figure = f"{np.median(sizes):+.2f}, {np.mean(sign * sizes >= 0.8):.1%}"
        show(f"{name}: median g, share large and right", figure, "≥ +0.8" if sign > 0 else "≤ −0.8")
    for name, sizes in equal.items():
        error = np.std(sizes, ddof=1) / np.sqrt(len(sizes))
        show(f"{name}: equal groups, mean g ± SE", f"{np.mean(sizes):+.2f} ± {error:.2f}", "near 0")
    show("largest change of VAF with output scaling", f"{moved:.1e}", "0")


def run_cheung(options):
    print("Cheung: 12 muscles, 4 conditions of 5,000 samples, 4 of 7 synergies, 10 % noise, 10 seeds")
    cases = {
        "mended": "≥ 0.98, ≥ 85 %",
        "mended, one noise level": "≥ 0.98, ≥ 85 %",
        "published": "",
        "published, one noise level": "",
        "shuffled": "far worse",
    }
    for case, target in cases.items():
        scores = []
        for seed in SEEDS:
            pool = simulate_pool(seed, one_noise_level="noise" in case)
            conditions = planted.shuffled(pool.conditions, seed) if case == "shuffled" else pool.conditions
            search = "published" if "published" in case else "mended"
            found = find_shared_synergies(conditions, [4] * 4, seed=seed, search=search)
            scores.append(planted.pool_scores(found, pool))
        cosines, right = np.hstack(scores)
        show(
            f"{case}: median similarity, selections right",
            f"{np.median(cosines):.3f}, {right.mean():.0%}",
            target,
        )
    pool = simulate_pool(conditions=7)
    for search in ("mended", "published"):
        with timed(f"seven conditions, {search}", "< 120 s"):
            found = find_shared_synergies(pool.conditions, [4] * 7, search=search)
        show("selections right", f"{planted.pool_scores(found, pool)[1].mean():.0%}")


def run_jacobs(options):
    print("Jacobs: 6 people, 1 visit, 2 + 4 trials of 8 strides, 3 seeds")
    for change in ("timing", "weights", "none"):
        for seed in range(3):
            with planted.opened(jacobs.build(seed, change=change, visits=1)) as project:
                _attribution(answer_question(project, "timing-weights"), change)


def run_jacobs_full(options):
    print(f"Jacobs: {options.people} people, 3 visits, 5 + 15 trials of 40 strides and 400 points")
    size = {"people": options.people, "unpowered": 5, "powered": 15, "strides": 48, "points": 400}
    for change in ("timing", "weights"):
        with planted.opened(jacobs.build(change=change, **size)) as project:
            with timed("raw EMG to answer"):
                answer = answer_question(project, "timing-weights")
            _attribution(answer, change)


def _attribution(answer, change):
    verdict = planted.lead(answer).partition(", ")[2].partition(":")[0]
    show(
        verdict,
        "{:.2f}, {:.2f}".format(*planted.losses(answer)),
        f"planted: {change} (loss of weights, timing)",
    )


def main():
    parts = {"oscari": run_oscari, "banks": run_banks, "cheung": run_cheung, "jacobs": run_jacobs}
    parts["jacobs-full"] = run_jacobs_full
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of: {' '.join(parts)}; default: all")
    parser.add_argument("--people", type=int, default=8, help="for jacobs-full")
    options = parser.parse_args()
    use_one_blas_thread()
    for name in options.parts or parts:
        parts[name](options)


if __name__ == "__main__":
    main()
