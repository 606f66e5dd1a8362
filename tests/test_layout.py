"""Rules of the source that import-linter and ruff cannot hold."""

import ast
import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "emgsynergy_gui"
CONTROLLERS_WORK = re.compile(
    r"jobs\.start|session\.(edit|edit_trials|analyse|replace_project)\b|QThread|threading|undo_stack\.push"
)


def sources(*folders):
    paths = [path for folder in folders for path in folder.rglob("*.py")]
    assert paths
    return {path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in paths}


def test_no_view_starts_a_job_or_edits_the_study():
    assert any(map(CONTROLLERS_WORK.search, sources(PACKAGE / "controllers").values()))
    assert [name for name, text in sources(PACKAGE / "views").items() if CONTROLLERS_WORK.search(text)] == []


def test_no_folder_holds_more_than_24_modules():
    counts = Counter(Path(name).parent for name in sources(PACKAGE) if not name.endswith("__init__.py"))
    assert {folder: count for folder, count in counts.items() if count > 24} == {}


def test_no_class_name_is_defined_twice():
    names = Counter(
        name for text in sources(PACKAGE).values() for name in re.findall(r"^class (\w+)", text, re.M)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_text_files_are_read_and_written_with_an_encoding():
    """ruff finds these only where it can tell that the value is a path."""
    bare = [
        f"{name}:{call.lineno}"
        for name, text in sources(PACKAGE, ROOT / "tests", ROOT / "installers", ROOT / "docs").items()
        for call in ast.walk(ast.parse(text))
        if isinstance(call, ast.Call)
        and (arguments := {"read_text": 0, "write_text": 1}.get(getattr(call.func, "attr", None))) is not None
        and len(call.args) == arguments
        and "encoding" not in [keyword.arg for keyword in call.keywords]
    ]
    assert bare == []
