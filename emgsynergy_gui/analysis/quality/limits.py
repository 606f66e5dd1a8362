"""Each limit in words, for the dialog and for the file that `emgsynergy check --limits` reads."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import InputError
from .model import Limits


@dataclass(frozen=True)
class LimitInfo:
    name: str  # the field of Limits
    label: str
    unit: str
    lowest: float
    highest: float
    meaning: str


# fmt: off
LIMIT_GROUPS: dict[str, tuple[LimitInfo, ...]] = {
    "Signal": (
        LimitInfo("fewest_steps", "Fewest converter steps", "", 0, 99,
                  "A signal that spans fewer steps of the converter is no signal."),
        LimitInfo("least_variation", "Least variation in level", "×", 0, 10,
                  "A level that varies less than this many times what noise shows is steady."),
        LimitInfo("muscle_tilt_db", "Slope of a muscle's spectrum", "dB", 0, 40,
                  "A steady signal is noise if its spectrum falls less from 40–140 to 250–400 Hz."),
        LimitInfo("weakest_percent", "Weakest steady signal", "%", 0, 100,
                  "A steady signal is no signal below this share of the other channels' bursts, "
                  "any with a flat spectrum below half of it, and an envelope without clear bursts "
                  "below a fifth of it."),
        LimitInfo("burst_ratio", "Bursts over baseline", "×", 1, 50,
                  "Bursts less than this many times the baseline are weak."),
        LimitInfo("noise_tilt_db", "Slope of a noisy baseline", "dB", 0, 40,
                  "A baseline whose spectrum falls less than this is noise, not muscle."),
        LimitInfo("noisy_burst_ratio", "Bursts over a noisy baseline", "×", 1, 50,
                  "Bursts less than this many times a noisy baseline are weak."),
        LimitInfo("baseline_uv", "Baseline noise", "µV", 1, 1000,
                  "The most noise allowed, where the file's microvolts are believable."),
    ),
    "Lost samples": (
        LimitInfo("clipped_percent", "Clipped samples: check", "%", 0, 100,
                  "Clipping is reported from this share of the samples."),
        LimitInfo("clipped_bad_percent", "Clipped samples: bad", "%", 0, 100,
                  "Clipping makes a channel bad from this share of the samples."),
        LimitInfo("missing_percent", "Missing samples: check", "%", 0, 100,
                  "Brief dropouts need checking from this share of the samples."),
        LimitInfo("missing_bad_percent", "Missing samples: bad", "%", 0, 100,
                  "Dropouts make a channel bad from this share of the samples."),
        LimitInfo("spoiling_gap_ms", "Dropout that spoils a cycle", "ms", 20, 5000,
                  "A cycle that holds a frozen stretch this long is rejected."),
        LimitInfo("silent_s", "Silence of one channel", "s", 1.5, 1000,
                  "A channel is reported if it stops bursting for this long while the others carry on."),
        LimitInfo("spoiled_bad_percent", "Spoiled cycles: bad", "%", 1, 100,
                  "A channel that would spoil this share of one-second cycles is left out instead."),
    ),
    "Interference": (
        LimitInfo("mains_percent", "Mains hum: check", "%", 2, 100,
                  "Hum is reported from this share of the power above 20 Hz."),
        LimitInfo("mains_bad_percent", "Mains hum: bad", "%", 2, 100,
                  "Hum makes a channel bad from this share of the power, unless a notch removes it."),
        LimitInfo("slow_percent", "Power below 20 Hz", "%", 1, 100,
                  "Motion artefact is reported from this share of the power."),
        LimitInfo("swing_size", "Slow swing", "×", 0.75, 50,
                  "A slow swing, or a jolt at each stride, is reported from this size over the bursts."),
        LimitInfo("jolt_size", "Jolt", "×", 1, 100,
                  "A brief peak is a jolt from this many times the strongest activity above 100 Hz."),
        LimitInfo("jolt_over_others", "Jolt over other channels", "×", 2, 1000,
                  "A brief peak is also a jolt from this many times the other channels' bursts."),
        LimitInfo("spike_score", "Spike", "×", 6, 500,
                  "How far a spike must stand out from its surroundings and from the bursts."),
        LimitInfo("heartbeat_size", "Heartbeat", "×", 0, 50,
                  "Heartbeat is reported from this many times the bursts' level."),
        LimitInfo("interference_bad_percent", "Left by the filters: bad", "%", 1, 100,
                  "Motion or heartbeat makes a channel bad from this share of the filtered power."),
    ),
    "Channels and trials": (
        LimitInfo("duplicate_correlation", "Duplicate", "", 0.5, 1,
                  "Two raw channels that correlate this well carry the same signal."),
        LimitInfo("crosstalk_correlation", "Cross-talk hint", "", 0.3, 1,
                  "Two raw channels that correlate this well get a hint of cross-talk."),
        LimitInfo("advised_rate_hz", "Sampling rate: remark", "Hz", 0, 10000,
                  "A raw signal sampled more slowly gets a remark."),
        LimitInfo("lowest_rate_hz", "Sampling rate: check", "Hz", 0, 10000,
                  "A raw signal sampled more slowly needs checking."),
        LimitInfo("change_factor", "Change between trials", "×", 1.1, 100,
                  "Bursts or baseline that change by this factor within a visit are reported."),
    ),
}
# fmt: on
LIMIT_INFO = {info.name: info for group in LIMIT_GROUPS.values() for info in group}


def limits_from(values: Mapping[str, object], source: str) -> Limits:
    """The house limits with these changed. `source` names where the values came from."""
    headline = f"The limits in {source} cannot be used."
    numbers = {}
    for name, value in values.items():
        info = LIMIT_INFO.get(name)
        if info is None:
            raise InputError(headline, f"There is no limit “{name}”.", f"Use {', '.join(LIMIT_INFO)}.")
        if type(value) not in (int, float) or not info.lowest <= float(str(value)) <= info.highest:
            remedy = f"Give a number from {info.lowest:g} to {info.highest:g}."
            raise InputError(headline, f"{name} is {value!r}.", remedy)
        numbers[name] = float(str(value))
    return Limits(**numbers)
