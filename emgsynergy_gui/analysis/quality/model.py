"""What the electrode check stores: measurements, which depend on no limit or recipe, and the limits."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["good", "check", "bad"]
VERDICTS: tuple[Verdict, ...] = ("good", "check", "bad")
Stretch = tuple[float, float]  # start and end, in seconds on the file's clock

# The power of an interference is stored as it is left by a high-pass at each of these cut-offs.
HIGH_PASSES_HZ = (0.0, 5.0, 10.0, 15.0, 20.0, 30.0, 50.0, 100.0)


@dataclass(frozen=True)
class Limits:
    """House limits. `limits.py` says in words what each one is."""

    fewest_steps: float = 8
    least_variation: float = 1.6
    muscle_tilt_db: float = 7
    weakest_percent: float = 10
    burst_ratio: float = 2.5
    noise_tilt_db: float = 4
    noisy_burst_ratio: float = 4
    baseline_uv: float = 25
    mains_percent: float = 10
    mains_bad_percent: float = 50
    clipped_percent: float = 0.1
    clipped_bad_percent: float = 5
    missing_percent: float = 1
    missing_bad_percent: float = 30
    spoiling_gap_ms: float = 50
    silent_s: float = 2
    spoiled_bad_percent: float = 65
    slow_percent: float = 45
    swing_size: float = 1.5
    jolt_size: float = 5
    jolt_over_others: float = 12
    interference_bad_percent: float = 60
    spike_score: float = 11
    heartbeat_size: float = 0.5
    duplicate_correlation: float = 0.95
    crosstalk_correlation: float = 0.6
    advised_rate_hz: float = 950
    lowest_rate_hz: float = 550
    change_factor: float = 2.5


@dataclass(frozen=True)
class Activity:
    """Levels are root mean squares in the channel's unit, without hum, heartbeat or spikes."""

    burst: float
    baseline: float
    quiet_at: Stretch
    variation: float | None = None  # of the level; 1 is what steady noise shows
    tilt_db: float | None = None  # how far the spectrum falls from low to high frequencies
    baseline_tilt_db: float | None = None

    @property
    def ratio(self) -> float:
        return self.burst / max(self.baseline, self.burst / 1000) if self.burst > 0 else 1.0


@dataclass(frozen=True)
class Gaps:
    """Missing and frozen samples."""

    percent: float
    count: int
    longest_s: float
    stretches: tuple[tuple[float, float, float], ...]  # start, end, and the longest gap inside


@dataclass(frozen=True)
class Clipping:
    percent: float
    worst_at: Stretch
    heavy: tuple[Stretch, ...] = ()  # where enough is cut off to distort the envelope
    swing: float = 0.0  # from rail to rail in the channel's unit, for a signal that mostly sits at the two


@dataclass(frozen=True)
class Hum:
    frequency_hz: float
    percent: float  # of the power above 20 Hz
    harmonics: int  # lines above the mains frequency itself
    worst_at: Stretch


@dataclass(frozen=True)
class MotionArtefact:
    power: tuple[float, ...]  # below 20 Hz, over the muscle's power, at each of HIGH_PASSES_HZ
    swings: tuple[tuple[float, float, float], ...]  # start, end, level over the bursts'; largest first
    jolt_size: float = 0.0  # a brief peak's level over the strongest level above 100 Hz
    jolt_at: Stretch | None = None
    jolt_level: float = 0.0  # that peak's level over the channel's bursts


@dataclass(frozen=True)
class Spike:
    time_s: float
    score: float  # geometric mean of its height over its surroundings and over the bursts; ×2 if abrupt
    envelope_size: float  # what it adds to a 100 ms envelope, over the bursts' level


@dataclass(frozen=True)
class Heartbeat:
    per_minute: float
    size: float  # a beat's height over the bursts' level
    power: tuple[float, ...]  # over the muscle's power, at each of HIGH_PASSES_HZ
    clearest_at: Stretch


@dataclass(frozen=True)
class Crosstalk:
    """The other channel that a channel resembles most."""

    key: str
    correlation: float


@dataclass(frozen=True)
class ChannelQuality:
    """A measurement is None where there was nothing to find, or it does not apply."""

    key: str
    rate_hz: float
    span: Stretch
    unit: str = ""
    envelope: bool = False
    flat: bool = False
    steps: float | None = None  # converter steps that the signal spans, when few
    padding: tuple[Stretch, ...] = ()  # before the device started, or after it stopped
    activity: Activity | None = None
    gaps: Gaps | None = None
    clipping: Clipping | None = None
    hum: Hum | None = None
    motion: MotionArtefact | None = None
    spikes: tuple[Spike, ...] = ()  # highest score first
    heartbeat: Heartbeat | None = None
    likeness: Crosstalk | None = None
    silence: Stretch | None = None  # while the other channels carry on
    rectified: bool = False  # an envelope that has not been smoothed
    between_ticks: Activity | None = None  # without single stray samples; only where the spectrum is flat
    stride_jolts: Heartbeat | None = None  # what looks like a heartbeat, but keeps step with the stride
    percent_of_envelopes: float | None = (
        None  # an envelope's bursts, over those of the ones that burst clearly
    )


@dataclass(frozen=True)
class RecordingQuality:
    channels: tuple[ChannelQuality, ...] = ()
