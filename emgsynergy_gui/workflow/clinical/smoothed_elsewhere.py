"""Whether a result's envelopes were made by another program, whose smoothing the recipe did not set."""

from collections.abc import Iterable

from ...project.results import Result
from ...project.study import Trial


def smoothed_elsewhere(result: Result, trials: Iterable[Trial]) -> bool:
    """True if that is so of every muscle. It matters because more smoothing raises tVAF1."""
    if not result.rates_hz or result.recipe.filters.signal != "auto":
        return not result.rates_hz or result.recipe.filters.signal == "envelope"
    keys = {muscle.label for muscle in result.envelopes.muscles}
    checks = (trial.quality for trial in trials if trial.id in result.trial_ids and trial.quality)
    channels = [channel for check in checks for channel in check.channels if channel.key in keys]
    return bool(channels) and all(channel.envelope and not channel.rectified for channel in channels)
