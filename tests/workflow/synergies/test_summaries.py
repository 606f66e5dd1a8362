"""A stored summary is only a short cut: it never changes a number."""

from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.project import results as results_module
from emgsynergy_gui.project.storage.packing import pack
from emgsynergy_gui.workflow.statistics.measures import gather_measures
from emgsynergy_gui.workflow.synergies import names_and_colours
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import walking_project


@pytest.fixture
def project():
    project = walking_project(trials=2)
    analyse_study(project)
    return project


def readings(project):
    for cached in (names_and_colours._solved, names_and_colours._gait_names, names_and_colours._places):
        cached.cache_clear()
    return {one.name: dict(one.readings) for one in gather_measures(project).variables}


def drop_summaries(project):
    """As in a project that was saved before results held them."""
    for result in current_results(project):
        slot = project.store.item(result.key).slot
        project.store.forget(result.key)
        project.store.put(result.key, "result", pack(replace(result, summaries={})), slot)
    assert not any(result.summaries for result in current_results(project))


@pytest.mark.parametrize("more", [0, 1], ids=["the rule's rank", "another rank"])
def test_the_measures_are_the_same_without_summaries(project, more):
    for result in current_results(project):
        project = project.with_study(project.study.with_choice(result.key, rank=result.rank + more))
    stored = readings(project)
    drop_summaries(project)
    assert len(stored) > 40
    np.testing.assert_equal(readings(project), stored)


def test_gathering_solves_no_activations(project, monkeypatch):
    monkeypatch.delattr(results_module, "synergies_at")
    assert len(readings(project)) > 40


def test_a_summary_is_passed_over_for_other_inputs_or_newer_arithmetic(project, monkeypatch):
    result = current_results(project)[0]
    assert result.stored_summary("naming")
    assert not replace(result, key="another").stored_summary("naming")
    monkeypatch.setattr(results_module, "_SUMMARY_REVISION", results_module._SUMMARY_REVISION + 1)
    assert not result.stored_summary("naming")
