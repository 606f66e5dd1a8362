"""The second stage: findings from the measurements, the limits and the recipe's filters. It is cheap."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..recipe import Filters
from . import interference_checks, signal_checks
from .context import Context
from .findings import ElectrodeFinding, worst_first
from .measure import LOWEST_RAW_RATE_HZ
from .model import ChannelQuality, Limits, RecordingQuality
from .series import share_near

# A new check is one function and one line here.
CHECKS = (
    signal_checks.weak_bursts,
    signal_checks.clipping,
    signal_checks.dropouts,
    signal_checks.falls_silent,
    signal_checks.same_signal,
    signal_checks.low_rate,
    signal_checks.too_short,
    interference_checks.mains,
    interference_checks.motion,
    interference_checks.spikes,
    interference_checks.heartbeat,
)
# The others measure against the muscle's signal, and mean nothing without one.
_CHECKS_WITHOUT_SIGNAL = (signal_checks.dropouts, interference_checks.mains, interference_checks.heartbeat)
_HALF_CYCLE_S = 0.5


def judge_recording(
    quality: RecordingQuality, limits: Limits, filters: Filters, names: Mapping[str, str] | None = None
) -> dict[str, tuple[ElectrodeFinding, ...]]:
    """Each channel's findings by its key, worst first."""
    context = Context(quality, limits, filters, names or {})
    return {channel.key: judge_channel(channel, context) for channel in quality.channels}


def judge_channel(channel: ChannelQuality, context: Context) -> tuple[ElectrodeFinding, ...]:
    dead = signal_checks.no_signal(channel, context)
    checks = _CHECKS_WITHOUT_SIGNAL if dead else CHECKS
    findings = [finding for check in checks if (finding := check(channel, context))]
    if dead:
        return worst_first([dead, *(replace(finding, remedy="") for finding in findings)])
    # Better to lose one muscle than most of the cycles of every muscle.
    if spoils_too_much(findings, channel, context.limits):
        why = f" It would spoil {context.limits.spoiled_bad_percent:g} % of the cycles or more."
        findings = [
            replace(f, verdict="bad", message=f.message + why) if f.spoils and f.verdict != "bad" else f
            for f in findings
        ]
    return worst_first(findings)


def spoils_too_much(findings: Iterable[ElectrodeFinding], channel: ChannelQuality, limits: Limits) -> bool:
    """Judged by the chance that a one-second cycle meets a spoiled stretch, so that no events are needed."""
    spoiled = [stretch for finding in findings for stretch in finding.spoils]
    return 100 * share_near(spoiled, channel.span, _HALF_CYCLE_S) >= limits.spoiled_bad_percent


def scope_notes(quality: RecordingQuality) -> tuple[str, ...]:
    """What could not be checked, in words."""
    notes = []
    total = len(quality.channels)

    def subject(count: int) -> str:
        return "The signals are" if count == total else f"{count} of the {total} signals are"

    if count := sum(channel.envelope for channel in quality.channels):
        notes.append(
            f"{subject(count)} already rectified or smoothed, and checked only for no signal, weak bursts, "
            "clipping, dropouts and duplicates."
        )
    if count := sum(not c.envelope and c.rate_hz < LOWEST_RAW_RATE_HZ for c in quality.channels):
        notes.append(f"{subject(count)} too slowly sampled for most of the checks.")
    return tuple(notes)
