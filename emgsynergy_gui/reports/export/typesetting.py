"""Runs Typst on a shipped template. Users' text reaches it only as JSON, so it is never read as markup."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from ...analysis.bundled import RESOURCES
from . import fonts


@cache
def _fonts() -> Any:
    import typst

    return typst.Fonts(font_paths=[str(fonts.bundled_folder())])


def typeset(
    template: str,
    data: Mapping[str, Any],
    files: Mapping[str, bytes],
    output: Literal["pdf", "png", "marks"],
    dpi: float = 300,
) -> list[bytes]:
    """One PDF, a PNG a page, or one JSON list of the values that the template labelled <mark>."""
    import typst

    source = (RESOURCES / "reports" / f"{template}.typ").read_bytes()
    content = json.dumps({**data, "font": fonts.family()}, ensure_ascii=False).encode(errors="replace")
    with TemporaryDirectory(prefix="emgsynergy-") as folder:
        for name, value in {**files, "main.typ": source, "data.json": content}.items():
            Path(folder, name).write_bytes(value)
        compiler = typst.Compiler(str(Path(folder, "main.typ")), root=folder, font_paths=_fonts())
        if output == "marks":
            return [compiler.query("<mark>", field="value").encode()]
        made: Any = compiler.compile(format=output, ppi=dpi)
    return made if isinstance(made, list) else [made]
