"""The names, scale bars, numbers and time axis around the traces, as shapes in the widget's pixels."""

from collections.abc import Iterator, Sequence

from ....charts.layout.lettering import Style
from ....charts.layout.scales import number_labels, round_ticks
from ....charts.layout.shapes import Frame, Outlines, Shape, Text, blend, rectangle, segment
from ....workflow.segmentation.scene import Lane, Scene
from ...widgets import TONE_COLORS
from .lanes import LaneLayout, PlacedLane
from .trace_items import cycles_between, side_color
from .words import block_title, cycle_note, tr

_GAP = 6


def lane_name(lane: Lane) -> str:
    return tr("{0} (not used)").format(lane.name) if lane.left_out else lane.name


class TraceLabels:
    def __init__(self, style: Style, size: float) -> None:
        """`size` is the font's, in pixels."""
        self._style, self._theme, self._size = style, style.theme, size
        self.line = round(1.25 * size)

    def margins(self, scene: Scene, width: float) -> tuple[int, int]:
        """The room for names on the left, and for scale bars on the right."""
        names = [lane_name(lane) for block in scene.blocks for lane in block.lanes]
        widths = [self._style.width(name, self._size) for name in names]
        widths += [self._style.width(block_title(block), self._size, True) for block in scene.blocks]
        left = min(max([7 * self.line, *widths]) + 2 * _GAP + 2, 0.3 * width)
        return round(left), round(self._style.width("500 mV", 0.85 * self._size)) + 2 * _GAP + 2

    def _text(
        self,
        x: float,
        y: float,
        text: str,
        room: float,
        color: str,
        anchor: float = 0.0,
        size: float = 0.0,
        bold: bool = False,
    ) -> Text:
        size = size or self._size
        return Text(x, y, self._style.shorten(text, room, size, bold), color, size, anchor, 0, bold, text)

    def fixed(self, lanes: LaneLayout, frame: Frame, width: float, picked: str) -> Iterator[Shape]:
        """What stays still while the traces are panned. `picked` is the key of a channel to mark."""
        theme, left, right = self._theme, frame.box.left, frame.box.right
        for placed in lanes.blocks:
            foot = placed.block.foot
            yield Outlines([rectangle(0, placed.top, width, placed.lanes_top)], fill=self._tint(0.06))
            color = side_color(foot, theme) if foot else theme.ink
            middle = (placed.top + placed.lanes_top) / 2
            yield self._text(_GAP, middle, block_title(placed.block), left - _GAP, color, bold=True)
            for lane in placed.lanes:
                size = min(self._size, lane.bottom - lane.top - 1)
                ink = self._tint(0.45) if lane.lane.left_out else theme.ink
                if lane.lane.key == picked:
                    yield Outlines(
                        [rectangle(0, lane.top, width, lane.bottom)],
                        fill=blend(theme.paper, TONE_COLORS["info"], 0.3),
                    )
                yield self._text(
                    left - _GAP, lane.middle, lane_name(lane.lane), left - 2 * _GAP, ink, 1, size
                )
                length, words = lane.scale_bar()
                if words:
                    bar = rectangle(right + 3, lane.middle - length / 2, right + 5, lane.middle + length / 2)
                    yield Outlines([bar], fill=theme.quiet_text)
                    small, room = min(size, 0.85 * self._size), width - right - 9
                    small *= min(1, room / self._style.width(words, small))
                    yield Text(right + 8, lane.middle, words, theme.quiet_text, small)
        for guide in lanes.guides:
            yield Outlines([segment(0, guide.top, width, guide.top)], stroke=self._tint(0.25))
            yield from self._guide_words(guide, left, right, width)

    def _tint(self, share: float) -> str:
        return blend(self._theme.paper, self._theme.ink, share)

    def _guide_words(self, guide: PlacedLane, left: float, right: float, width: float) -> Iterator[Shape]:
        lines = self._style.wrap(guide.lane.name, left - 2 * _GAP, self._size, 3)
        for number, words in enumerate(lines):
            y = guide.middle + (number - (len(lines) - 1) / 2) * self.line
            yield Text(left - _GAP, y, words, self._theme.ink, self._size, 1, whole=guide.lane.name)
        low, high = guide.lane.extent
        ticks = round_ticks((low, high), 2) if high > low else [low]
        for value, words in zip(ticks, number_labels(ticks), strict=True):
            y = float(guide.y_of(value))
            yield Outlines([segment(right, y, right + 4, y)], stroke=self._theme.axis)
            y = min(max(y, guide.top + self.line / 2), guide.bottom - self.line / 2)
            yield self._text(
                right + 8, y, words, width - right - 8, self._theme.quiet_text, 0, 0.85 * self._size
            )

    def time_axis(self, frame: Frame, title: str) -> Iterator[Shape]:
        box, theme = frame.box, self._theme
        ticks = round_ticks(frame.x, box.width / (4 * self.line))
        xs, y = frame.across(ticks).tolist(), box.bottom + 4 + self.line / 2  # type: ignore[arg-type]
        marks = [segment(x, box.bottom, x, box.bottom + 4) for x in xs]
        yield Outlines([segment(box.left, box.bottom, box.right, box.bottom), *marks], stroke=theme.axis)
        yield self._text(box.left - 26, y, title, box.left - 30, theme.ink, 1)
        for x, words in zip(xs, number_labels(ticks), strict=True):
            yield Text(x, y, words, theme.ink, self._size, 0.5)

    def cycle_numbers(self, lanes: LaneLayout, frame: Frame) -> Iterator[Shape]:
        (start_s, end_s), box = frame.x, frame.box
        pixels_a_second = box.width / (end_s - start_s)
        for placed in lanes.blocks:
            shown = cycles_between(placed.block.cycles, start_s, end_s)
            for item in shown if len(shown) * self.line < box.width else ():
                cycle = item.cycle
                first_s = max(cycle.start_s, start_s)
                room = (min(cycle.end_s, end_s) - first_s) * pixels_a_second - 9
                words = f"{'✕ ' if cycle.rejected else '! ' if item.remark else ''}{item.number}"
                if self._style.width(words, self._size) > room:
                    continue
                detail = cycle_note(item) or (cycle.condition if item.labelled else cycle.direction)
                if detail and room > 3.2 * self.line:
                    words = self._cut_short(f"{words} {detail}", room)
                x = box.left + (first_s - start_s) * pixels_a_second + _GAP
                yield Text(x, (placed.top + placed.lanes_top) / 2, words, self._theme.ink, self._size)

    def _cut_short(self, text: str, room: float) -> str:
        """A reason is told by its beginning."""
        if self._style.width(text, self._size) <= room:
            return text
        kept = int(len(text) * room / self._style.width(text, self._size))
        while kept and self._style.width(text[:kept] + "…", self._size) > room:
            kept -= 1
        return text[:kept].rstrip() + "…"

    def curve_names(self, names: Sequence[tuple[float, float, str, str]], frame: Frame) -> Iterator[Shape]:
        """Each is an x, a y, a name and a colour. One that finds no room beside the others is left out."""
        taken: list[tuple[float, float, float]] = []
        for x, middle, name, color in sorted(names):
            half = min(self._style.width(name, self._size), 9 * self.line) / 2 + 3
            x = min(max(x, frame.box.left + half), frame.box.right - half)
            for y in (middle, middle + self.line):
                if all(abs(x - at) >= half + wide or abs(y - row) >= self.line for at, row, wide in taken):
                    taken.append((x, y, half))
                    area = rectangle(x - half, y - self.line / 2, x + half, y + self.line / 2)
                    yield Outlines([area], fill=self._theme.paper, opacity=0.85)
                    yield self._text(x, y, name, 2 * half, color, 0.5)
                    break

    def threshold_handle(self, level: float, y: float, frame: Frame) -> Iterator[Shape]:
        words = f"↕ {level:.3g}" if level < 100 else f"↕ {level:.0f}"
        left, right = frame.box.right - self._style.width(words, self._size) - 10, frame.box.right
        y = min(y, frame.box.bottom - self.line / 2)
        fill = blend(TONE_COLORS["good"], "#000000", 0.2)
        yield Outlines([rectangle(left, y - self.line / 2, right, y + self.line / 2)], fill=fill)
        yield Text((left + right) / 2, y, words, "#ffffff", self._size, 0.5)
