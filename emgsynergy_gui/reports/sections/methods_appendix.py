"""How every report ends: what was left out and why, the methods that really ran, and the source files."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ...analysis.errors import InputError
from ...analysis.factorization.rank_rules import RULE_NAMES
from ...analysis.recipe import Recipe
from ...analysis.words import counted, listed
from ...charts.section import Block, Cell, Fact, Facts, Paragraph, Section, Table
from ...project.results import Result
from ...project.study import Trial
from ...project.trial_notes import reading_warnings
from ...workflow.clinical.smoothed_elsewhere import smoothed_elsewhere
from ...workflow.synergies.methods_text import methods_paragraph

_MOST_LISTED_CYCLES = 40
_AMPLITUDE = {
    "max_over": "Each muscle divided by its maximum over all cycles",
    "max_per": "Each muscle divided by its maximum in each cycle",
    "mag_per": "Each muscle divided by its 2-norm in each cycle",
    "unit_per": "Each muscle scaled to unit variance in each cycle",
    "unit_over": "Each muscle scaled to unit variance over all cycles",
    "range": "Each muscle scaled from its minimum to its maximum",
    "moving_mean_max": "Each muscle divided by the maximum of its moving mean",
    "reference": "Each muscle divided by its maximum in the reference recording",
    "none": "None",
}
_STRUCTURE = {
    "constant": "Constant over the cycles, which were concatenated",
    "varying": "Varying: fitted for each cycle, then matched",
    "mean_cycle": "Constant, fitted to the mean cycle",
}
_OUTPUT = {
    "unit_weights": "Each synergy’s weights to unit length",
    "max_weights": "Each synergy’s largest weight to 1",
    "max_activations": "Each activation’s maximum to 1",
}


def _title(result: Result, results: Sequence[Result]) -> str:
    """Without the subject where there is only one."""
    alone = all(other.labels.subject == result.labels.subject for other in results)
    title = result.labels.title
    return (title.removeprefix(result.labels.subject).removeprefix(" · ") if alone else title) or "All"


def _applying_to(pairs: Iterable[tuple[Result, str]], results: Sequence[Result]) -> list[tuple[str, str]]:
    """Each text once, with the results that it concerns."""
    concerned: dict[str, list[str]] = {}
    for result, text in pairs:
        concerned.setdefault(text, []).append(_title(result, results))
    return [
        (
            "All"
            if len(titles) == len(results)
            else "; ".join(titles[:6]) + f"; and {len(titles) - 6} more" * (len(titles) > 6),
            text,
        )
        for text, titles in concerned.items()
    ]


def exclusions_section(
    results: Sequence[Result], trials: Sequence[Trial], problems: Sequence[InputError]
) -> Section:
    names = {trial.id: trial.name for trial in trials}
    unused = [
        (f"{trial.name} was left out of the analysis by choice.",) for trial in trials if not trial.included
    ]
    unused += [(f"{problem.headline} {problem.cause}".strip(),) for problem in problems]
    channels = [(_title(r, results), channel.name, channel.reason) for r in results for channel in r.left_out]
    rejected = [(result, one) for result in results for one in result.rejected]
    cycle_columns: tuple[str, ...] = "Result", "Trial", "Time (s)", "Reason"
    cycles: list[tuple[Cell, ...]] = [
        (
            _title(r, results),
            names.get(one.trial_id, ""),
            f"{one.cycle.start_s:.2f}–{one.cycle.end_s:.2f}",
            one.cycle.rejected,
        )
        for r, one in rejected
    ]
    if len(cycles) > _MOST_LISTED_CYCLES:
        reasons = Counter((_title(result, results), one.cycle.rejected) for result, one in rejected)
        grouped: dict[str, list[str]] = {}
        for (title, reason), count in reasons.items():
            grouped.setdefault(title, []).append(f"{reason} ({count})")
        totals = Counter(title for title, _ in reasons.elements())
        cycle_columns = "Result", "Cycles", "Reasons"
        cycles = [
            (title, totals[title], "; ".join(own[:4]) + "; and others" * (len(own) > 4))
            for title, own in grouped.items()
        ]
    warnings = _applying_to(((r, text) for r in results for text in (*r.cautions, *r.notes)), results)
    tables = [
        Table("Trials", ("What and why",), tuple(unused)),
        Table("Channels", ("Result", "Channel", "Reason"), tuple(channels)),
        Table("Cycles", cycle_columns, tuple(cycles)),
    ]
    blocks: list[Block] = [table for table in tables if table.rows]
    if complete := [table.title.lower().removesuffix("s") for table in tables if not table.rows]:
        blocks.insert(0, Paragraph(f"No {listed(complete).replace(' and ', ' or ')} was left out."))
    if warnings:
        blocks.append(Table("Read with care", ("Result", "Why"), tuple(warnings)))
    if noted := reading_warnings(trials):
        rows = tuple((listed(names, 4), warning) for warning, names in noted.items())
        blocks.append(Table("Noted while reading the files", ("Trial", "What"), rows))
    return Section("What was left out, and why", tuple(blocks))


def _span(values: Iterable[float], unit: str = "") -> str:
    distinct = sorted(set(values))
    text = (
        listed(f"{value:g}" for value in distinct)
        if len(distinct) < 3
        else f"{distinct[0]:g} to {distinct[-1]:g}"
    )
    return f"{text} {unit}".strip()


def _filters(recipe: Recipe) -> str:
    filters, smoothing = recipe.filters, recipe.smoothing
    kinds = {"butterworth": "Butterworth", "cycle_scaled": "Butterworth", "fir": "FIR"}
    edges = ("high-pass", filters.effective_high_pass_hz), ("low-pass", filters.low_pass_hz)
    passes = listed(f"{name} {hz:g} Hz" for name, hz in edges if hz)
    steps = [f"{passes} ({kinds[filters.kind]}, order {filters.order})"] if passes else []
    if filters.notch != "off":
        steps.append(
            "mains notch" + (" where hum was found" if filters.notch == "auto" else f" at {filters.notch} Hz")
        )
    if smoothing.method == "rms":
        steps.append(f"RMS over {smoothing.rms_window_ms:g} ms")
    else:
        scaled = smoothing.method == "cycle_scaled"
        cutoff = f"{smoothing.cycle_factor:g} / mean cycle duration" if scaled else f"{smoothing.cutoff_hz:g}"
        steps += ["rectified", f"low-pass {cutoff} Hz ({kinds[smoothing.method]}, order {smoothing.order})"]
    text = "; ".join(steps)
    return text[0].upper() + text[1:]


def method_facts(results: Sequence[Result], trials: Sequence[Trial], comparison: str) -> tuple[Fact, ...]:
    """The eight items that Banks and colleagues (2017) ask of every synergy analysis, then this run's own."""
    recipe, factorization = results[0].recipe, results[0].recipe.factorization
    used = [trial for trial in trials if any(trial.id in result.trial_ids for result in results)]
    muscles = dict.fromkeys(muscle.name for result in results for muscle in result.envelopes.muscles)
    sizes = [len(result.envelopes.muscles) for result in results]
    varies = " Not all of them are in every result." if min(sizes) < len(muscles) else ""
    cycles = [len(result.envelopes.episodes) for result in results]
    tables = sum(bool(trial.points_per_cycle) for trial in used)
    filters, amplitude = _filters(recipe), _AMPLITUDE[recipe.amplitude.method]
    if recipe.amplitude.method not in ("none", "max_per", "mag_per", "unit_per"):
        amplitude += f", with one factor for each {recipe.amplitude.scope}"
    if tables == len(used):
        filters = amplitude = "None: the files already held normalised envelopes"
    elif all(smoothed_elsewhere(result, used) for result in results):
        filters = "None"
    elif tables:
        filters += f". Not applied to {counted(tables, 'table')} of normalised envelopes"
    departures = dict.fromkeys(note for r in results if r.rates_hz for note in r.filter_notes)
    algorithm = {"hals": "hierarchical alternating least squares", "multiplicative": "multiplicative updates"}
    by_hand = sum(result.rank != result.choice.rank for result in results)
    sources = Counter(t.events_source + ", edited by hand" * t.events_edited or "not stated" for t in used)
    events = "; ".join(f"{source} ({counted(count, 'trial')})" for source, count in sources.items())
    matched = (
        f"Between cycles by the cosine similarity of {factorization.match_on}; then by"
        if factorization.structure == "varying"
        else "By"
    )
    items = {
        "Muscles": f"{', '.join(muscles)}.{varies}",
        "Filters": " ".join([f"{filters}.", *list(departures)[:4]]),
        "EMG normalisation": amplitude,
        "Algorithm": f"Non-negative matrix factorization by {algorithm[factorization.algorithm]}, "
        f"best of {counted(factorization.restarts, 'start')}",
        "Weights": _STRUCTURE[factorization.structure],
        "Sorting": f"{matched} task in the gait cycle where one fits, else by the time of peak activation; "
        "matched within a person by the cosine similarity of weights",
        "Output normalisation": _OUTPUT[factorization.output_scaling],
        "Comparison": comparison,
        "Sampling rate": _span((rate for result in results for rate in result.rates_hz), "Hz")
        if tables < len(used)
        else "Not known",
        "Source of events": events[:1].upper() + events[1:],
        "Cycles used": f"{sum(cycles)} in all"
        + (f", {_span(cycles)} for each result" if len(results) > 1 else "")
        + f"; {sum(len(result.rejected) for result in results)} left out",
        "Number of synergies": RULE_NAMES[recipe.rank.rule]
        + (f"; overruled by hand in {counted(by_hand, 'result')}" if by_hand else ""),
        "Recipe and seed": f"{recipe.name}, seed {factorization.seed}",
        "Software": f"EMG Synergy {listed(sorted({result.software for result in results}))}",
    }
    return tuple(Fact(label, value.removesuffix(".")) for label, value in items.items())


def source_table(trials: Sequence[Trial]) -> Table:
    files = {(source.name, source.sha256): None for trial in trials for source in trial.sources}
    return Table("Source files", ("File", "SHA-256 checksum"), tuple(files))


def source_blocks(trials: Sequence[Trial]) -> list[Block]:
    table = source_table(trials)
    blocks: list[Block] = [table] if table.rows else []
    if made := sum(trial.simulated and not trial.sources for trial in trials):
        text = (
            f"{counted(made, 'trial')} came from the program’s simulator, not from a file or a real person."
        )
        blocks += [Paragraph(table.title, "heading")] * (not blocks) + [Paragraph(text)]
    return blocks


def methods_section(
    results: Sequence[Result], trials: Sequence[Trial], comparison: str, terms: Sequence[Fact] = ()
) -> Section:
    used = [trial for trial in trials if any(trial.id in result.trial_ids for result in results)]
    # The recipe's own paragraph describes steps that a table of normalised cycles never went through.
    ran_whole = not all(trial.points_per_cycle for trial in used)
    recipe = results[0].recipe
    if all(smoothed_elsewhere(result, used) for result in results):
        recipe = recipe.with_choices(filters={"signal": "envelope"})
    blocks: list[Block] = [Paragraph(methods_paragraph(recipe, results))] if ran_whole else []
    blocks.append(Facts(method_facts(results, trials, comparison), "list"))
    if terms:
        blocks += [Paragraph("Terms", "heading"), Facts(tuple(terms), "list")]
    return Section("Methods", (*blocks, *source_blocks([trial for trial in trials if trial.included])))
