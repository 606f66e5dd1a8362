from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.gait.groups import CALF
from emgsynergy_gui.analysis.recording import Event
from emgsynergy_gui.reports.sections.muscles import muscle_sections
from emgsynergy_gui.workflow.muscles.measures import gait_measures
from emgsynergy_gui.workflow.muscles.timing import leg_timing
from emgsynergy_gui.workflow.muscles.traces import leg_traces
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.benchmarks import bench_muscles as bench
from tests.faulty import RATE, unplugged, visit, walk


def analysed(recording):
    project = visit(recording)
    analyse_study(project, workers=1)
    return project, *current_results(project)


def with_events(strikes, stance=None):
    recording = walk()
    events = [Event("foot_strike", time, "right") for time in strikes]
    if stance:
        events += [Event("foot_off", time, "right") for time in strikes[:-1] + stance * np.diff(strikes)]
    return replace(recording, events=tuple(events), plates=(), channels=recording.emg)


def said(project, result):
    (section,) = muscle_sections(project, [result])
    return " ".join(block.text for block in section.blocks if hasattr(block, "text"))


def test_stride_measures_by_hand():
    project, result = analysed(with_events(np.array([0.5, 1.7, 2.9, 4.1]), 0.65))
    measures = {m.name: m.value for m in gait_measures(project, result) if m.kind == "stride"}
    assert measures == pytest.approx({"Cadence": 100, "Stride time": 1.2, "Stance": 65})


def test_traces_are_in_microvolts_whatever_the_files_unit():
    recording = walk()
    size = 100 / next(c.samples.std() for c in recording.emg if c.key == "R_SOL")
    for unit, per_microvolt in (("V", 1e-6), ("mV", 1e-3)):
        scaled = tuple(replace(c, unit=unit, samples=c.samples * size * per_microvolt) for c in recording.emg)
        leg = leg_traces(*analysed(replace(recording, channels=scaled)))
        (soleus,) = (muscle for muscle in leg.muscles if muscle.key == "R_SOL")
        samples = size * recording.channel("R_SOL").samples
        stride = samples[round(leg.stride.start_s * RATE) : round(leg.stride.end_s * RATE)]
        assert soleus.unit == "µV" and np.ptp(soleus.raw) == pytest.approx(np.ptp(stride), rel=0.1)
        assert soleus.envelopes.mean() == pytest.approx(np.abs(samples - samples.mean()).mean(), rel=0.15)


def test_what_is_not_judged_is_said():
    strikes = np.array([e.time_s for e in walk().events if e.kind == "foot_strike"])
    assert "as in running, so timing is not judged" in said(*analysed(with_events(strikes, 0.35)))
    one = said(*analysed(with_events(strikes[:2], 0.6)))
    assert "One stride is too few" in one and "Nothing is plainly" not in one
    other_foot = said(*analysed(with_events((strikes[1:] + strikes[:-1]) / 2)))
    assert "sides are not swapped" in other_foot and "stance is taken to be 60 %" in other_foot


def test_real_people(recordings):
    project, results = bench.analysed(
        [recordings / "people" / n / "trials.csv" for n in ("adult", "child_cp")]
    )
    adult, *child = results
    assert leg_timing(project, adult).findings == ()
    assert bench.detected(project, [adult], CALF, "early", bench.earlier(25)) == (1, 1)
    for leg in child:
        assert [(f.group, f.fault) for f in leg_timing(project, leg).findings] == [("calf", "early")]


def test_a_files_own_labels_keep_their_spelling():
    recording = walk(R_TA=unplugged)
    channels = tuple(
        replace(c, key="EMG6", label="EMG6", muscle=None) if c.key == "R_TA" else c
        for c in recording.channels
    )
    assert "No signal from EMG6" in said(*analysed(replace(recording, channels=channels)))
