"""A study's results as tidy tables: a column a variable, a row an observation, nothing rounded."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...analysis.progress import Progress, no_progress
from ...analysis.recording import Array
from ...charts.section import Cell, Table, section_from_json
from ...project.project import Project
from ...project.results import Result
from ...workflow.clinical.visits import Leg, Occasion, changes_over, occasions_of, timings
from ...workflow.synergies.names_and_colours import activation_cycles, synergies_of
from ..report import results_to_export
from ..sections.methods_appendix import method_facts, source_table
from ..study import current_answers

_LABELS = "subject", "group", "visit", "condition", "trial", "side"
_Rows = Iterator[tuple[Cell, ...]]


def labels_of(result: Result) -> dict[str, str]:
    return {name: getattr(result.labels, name) or "" for name in _LABELS}


def _summary(occasion: Occasion, leg: Leg) -> _Rows:
    result, fit, controls = leg.result, leg.result.fit(), leg.controls
    symmetry = occasion.symmetry if leg.name else None
    yield (
        len(result.envelopes.muscles),
        len(result.envelopes.episodes),
        result.rank,
        result.choice.rank,
        bool(result.choice.met),
        fit.vaf,
        fit.r2,
        result.tvaf1,
        *((controls.walk_dmc, controls.title) if controls else (None, "")),
        *((symmetry.weights, symmetry.activations) if symmetry else (None, None)),
    )


def _synergies(_: Occasion, leg: Leg) -> _Rows:
    mean = activation_cycles(leg.result).mean(axis=0)
    centres, widths = timings(leg.result, mean)
    for style in leg.styles:
        yield (
            style.name,
            centres[style.index],
            widths[style.index],
            mean[style.index].mean(),
            mean[style.index].max(),
        )


def _weights(_: Occasion, leg: Leg) -> _Rows:
    weights = synergies_of(leg.result).weights
    for style in leg.styles:
        for muscle, weight in zip(
            leg.result.envelopes.muscles, weights[:, style.index].tolist(), strict=True
        ):
            yield style.name, muscle.name, muscle.label, weight


def _curve(name: str, cycles: Array) -> _Rows:
    cycles = cycles.astype(float)
    sd = cycles.std(axis=0, ddof=1) if len(cycles) > 1 else np.full(cycles.shape[1], np.nan)
    for values in np.column_stack(
        [np.linspace(0, 100, cycles.shape[1]).round(6), cycles.mean(axis=0), sd]
    ).tolist():
        yield name, *values


def _activations(_: Occasion, leg: Leg) -> _Rows:
    for style in leg.styles:
        yield from _curve(style.name, activation_cycles(leg.result)[:, style.index])


def _envelopes(_: Occasion, leg: Leg) -> _Rows:
    cycles = leg.result.envelopes.by_cycle()
    for row, muscle in enumerate(leg.result.envelopes.muscles):
        yield from _curve(muscle.name, cycles[:, row])


def _ranks(_: Occasion, leg: Leg) -> _Rows:
    for fit in leg.result.fits:
        yield fit.rank, fit.vaf, fit.r2, fit.muscle_vaf.min(), fit.iterations, bool(fit.converged)


def _muscles(_: Occasion, leg: Leg) -> _Rows:
    fit = leg.result.fit()
    for row, muscle in enumerate(leg.result.envelopes.muscles):
        yield muscle.name, muscle.label, "", fit.muscle_vaf[row], fit.muscle_r2[row], fit.muscle_nrmse[row]
    for channel in leg.result.left_out:
        yield channel.name, channel.key, channel.reason, None, None, None


_OF_EACH_RESULT = (
    (
        "Summary",
        "muscles cycles synergies synergies_by_rule rule_met vaf r2 tvaf1 walk_dmc reference "
        "left_right_weights left_right_activations",
        _summary,
    ),
    ("Synergies", "synergy centre_percent width_percent mean_activation peak_activation", _synergies),
    ("Weights", "synergy muscle channel weight", _weights),
    ("Activations", "synergy percent mean sd", _activations),
    ("Mean envelopes", "muscle percent mean sd", _envelopes),
    ("Fit by rank", "rank vaf r2 lowest_muscle_vaf iterations converged", _ranks),
    ("Fit by muscle", "muscle channel left_out_because vaf r2 nrmse", _muscles),
)


def _cycles_table(project: Project, results: Sequence[Result]) -> Table:
    names = {trial.id: trial.name for trial in project.study.trials}
    rows = []
    for result in results:
        used = zip(result.envelopes.episodes, result.fit().cycle_vaf.tolist(), strict=True)
        cycles = [(one.trial_id, one.cycle, vaf) for one, vaf in used]
        cycles += [(one.trial_id, one.cycle, None) for one in result.rejected]
        for trial_id, cycle, vaf in cycles:
            times = cycle.start_s, cycle.foot_off_s, cycle.end_s
            rows.append(
                (
                    *labels_of(result).values(),
                    names[trial_id],
                    *times,
                    cycle.direction,
                    vaf,
                    cycle.rejected,
                )
            )
    columns = "recording", "start_s", "foot_off_s", "end_s", "direction", "vaf", "left_out_because"
    return Table("Cycles", (*_LABELS, *columns), tuple(rows))


def _changes_table(project: Project, people: Sequence[Sequence[Occasion]]) -> Table:
    rows = tuple(
        (
            *labels_of(found.after.result).values(),
            found.before.result.labels.visit,
            "" if measured.synergy is None else found.after.synergy_name(measured.synergy),
            measured.measure,
            *(change.before, change.after, change.difference, change.limit, change.beyond_variation),
        )
        for occasions in people
        for found in changes_over(occasions)
        for measured in found.measured
        for change in [measured.change]
    )
    columns = (
        "earlier_visit",
        "synergy",
        "measure",
        "before",
        "after",
        "change",
        "own_variation",
        "beyond_variation",
    )
    return Table("Change between visits", (*_LABELS, *columns), rows)


def result_tables(
    project: Project, subject: str | None = None, progress: Progress = no_progress
) -> list[Table]:
    """For one person, or for all together with the tables of the saved comparisons and statistics."""
    results = results_to_export(project, subject)
    subjects = list(dict.fromkeys(result.labels.subject for result in results))
    people = []
    for done, name in enumerate(subjects):
        progress(done / len(subjects), "Collecting the results")
        people.append(occasions_of(project, name))
    legs = [
        (o, leg, tuple(labels_of(leg.result).values()))
        for occasions in people
        for o in occasions
        for leg in o.legs
    ]
    tables = [
        Table(
            title,
            (*_LABELS, *columns.split()),
            tuple((*labels, *row) for o, leg, labels in legs for row in rows(o, leg)),
        )
        for title, columns, rows in _OF_EACH_RESULT
    ]
    tables += [_cycles_table(project, results), _changes_table(project, people)]
    for answer in current_answers(project.study) if subject is None else ():
        blocks = section_from_json(answer.content).blocks
        tables += [Table(b.title or answer.title, b.columns, b.rows) for b in blocks if isinstance(b, Table)]
    trials = [trial for trial in project.study.trials if trial.subject in subjects and trial.included]
    methods = [
        (f.label, f.value) for f in method_facts(results, trials, "Cosine similarity after optimal matching")
    ]
    if any(trial.simulated for trial in trials):
        methods.insert(0, ("Data", "Simulated" if all(t.simulated for t in trials) else "Partly simulated"))
    tables += [Table("Methods", ("item", "value"), tuple(methods)), source_table(trials)]
    return [table for table in tables if table.rows]
