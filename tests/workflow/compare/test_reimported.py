"""An example's files, imported afresh, give the answer that the bundled example gives."""

from dataclasses import replace

import pytest

from emgsynergy_gui.analysis.simulation.examples import banks, cheung, jacobs, oscari
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.recipes import find_recipe
from emgsynergy_gui.project.storage.saving import open_project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow import examples
from emgsynergy_gui.workflow.compare.registry import answer_question, opening_question
from emgsynergy_gui.workflow.importing.import_files import import_files, with_imported
from tests.workflow.compare.planted import lead, texts

# A part of each example, and the settings that keep its question short.
SMALL = {
    "oscari": (lambda: oscari.build(people=1), slice(None), {"phases": "Early adaptation"}),
    "banks": (banks.build, slice(3, 7), {"ranks": "3"}),
    "cheung": (lambda: cheung.build(people=1), slice(2), {}),
    "jacobs": (lambda: jacobs.build(people=1, visits=1), slice(4), {"rank": 4}),
}


@pytest.mark.parametrize("name", SMALL)
def test_the_files_give_the_same_answer(name, tmp_path, monkeypatch):
    build, kept, settings = SMALL[name]
    whole = build()
    changes = {**whole.recipe_changes, "factorization": {"restarts": 2}}
    part = replace(whole, trials=whole.trials[kept], recipe_changes=changes)
    monkeypatch.setattr(examples, "simulate", lambda *_: part)
    examples.write_example(name, tmp_path)
    bundled = open_project(tmp_path / "project.emgsyn")
    afresh = Project(Study(recipe=find_recipe(str(tmp_path / "recipe.toml"))))
    trials = import_files(afresh, [tmp_path / "trials.csv"]).trials
    afresh = afresh.with_study(with_imported(afresh.study, trials))
    assert bundled.study.example and not afresh.study.example

    ours, theirs = (answer_question(p, opening_question(p.study), settings) for p in (bundled, afresh))
    assert (ours.method, ours.settings, ours.finding) == (theirs.method, theirs.settings, theirs.finding)
    assert (lead(ours), texts(ours, "warning")) == (lead(theirs), texts(theirs, "warning"))
    assert [(m.name, m.subject, m.condition, m.synergy) for m in ours.measures] == [
        (m.name, m.subject, m.condition, m.synergy) for m in theirs.measures
    ]
    # The files hold six digits, which can tip the choice between restarts that fit equally well.
    assert [m.value for m in ours.measures] == pytest.approx([m.value for m in theirs.measures], 0.01, 0.02)
    bundled.store.close()
    afresh.store.close()
