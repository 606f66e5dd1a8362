"""What else is in the signal? A fault that the recipe's filters remove is milder than one they leave."""

from .context import Context
from .findings import ElectrodeFinding
from .model import ChannelQuality, Verdict

# What adds this share of the bursts' level to the envelope spoils the cycle that it falls in.
_SPOILING_SIZE = 0.5
_NEGLIGIBLE_PERCENT = 10.0
# A peak this many times its part above 100 Hz is lower in pitch than most bursts.
_LOW_PITCHED = 2.2
_TAPE = "Tape the sensor and its cable down, and keep clothing, braces and other limbs off it."


def _percent(power_over_muscle: float) -> float:
    return 100 * power_over_muscle / (1 + power_over_muscle)


def mains(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    limits, hum = context.limits, channel.hum
    if hum is None or hum.percent < limits.mains_percent:
        return None
    strong = hum.percent >= limits.mains_bad_percent
    foreign = hum.frequency_hz != context.mains_hz
    if foreign and not strong:
        return None
    notched = context.filters.notch in ("auto", f"{hum.frequency_hz:g}")
    verdict: Verdict = ("check" if strong else "good") if notched else ("bad" if strong else "check")
    limit = limits.mains_bad_percent if strong else limits.mains_percent
    source = f"{hum.frequency_hz:g} Hz" + (" with its harmonics" if hum.harmonics else "")
    if foreign:
        source = "A steady tone that is not the mains"
    message = f"{source} makes up {hum.percent:.0f} % of the power (limit {limit:g} %)."
    return ElectrodeFinding(
        "mains",
        verdict,
        message + (" The recipe's notch removes it." if notched else ""),
        "Press the electrode and the reference down or renew them, and move mains cables away.",
        hum.percent,
        limit,
        "%",
        (hum.worst_at,),
        remedy="" if notched else "notch",
    )


def motion(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    return _slow_swings(channel, context) or _jolts(channel, context) or _stride_jolts(channel, context)


def _slow_swings(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    limits, slow, beat = context.limits, channel.motion, channel.heartbeat
    if slow is None:
        return None
    percent, size = _percent(slow.power[0]), slow.swings[0][2] if slow.swings else 0.0
    # Beats never match exactly, so taking them out leaves slow remains in proportion to them.
    if percent >= limits.slow_percent and not (beat and slow.power[0] < beat.power[0]):
        value, limit, unit = percent, limits.slow_percent, "%"
        message = f"Swings below 20 Hz make up {percent:.0f} % of the power (limit {limit:g} %)."
    elif size >= limits.swing_size and not (beat and size < beat.size):
        value, limit, unit = size, limits.swing_size, "×"
        message = f"A slow swing reaches {size:.1f} times the bursts' level (limit {limit:g})."
    else:
        return None
    left = context.left_by_filters(slow.power)
    amplitude_left = (left / max(slow.power[0], 1e-12)) ** 0.5
    spoils = tuple(
        (start, end)
        for start, end, swing in slow.swings
        if swing >= limits.swing_size and swing * amplitude_left >= _SPOILING_SIZE
    )
    removed = _percent(left) < _NEGLIGIBLE_PERCENT and not spoils
    message += " The recipe's high-pass removes most of it." if removed else " The filters leave some of it."
    verdict: Verdict = "bad" if _percent(left) >= limits.interference_bad_percent else "check"
    where = tuple((start, end) for start, end, _ in slow.swings)
    return ElectrodeFinding("motion_artifact", verdict, message, _TAPE, value, limit, unit, where, spoils)


def _jolts(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    """No cycle is rejected for these, since a stretch reflex gives much the same."""
    limits, slow = context.limits, channel.motion
    if slow is None or slow.jolt_at is None or channel.activity is None:
        return None
    over_others = slow.jolt_level * channel.activity.burst / max(context.typical_burst(channel), 1e-300)
    if slow.jolt_size >= limits.jolt_size:
        value, limit, against = slow.jolt_size, limits.jolt_size, "the activity above 100 Hz"
    elif over_others >= limits.jolt_over_others and slow.jolt_size >= _LOW_PITCHED:
        value, limit, against = round(over_others, 1), limits.jolt_over_others, "the other channels' bursts"
    else:
        return None
    message = f"A brief jolt reaches {value:.1f} times {against} (limit {limit:g}). The filters leave it."
    advice = f"{_TAPE} If it stays, it may be a reflex burst."
    return ElectrodeFinding("motion_artifact", "check", message, advice, value, limit, "×", (slow.jolt_at,))


def _stride_jolts(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    jolts, limit = channel.stride_jolts, context.limits.swing_size
    if jolts is None or jolts.size < limit:
        return None
    message = f"A jolt at each stride reaches {jolts.size:.1f} times the bursts' level (limit {limit:g})."
    where = (jolts.clearest_at,)
    return ElectrodeFinding("motion_artifact", "check", message, _TAPE, jolts.size, limit, "×", where)


def spikes(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    limit = context.limits.spike_score
    found = [spike for spike in channel.spikes if spike.score >= limit]
    if not found:
        return None
    where = tuple((round(spike.time_s - 0.01, 4), round(spike.time_s + 0.01, 4)) for spike in found)
    subject = "An isolated spike stands" if len(found) == 1 else "Isolated spikes stand"
    return ElectrodeFinding(
        "spikes",
        "check",
        f"{subject} out {found[0].score:.0f} times from the signal (limit {limit:g}).",
        "Look for a loose connector or a damaged lead, and for static from clothing.",
        found[0].score,
        limit,
        "×",
        where,
        tuple(at for at, spike in zip(where, found, strict=True) if spike.envelope_size >= _SPOILING_SIZE),
    )


def heartbeat(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    limits, beat = context.limits, channel.heartbeat
    if beat is None or beat.size < limits.heartbeat_size:
        return None
    left = _percent(context.left_by_filters(beat.power))
    filtered = context.filters.effective_high_pass_hz >= 30
    verdict: Verdict = "good" if filtered and left < _NEGLIGIBLE_PERCENT else "check"
    return ElectrodeFinding(
        "ecg",
        "bad" if left >= limits.interference_bad_percent else verdict,
        f"{beat.per_minute:.0f} beats a minute, {beat.size:.1f} times the bursts' level "
        f"(limit {limits.heartbeat_size:g}). After the filters they are {left:.0f} % of the power.",
        "Common on the trunk and shoulder. Set the two contacts closer together, and move the reference.",
        beat.size,
        limits.heartbeat_size,
        "×",
        (beat.clearest_at,),
        remedy="" if filtered else "high_pass",
    )
