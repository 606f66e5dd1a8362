"""What every package says about the program."""

import re
from pathlib import Path

from emgsynergy_gui import __version__

ROOT = Path(__file__).resolve().parents[1]
INSTALLERS = ROOT / "installers"
ICONS = ROOT / "resources" / "icons"

NAME = "EMG Synergy"
VERSION = __version__
NOTICES = "THIRD-PARTY-NOTICES.txt"
# Every Windows 10 has these. A copy from the machine that builds could be one of Wine's stand-ins.
WINDOWS_OWN_LIBRARIES = re.compile(
    r"(^|/)(ucrtbase|api-ms-win-[^/]*|icu(uc|dt)\d*|bcryptprimitives|mscms)\.dll$", re.I
)
