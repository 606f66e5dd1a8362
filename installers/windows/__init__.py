"""An NSIS installer for the current user."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from ..product import ICONS, ROOT, VERSION


def package(frozen: Path, dist: Path) -> list[Path]:
    from PIL import Image

    usual_place = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual_place)
    if not makensis:
        raise FileNotFoundError("makensis is missing. Install NSIS 3.")
    target = dist / f"emgsynergy-{VERSION}-windows-setup.exe"
    with tempfile.TemporaryDirectory() as folder, Image.open(ICONS / "emgsynergy.png") as picture:
        icon = Path(folder, "emgsynergy.ico")
        picture.save(icon)
        values = {
            "VERSION": VERSION,
            "FROZEN": frozen,
            "ICON": icon,
            "LICENSE": ROOT / "LICENSE",
            "OUT": target,
        }
        defines = [f"-D{name}={value}" for name, value in values.items()]
        subprocess.run(
            [makensis, "-V2", "-WX", *defines, Path(__file__).with_name("emgsynergy.nsi")],
            check=True,
            timeout=3600,
        )
    return [target]
