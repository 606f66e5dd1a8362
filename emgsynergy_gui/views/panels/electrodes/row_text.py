"""What a channel's row says. Everything that came from a file or a user is escaped here."""

import re
from dataclasses import dataclass
from html import escape

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QPalette

from ....analysis.quality.findings import unbroken
from ....project.electrodes import ChannelVerdict
from ....project.study import Trial
from .badges import verdict_word


def _says_the_same(label: str, name: str) -> bool:
    """As “R_soleus” and “Soleus (right)” do, so that the file's label need not be shown too."""
    sides = {"l": "left", "r": "right"}
    words = {sides.get(word, word) for word in re.findall(r"[^\W_]+", label.casefold())}
    return label in name or words == set(re.findall(r"[^\W_]+", name.casefold()))


@dataclass(frozen=True)
class Row:
    channel: ChannelVerdict
    absent_from: tuple[Trial, ...]  # the trials that keep it out of the muscle set
    spoiled: bool  # it has stretches whose cycles are rejected

    @property
    def key(self) -> str:
        return self.channel.info.key

    @property
    def status(self) -> str:
        """What happens to the channel in the analysis, where that is not plain."""
        channel, translate = self.channel, QCoreApplication.translate
        if not channel.used:
            return translate("electrodes", "Left out")
        if self.absent_from:
            names = self.absent_from[0].name + " …" * (len(self.absent_from) > 1)
            return translate("electrodes", "Left out because of {trial}").format(trial=names)
        if channel.verdict == "bad":
            return translate("electrodes", "Put back")
        return translate("electrodes", "Kept; spoiled cycles are rejected") if self.spoiled else ""

    @property
    def ruling(self) -> str:
        channel = self.channel
        if not channel.overruled:
            return channel.info.note
        words = QCoreApplication.translate("electrodes", "Overruled; the check said “{verdict}”.")
        return f"{words.format(verdict=verdict_word(channel.automatic))} {channel.info.note}".strip()

    @property
    def findings_text(self) -> str:
        own = self.channel.own_findings
        said = [f"{f.title}. {f.message} {f.advice}" for f in own]
        shared = [f.title for f in self.channel.findings if f not in own and f.verdict != "good"]
        nothing = QCoreApplication.translate("electrodes", "Nothing found")
        return " ".join(filter(None, [*said, self.ruling])) or ", ".join(shared) or nothing

    def name_markup(self, palette: QPalette) -> str:
        channel, muted = self.channel, palette.placeholderText().color().name()
        name = escape(channel.name) if channel.verdict == "good" else f"<b>{escape(channel.name)}</b>"
        label = "" if _says_the_same(self.key, channel.name) else escape(self.key)
        status = f"<br><i>{escape(self.status)}</i>" if self.status else ""
        return f'{name} <span style="color:{muted}">{label}{status}</span>'

    def findings_markup(self, palette: QPalette) -> list[str]:
        """A paragraph for each finding, in order, and then one for the technician's ruling."""
        muted, link = palette.placeholderText().color().name(), palette.link().color().name()
        paragraphs = []
        for finding in self.channel.own_findings:
            weight = "normal" if finding.verdict == "good" else "bold"
            title = f'<span style="color:{link}; font-weight:{weight}">{finding.title}.</span>'
            words = f"{title} {escape(unbroken(f'{finding.message} {finding.where}'))}"
            advice = f'<br><span style="color:{muted}">→ {escape(finding.advice)}</span>'
            paragraphs.append(words if finding.verdict == "good" else words + advice)
        if self.ruling:
            paragraphs.append(f"<i>{escape(self.ruling)}</i>")
        return paragraphs or [f'<span style="color:{muted}">{escape(self.findings_text)}</span>']
