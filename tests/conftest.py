import gc
import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["EMGSYNERGY_HOME"] = tempfile.mkdtemp(prefix="emgsynergy-tests-")
if sys.platform == "win32":  # where Qt without a screen has no fonts, and so measures text wrongly
    from matplotlib import get_data_path

    os.environ["QT_QPA_FONTDIR"] = tempfile.mkdtemp(prefix="emgsynergy-fonts-")
    for font in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        shutil.copy(Path(get_data_path(), "fonts", "ttf", font), os.environ["QT_QPA_FONTDIR"])

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=30,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Settings, recipes and unsaved work go to a folder of the test's own."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("EMGSYNERGY_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def tidy():
    """Once a window has existed, only its timer collects garbage, and most tests run no event loop."""
    yield
    if not gc.isenabled():
        gc.collect(1)


@pytest.fixture(scope="session")
def recordings():
    default = Path(__file__).resolve().parents[2] / "shared" / "recordings"
    folder = Path(os.environ.get("EMGSYNERGY_RECORDINGS", default)).resolve()
    if not folder.is_dir():
        pytest.skip(f"No real recordings at {folder}; set EMGSYNERGY_RECORDINGS to their folder.")
    return folder


@pytest.fixture(scope="session")
def clinic():
    """The simulated patient and controls, analysed."""
    from emgsynergy_gui.workflow.examples import example_project

    return example_project("clinic")
