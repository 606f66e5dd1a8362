"""Every methodological choice, as one frozen and validated value.

The defaults never change: saved recipes may leave them out, and results are keyed by what differs from them.
New projects start from `resources/recipes/clinical-gait.toml`. TOML has no null, so 0 switches a step off.
"""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

RECIPE_FORMAT = 1
_LOWEST_CUTOFF_HZ = 0.1  # lower ones make filters numerically unstable

AmplitudeMethod = Literal[
    "max_over", "max_per", "mag_per", "unit_per", "unit_over", "range", "moving_mean_max", "reference", "none"
]
OutputScaling = Literal["unit_weights", "max_weights", "max_activations"]
Structure = Literal["constant", "varying", "mean_cycle"]
RankRule = Literal[
    "fixed",
    "overall",
    "overall_and_muscles",
    "overall_and_cycles",
    "mean_cycle_vaf",
    "median_muscle_r2",
    "gain",
    "line_fit",
    "chance",
    "bootstrap",
]


class _Choices(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Filters(_Choices):
    """What is done to the raw signal before rectifying."""

    signal: Literal["auto", "raw", "envelope"] = "auto"
    demean: Literal["before", "after", "none"] = "before"
    kind: Literal["butterworth", "fir"] = "butterworth"
    high_pass_hz: float = Field(default=20, ge=0, le=5000)
    low_pass_hz: float = Field(default=400, ge=0, le=50000)
    order: int = Field(default=4, ge=1, le=1000)
    notch: Literal["off", "auto", "50", "60"] = "off"
    against_heartbeat: bool = False  # raises the high-pass to at least 30 Hz
    emg_delay_ms: float = Field(default=0, ge=-1000, le=1000)  # how late the device delivers the EMG
    longest_gap_ms: float = Field(default=20, ge=0, le=1000)  # bridged; a longer one rejects its cycle

    @field_validator("notch", mode="before")
    @classmethod
    def _hertz_as_text(cls, value: object) -> object:
        return str(value) if isinstance(value, int) else value

    @property
    def effective_high_pass_hz(self) -> float:
        return max(self.high_pass_hz, 30.0) if self.against_heartbeat else self.high_pass_hz

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if any(0 < hz < _LOWEST_CUTOFF_HZ for hz in (self.high_pass_hz, self.low_pass_hz)):
            raise ValueError(f"A cut-off must be at least {_LOWEST_CUTOFF_HZ} Hz, or 0 to switch it off.")
        if 0 < self.low_pass_hz <= self.effective_high_pass_hz:
            raise ValueError(
                f"The low-pass cut-off ({self.low_pass_hz:g} Hz) must be above the high-pass cut-off "
                f"({self.effective_high_pass_hz:g} Hz), or nothing is left."
            )
        _check_order(self.kind, self.order)
        return self


class Smoothing(_Choices):
    """How the rectified signal becomes an envelope."""

    method: Literal["butterworth", "fir", "cycle_scaled", "rms"] = "butterworth"
    cutoff_hz: float = Field(default=10, ge=_LOWEST_CUTOFF_HZ, le=500)
    order: int = Field(default=4, ge=1, le=1000)
    cycle_factor: float = Field(default=7, ge=1, le=100)  # cycle_scaled: cut-off = this / mean duration
    rms_window_ms: float = Field(default=50, gt=0, le=2000)
    integrate_ms: float = Field(default=0, ge=0, le=1000)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.method != "rms":
            _check_order(self.method, self.order)
        return self


def _check_order(kind: str, order: int) -> None:
    if kind == "fir" and (order % 2 or order < 10):
        raise ValueError("A FIR filter needs an even order of 10 or more.")
    if kind != "fir" and order > 10:
        raise ValueError("A Butterworth filter above order 10 rings too much; use 10 or less.")


class Events(_Choices):
    """Thresholds for trials whose events are detected, not stored or placed by hand."""

    plate_threshold_n: float = Field(default=20, gt=0, le=1000)
    plate_threshold_body_weight: float = Field(default=0, ge=0, lt=1)  # a share; replaces the newtons
    plate_low_pass_hz: float = Field(default=0, ge=0, le=500)
    velocity_share: float = Field(default=0.05, gt=0, lt=1)


class Cycles(_Choices):
    timing: Literal["whole", "phases", "natural"] = "whole"
    points: int = Field(default=101, ge=10, le=5000)
    stance_points: int = Field(default=100, ge=5, le=2500)
    swing_points: int = Field(default=100, ge=5, le=2500)
    drop_first: int = Field(default=0, ge=0, le=1000)
    at_most: int = Field(default=0, ge=0, le=100_000)  # clean cycles taken from the start of each trial
    outlier_sd: float = Field(default=0, ge=0, le=10)
    knock_factor: float = Field(default=0, ge=0, le=100)  # times a muscle's usual peak

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if 0 < self.knock_factor < 1.5:
            raise ValueError("A knock must be at least 1.5 times the usual peak, or 0 to keep such cycles.")
        return self


class Amplitude(_Choices):
    method: AmplitudeMethod = "max_over"
    scope: Literal["trial", "condition", "visit", "subject"] = "visit"  # what shares one scale factor
    window_ms: float = Field(default=90, gt=0, le=2000)  # of moving_mean_max
    reference_condition: str = "MVC"  # the label of the reference trials
    inside_cycles: bool = False  # range and moving_mean_max pass over what lies between and around cycles
    remove_tonic: bool = False  # subtracts the activity that holds the limb before and after a movement
    tonic_window_ms: float = Field(default=200, ge=10, le=2000)  # over which a level at rest is averaged
    tonic_gap_ms: float = Field(default=100, ge=0, le=1000)  # between that window and the movement

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.method == "reference" and not self.reference_condition.strip():
            raise ValueError("Name the condition that marks the reference trials, such as MVC.")
        return self


class Factorization(_Choices):
    structure: Structure = "constant"
    pool_trials: bool = True  # false: one result a trial
    same_muscles: bool = True  # in all conditions of a visit; false needs a scale that they do not share
    algorithm: Literal["hals", "multiplicative"] = "hals"
    restarts: int = Field(default=20, ge=1, le=500)
    seed: int = Field(default=0, ge=0, lt=2**31)
    highest_rank: int = Field(default=0, ge=0, le=64)  # 0: chosen from the number of muscles
    output_scaling: OutputScaling = "max_weights"
    match_on: Literal["weights", "activations"] = "weights"  # between cycles, when weights vary


class Rank(_Choices):
    rule: RankRule = "overall_and_muscles"
    fixed: int = Field(default=4, ge=1, le=64)
    measure: Literal["vaf", "r2"] = "vaf"  # of the overall and gain rules
    overall: float = Field(default=0.90, gt=0, lt=1)  # also mean_cycle_vaf, median_muscle_r2, bootstrap
    each_muscle: float = Field(default=0.75, gt=0, lt=1)
    each_cycle: float = Field(default=0.80, gt=0, lt=1)
    lowest_muscle_r2: float = Field(default=0.70, gt=0, lt=1)  # shown beside median_muscle_r2
    gain: float = Field(default=0.05, gt=0, lt=1)
    line_residual: float = Field(default=1e-4, gt=0, lt=1)
    chance_slope: float = Field(default=0.75, gt=0, le=1)  # share of the shuffled data's gain
    resamples: int = Field(default=500, ge=100, le=5000)


class Recipe(_Choices):
    format: Literal[1] = 1
    name: str = Field(default="clinical-gait", min_length=1)
    description: str = ""
    filters: Filters = Field(default_factory=Filters)
    smoothing: Smoothing = Field(default_factory=Smoothing)
    events: Events = Field(default_factory=Events)
    cycles: Cycles = Field(default_factory=Cycles)
    amplitude: Amplitude = Field(default_factory=Amplitude)
    factorization: Factorization = Field(default_factory=Factorization)
    rank: Rank = Field(default_factory=Rank)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.cycles.timing == "natural" and self.factorization.structure != "constant":
            raise ValueError(
                "Cycles of natural length cannot be averaged or matched point by point. "
                "Use constant weights, or normalise time."
            )
        return self

    def with_choices(self, **sections: Any) -> "Recipe":
        """A validated copy, as in `recipe.with_choices(rank={"rule": "fixed", "fixed": 3})`."""
        values = self.model_dump()
        for name, change in sections.items():
            values[name] = {**values[name], **change} if isinstance(change, dict) else change
        return Recipe.model_validate(values)

    def same_choices(self, other: "Recipe") -> bool:
        """Whether the two differ in nothing but their names and descriptions."""
        words = {"name", "description"}
        return self.model_dump(exclude=words) == other.model_dump(exclude=words)
