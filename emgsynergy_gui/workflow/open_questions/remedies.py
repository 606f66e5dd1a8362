"""A question about some trials, the remedies that answer it, and carrying them out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ...analysis.progress import Progress, no_progress
from ...analysis.recording import Side
from ...analysis.segmentation.detection import Detection, detect
from ...project.project import Project
from ...project.study import Study, Trial
from ..segmentation.events import detected_again, with_channels_changed, with_segmentation

Topic = Literal["cycles", "sides", "muscle", "spoiling"]


@dataclass(frozen=True)
class Remedy:
    """Channels are given by key. With only a `text`, the trials stay as they are."""

    text: str = ""
    detection: Detection | None = None
    sides: tuple[tuple[str, Side | None], ...] = ()
    foot: Side | None = None  # whose strides cut the channels that have no side
    muscles: tuple[tuple[str, str | None], ...] = ()
    use: tuple[tuple[str, bool], ...] = ()  # False leaves a channel out, and True puts it back

    @property
    def changes_nothing(self) -> bool:
        return self == Remedy(self.text)


@dataclass(frozen=True)
class OpenQuestion:
    topic: Topic
    trial_ids: tuple[str, ...]
    headline: str
    detail: str
    remedies: tuple[Remedy, ...]
    suggested: int | None = None  # the remedy to start on, where there is evidence for one
    channels: tuple[str, ...] = ()  # the keys of those that it is about

    @property
    def subjects(self) -> set[tuple[object, ...]]:
        """What it asks of each trial, so that nothing is asked twice."""
        return {(self.topic, trial_id, self.channels) for trial_id in self.trial_ids}


def remedied(project: Project, trial: Trial, remedy: Remedy) -> Trial:
    """Raises InputError if the trial lacks the remedy's source of events."""
    for field, values in (("side", remedy.sides), ("use", remedy.use)):
        for key, value in values:
            trial = with_channels_changed(trial, [key], {field: value})
    for key, muscle in remedy.muscles:
        trial = with_channels_changed(trial, [key], {"muscle": muscle})
    if remedy.foot:
        trial = replace(trial, unsided_foot=remedy.foot)
    if trial.points_per_cycle:
        return trial
    settings = project.study.recipe.events
    if remedy.detection:
        return with_segmentation(trial, detect(project.recording(trial), remedy.detection, settings))
    if remedy.sides and not trial.events_edited:  # which also warns if the legs now look swapped
        return with_segmentation(trial, detected_again(trial, project.recording(trial), settings))
    return trial


def with_remedies(
    project: Project, chosen: Sequence[tuple[OpenQuestion, Remedy]], progress: Progress = no_progress
) -> Study:
    """The very same study if no remedy changes anything."""
    study = project.study
    for done, (question, remedy) in enumerate(chosen):
        progress(done / len(chosen), "")
        if not remedy.changes_nothing:
            study = study.with_trials(
                question.trial_ids,
                lambda trial, remedy=remedy: remedied(project, trial, remedy),  # type: ignore[misc]
            )
    return study
