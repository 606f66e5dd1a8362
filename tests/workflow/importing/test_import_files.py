from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.parallel import run_each
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.workflow.importing import import_files as importing
from emgsynergy_gui.workflow.importing.import_files import (
    attach_file,
    import_files,
    read_requests,
    with_imported,
)
from tests.importers.c3d_writer import c3d_bytes
from tests.importers.text_samples import lines

TIMES = np.arange(2500) / 500
STRIKES = [0.5, 1.5, 2.5, 3.5, 4.5]
EVENTS = "event,time\n" + "".join(f"RHS,{time_s - 0.1:g}\n" for time_s in STRIKES)


def noise(seed):
    return np.random.default_rng(seed).normal(0, 0.1, (2, len(TIMES))).round(4)


def emg(seed=0):
    return "time,R_TA,R_SOL\n" + lines(TIMES, *noise(seed))


def forces(late_s=0.0):
    times = np.arange(1000) / 200
    return "time,Right Fz (N)\n" + lines(
        times + late_s, 700.0 * ((times - 0.5 + 1e-9) % 1 < 0.6) * (times > 0.4)
    )


def strikes(trial):
    return [event.time_s for event in trial.events if event.kind == "foot_strike"]


def names(trial):
    return [source.name for source in trial.sources]


@pytest.fixture
def project():
    project = Project()
    yield project
    project.store.close()


@pytest.fixture
def folder(tmp_path):
    def fill(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path

    return fill


def holding(project, outcome):
    return project.with_study(with_imported(project.study, outcome.trials))


def test_emg_forces_and_events_become_one_trial(project, folder):
    files = {"w1_emg.csv": emg(), "w1_grf.csv": forces(), "w1_events.csv": EVENTS, "w11_emg.csv": emg(1)}
    outcome = import_files(project, [folder(files)])
    first, other = outcome.trials
    assert not outcome.problems
    assert (names(first), names(other)) == (["w1_emg.csv", "w1_grf.csv", "w1_events.csv"], ["w11_emg.csv"])
    assert [channel.rate_hz for channel in first.channels] == [500, 500, 200]
    assert strikes(first) == pytest.approx(np.array(STRIKES) - 0.1)
    assert np.array_equal(project.recording(first).emg[1].samples, noise(0)[1])


def test_an_offset_brings_another_clock_into_line(project, folder):
    path = folder({"walk.csv": emg(), "walk_forces.csv": forces(late_s=100)})
    outcome = import_files(project, [path])
    (trial,), (problem,) = outcome.trials, outcome.problems
    assert "offset of -100 s" in problem.remedy
    trial = attach_file(project, trial, path / "walk_forces.csv", -100)
    assert strikes(trial) == pytest.approx(STRIKES, abs=0.011)
    with pytest.raises(InputError, match="already part"):
        attach_file(project, trial, path / "walk_forces.csv", -100)


def test_bad_files_do_not_stop_the_good_ones(project, folder):
    files = {
        "a.csv": emg(),
        "a_events.csv": EVENTS.replace("1.4", "soon"),
        "b.c3d": c3d_bytes(np.ones((2000, 2)))[:2000],
        "c.csv": "",
        "d.csv": forces(),
        "e.csv": emg(1),
        "notes.txt": "She walked well today.",
        ".hidden/f.csv": emg(2),
    }
    outcome = import_files(project, [folder(files)])
    assert [trial.name for trial in outcome.trials] == ["a.csv", "e.csv"]
    assert [problem.headline for problem in outcome.problems] == [
        "Line 3 of a_events.csv has no valid time.",
        "b.c3d is cut short.",
        "c.csv is empty.",
        "d.csv holds no EMG.",
    ]


def test_a_fault_of_our_own_costs_one_file(project, folder, monkeypatch):
    sound = importing.trial_of
    monkeypatch.setattr(
        importing, "trial_of", lambda r, *rest: 1 / 0 if r.name == "a.csv" else sound(r, *rest)
    )
    outcome = import_files(project, [folder({"a.csv": emg(), "b.csv": emg(1)})])
    assert [trial.name for trial in outcome.trials] == ["b.csv"]
    assert "ZeroDivisionError" in outcome.problems[0].details


def test_events_that_were_asked_for_must_be_usable(project, folder):
    path = folder({"a.csv": emg(), "late.csv": "event,time\nRHS,51.5\nRHS,52.5\n"})
    outcome = import_files(project, [path / "a.csv"], events=path / "late.csv")
    assert not outcome.trials
    assert "do not fall within" in outcome.problems[0].headline


def test_workers_give_the_same_trials_in_the_same_order(project, folder, monkeypatch):
    path = folder({"w10.csv": emg(), "w2.csv": emg(1), "w3.csv": "", "w4.csv": "TA,SOL\n" + lines(*noise(2))})
    here = import_files(project, [path])
    monkeypatch.setattr(importing, "run_each", partial(run_each, workers=2))
    there = import_files(project, [path])
    assert [trial.name for trial in there.trials] == ["w2.csv", "w10.csv"]
    assert [(t.recording_id, t.events) for t in there.trials] == [
        (t.recording_id, t.events) for t in here.trials
    ]
    assert str(there.problems[0]) == str(here.problems[0])
    assert there.questions[0][1].guess == here.questions[0][1].guess


def test_an_answer_about_the_emg_is_not_applied_to_the_forces(project, folder):
    path = folder(
        {"w_emg.csv": "TA,SOL\n" + lines(*noise(0)), "w_grf.csv": "Fx (N),Fz (N)\n" + lines(*noise(1))}
    )
    request, question = import_files(project, [path]).questions[0]
    (trial,) = read_requests(
        project, [request.answered(question, replace(question.guess, rate_hz=500))]
    ).trials
    assert [(channel.label, channel.rate_hz) for channel in trial.channels] == [("TA", 500), ("SOL", 500)]


def test_a_record_that_was_exported_signal_by_signal(project, folder):
    def signal(name, samples):
        keys = f'type,name,time_units,begin_time,frequency,count,units\nsignal,"{name}",s,0,500,2500,uV\n\n'
        return keys + "time,value\n" + lines(TIMES, samples)

    files = {
        f"{walk}/{name}.csv": signal(name, samples)
        for seed, walk in enumerate(("slow", "fast"))
        for name, samples in zip(("RT SOLEUS", "RT VLO"), noise(seed), strict=True)
    }
    outcome = import_files(project, [folder(files | {"slow/info.csv": "type,last_name\nrecord,Doe\n"})])
    assert [(trial.name, len(trial.emg)) for trial in outcome.trials] == [("fast", 2), ("slow", 2)]
    assert not outcome.problems


def test_a_trial_sheet_imports_labels_and_relabels(project, folder):
    sheet = (
        "file,subject,events,forces,offset\na.csv,Ann,steps.csv,,\nb.csv,Bob,,plate.csv,-100\nc.csv,Cy,,,\n"
    )
    files = {
        "a.csv": emg(),
        "b.csv": emg(1),
        "steps.csv": EVENTS,
        "plate.csv": forces(100),
        "sheet.csv": sheet,
    }
    path = folder(files)
    outcome = import_files(project, [path])
    ann, bob = outcome.trials
    assert (ann.subject, bob.subject, strikes(ann)[0]) == ("Ann", "Bob", 0.4)
    assert strikes(bob) == pytest.approx(STRIKES, abs=0.011)
    assert [problem.headline for problem in outcome.problems] == ["c.csv was not found."]

    project = holding(project, outcome)
    project = holding(
        project, import_files(project, [folder({"sheet.csv": "file,group\nb,Stroke\n"}) / "sheet.csv"])
    )
    assert [(t.subject, t.group) for t in project.study.trials] == [("Ann", ""), ("Bob", "Stroke")]


def test_a_question_about_a_trial_sheet_can_be_answered(project, folder):
    path = folder({"a.csv": emg(), "sheet.csv": "file,subject\na.csv,魏骋祭魂\n".encode("gbk")})
    ((request, question),) = import_files(project, [path / "sheet.csv"]).questions
    answer = replace(question.guess, encoding="gb18030")
    assert read_requests(project, [request.answered(question, answer)]).trials[0].subject == "魏骋祭魂"


def test_the_same_recording_twice_is_refused_and_a_copy_is_pointed_out(project, folder):
    path = folder({"a.csv": emg(), "copy.csv": emg()})
    project = holding(project, import_files(project, [path / "a.csv"]))
    outcome = import_files(project, [path])
    assert [problem.headline for problem in outcome.problems] == ["a.csv is already in the study."]
    assert "same content as that of a.csv" in outcome.trials[0].warnings[-1]


def test_events_dropped_later_find_their_trial(project, folder):
    path = folder({"a.csv": emg(), "b.csv": emg(1), "b_events.csv": EVENTS, "steps.csv": EVENTS})
    project = holding(project, import_files(project, [path / "a.csv", path / "b.csv"]))
    outcome = import_files(project, [path / "b_events.csv", path / "steps.csv"])
    assert [(trial.id, strikes(trial)[0]) for trial in outcome.trials] == [(project.study.trials[1].id, 0.4)]
    assert "not clear for which recording" in outcome.problems[0].headline


def test_the_opensim_pair(project, recordings):
    outcome = import_files(project, list((recordings / "text").glob("opensim_*")))
    (trial,) = outcome.trials
    assert (names(trial), outcome.problems) == (["opensim_emg.sto", "opensim_grf.mot"], [])
    assert {event.side for event in trial.events} == {"left", "right"}
