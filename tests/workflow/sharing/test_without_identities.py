"""Plants a marker in every text field of a project, and searches the bytes of everything that is shared."""

import random
import re
import zipfile
import zlib
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from typing import get_type_hints

import numpy as np
import pytest
from pypdf import PdfReader

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.recording import Recording
from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.project.people import affected, visits_in_order, with_person, with_visit
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.project.study import CycleEdit, LooseComment, OwnColumns, Source, Study
from emgsynergy_gui.reports.export import exports
from emgsynergy_gui.reports.report import ReportOptions
from emgsynergy_gui.workflow.compare.registry import answer_question
from emgsynergy_gui.workflow.sharing.aliases import Aliases
from emgsynergy_gui.workflow.sharing.without_identities import save_without_identities, without_identities
from emgsynergy_gui.workflow.statistics.answers import ask
from emgsynergy_gui.workflow.statistics.measures import gather_measures
from emgsynergy_gui.workflow.statistics.query import Query, is_current
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import QUICK, walking_project, with_recording

# The program's own identifiers, which no file or user supplies.
OURS = re.compile(
    r"(.*_)?ids?|format|muscle|candidates|verdict|sha256|reference|visit_order|commented_trials"
)
MARKERS = ["QUIMBY", "vexley", "Иванова", "5. März 2024", "8841273"]
STYLES = ["{mark}:{text}", "{mark}_{text}", "{text} ({mark})", "{text}{mark}", "{mark} {text}"]


def planted(value, mark):
    """Applies `mark` to every free text. Walking the fields means that new ones are tested too."""
    if isinstance(value, str):
        return mark(value)
    if isinstance(value, tuple):
        return tuple(planted(item, mark) for item in value)
    if not is_dataclass(value):
        return value
    hints = get_type_hints(type(value))
    free = [f.name for f in fields(value) if not OURS.fullmatch(f.name)]
    free = [
        name for name in free if not re.match(r"(typing\.)?(Optional\[)?(typing\.)?Literal", str(hints[name]))
    ]
    return replace(value, **{name: planted(getattr(value, name), mark) for name in free})


@pytest.fixture(scope="module")
def plain():
    """One person's two visits, with something in every list that can hold text."""
    project = Project(Study(recipe=QUICK))
    for seed, visit in enumerate(("one", "two")):
        walk = simulate_gait(strides=5, seed=seed, markers=True, name=f"walk{seed}").recording
        unknown = replace(walk.channels[0], muscle=None)
        walk = replace(walk, channels=(unknown, *walk.channels[1:]), warnings=("w",), other_names=("x",))
        project = with_recording(project, walk, visit=visit, sources=(Source(f"{seed}.c3d", "/in", "ab12"),))
    first = project.study.trials[0]
    edit = CycleEdit("left", max(e.time_s for e in first.events if e.side == "left") - 0.9, False)
    study = project.study.with_trials(
        [first.id], lambda t: replace(t, cycle_edits=(edit,), events_warnings=("w",))
    )
    study = study.with_trials([first.id], lambda trial: trial.with_channel("R_TA", verdict="bad"))
    study = with_visit(study, first.subject, "one", comments="c")
    study = with_person(study, first.subject, affected_side="left", birth_year=1987, former_names=("f",))
    own = OwnColumns("own.csv", ("subject", "score"), ((first.subject, "1"),))
    return project.with_study(replace(study, own_columns=own, loose_comments=(LooseComment("a", "b"),)))


def marked_project(plain, marker, style):
    def mark(text):
        return style.format(mark=marker, text=text)

    project, trials = Project(), []
    study = planted(plain.study, mark)
    for trial in study.trials:
        recording = planted(plain.store.get(trial.recording_id, Recording), mark)
        trials.append(replace(trial, recording_id=project.store.add_recording(recording)))
    recipe = QUICK.with_choices(amplitude={"reference_condition": mark("MVC")})
    recipe = recipe.model_copy(update={"name": mark("recipe"), "description": mark("")})
    analyse_study(project := project.with_study(replace(study, trials=tuple(trials), recipe=recipe)))
    result = current_results(project)[0]
    project = project.with_study(
        project.study.with_choice(result.key, names={result.rank: {0: mark("name")}})
    )
    return project.with_study(project.study.with_answer(answer_question(project, "alike")))


def contents(path):
    """The file's name and bytes, and whatever can be unpacked from them."""
    data = path.read_bytes()
    yield from (path.name.encode(), data)
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as workbook:
            yield from map(workbook.read, workbook.namelist())
    if path.suffix == ".pdf":
        yield from ("".join(page.extract_text().split("\u200b")).encode() for page in PdfReader(path).pages)
    for start in re.finditer(rb"\x78[\x01\x5e\x9c\xda]", data) if path.suffix in (".pdf", ".mat") else ():
        with suppress(zlib.error):
            yield zlib.decompressobj().decompress(data[start.start() :])


def files_with(folder, marker):
    spellings = [
        form for word in {marker, marker.lower(), marker.upper()} for form in (word, ascii(word)[1:-1])
    ]
    needles = {word.encode(code) for word in spellings for code in ("utf-8", "utf-16-le", "utf-16-be")}
    paths = (path for path in folder.rglob("*") if path.is_file())
    # A table's digits hold any short number by chance, so there a number counts only as a whole word.
    return sorted(
        {
            path.name
            for path in paths
            for data in contents(path)
            for needle in needles
            if needle in data and re.search(rb"(?<![0-9.])" * needle.isdigit() + re.escape(needle), data)
        }
    )


def test_no_export_holds_the_marker_although_each_does_with_identities(plain, tmp_path):
    project = marked_project(plain, "Zorblat", "{mark}:{text}")
    for anonymous in (True, False):
        (folder := tmp_path / str(anonymous)).mkdir()
        options = ReportOptions(anonymous=anonymous)
        for kind in ("clinical", "electrode", "study") if anonymous else ("electrode",):
            exports.write_report(project, folder / f"{kind}.pdf", replace(options, kind=kind))
        exports.write_workbook(project, folder / "tables.xlsx", options)
        exports.write_matlab(project, folder / "results.mat", options)
    exports.write_tables(project, tmp_path / "True", ReportOptions(anonymous=True))
    exports.write_figures(project, tmp_path / "True", "svg", ReportOptions("electrode", anonymous=True))
    assert files_with(tmp_path / "True", "Zorblat") == []
    assert "clinical.pdf" in files_with(tmp_path / "True", "Person 1")
    assert files_with(tmp_path / "False", "Zorblat") == ["electrode.pdf", "results.mat", "tables.xlsx"]


@pytest.mark.parametrize("seed", range(len(MARKERS)))
def test_a_copy_of_the_project_has_the_same_results_and_no_marker(plain, tmp_path, seed):
    marker = MARKERS[seed]
    project = marked_project(plain, marker, random.Random(0).sample(STYLES, len(STYLES))[seed])
    assert save_without_identities(project, tmp_path / "copy.emgsyn") == ""
    save_project(project, tmp_path / "named.emgsyn")
    project.store.close()
    assert files_with(tmp_path, marker) == ["named.emgsyn"]
    named, copy = (open_project(tmp_path / f"{name}.emgsyn") for name in ("named", "copy"))
    assert not copy.pending_units and [is_current(copy.study, a) for a in copy.study.answers] == [True]
    assert (copy.study.people[0].birth_year, affected(copy.study, "Person 1", "left")) == (None, True)
    for ours, theirs in zip(current_results(copy), current_results(named), strict=True):
        assert np.array_equal(ours.fit().weights, theirs.fit().weights)
        assert np.array_equal(ours.envelopes.values, theirs.envelopes.values)
    with pytest.raises(InputError, match="this study was read from"):
        save_without_identities(named, tmp_path / "named.emgsyn")
    named.store.close()
    copy.store.close()


def test_plain_labels_stay_and_dated_visits_keep_their_order():
    project = walking_project(["Max Sol"], trials=3, strides=2)
    labels = [
        ("15/02/2024", "Barefoot, 3.5 km/h"),
        ("20/11/2023", "with Otto"),
        ("20/11/2023", "J.D. standing"),
    ]
    trials = [
        replace(t, visit=v, condition=c) for t, (v, c) in zip(project.study.trials, labels, strict=True)
    ]
    project = project.with_study(replace(project.study, trials=tuple(trials)))
    study = without_identities(project, analysed=False).project.study
    assert [(trial.visit, trial.condition) for trial in study.trials] == [
        ("Visit 2", "Barefoot, 3.5 km/h"),
        ("Visit 1", "Condition 1"),
        ("Visit 1", "Condition 2 (standing)"),
    ]
    assert visits_in_order(study, "Person 1") == ["Visit 1", "Visit 2"]
    kept = Aliases(project.study, keep_labels=True)
    assert (kept.label("with Otto"), kept.label("20/11/2023")) == ("with Otto", "Visit 1")
    found = kept.of_signals({"Ann:EMG6": None, "Max_TA": None, "RFOO": "right", "LFOO": "left", "LHEE": None})
    assert list(found.values()) == ["EMG6", "Name1_TA", "RName2", "LName2", "LHEE"]


def test_statistics_are_asked_again_unless_they_rest_on_own_columns():
    project = walking_project([f"Zorblat {letter}" for letter in "abcdef"], strides=3)
    trials = [replace(t, group=("Otto's", "Control")[n % 2]) for n, t in enumerate(project.study.trials)]
    own = OwnColumns(
        "own.csv", ("subject", "age"), tuple((t.subject, str(n**2)) for n, t in enumerate(trials))
    )
    analyse_study(
        project := project.with_study(replace(project.study, trials=tuple(trials), own_columns=own))
    )
    measures, study = gather_measures(project), project.study
    key = next(variable.key for variable in measures.variables if "tvaf1" in variable.key.lower())
    for query in (
        Query(key, ("Group",), kept={"Group": ("Otto's", "Control")}),
        Query(key, against="own/age"),
    ):
        study = study.with_answer(ask(study, measures, query).answer)
    copy = without_identities(project.with_study(study))
    (answer,) = copy.project.study.answers
    assert "Group 1" in answer.content and "Otto" not in answer.content + str(answer.settings)
    p_values = [set(re.findall(r"p [=<] [\d.]*\d", one.content)) for one in (answer, study.answers[0])]
    assert p_values[0] == p_values[1] != set()
    assert copy.note.startswith("1 saved answer could not be given")
