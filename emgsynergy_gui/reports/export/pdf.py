"""Sets sections as a PDF with vector figures, selectable text and page numbers."""

import io
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, Literal

from ... import __version__
from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...charts.cells import cell_text, numeric_columns
from ...charts.chart import Chart
from ...charts.section import Block, Fact, Facts, Paragraph, Section, Table
from ...project.folders import replacing
from . import fonts
from .drawing import PRINT_STYLE, UNITS_PER_MM, print_drawing, print_height_mm, to_svg
from .typesetting import typeset

Paper = Literal["a4", "letter"]
DISCLAIMER = "Supports clinical judgement and makes no diagnosis."

_PAPERS_MM = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
_MARGINS_MM = {"x": 16.0, "top": 17.0, "bottom": 18.0}
_MM_PER_POINT = 25.4 / 72
_TABLE_FONT_PT = 8.0
_CELL_PADDING_PT = 9.0


@dataclass(frozen=True)
class PdfOptions:
    paper: Paper = "a4"
    lab_name: str = ""
    logo: Path | None = None
    subtitle: str = ""  # whom or what the report is about; repeated at the top of each page
    notice: str = ""  # a few words shown on every page, such as "Simulated data"
    dated: bool = True  # the day of a report is often the day of the visit


def write_pdf(
    path: Path,
    title: str,
    sections: Sequence[Section],
    options: PdfOptions | None = None,
    progress: Progress = no_progress,
) -> None:
    """Writes the whole file or nothing. Safe in a worker thread."""
    with replacing(Path(path)) as temporary:
        data, files = _Document(title, options or PdfOptions()).content(sections, progress)
        temporary.write_bytes(typeset("report", data, files, "pdf")[0])


def page_images(
    title: str, sections: Sequence[Section], options: PdfOptions, dpi: float, progress: Progress = no_progress
) -> list[bytes]:
    """The pages that `write_pdf` would write, as PNG."""
    return typeset("report", *_Document(title, options).content(sections, progress), "png", dpi)


@dataclass
class _Document:
    title: str
    options: PdfOptions
    files: dict[str, bytes] = field(default_factory=dict)

    @property
    def width_mm(self) -> float:
        return _PAPERS_MM[self.options.paper][0] - 2 * _MARGINS_MM["x"]

    @property
    def bottom_mm(self) -> float:
        return _PAPERS_MM[self.options.paper][1] - _MARGINS_MM["bottom"]

    def content(
        self, sections: Sequence[Section], progress: Progress
    ) -> tuple[dict[str, Any], dict[str, bytes]]:
        """The template's data, and the images that it names."""
        front = self._front()
        made: list[dict[str, Any]] = []
        for index, section in enumerate(sections):
            progress(0.7 * index / len(sections), f"Drawing {section.title or 'the summary'}")
            starts_page = index > 0 and (section.page != "same" or sections[index - 1].page == "own")
            blocks = [self._block(block) for block in section.blocks]
            entry = {"title": section.title, "new_page": starts_page, "blocks": blocks}
            if section.page == "own":
                self._fit_to_page(section, entry, front, opens_report=index == 0)
            made.append(entry)
        progress(0.7, "Setting the pages")
        return {**front, "sections": made}, self.files

    def _front(self) -> dict[str, Any]:
        width, height = _PAPERS_MM[self.options.paper]
        return {
            "title": self.title,
            "subtitle": _breakable(self.options.subtitle),
            "short_subtitle": PRINT_STYLE.shorten(self.options.subtitle, 220, 7.5),
            "lab": _breakable(self.options.lab_name),
            "logo": self._add_file("png", _logo_png(self.options.logo)) if self.options.logo else "",
            "notice": self.options.notice,
            "date": date.today().isoformat() if self.options.dated else "",
            "footer": f"EMG Synergy {__version__}. {DISCLAIMER}",
            "page": {"width": width, "height": height, **_MARGINS_MM},
        }

    def _add_file(self, ending: str, content: bytes) -> str:
        name = f"image{len(self.files)}.{ending}"
        self.files[name] = content
        return name

    def _block(self, block: Block) -> dict[str, Any]:
        match block:
            case Paragraph():
                return {"kind": "paragraph", "tone": block.tone, "text": _breakable(block.text)}
            case Facts():
                return {"kind": "facts", "look": block.look, "facts": [_fact(fact) for fact in block.facts]}
            case Table():
                return _table(block, self.width_mm / _MM_PER_POINT) if block.printed else {"kind": "nothing"}
            case Chart():
                tallest = self.bottom_mm - _MARGINS_MM["top"] - 38  # leaves room for headings and caption
                parts = _page_sized(replace(block, title="", caption=""), self.width_mm, tallest)
                images = [self._image(part, height) for part, height in parts]
                return {"kind": "chart", "title": block.title, "caption": block.caption, "images": images}

    def _image(self, chart: Chart, height_mm: float) -> dict[str, Any]:
        drawing = print_drawing(chart, self.width_mm, height_mm)
        height = min(drawing.height / UNITS_PER_MM, self.bottom_mm - _MARGINS_MM["top"] - 30)
        return {"file": self._add_file("svg", to_svg(drawing)), "height": height}

    def _fit_to_page(
        self, section: Section, entry: dict[str, Any], front: dict[str, Any], opens_report: bool
    ) -> None:
        """Sets the page once with a flat first chart, to learn how tall that chart can be."""
        index, chart = next(((i, b) for i, b in enumerate(section.blocks) if isinstance(b, Chart)), (0, None))
        if chart is None or not chart.rows:
            return
        block, chart = entry["blocks"][index], replace(chart, title="", caption="")
        flowing, block["images"] = block["images"], [{"file": "", "height": 0}]
        trial = {**front, "sections": [{**entry, "new_page": not opens_report}]}
        (end,) = json.loads(typeset("report", trial, self.files, "marks")[0])
        room = self.bottom_mm - end["mm"] - 2.5 if end["page"] == (1 if opens_report else 2) else 0
        tightest = print_drawing(chart, self.width_mm, 0).height / UNITS_PER_MM
        if room < 0.72 * tightest:  # scaled down further, the labels could not be read
            block["images"] = flowing
            return
        image = self._image(chart, min(room, 1.45 * print_height_mm(chart, self.width_mm)))
        block["images"] = [{**image, "height": min(image["height"], room)}]


def _page_sized(chart: Chart, width_mm: float, tallest_mm: float) -> Iterator[tuple[Chart, float]]:
    """The chart with its height, cut between rows if it is taller than a page. Each part gets the x axes."""
    if not chart.rows:
        return
    height = print_height_mm(chart, width_mm)
    if height <= 1.15 * tallest_mm or len(chart.rows) == 1:
        yield chart, min(height, tallest_mm)
        return
    count = max(int(len(chart.rows) * tallest_mm / height), 1)
    count = -(-len(chart.rows) // -(-len(chart.rows) // count))  # the same number of pages, evenly filled
    last = []
    for column, plot in enumerate(chart.rows[count - 1]):
        lower = (row[column] for row in chart.rows[count - 1 :] if column < len(row))
        axes = [p.x for p in lower if p and plot and p.x.tick_labels and p.x.categories == plot.x.categories]
        last.append(replace(plot, x=axes[0]) if plot and axes and not plot.x.tick_labels else plot)
    first = replace(chart, rows=(*chart.rows[: count - 1], tuple(last)))
    yield first, min(print_height_mm(first, width_mm), tallest_mm)
    yield from _page_sized(replace(chart, rows=chart.rows[count:]), width_mm, tallest_mm)


def _breakable(text: str, longest: int = 34) -> str:
    """Lets a very long word, such as a file name, break rather than run into its neighbour."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f]", " ", text)
    return re.sub(rf"[^\s\u2e80-\ud7ff]{{{longest}}}(?=\S)", "\\g<0>\u200b", text)


def _fact(fact: Fact) -> dict[str, Any]:
    texts = {name: _breakable(getattr(fact, name)) for name in ("label", "value", "note")}
    return {
        **texts,
        "color": PRINT_STYLE.theme.text_color(fact.color),
        "parts": [_fact(p) for p in fact.parts],
    }


def _table(table: Table, room_pt: float) -> dict[str, Any]:
    """Columns get their natural width if there is room, and wordy ones wrap. A wide table is set smaller."""
    count = len(table.columns)
    if not count:
        return {"kind": "nothing"}
    rows = [[cell_text(cell) for cell in (*row, *[None] * count)[:count]] for row in table.rows]
    lines = [[_breakable(text) for text in row] for row in (table.columns, *rows)]

    def widest(column: int, separators: str) -> float:
        pieces = ((p, n == 0) for n, row in enumerate(lines) for p in re.split(separators, row[column]))
        return max(fonts.text_width(*piece) for piece in pieces) * _TABLE_FONT_PT + _CELL_PADDING_PT + 1

    natural = [widest(column, r"\n") for column in range(count)]
    least = [widest(column, r"[\s\u200b]|(?<=[\u2e80-\ud7ff])") for column in range(count)]
    widths = natural
    if sum(natural) > room_pt:
        # Short columns stay whole; the widest give way first.
        caps = (cap for cap in range(int(room_pt), 0, -2))
        options = (
            [max(low, min(high, cap)) for low, high in zip(least, natural, strict=True)] for cap in caps
        )
        widths = next((option for option in options if sum(option) <= room_pt), least)
    shrink = min(1.0, room_pt / sum(widths))
    return {
        "kind": "table",
        "title": table.title,
        "columns": lines[0],
        "rows": lines[1:],
        "numeric": numeric_columns(table),
        "widths": [width * min(room_pt / sum(widths), 2.2) for width in widths],
        "size": _TABLE_FONT_PT * shrink,
        "padding": _CELL_PADDING_PT / 2 * shrink,
    }


def _logo_png(path: Path) -> bytes:
    """Re-encoded, which checks the picture and drops its metadata."""
    from PIL import Image, ImageOps

    output = io.BytesIO()
    try:
        with Image.open(path) as opened:
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
        picture.thumbnail((1200, 400))
        picture.info.clear()
        picture.save(output, "png")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(
            f"The logo {Path(path).name} could not be read.",
            "It has been moved, or it is not a PNG or JPEG picture.",
            "Choose the logo again, or remove it.",
            str(error),
        ) from error
    return output.getvalue()
