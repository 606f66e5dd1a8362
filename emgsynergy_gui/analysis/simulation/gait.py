"""Simulated walking: EMG of one or both legs, a force plate under each foot, markers and events."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ..recording import Array, Channel, Cycle, Event, ForcePlate, Marker, Recording, Side
from .emg import Simulation, emg_channels
from .synergies import Planted, bursts, personal_weights

# Columns: weight acceptance, push-off, foot clearance, leg deceleration.
_TYPICAL_WEIGHTS = {
    "TA": (0.10, 0.00, 1.00, 0.15),
    "SOL": (0.10, 1.00, 0.00, 0.00),
    "GastMed": (0.00, 1.00, 0.00, 0.05),
    "VM": (1.00, 0.00, 0.05, 0.10),
    "RF": (0.60, 0.00, 0.90, 0.00),
    "ST": (0.05, 0.00, 0.05, 1.00),
    "BF": (0.10, 0.05, 0.00, 1.00),
    "GlutMed": (1.00, 0.20, 0.05, 0.00),
    "VL": (1.00, 0.00, 0.05, 0.10),
    "GastLat": (0.00, 1.00, 0.00, 0.00),
    "GlutMax": (1.00, 0.00, 0.00, 0.25),
    "PerLong": (0.10, 1.00, 0.15, 0.00),
    "TFL": (0.90, 0.20, 0.35, 0.00),
}
LEG_MUSCLES = tuple(_TYPICAL_WEIGHTS)
SYNERGY_NAMES = ("weight acceptance", "push-off", "foot clearance", "leg deceleration")
_CENTRES = np.array([0.10, 0.42, 0.71, 0.92])
_WIDTHS = np.array([0.075, 0.085, 0.085, 0.065])
_MARKER_RATE_HZ = 100.0
_WEAK = 0.2
_SIDES: tuple[Side, Side] = ("right", "left")


def gait_synergies(muscles: int = 8, rng: np.random.Generator | None = None, breadth: float = 1.0) -> Planted:
    """The four synergies of unimpaired walking on the first 8 to 13 of LEG_MUSCLES.

    `rng` makes a person, and `breadth` scales how long every burst lasts.
    """
    labels = LEG_MUSCLES[:muscles]
    weights = np.array([_TYPICAL_WEIGHTS[label] for label in labels])
    centres, widths = _CENTRES, _WIDTHS * breadth
    if rng is not None:
        weights = personal_weights(weights, rng)
        centres = centres + rng.normal(0, 0.012, 4)
        widths = widths * rng.lognormal(0, 0.1, 4)
    return Planted(labels, weights, bursts(centres.tolist(), widths)).with_unit_peaks()


def simulate_gait(
    legs: Mapping[Side, Planted] | None = None,
    *,
    strides: int = 10,
    stride_s: float = 1.1,
    stance: float = 0.61,
    variation: float = 0.12,
    unevenness: float = 0.0,
    weak: Sequence[str] = (),
    noise: float = 0.02,
    rate_hz: float = 1000.0,
    body_mass_kg: float = 70.0,
    stored_events: bool = True,
    plates: bool = True,
    markers: bool = False,
    speed_m_s: float = 0.0,
    name: str = "simulated_walk",
    seed: int | np.random.Generator = 0,
) -> Simulation:
    """`strides` complete cycles of each leg in `legs` (by default both, with typical synergies).

    `variation` is the SD of each activation's gain between cycles; 0 plants the factors exactly as given.
    `unevenness` adds what synergies do not explain: it is the SD of each muscle's own gain, which wanders
    several times a stride, and it makes the steps less regular. `weak` labels channels of a fifth the size.
    `noise` is the baseline's SD as a share of an envelope of 1. Markers travel along x at `speed_m_s`,
    so that 0 is a treadmill.
    """
    rng = np.random.default_rng(seed)
    legs = legs or dict.fromkeys(_SIDES, gait_synergies())
    # Steps alternate between the feet. The first and last stride of each lie partly outside the recording.
    steps = np.cumsum(stride_s / 2 * rng.lognormal(0, 0.02 + unevenness / 8, 2 * strides + 6))
    steps = np.round((steps - steps[2] + 0.3 * stride_s) * rate_hz) / rate_hz
    times = np.arange(round((steps[-3] + 0.3 * stride_s) * rate_hz)) / rate_hz

    channels: list[Channel] = []
    forces: list[ForcePlate] = []
    points: list[Marker] = []
    cycles: list[Cycle] = []
    events: list[Event] = []
    planted: dict[str, Planted] = {}
    for side, synergies in legs.items():
        strikes = steps[_SIDES.index(side) :: 2]
        prefix = side[0].upper()
        stride, phase = np.divmod(np.interp(times, strikes, np.arange(len(strikes))), 1)
        planted[side] = synergies.varied(strides, rng, variation)
        envelopes = planted[side].envelopes(strides, np.clip(stride - 1, 0, strides - 1), phase)
        labels = [f"{prefix}_{muscle}" for muscle in synergies.muscles]
        if unevenness:
            knots = np.arange(0, times[-1] + stride_s, stride_s / 5)
            envelopes *= [np.interp(times, knots, rng.lognormal(0, unevenness, len(knots))) for _ in labels]
        envelopes[np.isin(labels, weak)] *= _WEAK
        channels += emg_channels(labels, envelopes, rate_hz, rng, noise=noise)
        own = _cycles(strikes[1:-1].tolist(), stance, side)
        cycles += own
        events += [Event("foot_strike", float(time), side) for time in strikes[1:-1]]
        events += [Event("foot_off", cycle.foot_off_s, side) for cycle in own if cycle.foot_off_s]
        if plates:
            force = _vertical_force(phase / stance, body_mass_kg) + rng.normal(0, 1.5, len(times))
            forces.append(ForcePlate(f"{prefix}_Fz", force.astype(np.float32), rate_hz, side=side))
        if markers:
            points += _foot_markers(prefix, strikes, stance, times[-1], speed_m_s)
    if markers:
        frames = _frames(times[-1])
        points.append(_marker("SACR", speed_m_s * frames, 0.0, 1.0))
    channels += [
        Channel(plate.label, plate.vertical, rate_hz, unit="N", role="force", side=plate.side)
        for plate in forces
    ]
    recording = Recording(
        name,
        "simulated",
        tuple(channels),
        events=tuple(sorted(events, key=lambda event: event.time_s)) if stored_events else (),
        markers=tuple(points),
        plates=tuple(forces),
        body_mass_kg=body_mass_kg,
    )
    return Simulation(recording, tuple(sorted(cycles, key=lambda cycle: cycle.start_s)), planted)


def _cycles(strikes: Sequence[float], stance: float, side: Side) -> list[Cycle]:
    return [
        Cycle(start, end, side, round(start + stance * (end - start), 4)) for start, end in pairwise(strikes)
    ]


def _vertical_force(stance_phase: Array, body_mass_kg: float) -> Array:
    """The two-humped force of walking, in newtons."""
    angle = np.pi * np.minimum(stance_phase, 1)
    return 9.81 * body_mass_kg * (1.15 * np.sin(angle) + 0.38 * np.sin(3 * angle))


def _frames(duration_s: float) -> Array:
    return np.arange(int(duration_s * _MARKER_RATE_HZ) + 1) / _MARKER_RATE_HZ


def _marker(label: str, forward: Array, sideways: float, height: Array | float) -> Marker:
    return Marker(label, np.column_stack(np.broadcast_arrays(forward, sideways, height)), _MARKER_RATE_HZ)


def _foot_markers(
    prefix: str, strikes: Array, stance: float, duration_s: float, speed_m_s: float
) -> list[Marker]:
    """A foot that is furthest ahead of the pelvis at strike and furthest behind it at foot-off."""
    frames = _frames(duration_s)
    phase = np.interp(frames, strikes, np.arange(len(strikes))) % 1
    angle = np.interp(phase, [0, stance, 1], [0, np.pi, 2 * np.pi])
    heel = speed_m_s * frames + 0.33 * np.cos(angle)
    lift = 0.04 + 0.1 * np.maximum(-np.sin(angle), 0)
    sideways = 0.1 if prefix == "L" else -0.1
    return [
        _marker(f"{prefix}HEE", heel, sideways, lift),
        _marker(f"{prefix}TOE", heel + 0.2, sideways, lift),
    ]
