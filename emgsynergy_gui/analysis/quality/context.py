"""What a check may know besides the channel's own measurements."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np

from ..recipe import Filters
from .model import HIGH_PASSES_HZ, Activity, ChannelQuality, Limits, RecordingQuality

_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "µv": 1.0, "μv": 1.0}
# Bursts of surface EMG lie in this range. Outside it the file's unit hides an amplifier's gain.
_BELIEVABLE_BURST_UV = (15.0, 3000.0)
_FEWEST_EMPTY_INPUTS = 3
_LEFT_BY_TICKS = 0.5  # of the power of seeming bursts


@dataclass(frozen=True, eq=False)
class Context:
    recording: RecordingQuality
    limits: Limits
    filters: Filters
    names: Mapping[str, str]  # by channel key

    def is_muscle_shaped(self, activity: Activity) -> bool:
        return activity.tilt_db is not None and activity.tilt_db >= self.limits.muscle_tilt_db

    def is_steady(self, activity: Activity | None) -> bool:
        variation = activity.variation if activity else None
        return variation is not None and variation < self.limits.least_variation

    def is_noise(self, channel: ChannelQuality) -> bool:
        """No muscle's spectrum, and a level that is steady or that ticks alone make vary."""
        activity, calm = channel.activity, channel.between_ticks
        if activity is None or self.is_muscle_shaped(activity):
            return False
        if self.is_steady(activity):
            return True
        if calm is None or (calm.tilt_db or 0) >= self.limits.noise_tilt_db:
            return False
        return self.is_steady(calm) or calm.burst**2 < _LEFT_BY_TICKS * activity.burst**2

    def _middle_bursts(
        self, counts: Callable[[ChannelQuality, Activity], bool], fewest: int = 1
    ) -> dict[str, float]:
        """By unit, the median burst level of the raw channels that count."""
        bursts: dict[str, list[float]] = defaultdict(list)
        for channel in self.recording.channels:
            if channel.activity and not channel.envelope and counts(channel, channel.activity):
                bursts[channel.unit].append(channel.activity.burst)
        return {unit: median(levels) for unit, levels in bursts.items() if len(levels) >= fewest}

    @cached_property
    def muscle_bursts(self) -> dict[str, float]:
        """By unit, the middle burst level of the channels that have a muscle's spectrum."""
        return self._middle_bursts(lambda _, activity: self.is_muscle_shaped(activity))

    @cached_property
    def noise_levels(self) -> dict[str, float]:
        """By unit, the level of the inputs that hold only noise, where there are several."""
        return self._middle_bursts(lambda channel, _: self.is_noise(channel), _FEWEST_EMPTY_INPUTS)

    @cached_property
    def _typical_bursts(self) -> dict[str, float]:
        live = self._middle_bursts(lambda channel, _: not self.is_noise(channel))
        return self._middle_bursts(lambda *_: True) | live | self.muscle_bursts

    def typical_burst(self, channel: ChannelQuality) -> float:
        """The middle burst level of the raw channels in this one's unit, or 0. Dead ones are no yardstick."""
        return self._typical_bursts.get(channel.unit, 0.0)

    def microvolts_per_unit(self, channel: ChannelQuality) -> float | None:
        """None where the unit is unknown, or puts the bursts outside the range of surface EMG."""
        factor = _MICROVOLTS.get(channel.unit.strip().lower())
        low, high = _BELIEVABLE_BURST_UV
        return factor if factor and low <= factor * self.typical_burst(channel) <= high else None

    @cached_property
    def mains_hz(self) -> float | None:
        """A building has one mains frequency: the one with most hum over all the channels."""
        hums = [channel.hum for channel in self.recording.channels if channel.hum]
        totals = {
            h.frequency_hz: sum(o.percent for o in hums if o.frequency_hz == h.frequency_hz) for h in hums
        }
        return max(sorted(totals), key=totals.__getitem__, default=None)

    def left_by_filters(self, power: tuple[float, ...]) -> float:
        """What the recipe's high-pass leaves of a power stored at each of HIGH_PASSES_HZ."""
        logs = np.log(np.maximum(power, 1e-12))
        return float(np.exp(np.interp(self.filters.effective_high_pass_hz, HIGH_PASSES_HZ, logs)))
