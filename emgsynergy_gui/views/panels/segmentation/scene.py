"""Everything that the panel shows of one trial, worked out away from the window's thread."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from ....analysis.errors import InputError
from ....analysis.muscles import muscle_order
from ....analysis.recipe import Events
from ....analysis.recording import Cycle, Recording, Side
from ....analysis.segmentation.coverage import what_is_missing
from ....analysis.segmentation.cycles import UNKNOWN_FOOT, doubtful_strides, outlying_cycles
from ....analysis.segmentation.detection import (
    Detection,
    Source,
    fallbacks,
    find_events,
    likely_foot,
    no_source_reason,
    sources_in,
)
from ....analysis.segmentation.legs import likely_leg
from ....analysis.segmentation.signals import DetectedEvents
from ....analysis.segmentation.velocity import motion_signals
from ....project.cycles import ChannelGroup, channel_groups, judged_cycles, marked_cycles
from ....project.electrodes import screen
from ....project.planning import muscles_of, plan
from ....project.project import Project
from ....project.study import Study, Trial
from ....workflow.segmentation.events import paired_channels
from .decimation import Outline

_REMARKABLE_SD = 2.5  # flagged, but still used, when the recipe rejects no outliers


@dataclass(frozen=True, eq=False)
class Curve:
    outline: Outline
    side: Side | None = None
    name: str = ""  # written on it, where a lane holds several


@dataclass(frozen=True, eq=False)
class Lane:
    name: str
    tip: str
    curves: tuple[Curve, ...]
    left_out: bool = False
    level: float | None = None  # a threshold to drag; an edited one is on the trial

    @property
    def empty(self) -> bool:
        """As the spare channels of a wireless system are."""
        return self.left_out and all(curve.outline.low == curve.outline.high for curve in self.curves)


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
    """The costly part, kept while only events and labels change."""

    key: object
    outlines: dict[str, Outline]
    guides: tuple[Lane, ...]  # force, speed and the like, below the muscles
    sensors: dict[str, Side | None]  # plates or switches, with the foot that was found on each
    sources: tuple[Source, ...]
    markers: tuple[str, ...]
    open_sensor: str = ""  # the next one whose foot must be asked
    likely_foot: Side | None = None  # on that sensor


@dataclass(frozen=True, eq=False)
class Scene:
    trial: Trial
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
        outlines = [*self.signals.outlines.values()]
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


def build_scene(project: Project, trial: Trial, earlier: Scene | None = None) -> Scene:
    recording, recipe = project.recording(trial), project.study.recipe
    signals = _signals(recording, trial, recipe.events, earlier.signals if earlier else None)
    screening = screen(project.study, trial)

    def numbered(cycles: tuple[Cycle, ...]) -> tuple[NumberedCycle, ...]:
        remarks = {} if recipe.cycles.outlier_sd else outlying_cycles(cycles, recording, _REMARKABLE_SD)
        remarks |= doubtful_strides(cycles)
        return tuple(
            NumberedCycle(cycle, n + 1, remarks.get(n, ""), cycle.condition != trial.condition)
            for n, cycle in enumerate(cycles)
        )

    blocks = []
    for group in channel_groups(trial):
        analysed = _as_analysed(project.study, trial, group)
        names = {muscle.label: muscle.name for muscle in muscles_of(group)}
        lanes = tuple(
            Lane(
                names[channel.key],
                f"{channel.key}: {outline.low:.3g} to {outline.high:.3g} {channel.unit}".strip(),
                (Curve(outline),),
                channel not in analysed.channels or channel.key in screening.left_out,
            )
            for channel in sorted(group.channels, key=lambda channel: muscle_order(channel.muscle))
            for outline in [signals.outlines[channel.key]]
        )
        lanes = tuple(lane for lane in lanes if not lane.empty) or lanes
        cycles = judged_cycles(trial, analysed, recording, recipe, screening.spoiled)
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
    return Scene(trial, signals, tuple(blocks), missing, offers, likely_leg(firsts, marked_cycles(trial)))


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
    same_recording = earlier is not None and isinstance(earlier.key, tuple) and earlier.key[0] == key[0]
    known = earlier.outlines if earlier and same_recording else {}
    outlines = {c.key: known.get(c.key) or Outline(c.samples, c.rate_hz, c.start_s) for c in recording.emg}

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
    return TrialSignals(key, outlines, tuple(guides), sensors, sources_in(recording), markers, sensor, foot)


def _guide(found: DetectedEvents, level: float | None) -> Lane:
    several = len(found.traces) > 1
    curves = tuple(
        Curve(Outline(t.samples, t.rate_hz, t.start_s), t.side, t.label * several) for t in found.traces
    )
    return Lane(found.quantity, ", ".join(trace.label for trace in found.traces), curves, level=level)
