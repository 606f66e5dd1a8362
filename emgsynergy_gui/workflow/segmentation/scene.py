"""Everything that the Segmentation panel shows of one trial, worked out away from the window's thread."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from ...analysis.errors import InputError
from ...analysis.muscles import muscle_order
from ...analysis.progress import Progress, no_progress
from ...analysis.recipe import Events
from ...analysis.recording import Cycle, Recording, Side
from ...analysis.segmentation.coverage import what_is_missing
from ...analysis.segmentation.cycles import (
    UNKNOWN_FOOT,
    cycles_from_events,
    doubtful_strides,
    outlying_cycles,
)
from ...analysis.segmentation.detection import (
    Detection,
    Source,
    fallbacks,
    find_events,
    likely_foot,
    no_source_reason,
    sources_in,
)
from ...analysis.segmentation.edited_strides import implausibility
from ...analysis.segmentation.legs import likely_leg
from ...analysis.segmentation.signals import DetectedEvents
from ...analysis.segmentation.velocity import motion_signals
from ...project.cycles import ChannelGroup, channel_groups, judged_cycles, marked_cycles
from ...project.electrodes import screen, visit_of
from ...project.planning import muscles_of, plan
from ...project.project import Project
from ...project.study import Study, Trial
from ..synergies.running import rejected_by_analysis
from .decimation import Outline
from .events import paired_channels
from .muscle_signals import MuscleSignals, SignalStage, muscle_signals

_REMARKABLE_SD = 2.5  # flagged, but still used, when the recipe rejects no outliers


@dataclass(frozen=True, eq=False)
class Curve:
    outline: Outline
    side: Side | None = None
    name: str = ""  # written on it, where a lane holds several


@dataclass(frozen=True, eq=False)
class Lane:
    name: str
    key: str  # the channel's, or what the curves are made from
    curves: tuple[Curve, ...]
    left_out: bool = False
    level: float | None = None  # a threshold to drag; an edited one is on the trial
    unit: str = ""  # of a muscle; the name of any other lane holds its unit

    @property
    def extent(self) -> tuple[float, float]:
        """The lowest and highest values, but for the rarest."""
        outlines = [curve.outline for curve in self.curves]
        return min(outline.low for outline in outlines), max(outline.high for outline in outlines)

    @property
    def empty(self) -> bool:
        """As the spare channels of a wireless system are."""
        return self.left_out and self.extent[0] == self.extent[1]


@dataclass(frozen=True)
class NumberedCycle:
    cycle: Cycle
    number: int  # among those of its side
    remark: str = ""
    labelled: bool = False  # its condition is its own, not the trial's


@dataclass(frozen=True, eq=False)
class LaneGroup:
    """Muscles that are analysed together, under the cycles that cut them."""

    side: Side | None
    foot: Side | None
    lanes: tuple[Lane, ...]
    cycles: tuple[NumberedCycle, ...]


@dataclass(frozen=True, eq=False)
class TrialSignals:
    """What the events come from. It is costly, and kept while only events and labels change."""

    key: object
    guides: tuple[Lane, ...]  # force, speed and the like, below the muscles
    sensors: dict[str, Side | None]  # plates or switches, with the foot that was found on each
    sources: tuple[Source, ...]
    markers: tuple[str, ...]
    open_sensor: str = ""  # the next one whose foot must be asked
    likely_foot: Side | None = None  # on that sensor


@dataclass(frozen=True, eq=False)
class Scene:
    trial: Trial
    muscles: MuscleSignals
    signals: TrialSignals
    blocks: tuple[LaneGroup, ...]
    missing: str
    offers: tuple[Detection, ...] = ()  # other ways to the missing cycles
    first_leg: Side | None = None  # a guess for the first channel of each pair that has no sides

    @property
    def has_cycles(self) -> bool:
        return any(not item.cycle.rejected for item in self.cycles)

    @property
    def unsided_foot(self) -> Side | None:
        return next((block.foot for block in self.blocks if block.lanes and block.side is None), None)

    @cached_property
    def span(self) -> tuple[float, float]:
        outlines = [*self.muscles.outlines.values()]
        outlines += [curve.outline for lane in self.signals.guides for curve in lane.curves]
        times = [time for outline in outlines for time in (outline.start_s, outline.end_s)]
        times += [event.time_s for event in self.trial.events[:1] + self.trial.events[-1:]]
        first = min(times, default=0.0)
        return first, max(first + 0.05, max(times, default=0.0))

    @property
    def cycles(self) -> list[NumberedCycle]:
        """Those that cut muscles. One that two groups share is shown as the first group judges it."""
        by_foot: dict[Side | None, tuple[NumberedCycle, ...]] = {}
        for block in self.blocks:
            if block.lanes:
                by_foot.setdefault(block.foot, block.cycles)
        return [cycle for cycles in by_foot.values() for cycle in cycles]

    def cycle_at(self, seconds: float, channel_key: str = "") -> Cycle | None:
        """The cycle whose middle is nearest, of those that hold that time and cut that channel."""
        own = [block for block in self.blocks if any(lane.key == channel_key for lane in block.lanes)]
        items = own[0].cycles if own else self.cycles
        cycles = (item.cycle for item in items if item.cycle.start_s <= seconds <= item.cycle.end_s)
        return min(cycles, key=lambda cycle: abs(cycle.start_s + cycle.end_s - 2 * seconds), default=None)


def build_scene(
    project: Project,
    trial: Trial,
    earlier: Scene | None = None,
    stage: SignalStage = "raw",
    progress: Progress = no_progress,
) -> Scene:
    """The costly parts of an `earlier` scene are used again where they still hold."""
    recording, recipe = project.recording(trial), project.study.recipe
    muscles = muscle_signals(recording, trial, recipe, stage, earlier.muscles if earlier else None, progress)
    signals = _signals(recording, trial, recipe.events, earlier.signals if earlier else None)
    screening = screen(project.study, trial)
    groups = {group: _as_analysed(project.study, trial, group) for group in channel_groups(trial)}
    judged = [judged_cycles(trial, group, recording, recipe, screening.spoiled) for group in groups.values()]
    # What one group's muscles reject by themselves is no reason for another group cut by the same foot.
    known = {(cycle.side, cycle.start_s) for cycles in judged for cycle in cycles if cycle.rejected}
    late = {key: why for key, why in rejected_by_analysis(project, trial.id).items() if key not in known}

    def numbered(cycles: tuple[Cycle, ...]) -> tuple[NumberedCycle, ...]:
        cycles = tuple(replace(c, rejected=late.get((c.side, c.start_s), c.rejected)) for c in cycles)
        remarks = {} if recipe.cycles.outlier_sd else outlying_cycles(cycles, recording, _REMARKABLE_SD)
        remarks |= _doubts(project.study, trial, cycles)
        return tuple(
            NumberedCycle(cycle, n + 1, remarks.get(n, ""), cycle.condition != trial.condition)
            for n, cycle in enumerate(cycles)
        )

    blocks = []
    for (group, analysed), cycles in zip(groups.items(), judged, strict=True):
        names = {muscle.label: muscle.name for muscle in muscles_of(group)}
        lanes = tuple(
            Lane(
                names[channel.key],
                channel.key,
                (Curve(muscles.outlines[channel.key]),),
                channel not in analysed.channels or channel.key in screening.left_out,
                unit=channel.unit,
            )
            for channel in sorted(group.channels, key=lambda channel: muscle_order(channel.muscle))
        )
        lanes = tuple(lane for lane in lanes if not lane.empty) or lanes
        blocks.append(LaneGroup(group.side, group.cut_by, lanes, numbered(cycles)))
    # A foot that cuts no muscle still needs a place for its events.
    for foot in dict.fromkeys(event.side for event in trial.events):
        if all(block.foot != foot for block in blocks):
            own = [cycle for cycle in marked_cycles(trial) if cycle.side == foot]
            blocks.append(
                LaneGroup(foot, foot, (), tuple(NumberedCycle(c, n + 1) for n, c in enumerate(own)))
            )
    missing = "" if trial.points_per_cycle else what_is_missing(recording, trial.events)
    if missing and not trial.events and trial.detection.source == "none" and not trial.events_edited:
        missing = no_source_reason(recording)
    offers: tuple[Detection, ...] = ()
    if earlier and (earlier.signals, earlier.missing) == (signals, missing):
        offers = earlier.offers
    elif missing and trial.emg:
        offers = tuple(fallbacks(recording, trial.events, trial.detection, recipe.events))
    firsts = [recording.channel(first.key) for first, _ in paired_channels(trial)]
    first_leg = likely_leg(firsts, marked_cycles(trial))
    return Scene(trial, muscles, signals, tuple(blocks), missing, offers, first_leg)


def _doubts(study: Study, trial: Trial, cycles: tuple[Cycle, ...]) -> dict[int, str]:
    """By index. Events placed by hand are held to more: the other foot's strides and other walks count."""
    if not trial.events_edited:
        return doubtful_strides(cycles)
    own = marked_cycles(trial)
    by_start = {(cycle.side, cycle.start_s): index for index, cycle in enumerate(own)}
    others = [
        cycle
        for other in visit_of(study, trial)
        if other.id != trial.id and other.included and other.condition == trial.condition
        for cycle in marked_cycles(other)
    ]
    doubts = {}
    for index, cycle in enumerate(cycles):
        at = by_start[cycle.side, cycle.start_s]
        if not cycle.rejected and (doubt := implausibility(own[at], own[max(at - 8, 0) : at + 9], others)):
            doubts[index] = doubt
    return doubts


def spoiled_by_edit(before: Trial, scene: Scene) -> tuple[NumberedCycle, ...]:
    """The scene's cycles that are doubtful or rejected, and whose events differ from those `before`."""
    earlier = {(c.side, c.start_s, c.end_s, c.foot_off_s): c for c in marked_cycles(before)}
    faults = {(c.side, c.start_s): c.rejected for c in cycles_from_events(scene.trial.events)}
    spoiled = []
    for item in scene.cycles:
        cycle = item.cycle
        same = earlier.get((cycle.side, cycle.start_s, cycle.end_s, cycle.foot_off_s))
        impossible = cycle.rejected and faults.get((cycle.side, cycle.start_s))
        if (impossible and not (same and same.rejected)) or (item.remark and not same):
            spoiled.append(item)
    return tuple(spoiled)


def _as_analysed(study: Study, trial: Trial, group: ChannelGroup) -> ChannelGroup:
    """Without the channels that are left out, whose gaps and artefacts reject no cycle."""
    for batch in plan(study).batches:
        for member in batch.members:
            if member.trial is trial and member.group.side == group.side:
                return member.group
    left_out = screen(study, trial).left_out
    return replace(
        group, channels=tuple(c for c in group.channels if c.key not in left_out) or group.channels
    )


def _signals(
    recording: Recording, trial: Trial, settings: Events, earlier: TrialSignals | None
) -> TrialSignals:
    detection = replace(trial.detection, threshold=None, recipe_values=())
    roles = tuple((c.key, c.role, None if c.role == "emg" else c.side) for c in trial.channels)
    key = trial.recording_id, roles, detection, settings
    if earlier and earlier.key == key:
        return earlier

    def found_by(source: Detection) -> DetectedEvents:
        with suppress(InputError):
            return find_events(recording, source, settings)
        return DetectedEvents((), "")

    own = found_by(detection)
    guides = [_guide(own, own.level)] if own.traces else []
    if detection.source in ("file", "markers", "none", "windows", "whole", "periodicity"):
        plates = found_by(Detection("plates"))
        guides += [_guide(plates, None)] if plates.traces else []
    if detection.source == "velocity" or not guides:
        moving = [channel.key for channel in recording.channels if channel.role == "kinematic"]
        name = detection.signal or next(iter(motion_signals(recording) + moving), "")
        guides[:0] = [
            Lane(
                f"{c.key} ({c.unit})" if c.unit else c.key,
                c.key,
                (Curve(Outline(c.samples, c.rate_hz, c.start_s)),),
            )
            for c in recording.channels
            if c.key == name
        ]
    sensors = {trace.label: trace.side for trace in own.traces if trace.label in own.sensors}
    markers = tuple(dict.fromkeys(marker.label for marker in recording.markers))
    unknown = any(event.label == UNKNOWN_FOOT and not event.side for event in own.events)
    unasked = [name for name, side in sensors.items() if not side and name not in dict(detection.sides)]
    sensor = unasked[0] if unknown and unasked else ""
    foot = likely_foot(recording, detection, sensor, settings) if sensor else None
    return TrialSignals(key, tuple(guides), sensors, sources_in(recording), markers, sensor, foot)


def _guide(found: DetectedEvents, level: float | None) -> Lane:
    several = len(found.traces) > 1
    curves = tuple(
        Curve(Outline(t.samples, t.rate_hz, t.start_s), t.side, t.label * several) for t in found.traces
    )
    return Lane(found.quantity, ", ".join(trace.label for trace in found.traces), curves, level=level)
