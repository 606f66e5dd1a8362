"""The strides, co-contraction and muscle timing of the walking results, as variables of the tidy table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...analysis.progress import Progress
from ...project.project import Project
from ...project.results import Result
from ..muscles.measures import MEANINGS, GaitMeasure, gait_measures, stride_measures
from .variables import Place, Reading, Variable, place_of

_SOURCES = {
    "stride": "Strides",
    "co_contraction": "Co-contraction",
    "centre": "Muscle timing",
    "duration": "Muscle timing",
}


def gait_variables(
    project: Project, results: Sequence[Result], progress: Progress, *, by_cycle: bool
) -> list[Variable]:
    """A value for each result, as on the Muscles page; or the strides' measures of each single cycle."""
    readings: dict[str, list[Reading]] = defaultdict(list)
    examples: dict[str, GaitMeasure] = {}
    for done, result in enumerate(results):
        progress(done / len(results), result.labels.subject)
        whole = () if by_cycle else gait_measures(project, result)
        found = _of_cycles(project, result) if by_cycle else ((place_of(result), one) for one in whole)
        for place, measure in found:
            examples[measure.title] = measure
            readings[measure.title].append((place, float(measure.value)))
    variables = []
    for title, measure in sorted(examples.items(), key=lambda item: list(_SOURCES).index(item[1].kind)):
        held = {place for place, _ in readings[title]}
        lacking = () if by_cycle else (result for result in results if place_of(result) not in held)
        variables.append(
            Variable(
                title,
                title,
                _SOURCES[measure.kind],
                tuple(readings[title]),
                MEANINGS[measure.kind],
                period=100.0 if measure.kind == "centre" else None,
                dropped=tuple((place_of(r), f"{r.labels.title}: no value of {title}.") for r in lacking),
            )
        )
    return variables


def _of_cycles(project: Project, result: Result) -> Iterator[tuple[Place, GaitMeasure]]:
    envelopes, trials = result.envelopes, {trial.id: trial for trial in project.study.trials}
    for number, (values, episode) in enumerate(zip(envelopes.split(), envelopes.episodes, strict=True), 1):
        trial = trials[episode.trial_id]
        place = place_of(result)._replace(
            trial=trial.name, trial_number=str(trial.order or ""), cycle=str(number)
        )
        alone = replace(result, envelopes=replace(envelopes, values=values, episodes=(episode,)))
        yield from ((place, measure) for measure in stride_measures(project, alone))
