"""Short simulated walks as C3D files that say whose they are."""

import numpy as np

from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from tests.importers.c3d_writer import c3d_bytes


def write_named_walk(path, seed, name="", kg=0, day="", strides=3):
    recording = simulate_gait({"right": gait_synergies()}, plates=False, strides=strides, seed=seed).recording
    analog = np.column_stack([channel.samples for channel in recording.emg])
    events = recording.events
    parameters = {
        "ANALOG:LABELS": [channel.label for channel in recording.emg],
        "ANALOG:UNITS": [channel.unit for channel in recording.emg],
        "EVENT:USED": len(events),
        "EVENT:LABELS": [event.kind.replace("_", " ").title() for event in events],
        "EVENT:CONTEXTS": [event.side.title() for event in events],
        "EVENT:TIMES": np.array([divmod(event.time_s, 60) for event in events]).T,
    }
    if name:
        parameters["SUBJECTS:NAMES"] = [name]
    if kg:
        parameters["PROCESSING:BODYMASS"] = float(kg)
    if day:
        parameters["TRIAL:DATE"] = np.array([float(part) for part in day.split("-")])
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(c3d_bytes(analog[: len(analog) // 10 * 10], floats=True, parameters=parameters))
    return path
