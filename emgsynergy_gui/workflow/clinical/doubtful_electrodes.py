"""The electrodes that went into a result although the electrode check warned of them."""

from dataclasses import dataclass

from ...project.electrodes import ChannelVerdict, screen
from ...project.planning import plan
from ...project.project import Project
from ...project.results import Result


@dataclass(frozen=True)
class DoubtfulElectrode:
    identity: str  # of its muscle in the result
    name: str  # as it reads inside a sentence: "left soleus"
    warnings: tuple[str, ...]


def _warnings(channel: ChannelVerdict) -> list[str]:
    """None for a channel that the technician passed, unless it is a copy of another."""
    found = [f for f in channel.own_findings if f.verdict != "good"]
    if channel.verdict == "good":
        found = [f for f in channel.own_findings if f.kind == "duplicate"]
    elif channel.overruled and not found:
        return ["marked by hand"]
    return ["same signal as another channel" if f.kind == "duplicate" else f.title.lower() for f in found]


def doubtful_electrodes(project: Project, result: Result) -> tuple[DoubtfulElectrode, ...]:
    """With the warnings of every trial that gave a cycle. Empty for a result that is out of date."""
    unit = next((unit for unit in plan(project.study).units if unit.key == result.key), None)
    used = {episode.trial_id for episode in result.envelopes.episodes}
    members = [member for member in unit.members if member.trial.id in used] if unit else []
    doubtful = []
    for row, muscle in enumerate(result.envelopes.muscles):
        checked = (screen(project.study, m.trial).channel(m.group.channels[row].key) for m in members)
        channels = [channel for channel in checked if channel]
        if warnings := dict.fromkeys(text for channel in channels for text in _warnings(channel)):
            doubtful.append(DoubtfulElectrode(muscle.identity, channels[0].spoken_name, tuple(warnings)))
    return tuple(doubtful)
