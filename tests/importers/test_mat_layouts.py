"""The ways in which people lay out EMG in MATLAB."""

import warnings
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.importers.mat import unpack
from emgsynergy_gui.importers.options import NeedsAnswer, ReadOptions
from emgsynergy_gui.importers.registry import read_recording, read_recordings

RANDOM = np.random.default_rng(1)
EMG = RANDOM.normal(size=(400, 3))
EPOCHS = RANDOM.normal(size=(5, 400, 3))
NAMES = ["TA", "SOL", "VL"]
MUSCLES = ["tibialis_anterior", "soleus", "vastus_lateralis"]
TIMES = np.arange(400) / 2000


def save_to_mat(path, variables, version="v7.3"):
    with warnings.catch_warnings(action="ignore"):  # mat-io sets an option that pandas has deprecated
        import matio

        matio.save_to_mat(path, variables, version=version)


def cells(*items):
    return np.fromiter(items, object, len(items))


def matrix(recording):
    return np.transpose([channel.samples for channel in recording.emg])


def muscles(recording):
    return [channel.muscle for channel in recording.emg]


@pytest.fixture
def read(tmp_path, unpacked_here):
    def write_and_read(variables, version=None, **options):
        path = tmp_path / "trial.mat"
        if version:
            save_to_mat(str(path), variables, version=version)
        else:
            savemat(path, variables)
        found = read_recordings(path, ReadOptions(**options))
        return found if len(found) > 1 else found[0]

    return write_and_read


@pytest.mark.parametrize("axes", list(permutations(range(3))))
def test_epochs_along_any_axis_are_a_recording_each(read, axes):
    epochs = read({"data": EPOCHS.transpose(axes), "labels": cells(*NAMES), "fs": 2000})
    assert [epoch.name for epoch in epochs] == [f"trial.mat (epoch {n})" for n in range(1, 6)]
    assert np.array_equal([matrix(epoch) for epoch in epochs], EPOCHS)
    assert muscles(epochs[4]) == MUSCLES


def test_eeglab_names_its_channels_in_structures(read):
    chanlocs = np.array([(name,) for name in NAMES], [("labels", "O")])
    epochs = read({"EEG": {"data": EPOCHS.T, "srate": 2000, "chanlocs": chanlocs, "times": TIMES * 1000}})
    assert len(epochs) == 5
    assert muscles(epochs[0]) == MUSCLES


def test_axes_that_nothing_explains_are_asked(read):
    variables = {"emg": EPOCHS.T, "fs": 2000}
    with pytest.raises(NeedsAnswer, match="which axis") as asked:
        read(variables)
    assert [option.description for option in asked.value.variables] == [
        "5 trials of 400 samples × 3 channels",
        "3 trials of 400 samples × 5 channels",
    ]
    assert np.array_equal(matrix(read(variables, variable=asked.value.guess.variable)[1]), EPOCHS[1])


def test_epochs_that_are_normalised_cycles_make_one_table(read):
    recording = read({"env": EPOCHS, "muscles": cells(*NAMES)}, points_per_cycle=400)
    assert np.array_equal(matrix(recording), np.vstack(EPOCHS))


@pytest.mark.parametrize(
    "variables",
    [
        {"datablock1": {"data": EPOCHS[0]}, "datablock2": {"data": EPOCHS[1]}, "sources": NAMES, "fs": 2000},
        {"trial": np.array([(e, cells(*NAMES), 2000) for e in EPOCHS[:2]], "O,O,O").astype(
            [("emg", "O"), ("labels", "O"), ("fs", "O")]
        )},
        {"ft": {"trial": cells(*(e.T for e in EPOCHS[:2])), "time": cells(TIMES, TIMES), "label": NAMES}},
    ],
)  # fmt: skip
def test_numbered_blocks_are_a_recording_each(read, variables):
    blocks = read(variables)
    assert np.array_equal([matrix(block) for block in blocks], EPOCHS[:2])
    assert (muscles(blocks[1]), blocks[1].emg[0].rate_hz) == (MUSCLES, 2000)


def test_trials_of_one_channel_are_not_taken_for_channels(read):
    assert len(read({"trial1": EMG[:, 0], "trial2": EMG[:, 1], "fs": 2000})) == 2


def test_elements_that_may_be_people_are_asked(read):
    variables = {"subject": np.array([(e,) for e in EPOCHS[:2]], [("emg", "O")]), "fs": 2000}
    with pytest.raises(NeedsAnswer) as asked:
        read(variables)
    assert {"subject(*).emg", "subject(2).emg"} <= {option.name for option in asked.value.variables}
    assert np.array_equal(matrix(read(variables, variable="subject(2).emg")), EPOCHS[1])


@pytest.mark.parametrize("name", ["sources", "EMG_Names", "ch_names", "colheaders", "muscleList", "whatever"])
def test_names_under_any_variable(read, name):
    assert muscles(read({"EMG_raw": EMG, name: cells(*NAMES), "samplefreq": 2000})) == MUSCLES


@pytest.mark.parametrize("name", ["sideinfo", "Side", "muscle_sides"])
def test_sides_beside_the_names(read, name):
    recording = read({"data": EMG, "names": NAMES, name: ["R", "L", "R"], "fs": 2000})
    assert [channel.side for channel in recording.emg] == ["right", "left", "right"]


def test_one_side_for_the_file_is_announced_and_yields_to_labels(read):
    recording = read({"data": EMG, "names": NAMES, "side": "left", "fs": 2000})
    assert {channel.side for channel in recording.emg} == {"left"}
    assert "one side" in recording.warnings[0]
    recording = read({"data": EMG, "names": ["RTA ", "LTA ", "RSOL"], "side": "left", "fs": 2000})
    assert [channel.side for channel in recording.emg] == ["right", "left", "right"]


def test_a_matrix_for_each_side_is_offered_as_one(read):
    variables = {"emg_left": EMG, "emg_right": EPOCHS[0], "names": NAMES, "fs": 2000}
    with pytest.raises(NeedsAnswer) as asked:
        read(variables)
    recording = read(variables, variable=asked.value.guess.variable)
    assert [channel.side for channel in recording.emg] == ["left"] * 3 + ["right"] * 3
    assert muscles(recording) == MUSCLES * 2


@pytest.mark.parametrize("extra_first", [False, True])
def test_fewer_names_than_columns(read, extra_first):
    extra = np.column_stack([np.arange(400) % 256, np.arange(400) // 100])
    table = np.hstack([extra, EMG] if extra_first else [EMG, extra])
    recording = read({"EMG": table, "names": NAMES, "fs": 2000})
    assert muscles(recording) == MUSCLES
    assert np.array_equal(matrix(recording), EMG)
    assert "3 names for 5 columns" in recording.warnings[0]


def test_names_that_do_not_fit_are_reported(read):
    recording = read({"emg": EMG[:, :2], "names": NAMES, "fs": 2000})
    assert muscles(recording) == [None, None]
    assert "3 names (TA, SOL and VL) were not used" in recording.warnings[0]


def test_one_label_for_one_vector_but_no_person_as_a_label(read):
    (channel,) = read({"trial": {"emg": EMG[:, 0], "label": "R SOLEUS", "freq": 2000}}).emg
    assert (channel.muscle, channel.side) == ("soleus", "right")
    recording = read({"emg": EMG[:, 0], "name": "Jo Bloggs", "subject": "P07", "fs": 2000})
    assert (recording.emg[0].label, recording.subject_name) == ("emg", "P07")


def test_numbered_vectors_take_their_names_in_the_order_of_their_numbers(read):
    recording = read({"ch10": EMG[:, 2], "ch1": EMG[:, 0], "ch2": EMG[:, 1], "names": NAMES, "fs": 2000})
    assert muscles(recording) == MUSCLES
    assert np.array_equal(matrix(recording), EMG)


@pytest.mark.parametrize("version", [None, "v7.3"])
@pytest.mark.parametrize("blank", [np.array([], "U1"), np.empty((0, 0))])
def test_a_blank_label_keeps_its_place(read, version, blank):
    labels = cells(np.array(["R_TA"]), blank, np.array(["R_SOL"]))[None]
    recording = read({"emg": EMG, "labels": labels, "fs": np.array([[2000.0]])}, version)
    assert [channel.label for channel in recording.emg] == ["R_TA", "Column 2", "R_SOL"]


def test_rates_for_many_channels_are_no_rival_to_the_data(read):
    recording = read({"Data": RANDOM.normal(size=(29, 400)), "Fs": np.full(29, 2000.0)})
    assert (len(recording.emg), recording.warnings) == (29, ())


def test_what_is_passed_over_is_named(read):
    others = {"markers": RANDOM.normal(size=(20, 3, 400)), "force": EMG[:, :2], "spectrum": EMG * 1j}
    recording = read({"emg": EMG, "stimulus": np.arange(400) // 100, "fs": 2000, **others})
    assert np.array_equal(matrix(recording), EMG)
    assert recording.warnings == (
        "These variables are of a kind that cannot be read: spectrum.",
        "The EMG was read from emg. Not read: markers (which is larger) and force.",
    )


def test_two_arrays_of_emg_are_asked(read):
    with pytest.raises(NeedsAnswer, match="several variables"):
        read({"emg_raw": EMG, "emg_filtered": EMG / 2, "fs": 2000})


def test_a_kind_that_cannot_be_read_is_named_when_nothing_else_is_there(read):
    with pytest.raises(InputError, match="holds no signals") as refused:
        read({"spectrum": EMG * 1j})
    assert "spectrum" in refused.value.cause


def test_a_cell_array_with_a_row_of_names(read):
    sheet = np.vstack([cells("time", *NAMES), np.column_stack([TIMES, EMG]).astype(object)])
    recording = read({"raw": sheet})
    assert (muscles(recording), recording.emg[0].rate_hz) == (MUSCLES, 2000)
    assert np.array_equal(matrix(recording), EMG)


@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_tables_timetables_and_strings(read, version):
    table = pd.DataFrame(EMG, columns=["TIB.ANT.", "SOL", "VL"])
    timetable = table.set_index(pd.to_timedelta(np.arange(400) * 500, "us").rename("Time"))
    strings = np.array([NAMES], np.dtypes.StringDType())
    for variables in (
        {"T": table.assign(Time_s=TIMES, Phase="stance")},
        {"TT": timetable},
        {"emg": EMG, "names": strings, "fs": np.array([[2000.0]])},
    ):
        recording = read(variables, version)
        assert (muscles(recording), recording.emg[0].rate_hz) == (MUSCLES, 2000)
        assert np.array_equal(matrix(recording), EMG)
    assert read({"TT": timetable}, version, variable="TT").emg[0].label == "TIB.ANT."


def test_the_units_of_a_table(read, monkeypatch):
    table = pd.DataFrame(EMG, columns=["EMG", "SOL", "Knee"]).assign(t=TIMES)
    table.attrs["VariableUnits"] = ["mV", "", "deg", "s"]  # mat-io reads these, but cannot write them
    monkeypatch.setattr(unpack, "_load", lambda *_: {"T": table})
    assert [(c.unit, c.role) for c in read({}).channels] == [("mV", "emg"), ("", "emg"), ("deg", "kinematic")]


def test_a_table_through_the_separate_process(tmp_path):
    save_to_mat(str(path := tmp_path / "é.mat"), {"T": pd.DataFrame(EMG, columns=NAMES).assign(t=TIMES)})
    assert muscles(read_recording(path)) == MUSCLES
