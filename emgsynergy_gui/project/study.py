"""The study as one immutable value. An edit makes a new one, which is all that undo needs.

Everything here is saved in the project file by field name: add fields with defaults, and never rename one.
"""

import uuid
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ..analysis.clinical.limits import ReadingLimits
from ..analysis.clinical.merging import MergeLimits
from ..analysis.gait.strides import MarkerStride
from ..analysis.quality.model import Limits, RecordingQuality
from ..analysis.recipe import Recipe
from ..analysis.recording import Channel, Event, Recording, Role, Side
from ..analysis.segmentation.detection import Detection

DEFAULT_SUBJECT = "Subject 1"

AffectedSide = Literal["", "left", "right", "both", "none"]  # blank: not stated


def new_id() -> str:
    return uuid.uuid4().hex[:16]


@dataclass(frozen=True)
class Source:
    """A file that a trial was read from. Its data is in the project, so it may since have moved."""

    name: str
    folder: str = ""
    sha256: str = ""
    offset_s: float = 0.0


@dataclass(frozen=True)
class ChannelInfo:
    """A channel without its samples, with the user's edits."""

    key: str
    label: str
    unit: str
    rate_hz: float
    start_s: float
    end_s: float
    role: Role
    muscle: str | None = None
    side: Side | None = None
    candidates: tuple[str, ...] = ()  # non-empty while an ambiguous label awaits an answer
    use: bool | None = None  # in the analysis; None leaves it to the electrode check
    verdict: str = ""  # the technician's, overruling the check's
    note: str = ""

    @staticmethod
    def of(channel: Channel) -> "ChannelInfo":
        return ChannelInfo(
            channel.key,
            channel.label,
            channel.unit,
            float(channel.rate_hz),
            float(channel.start_s),
            float(channel.end_s),
            channel.role,
            channel.muscle,
            channel.side,
            channel.candidates,
        )


@dataclass(frozen=True)
class CycleEdit:
    """Applies to the cycle of this side that holds `at_s`, so it survives small moves of the events."""

    side: Side | None
    at_s: float
    included: bool | None = None  # None leaves it to the automatic checks
    reason: str = ""
    condition: str = ""


# Compared and hashed by identity, so that what is derived from a trial can be cached cheaply.
@dataclass(frozen=True, eq=False)
class Trial:
    id: str
    name: str
    recording_id: str
    channels: tuple[ChannelInfo, ...]
    sources: tuple[Source, ...] = ()
    subject: str = DEFAULT_SUBJECT
    group: str = ""
    visit: str = ""
    condition: str = ""
    order: int = 0
    included: bool = True
    recorded_on: str = ""
    simulated: bool = False
    events: tuple[Event, ...] = ()
    detection: Detection = field(default_factory=Detection)
    events_source: str = ""  # in words, for the window and the report
    events_edited: bool = False
    events_warnings: tuple[str, ...] = ()
    cycle_edits: tuple[CycleEdit, ...] = ()
    unsided_foot: Side | None = None  # whose cycles cut channels with no side; None until the user says
    points_per_cycle: int = 0  # above 0 for a table of normalised cycles
    quality: RecordingQuality | None = None
    warnings: tuple[str, ...] = ()  # from reading the file
    marker_strides: tuple[MarkerStride, ...] | None = None  # from foot markers; None in a format 1 project
    subject_name: str = ""  # whom the file itself names
    body_mass_kg: float | None = None

    @property
    def emg(self) -> tuple[ChannelInfo, ...]:
        return tuple(channel for channel in self.channels if channel.role == "emg")

    def with_channel(self, key: str, **changes: Any) -> "Trial":
        channels = tuple(replace(c, **changes) if c.key == key else c for c in self.channels)
        return replace(self, channels=channels)

    def applied_to(self, recording: Recording) -> Recording:
        """The recording with this trial's roles, muscles and sides. Its events stay the file's own."""
        edits = {info.key: info for info in self.channels}
        channels = tuple(
            replace(c, role=e.role, muscle=e.muscle, side=e.side, candidates=e.candidates)
            for c in recording.channels
            for e in [edits[c.key]]
        )
        return replace(recording, channels=channels)


@dataclass(frozen=True)
class Choice:
    """What the user made of one result. Names and orders are kept by rank, over the fit's own indices."""

    rank: int = 0  # 0 follows the recipe's rule
    names: dict[int, dict[int, str]] = field(default_factory=dict)
    orders: dict[int, tuple[int, ...]] = field(default_factory=dict)
    own_count: bool = False  # drawn at its own number of synergies, not at the one shared with the other leg
    trial_ids: tuple[str, ...] = ()  # of its result, which say whose it is once that is out of date


@dataclass(frozen=True)
class Measure:
    """One row of the tidy table."""

    name: str
    value: float
    subject: str
    group: str = ""
    visit: str = ""
    condition: str = ""
    trial: str = ""
    side: str = ""
    direction: str = ""
    synergy: str = ""
    order: int = 0  # the trial's number
    variant: str = ""  # of the method, where one answer holds several
    cycle: int = 0  # its number from 1, for a measure of one cycle


@dataclass(frozen=True, eq=False)
class Answer:
    """A saved comparison or statistical test."""

    id: str
    kind: str  # "comparison" or "statistics"
    method: str
    title: str
    inputs_key: str  # it is out of date once its inputs give another key
    content: str  # a report section, as JSON
    settings: dict[str, Any] = field(default_factory=dict)
    measures: tuple[Measure, ...] = ()
    in_report: bool = True
    finding: bool | None = None  # whether the headline claims something; None in a format 1 project


@dataclass(frozen=True)
class OwnColumns:
    """A spreadsheet that the user joined to the measures, as text."""

    source: str = ""
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Visit:
    """What is known of one visit of one person. Its trials are theirs whose `visit` is its name."""

    id: str
    name: str
    date: str = ""  # ISO, as the user gave it; people.visit_date falls back on the name and the files
    examiner: str = ""
    walking_aids: str = ""
    comments: str = ""
    commented_trials: tuple[str, ...] = ()  # the ids of its trials when the comments were last written


@dataclass(frozen=True)
class Person:
    """What is known of one person. Their trials are those whose `subject` is their name.

    The id stays the same when the name changes: see `workflow.study.record_keeping`.
    """

    id: str
    name: str
    code: str = ""  # the clinic's or the study's own ID for them
    birth_year: int | None = None
    diagnosis: str = ""
    affected_side: AffectedSide = ""
    visits: tuple[Visit, ...] = ()
    visit_order: tuple[str, ...] = ()  # the visits' ids, where the user has ordered them by hand
    former_names: tuple[str, ...] = ()  # only those that a saved answer still shows


@dataclass(frozen=True)
class LooseComment:
    """A comment whose visit is not known. It is offered to the user, and printed nowhere."""

    written_under: str
    text: str
    person_id: str = ""  # for whom it was written, where that is known; it is removed with them
    trial_ids: tuple[str, ...] = ()  # it returns to these once they are one visit of that person again


@dataclass(frozen=True, eq=False)
class Study:
    trials: tuple[Trial, ...] = ()
    recipe: Recipe = field(default_factory=Recipe)
    limits: Limits = field(default_factory=Limits)
    choices: dict[str, Choice] = field(default_factory=dict)  # by result key
    answers: tuple[Answer, ...] = ()
    reference: str = ""  # a reference set, as the text of its file
    merge_limits: MergeLimits = field(default_factory=MergeLimits)
    comments: dict[str, str] = field(default_factory=dict)  # the clinician's, by subject
    own_columns: OwnColumns = field(default_factory=OwnColumns)
    title: str = ""
    example: str = ""  # which simulated example it began as
    people: tuple[Person, ...] = ()  # read and changed through project.people
    loose_comments: tuple[LooseComment, ...] = ()
    reading_limits: ReadingLimits = field(default_factory=ReadingLimits)

    def trial(self, trial_id: str) -> Trial | None:
        return next((trial for trial in self.trials if trial.id == trial_id), None)

    def with_trials(self, trial_ids: Iterable[str], change: Callable[[Trial], Trial]) -> "Study":
        """Applies `change` to those of the trials that still exist."""
        wanted = set(trial_ids)
        return replace(self, trials=tuple(change(t) if t.id in wanted else t for t in self.trials))

    def with_choice(self, result_key: str, **changes: Any) -> "Study":
        choice = replace(self.choices.get(result_key, Choice()), **changes)
        return replace(self, choices={**self.choices, result_key: choice})

    def with_answer(self, answer: Answer) -> "Study":
        """Adds the answer, or replaces the one with its id."""
        return replace(self, answers=tuple({a.id: a for a in (*self.answers, answer)}.values()))

    def without_answer(self, answer_id: str) -> "Study":
        return replace(self, answers=tuple(answer for answer in self.answers if answer.id != answer_id))
