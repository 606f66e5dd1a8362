"""The links that lead from a figure's muscles and cycles to their recordings."""

from ..analysis.envelopes import Envelopes
from .chart import RecordingLink


def muscle_links(envelopes: Envelopes) -> tuple[RecordingLink, ...]:
    """One for each row of the envelopes, to that muscle's channel in the first trial."""
    trial_id = envelopes.episodes[0].trial_id if envelopes.episodes else ""
    return tuple(RecordingLink(muscle.name, trial_id, muscle.label) for muscle in envelopes.muscles)


def cycle_links(envelopes: Envelopes, channel_key: str = "") -> tuple[RecordingLink, ...]:
    """One for each cycle of the envelopes, to the middle of that cycle in its trial."""
    return tuple(
        RecordingLink(
            f"Cycle at {episode.cycle.start_s:.2f} s",
            episode.trial_id,
            channel_key,
            (episode.cycle.start_s + episode.cycle.end_s) / 2,
        )
        for episode in envelopes.episodes
    )
