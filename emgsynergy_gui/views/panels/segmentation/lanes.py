"""How the height of the traces is shared between the lanes, and the scale of each. Lengths are in pixels."""

from dataclasses import dataclass
from statistics import median

from ....analysis.pipeline import volts_per_unit
from ....analysis.recording import Array
from ....charts.units import readable_unit, round_length, value_text
from ....workflow.segmentation.scene import Lane, LaneGroup, Scene

_LEAST_LANE = 11.0
_LEAST_GUIDE = 56.0


@dataclass(frozen=True)
class TraceScale:
    gain: float = 1.0  # at 1, a muscle fills its lane
    shared: bool = False  # muscles in comparable units have one scale


@dataclass(frozen=True)
class PlacedLane:
    lane: Lane
    top: float
    bottom: float
    low: float  # the values at its bottom and its top
    high: float

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def pixels_a_unit(self) -> float:
        return (self.bottom - self.top - 2) / (self.high - self.low)

    def y_of(self, value: float | Array) -> float | Array:
        return self.bottom - 1 - (value - self.low) * self.pixels_a_unit

    def value_at(self, y: float) -> float:
        return self.low + (self.bottom - 1 - y) / self.pixels_a_unit

    def value_text(self, value: float) -> str:
        factor, unit = readable_unit(self.lane.unit, max(map(abs, self.lane.extent)))
        return value_text(factor * value, factor * (self.high - self.low), unit)

    def scale_bar(self) -> tuple[float, str]:
        """The length of a round amplitude that fits the lane, and its words. A flat channel has none."""
        if self.lane.extent[0] == self.lane.extent[1]:
            return 0.0, ""
        factor, unit = readable_unit(self.lane.unit, 2 * (self.high - self.low))
        amplitude = round_length(factor * (self.high - self.low))
        return amplitude / factor * self.pixels_a_unit, f"{amplitude:g} {unit}".strip()


@dataclass(frozen=True)
class PlacedBlock:
    block: LaneGroup
    top: float
    lanes_top: float  # above it lies the strip with the cycles' numbers
    bottom: float
    lanes: tuple[PlacedLane, ...]


def least_height(scene: Scene, line: float) -> int:
    lanes = sum(len(block.lanes) for block in scene.blocks)
    fixed = len(scene.blocks) * (line + 6)
    return round(fixed + lanes * _LEAST_LANE + len(scene.signals.guides) * _LEAST_GUIDE)


def _amplitude_ranges(scene: Scene, scale: TraceScale) -> dict[Lane, tuple[float, float]]:
    """EMG swings about its median, and an envelope rises from zero."""
    lanes = [lane for block in scene.blocks for lane in block.lanes]
    from_zero = scene.muscles.stage == "envelope" or bool(scene.trial.points_per_cycle)
    sizes = {lane: lane.extent[1] - (0 if from_zero else lane.extent[0]) for lane in lanes}

    def shared_size(lane: Lane) -> float:
        """Twice the median muscle's, so that one artefact does not flatten all the others."""
        volts = volts_per_unit(lane.unit)
        alike = [
            sizes[other] * (volts_per_unit(other.unit) or 1)
            for other in lanes
            if sizes[other] > 0 and (volts_per_unit(other.unit) if volts else other.unit == lane.unit)
        ] or [0.0]
        return min(max(alike), 2 * median(alike)) / (volts or 1)

    ranges = {}
    for lane in lanes:
        size = shared_size(lane) if scale.shared else sizes[lane]
        rest = 0.0 if from_zero else lane.curves[0].outline.middle
        below = 0.0 if from_zero else (rest - lane.extent[0]) / sizes[lane] if sizes[lane] > 0 else 0.5
        size = (size if size > 0 else 1.0) / scale.gain
        ranges[lane] = rest - below * size, rest + (1 - below) * size
    return ranges


class LaneLayout:
    def __init__(self, scene: Scene, height: float, line: float, scale: TraceScale) -> None:
        """`line` is the height of a line of text."""
        self.height = height
        guides, ranges = scene.signals.guides, _amplitude_ranges(scene, scale)
        free, count = height - len(scene.blocks) * (line + 6), max(len(guides), 1)
        wanted = free * (0.24 if count == 1 else 0.16) if ranges else free / count
        guide_height = max(_LEAST_GUIDE, min(wanted, (free - len(ranges) * line) / count))
        lane_height = max(_LEAST_LANE, (free - len(guides) * guide_height) / max(len(ranges), 1))
        self._taken = 0.0
        self.blocks: list[PlacedBlock] = []
        for block in scene.blocks:
            strip = self._take(line + 4)
            lanes = tuple(PlacedLane(lane, *self._take(lane_height), *ranges[lane]) for lane in block.lanes)
            self.blocks.append(PlacedBlock(block, *strip, self._taken, lanes))
            self._take(2)
        self.guides: list[PlacedLane] = []
        for lane in guides:
            low, high = lane.extent
            margin = 0.07 * (high - low) if high > low else 1.0
            self.guides.append(PlacedLane(lane, *self._take(guide_height), low - margin, high + margin))
        self.lanes = [lane for block in self.blocks for lane in block.lanes] + self.guides
        self.threshold_lane = next((guide for guide in self.guides if guide.lane.level is not None), None)

    def _take(self, height: float) -> tuple[float, float]:
        self._taken += height
        return self._taken - height, self._taken

    def block_at(self, y: float) -> PlacedBlock | None:
        return next((block for block in self.blocks if block.top <= y < block.bottom + 2), None)

    def lane_at(self, y: float) -> PlacedLane | None:
        return next((lane for lane in self.lanes if lane.top <= y < lane.bottom), None)
