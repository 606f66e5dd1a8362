"""What the electrode check says: findings, and the verdict that they add up to."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from .model import VERDICTS, Stretch, Verdict

# A recipe option that removes a fault.
Remedy = Literal["", "notch", "high_pass"]

KIND_NAMES = {
    "no_signal": "No signal",
    "clipping": "Clipping",
    "dropout": "Dropouts",
    "falls_silent": "Falls silent",
    "mains": "Mains hum",
    "duplicate": "Duplicate",
    "motion_artifact": "Motion artefact",
    "spikes": "Spikes",
    "ecg": "Heartbeat",
    "low_snr": "Weak bursts",
    "amplitude_change": "Amplitude changed",
    "noise_change": "Noise rose",
    "crosstalk": "Possible cross-talk",
    "low_rate": "Low sampling rate",
    "too_short": "Too short to check",
}
# These concern the recording, and no one electrode.
RECORDER_KINDS = ("low_rate", "too_short")
# These go on throughout, and their stretch is only the clearest example.
_LASTING_KINDS = ("mains", "ecg", "low_snr")


@dataclass(frozen=True)
class ElectrodeFinding:
    kind: str  # a key of KIND_NAMES
    verdict: Verdict  # "good" for a remark that asks for nothing
    message: str  # with the measured value and its limit
    advice: str
    value: float
    limit: float
    unit: str
    stretches: tuple[Stretch, ...] = ()  # where it shows, the clearest first; none if throughout
    spoils: tuple[Stretch, ...] = ()  # cycles that overlap these are rejected
    remedy: Remedy = ""

    @property
    def title(self) -> str:
        return KIND_NAMES[self.kind]

    @property
    def lasting(self) -> bool:
        return self.kind in _LASTING_KINDS or not self.stretches

    @property
    def where(self) -> str:
        """A sentence; blank where there is no stretch to point at."""
        if not self.stretches:
            return ""
        more = f" and {len(self.stretches) - 1} more" if len(self.stretches) > 1 else ""
        opening = "Clearest at" if self.lasting or self.kind == "clipping" else "At"
        return f"{opening} {stretch_words(self.stretches[0])}{more}."


def stretch_words(stretch: Stretch) -> str:
    start, end = stretch
    return f"{(start + end) / 2:.2f} s" if end - start < 0.05 else f"{start:.2f}–{end:.2f} s"


def unbroken(text: str) -> str:
    """Keeps each number on one line with its unit."""
    return re.sub(r"(?<=\d) (?=%|(?:s|ms|Hz|µV)\b)", "\u00a0", text)


def severity(verdict: Verdict) -> int:
    return VERDICTS.index(verdict)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=severity, default="good")


def worst_first(findings: Iterable[ElectrodeFinding]) -> tuple[ElectrodeFinding, ...]:
    kinds = list(KIND_NAMES)
    return tuple(sorted(findings, key=lambda found: (-severity(found.verdict), kinds.index(found.kind))))
