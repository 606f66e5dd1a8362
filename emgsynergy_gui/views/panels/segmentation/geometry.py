"""Where each part of the traces lies, and the conversion between time and pixels."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF

from ....analysis.recording import Array
from ....workflow.segmentation.scene import Lane, LaneGroup, Scene

_LEAST_LANE = 11.0
_LEAST_GUIDE = 56.0


@dataclass(frozen=True)
class PlacedLane:
    lane: Lane
    area: QRectF
    low: float
    high: float

    def y_of(self, value: float | Array) -> float | Array:
        return (
            self.area.bottom() - 1 - (value - self.low) * ((self.area.height() - 2) / (self.high - self.low))
        )

    def value_at(self, y: float) -> float:
        return self.low + (self.area.bottom() - 1 - y) * (self.high - self.low) / (self.area.height() - 2)


@dataclass(frozen=True)
class PlacedBlock:
    block: LaneGroup
    strip: QRectF  # holds the cycles' numbers
    area: QRectF  # the strip and the lanes
    lanes: tuple[PlacedLane, ...]


def _placed(lane: Lane, area: QRectF, margin: float) -> PlacedLane:
    low = min(curve.outline.low for curve in lane.curves)
    high = max(curve.outline.high for curve in lane.curves)
    pad = margin * (high - low) if high > low else 1.0
    return PlacedLane(lane, area, low - pad, high + pad)


def least_height(scene: Scene, line: float) -> int:
    lanes = sum(len(block.lanes) for block in scene.blocks)
    fixed = (len(scene.blocks) + 1) * (line + 6)
    return round(fixed + lanes * _LEAST_LANE + len(scene.signals.guides) * _LEAST_GUIDE)


class Geometry:
    """`line` is the height of a line of text, and `gutter` the width kept for names."""

    def __init__(self, scene: Scene, size: QRectF, gutter: float, line: float) -> None:
        self.plot = size.adjusted(gutter, 0, -8, -line - 6)
        self.start_s, self.end_s = scene.span
        guides, lanes = scene.signals.guides, sum(len(block.lanes) for block in scene.blocks)
        free = self.plot.height() - len(scene.blocks) * (line + 6)
        wanted = free * (0.24 if len(guides) == 1 else 0.18) if lanes else free / max(len(guides), 1)
        guide_height = max(_LEAST_GUIDE, min(wanted, (free - lanes * line) / max(len(guides), 1)))
        lane_height = max(_LEAST_LANE, (free - len(guides) * guide_height) / max(lanes, 1))
        self._top = 0.0
        self.blocks = []
        for block in scene.blocks:
            strip = self._take(line + 4)
            placed = tuple(_placed(lane, self._take(lane_height), 0) for lane in block.lanes)
            area = strip.adjusted(0, 0, 0, len(placed) * lane_height)
            self.blocks.append(PlacedBlock(block, strip, area, placed))
            self._take(2)
        self.guides = [_placed(lane, self._take(guide_height), 0.07) for lane in guides]

    def _take(self, height: float) -> QRectF:
        self._top += height
        return QRectF(self.plot.left(), self._top - height, self.plot.width(), height)

    @property
    def lanes(self) -> list[PlacedLane]:
        return [lane for block in self.blocks for lane in block.lanes] + self.guides

    @property
    def threshold_lane(self) -> PlacedLane | None:
        return next((guide for guide in self.guides if guide.lane.level is not None), None)

    @property
    def pixels_per_s(self) -> float:
        return max(self.plot.width(), 1) / (self.end_s - self.start_s)

    def x_of(self, time_s: float) -> float:
        return self.plot.left() + (time_s - self.start_s) * self.pixels_per_s

    def time_at(self, x: float) -> float:
        return self.start_s + (x - self.plot.left()) / self.pixels_per_s

    def block_at(self, y: float) -> PlacedBlock | None:
        return next((block for block in self.blocks if block.area.top() <= y < block.area.bottom() + 2), None)
