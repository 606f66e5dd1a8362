import pytest

from emgsynergy_gui.importers.mat import reader, unpack
from emgsynergy_gui.importers.options import ReadOptions
from emgsynergy_gui.importers.registry import read_recording


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="trial.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def read_text(write):
    return lambda content, **options: read_recording(write(content), ReadOptions(**options))


@pytest.fixture
def unpacked_here(monkeypatch):
    """Unpacks MAT files in this process, which is quicker and is safe for sound files."""
    monkeypatch.setattr(
        reader, "load_contents", lambda path: dict(unpack._flatten("", unpack._load(str(path), 10**6)))
    )
