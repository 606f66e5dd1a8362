"""Is there a muscle's signal at all, and is it whole? Each check gives a finding or None."""

from math import floor

from .context import Context
from .findings import ElectrodeFinding
from .measure import SHORTEST_S
from .model import Activity, ChannelQuality, Verdict
from .series import share_near

_RECONNECT = "Check that the sensor is on, plugged in and stuck to the skin, then test the muscle."
_OR_SILENT = f"{_RECONNECT} A muscle that stays silent looks the same."
# A level that varies may be a weak muscle, so it must be fainter than a steady one to count as no signal.
_FAINT_SHARE = 0.5
_FAINT_ENVELOPE_SHARE = 0.2
# Any longer, and an idle start or end is a loss that the technician should hear of.
_LONGEST_PADDING_S = 1.0


def _at_most(value: float) -> str:
    """Rounded down, so that a value just under its limit does not read as equal to it."""
    return f"{floor(10 * value) / 10:.1f}"


def no_signal(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    limits, activity = context.limits, channel.activity
    if channel.flat:
        return ElectrodeFinding("no_signal", "bad", "The channel is flat or empty.", _RECONNECT, 0, 0, "")
    few_steps = channel.steps is not None and channel.steps < limits.fewest_steps
    swing = channel.clipping.swing if channel.clipping else 0.0
    # Two values are the rails if they lie further apart than the muscles' bursts, and else the last bit.
    if swing and (not few_steps or 0 < context.typical_burst(channel) < swing / 2):
        return None
    if channel.steps is not None and few_steps:
        message = f"The signal spans only {channel.steps:g} converter steps (limit {limits.fewest_steps:g})."
        advice = f"{_RECONNECT} If it responds, raise the gain."
        return ElectrodeFinding(
            "no_signal", "bad", message, advice, channel.steps, limits.fewest_steps, "steps"
        )
    if activity is None:
        return None
    if channel.envelope:
        return _faint_envelope(channel, activity, context)
    return _steady_noise(channel, activity, context) or _faint_noise(channel, activity, context)


def _faint_envelope(channel: ChannelQuality, activity: Activity, context: Context) -> ElectrodeFinding | None:
    """One with clear bursts is a muscle at another gain, however small."""
    value, limit = channel.percent_of_envelopes, _FAINT_ENVELOPE_SHARE * context.limits.weakest_percent
    if value is None or value >= limit or activity.ratio >= context.limits.noisy_burst_ratio:
        return None
    message = f"No clear bursts, at {value:.2g} % of the other channels' size (limit {limit:g} %)."
    return ElectrodeFinding("no_signal", "bad", message, _OR_SILENT, value, limit, "%")


def _steady_noise(channel: ChannelQuality, activity: Activity, context: Context) -> ElectrodeFinding | None:
    limits, calm = context.limits, channel.between_ticks
    # A muscle that never rests is steady too, but has a muscle's spectrum and size.
    faint = 100 * activity.burst < limits.weakest_percent * context.typical_burst(channel)
    if context.is_steady(activity) and (faint or context.is_noise(channel)):
        variation, limit = activity.variation or 0.0, limits.least_variation
        message = (
            f"Steady noise with no muscle activity: the level varies {_at_most(variation)} times "
            f"as much as noise does (limit {limit:g})."
        )
        return ElectrodeFinding("no_signal", "bad", message, _OR_SILENT, variation, limit, "×")
    if calm and context.is_noise(channel):
        tilt_db, limit = calm.tilt_db or 0.0, limits.noise_tilt_db
        message = "Noise and single ticks with no muscle activity, as from an input with nothing connected."
        if calm.tilt_db is not None:
            message += f" Its spectrum falls by {max(0, tilt_db):.1f} dB (limit {limit:g} dB)."
        return ElectrodeFinding("no_signal", "bad", message, _OR_SILENT, tilt_db, limit, "dB")
    return None


def _faint_noise(channel: ChannelQuality, activity: Activity, context: Context) -> ElectrodeFinding | None:
    """An open input whose crackle looks like bursts: a flat spectrum, and the size of no wired channel."""
    limits = context.limits
    if activity.tilt_db is None or activity.tilt_db >= limits.noise_tilt_db:
        return None
    muscles, noise = context.muscle_bursts.get(channel.unit), context.noise_levels.get(channel.unit)
    if muscles and (value := 100 * activity.burst / muscles) < _FAINT_SHARE * limits.weakest_percent:
        limit, unit = _FAINT_SHARE * limits.weakest_percent, "%"
        size = f"at {value:.2g} % of the other channels' bursts (limit {limit:g} %)"
    elif noise and (value := activity.burst / noise) < limits.burst_ratio:
        limit, unit = limits.burst_ratio, "×"
        size = f"only {_at_most(value)} times that of the empty inputs (limit {limit:g})"
    else:
        return None
    message = f"Noise with a flat spectrum, {size}."
    return ElectrodeFinding("no_signal", "bad", message, _OR_SILENT, value, limit, unit)


def weak_bursts(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    """Never worse than "check": a weak or continuously active muscle gives the same numbers."""
    limits, activity = context.limits, channel.activity
    if activity is None:
        return None
    noisy = (
        activity.baseline_tilt_db is not None
        and activity.baseline_tilt_db < limits.noise_tilt_db
        and channel.rate_hz >= limits.advised_rate_hz  # aliasing flattens any spectrum
    )
    prepare = "Clean the skin again and use a fresh electrode over the muscle's belly."
    limit = limits.noisy_burst_ratio if noisy else limits.burst_ratio
    if channel.envelope:
        limit = limit**0.5  # smoothing and any offset have already narrowed the range
    if activity.ratio < limit:
        baseline = "a noisy baseline" if noisy else "the baseline"
        message = f"Bursts are only {_at_most(activity.ratio)} times {baseline} (limit {limit:.2g})."
        advice = (
            f"{prepare} The muscle may also be weak."
            if noisy
            else "Ask the patient to relax, then contract. The muscle may be weak or continuously "
            "active; redo the electrode only if the trace does not follow."
        )
        return ElectrodeFinding(
            "low_snr", "check", message, advice, activity.ratio, limit, "×", (activity.quiet_at,)
        )
    factor = context.microvolts_per_unit(channel) if noisy else None
    if factor and (level := factor * activity.baseline) > limits.baseline_uv:
        message = f"The baseline's noise is {level:.0f} µV (limit {limits.baseline_uv:g} µV)."
        where = (activity.quiet_at,)
        return ElectrodeFinding("low_snr", "check", message, prepare, level, limits.baseline_uv, "µV", where)
    return None


def clipping(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    limits, clipped = context.limits, channel.clipping
    if clipped is None or clipped.percent < limits.clipped_percent:
        return None
    if clipped.swing:
        message = f"The signal swings from rail to rail: {clipped.percent:.0f} % of the samples are cut off."
        advice = "Stick the electrode and the reference again, and check the lead. Then lower the gain."
        limit = limits.clipped_bad_percent
        return ElectrodeFinding(
            "clipping", "bad", message, advice, clipped.percent, limit, "%", (clipped.worst_at,)
        )
    # An envelope that was scaled or capped at 1 sits at its top for a while, with no amplifier to blame.
    bad = clipped.percent >= limits.clipped_bad_percent and not channel.envelope
    limit = limits.clipped_bad_percent if bad else limits.clipped_percent
    return ElectrodeFinding(
        "clipping",
        "bad" if bad else "check",
        f"{clipped.percent:.2g} % of the samples are cut off at the end of the range (limit {limit:g} %).",
        "Lower the gain or widen the input range. If it swings from end to end, stick the electrode again.",
        clipped.percent,
        limit,
        "%",
        (clipped.worst_at,),
        () if channel.envelope else clipped.heavy,
    )


def dropouts(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    limits, gaps = context.limits, channel.gaps
    advice = "Check the sensor's battery and connector, and keep the receiver in sight of it."
    if gaps is None:
        idle = tuple(s for s in channel.padding if s[1] - s[0] > _LONGEST_PADDING_S)
        if not idle:
            return None
        seconds = sum(end - start for start, end in idle)
        message = (
            f"Nothing was recorded for {seconds:.1f} s at the start or end (limit {_LONGEST_PADDING_S:g} s)."
        )
        return ElectrodeFinding("dropout", "check", message, advice, seconds, _LONGEST_PADDING_S, "s", idle)
    longest_ms = 1000 * gaps.longest_s
    value, limit, unit = gaps.percent, limits.missing_percent, "%"
    verdict: Verdict = "check"
    if gaps.percent >= limits.missing_bad_percent:
        verdict, limit = "bad", limits.missing_bad_percent
    elif longest_ms > context.filters.longest_gap_ms:
        value, limit, unit = longest_ms, context.filters.longest_gap_ms, "ms"
    elif gaps.percent < limits.missing_percent:
        verdict, advice = "good", "Too brief to change the envelope."
    times = "once, for" if gaps.count == 1 else f"{gaps.count} times, for up to"
    limit_if = {"ms": "", "%": "", unit: f" (limit {limit:g} {unit})"}
    message = (
        f"Missing or frozen {times} {longest_ms:.0f} ms{limit_if['ms']}: "
        f"{gaps.percent:.2g} % of the samples{limit_if['%']}."
    )
    ordered = sorted(gaps.stretches, key=lambda stretch: -stretch[2])
    where = tuple((start, end) for start, end, _ in ordered)
    spoils = tuple((start, end) for start, end, gap_s in ordered if 1000 * gap_s >= limits.spoiling_gap_ms)
    return ElectrodeFinding("dropout", verdict, message, advice, value, limit, unit, where, spoils)


def falls_silent(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    """No cycle is rejected for it, since a muscle may really stop."""
    limit = context.limits.silent_s
    if channel.silence is None or (seconds := channel.silence[1] - channel.silence[0]) < limit:
        return None
    lost = [*channel.padding, *(stretch[:2] for stretch in (channel.gaps.stretches if channel.gaps else ()))]
    if share_near(lost, channel.silence, 0) > 0.3:
        return None  # a dropout, and reported as one
    message = f"No bursts for {seconds:.1f} s while the other channels carry on (limit {limit:g} s)."
    advice = "See whether the sensor has come off, and test the muscle. The task may also have changed."
    return ElectrodeFinding(
        "falls_silent", "check", message, advice, round(seconds, 2), limit, "s", (channel.silence,)
    )


def too_short(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    """What could not be checked must not pass as good."""
    seconds = channel.span[1] - channel.span[0] - sum(end - start for start, end in channel.padding)
    if channel.activity is not None or seconds >= SHORTEST_S:
        return None
    message = f"Only {seconds:.2g} s were recorded (limit {SHORTEST_S:g} s)."
    advice = "Record for a few seconds, with the muscles working."
    return ElectrodeFinding("too_short", "check", message, advice, round(seconds, 3), SHORTEST_S, "s")


def same_signal(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    """Both channels get the finding, since nothing in the file says which muscle the signal came from."""
    limits, likeness = context.limits, channel.likeness
    if likeness is None:
        return None
    other, value = context.names.get(likeness.key, likeness.key), likeness.correlation
    # Envelopes of muscles that work together are nearly the same by nature.
    limit = 1 - (1 - limits.duplicate_correlation) / 50 if channel.envelope else limits.duplicate_correlation
    if value >= limit:
        message = f"The same signal as {other}: correlation {value:.3f} (limit {limit:g})."
        advice = "Tap each sensor to see which channel responds. Correct the wiring, or leave the copy out."
        return ElectrodeFinding("duplicate", "check", message, advice, value, limit, "")
    limit = limits.crosstalk_correlation
    if channel.envelope or value < limit:
        return None
    message = f"Resembles {other}: correlation {value:.2f} (limit {limit:g}). This is only a hint."
    advice = "Test each muscle alone. If both traces respond, move the electrodes further apart."
    return ElectrodeFinding("crosstalk", "good", message, advice, value, limit, "")


def low_rate(channel: ChannelQuality, context: Context) -> ElectrodeFinding | None:
    limits = context.limits
    smoothed = channel.envelope and not channel.rectified
    if smoothed or channel.rate_hz >= max(limits.advised_rate_hz, limits.lowest_rate_hz):
        return None
    # A recorder that rectifies may well have sampled faster before it did so.
    too_low = channel.rate_hz < limits.lowest_rate_hz and not channel.rectified
    limit = limits.lowest_rate_hz if too_low else limits.advised_rate_hz
    return ElectrodeFinding(
        "low_rate",
        "check" if too_low else "good",
        f"Sampled at {channel.rate_hz:g} Hz (limit {limit:g} Hz), so the signal above "
        f"{channel.rate_hz / 2:g} Hz is lost.",
        "Set the recorder to 1000 Hz or more.",
        channel.rate_hz,
        limit,
        "Hz",
    )
