from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.project.planning import plan
from emgsynergy_gui.project.project import Project
from tests.studies import with_recording


@pytest.mark.parametrize(("dead", "problems"), [(4, []), (20, ["walk was left out."])])
def test_a_few_dead_inputs_with_no_side_are_no_problem(dead, problems):
    walk = simulate_gait(strides=3, name="walk", seed=0).recording
    flat = replace(walk.emg[0], muscle=None, side=None, samples=np.zeros_like(walk.emg[0].samples))
    spare = (replace(flat, key=f"EMG{n}", label=f"EMG{n}") for n in range(dead))
    planned = plan(with_recording(Project(), replace(walk, channels=(*walk.channels, *spare))).study)
    assert [unit.labels.side for unit in planned.units] == ["left", "right"]
    assert [problem.error.headline for problem in planned.problems] == problems
