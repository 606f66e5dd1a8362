"""A recipe in the words of a paper's methods section."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ... import __version__
from ...analysis.factorization.multiplicative import QUIET_CHANGE, QUIET_ITERATIONS
from ...analysis.factorization.rank_rules import MEASURE_NAMES, threshold_percent, threshold_text
from ...analysis.recipe import Events, Recipe
from ...analysis.segmentation.cycles import FEWEST_FOR_OUTLIERS
from ...analysis.words import listed
from ...project.recipes import shipped_recipes
from ...project.results import Prepared

_DEFINITIONS = {
    "VAF": "VAF (variance accounted for) is 1 − SSE/ΣV²",
    "R²": "R² is 1 − SSE/Σ(V − mean)²",
}


def methods_paragraph(recipe: Recipe, data: Sequence[Prepared] = ()) -> str:
    """Every choice that bears on the result. A step that none of the `data` allowed is not claimed."""
    later = (*_factorization(recipe), *_rank(recipe), *_software(recipe))
    return " ".join((*_preparation(recipe, data), *_amplitude(recipe), *later))


def envelopes_paragraph(recipe: Recipe, data: Sequence[Prepared] = ()) -> str:
    """The steps before factorizing, for comparisons, which do the rest in their own ways."""
    scaling = _amplitude(recipe) if recipe.amplitude.method != "none" else ()
    return " ".join((*_preparation(recipe, data), *scaling))


def _preparation(recipe: Recipe, data: Sequence[Prepared]) -> Iterator[str]:
    yield from _filters(recipe)
    yield from _smoothing(recipe)
    yield from _cycles(recipe, data)
    amplitude = recipe.amplitude
    if amplitude.remove_tonic:
        yield (
            "Tonic activity was removed from each movement with a rest on both sides, by subtracting a "
            "straight line from the envelope’s level before its onset to its level after its end (means "
            f"over {amplitude.tonic_window_ms:g} ms, {amplitude.tonic_gap_ms:g} ms from the movement, or "
            "over the middle third of a shorter rest); negative values were set to zero."
        )


def _outliers(sd: float, data: Sequence[Prepared]) -> str:
    counts = (
        Counter([episode.trial_id for episode in one.envelopes.episodes] + [r.trial_id for r in one.rejected])
        for one in data
    )
    if data and all(max(count.values()) < FEWEST_FOR_OUTLIERS for count in counts):
        return f"No outliers were looked for, since no trial had {FEWEST_FOR_OUTLIERS} cycles."
    return (
        f"In trials of {FEWEST_FOR_OUTLIERS} cycles or more, so were cycles whose duration, or peak force "
        f"where a plate bore them all, lay more than {sd:g} SD from the mean."
    )


def _design(kind: str, order: int) -> str:
    if kind == "fir":
        return f"Hamming-window FIR filter of order {order}, without delay"
    return f"Butterworth filter of order {order}, run forward and backward"


def _filters(recipe: Recipe) -> Iterator[str]:
    filters = recipe.filters
    if filters.signal == "envelope":
        yield "The recordings already held EMG envelopes, which were not filtered again."
    else:
        steps = ["demeaned"] if filters.demean == "before" else []
        if filters.notch == "auto":
            steps.append("notch-filtered at the mains frequency and its harmonics where hum was found")
        elif filters.notch != "off":
            steps.append(f"notch-filtered at {filters.notch} Hz and its harmonics")
        high, low = filters.effective_high_pass_hz, filters.low_pass_hz
        if high or low:
            kind = "band" if high and low else "high" if high else "low"
            edges = "–".join(f"{hz:g}" for hz in (high, low) if hz)
            why = " to suppress the heartbeat" if high > filters.high_pass_hz else ""
            steps.append(f"{kind}-pass filtered at {edges} Hz{why} ({_design(filters.kind, filters.order)})")
        steps += ["demeaned"] if filters.demean == "after" else []
        yield f"The EMG was {listed([*steps, 'full-wave rectified'])}."
    if delay := filters.emg_delay_ms:
        way = "earlier" if delay > 0 else "later"
        yield f"It was moved {abs(delay):g} ms {way} to undo the device’s delay."


def _smoothing(recipe: Recipe) -> Iterator[str]:
    smoothing = recipe.smoothing
    if recipe.filters.signal == "envelope":
        return
    if smoothing.method == "rms":
        how = f"as the root mean square in a moving {smoothing.rms_window_ms:g} ms window"
    else:
        cutoff = f"{smoothing.cutoff_hz:g} Hz"
        if smoothing.method == "cycle_scaled":
            cutoff = f"{smoothing.cycle_factor:g} divided by the mean cycle duration"
        how = f"by a low-pass at {cutoff} ({_design(smoothing.method, smoothing.order)})"
    if smoothing.integrate_ms:
        how += f", then integrated over {smoothing.integrate_ms:g} ms"
    clipped = "" if smoothing.method == "rms" else ", and negative values were set to zero"
    yield f"Envelopes were formed {how}{clipped}."


def _events(events: Events) -> Iterator[str]:
    """Only thresholds that the recipe sets: most studies use one source of events, or stored ones."""
    usual = Events()
    if events.model_copy(update={"velocity_share": usual.velocity_share}) != usual:
        share = events.plate_threshold_body_weight
        level = f"{threshold_percent(share)} of body weight" if share else f"{events.plate_threshold_n:g} N"
        smoothed = f", low-passed at {events.plate_low_pass_hz:g} Hz," if events.plate_low_pass_hz else ""
        yield f"Where events came from force plates, contact was a vertical force{smoothed} above {level}."
    if events.velocity_share != usual.velocity_share:
        share_text = threshold_percent(events.velocity_share)
        yield f"Where events came from speed, a movement lasted while it was above {share_text} of its peak."


def _cycles(recipe: Recipe, data: Sequence[Prepared]) -> Iterator[str]:
    cycles = recipe.cycles
    yield from _events(recipe.events)
    dropped = []
    if cycles.drop_first:
        first = "cycle" if cycles.drop_first == 1 else f"{cycles.drop_first} cycles"
        dropped.append(f"the first {first} of each trial")
    if cycles.knock_factor:
        dropped.append(
            f"strides in which two or more muscles peaked above {cycles.knock_factor:g} times "
            "their median peak in the other strides"
        )
    gap = recipe.filters.longest_gap_ms
    dropped.append(
        f"cycles with over {gap:g} ms of missing samples in a row" if gap else "cycles with missing samples"
    )
    text = listed(dropped)
    kept = (
        "clean cycle of each trial was"
        if cycles.at_most == 1
        else f"{cycles.at_most} clean cycles of each trial were"
    )
    limit = f", and at most the first {kept} used" if cycles.at_most else ""
    yield f"{text[0].upper()}{text[1:]} were left out{limit}."
    if cycles.outlier_sd:
        yield _outliers(cycles.outlier_sd, data)
    yield {
        "whole": f"Each cycle was time-normalised to {cycles.points} points.",
        "phases": f"Each cycle was time-normalised to {cycles.stance_points} points of stance "
        f"and {cycles.swing_points} of swing.",
        "natural": "Cycles kept their natural length.",
    }[cycles.timing]


def _amplitude(recipe: Recipe) -> Iterator[str]:
    amplitude = recipe.amplitude
    scope = {
        "trial": "each trial",
        "condition": "each condition of a visit",
        "visit": "each visit",
        "subject": "all of a subject’s trials",
    }[amplitude.scope]
    within = "over the cycles of" if amplitude.inside_cycles else "in"
    how = {
        "max_over": f"divided by its maximum over the cycles of {scope}",
        "max_per": "divided by its maximum in each cycle",
        "mag_per": "divided by its 2-norm in each cycle",
        "unit_per": "divided by its standard deviation in each cycle",
        "unit_over": f"divided by its standard deviation over the cycles of {scope}",
        "range": f"scaled from 0 at its minimum to 1 at its maximum {within} {scope}",
        "moving_mean_max": f"divided by the highest {amplitude.window_ms:g} ms moving mean "
        f"of its rectified signal {within} {scope}",
        "reference": f"divided by its maximum in the reference trials (“{amplitude.reference_condition}”)",
    }.get(amplitude.method)
    yield f"Each muscle’s envelope was {how}." if how else "Amplitudes were not normalised."


def _factorization(recipe: Recipe) -> Iterator[str]:
    choices = recipe.factorization
    unit = "each subject, visit, condition and side" if choices.pool_trials else "each trial and side"
    source = {
        "constant": "the concatenated cycles",
        "varying": "every single cycle",
        "mean_cycle": "the mean cycle",
    }[choices.structure]
    algorithm = "hierarchical alternating least squares"
    if choices.algorithm == "multiplicative":
        algorithm = (
            f"multiplicative updates, stopped after {QUIET_ITERATIONS} iterations in a row "
            f"that changed R² by less than {QUIET_CHANGE:g}"
        )
    starts = f"best of {choices.restarts} random starts" if choices.restarts > 1 else "one random start"
    if choices.algorithm == "hals" and choices.structure != "varying":
        starts += " and of starts derived from the data"
    yield (
        f"For {unit}, synergies were extracted from {source} by non-negative matrix factorization "
        f"({algorithm}; {starts}; seed {choices.seed})."
    )
    if choices.structure == "varying":
        yield f"They were matched between cycles by the cosine similarity of their {choices.match_on}."
    yield {
        "unit_weights": "Each synergy’s weights were scaled to unit length.",
        "max_weights": "Each synergy’s weights were scaled to a maximum of 1.",
        "max_activations": "Each synergy’s activation was scaled to a maximum of 1.",
    }[choices.output_scaling]


def _rank(recipe: Recipe) -> Iterator[str]:
    rank = recipe.rank
    if rank.rule == "fixed":
        yield f"The number of synergies was fixed at {rank.fixed}."
        return
    measure, overall = MEASURE_NAMES[rank.measure], threshold_percent(rank.overall)
    demand = {
        "overall": f"at which {measure} reached {threshold_text(rank.measure, rank.overall)}",
        "overall_and_muscles": f"at which VAF reached {overall} overall "
        f"and {threshold_percent(rank.each_muscle)} in every muscle",
        "overall_and_cycles": f"at which VAF reached {overall} overall "
        f"and {threshold_percent(rank.each_cycle)} in every cycle",
        "mean_cycle_vaf": f"at which VAF, averaged over cycles, reached {overall}",
        "median_muscle_r2": "at which the median of the muscles’ R², each about its own mean, "
        f"exceeded {rank.overall:g}",
        "gain": f"at which one more added less than {threshold_text(rank.measure, rank.gain)} to {measure}",
        "line_fit": "from which R² against the number of synergies followed a straight line "
        f"with a mean squared residual of at most {rank.line_residual:g}",
        "chance": f"at which one more added less than {threshold_percent(rank.chance_slope)} of the VAF "
        "that it added after shuffling each muscle’s samples",
        "bootstrap": f"at which the 95\u00a0% interval of R², from {rank.resamples} resamples of cycles, "
        f"reached above {rank.overall:g}",
    }[rank.rule]
    highest = recipe.factorization.highest_rank
    yield f"The number of synergies was the lowest{f', up to {highest},' if highest else ''} {demand}."
    definition = _DEFINITIONS["VAF" if "VAF" in demand else "R²"]
    yield f"{definition}, where V is the envelopes and SSE the sum of squared errors."


def _software(recipe: Recipe) -> Iterator[str]:
    """A built-in recipe's name stands for a published method, so a changed one must not pass for it."""
    namesake = next((shipped for shipped in shipped_recipes() if shipped.name == recipe.name), recipe)
    changed = ", changed as described" if not namesake.same_choices(recipe) else ""
    if recipe.name == Recipe().name and recipe.same_choices(Recipe()):
        changed = " of version 0.1"
    yield f"The analysis used EMG Synergy {__version__} with the recipe “{recipe.name}”{changed}."
