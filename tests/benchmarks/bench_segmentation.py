"""How closely the onsets of reaches are found."""

import numpy as np

from emgsynergy_gui.analysis.recipe import Events
from emgsynergy_gui.analysis.segmentation.cycles import cycles_from_events
from emgsynergy_gui.analysis.segmentation.detection import Detection, detect
from emgsynergy_gui.analysis.simulation.reaching import out_and_back, simulate_reaching


def onset_errors():
    print("160 minimum-jerk reaches of 5 to 40 cm and 0.4 to 1.2 s. Target: all found, within 10 ms.")
    for signal, noise in (
        ("Hand velocity", {"velocity_noise_m_s": 0.005}),
        ("Hand velocity", {"velocity_noise_m_s": 0.01}),
        ("Hand position", {"position_noise_m": 0.0002}),
        ("Hand position", {"position_noise_m": 0.0005}),
    ):
        errors, count = [], 0
        for seed in range(10):
            rng = np.random.default_rng(seed)
            distances = rng.uniform(0.05, 0.4, 16) * out_and_back(16, 1)
            made = simulate_reaching(
                distances_m=distances, durations_s=rng.uniform(0.4, 1.2, 16), seed=seed, **noise
            )
            found = cycles_from_events(detect(made.recording, Detection("velocity", signal), Events()).events)
            count += len(found)
            errors += [1000 * min(abs(f.start_s - true.start_s) for f in found) for true in made.cycles]
        print(f"  {noise!s:32} {count} found, median {np.median(errors):.1f} ms, worst {max(errors):.1f} ms")


if __name__ == "__main__":
    onset_errors()
