"""Limbs, visits, covariates and warnings, from a question to the study report."""

from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.fractal import higuchi_dimension
from emgsynergy_gui.analysis.progress import no_progress
from emgsynergy_gui.analysis.statistics.mixed_model import INTERCEPT_ONLY
from emgsynergy_gui.charts.chart import Bracket, Points
from emgsynergy_gui.project.people import with_person, with_visit_order
from emgsynergy_gui.reports.report import ReportOptions
from emgsynergy_gui.reports.study import study_report
from emgsynergy_gui.workflow.statistics.measures import gather_measures
from emgsynergy_gui.workflow.statistics.presets import ready_questions
from emgsynergy_gui.workflow.statistics.query import Query, is_current
from emgsynergy_gui.workflow.statistics.result_measures import TVAF1
from emgsynergy_gui.workflow.statistics.roles import comparison_parts
from emgsynergy_gui.workflow.statistics.section import lead_in, warnings_in
from emgsynergy_gui.workflow.statistics.subgroups import subgroups_of
from emgsynergy_gui.workflow.statistics.synergy_measures import DURATION, HIGUCHI, HURST
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import edited, walking_project
from tests.two_visits import GROUPS, SLOWING_S, STRIDE_S, two_visits
from tests.workflow.statistics.test_measures import asked

BY_VISIT = Query(DURATION, ("Visit",), test="paired-t")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = two_visits(tmp_path_factory)
    yield project
    project.store.close()


def with_sides(project, **sides):
    study = project.study
    for name, side in sides.items():
        study = with_person(study, name, affected_side=side)
    return project.with_study(study)


def front_page(project, *answers):
    study = replace(project.study, answers=answers)
    return study_report(project.with_study(study), ReportOptions(), no_progress).sections[0]


def test_visits_come_in_the_studys_own_order(project):
    saved, study = asked(project, BY_VISIT).answer, project.study
    for name in GROUPS:
        study = with_visit_order(study, name, ["Visit 2", "Visit 1"])
    change = asked(project.with_study(study), BY_VISIT).finding.outcome.effects[0].difference
    assert change.value == pytest.approx(-SLOWING_S, abs=0.02)
    assert is_current(project.study, saved) and not is_current(study, saved)


def test_controls_stand_beside_the_affected_limb_and_nobody_is_dropped_unseen(project):
    """Everyone has a right leg only."""
    by_group = Query(TVAF1, ("Group",), kept={"Limb": ("Affected",)})
    stated = with_sides(project, Ann="right", Bo="right", Cy="left")
    found = asked(stated, by_group)
    assert found.finding.design.subjects == ("Ann", "Bo", "Di", "Ed", "Flo")
    assert "Cy: no result for that limb." in warnings_in(found.section)[0]
    assert not is_current(with_sides(stated, Cy="right").study, found.answer)
    unstated = asked(with_sides(project, Ann="right", Bo="left"), by_group)
    assert "Cy: no affected side is stated" in warnings_in(unstated.section)[0]


def test_gait_measures_are_in_the_table_and_can_be_allowed_for(project):
    cadence = gather_measures(project).variable("Cadence (steps/min)")
    first = {place.subject: value for place, value in cadence.readings if place.visit == "Visit 1"}
    assert first == pytest.approx({name: 120 / seconds for name, seconds in STRIDE_S.items()}, rel=0.02)
    by_group = Query(DURATION, ("Group",), kept={"Visit": ("Visit 1",)})
    assert asked(project, by_group).answer.finding
    allowed = asked(project, replace(by_group, covariate=cadence.key))
    assert allowed.finding.test == "ancova" and lead_in(allowed.section).startswith("Allowing for Cadence")
    assert abs(allowed.finding.outcome.effects[0].difference.value) < 0.05  # of the 0.3 s planted


def test_fractal_measures_need_eight_cycles(project):
    assert gather_measures(project).variable(HURST) is None
    longer = walking_project(strides=8)
    analyse_study(longer, workers=1)
    measures, left = gather_measures(longer), current_results(longer)[0]
    found = [value for place, value in measures.variable(HIGUCHI).readings if place.side == "Left"]
    assert sorted(found) == pytest.approx(sorted(map(higuchi_dimension, left.synergies().activations)))
    assert all(0 < value < 0.5 for _, value in measures.variable(HURST).readings)  # the cycles repeat
    assert any(variable.name.startswith("Co-contraction") for variable in measures.variables)
    longer.store.close()


def test_a_mean_over_visits_that_someone_missed_is_warned_of(project):
    by_group = Query(TVAF1, ("Group",))
    assert not warnings_in(asked(project, by_group).section)
    missed = asked(edited(project, project.study.trials[0], included=False), by_group)
    assert "some people have more than others" in warnings_in(missed.section)[0]


@pytest.mark.parametrize(("measure", "marks"), [(DURATION, 1), (TVAF1, 0)])
def test_only_pairs_that_differ_are_marked(project, measure, marks):
    found = asked(project, Query(measure, ("Group",)))
    (chart,) = (block for block in found.section.blocks if block.kind == "chart")
    assert sum(isinstance(mark, Bracket) for mark in chart.rows[0][0].marks) == marks


def test_the_published_models_caution_reaches_the_front_page(project):
    query = Query(DURATION, ("Visit",), test="random-intercept")
    assert INTERCEPT_ONLY in warnings_in(front_page(project, asked(project, query).answer))[0]
    mended = asked(project, replace(query, test="mixed-model")).answer
    assert not warnings_in(front_page(project, mended))
    # Format 1 knew no other mixed model, and stored no verdict.
    assert INTERCEPT_ONLY in warnings_in(front_page(project, replace(mended, finding=None)))[0]


def test_the_front_page_keeps_visits_and_groups_apart(project):
    plot = [block for block in front_page(project).blocks if block.kind == "chart"][-1].rows[0][1]
    assert plot.x.categories == ("Visit 1", "Visit 2")
    dots = {(m.label, round(m.x.mean())): m.y for m in plot.marks if isinstance(m, Points)}
    own = [r for r in current_results(project) if (r.labels.group, r.labels.visit) == ("Young", "Visit 2")]
    assert len(dots) == 4 and dots["Young", 1] == pytest.approx(100 * np.array([r.tvaf1 for r in own]))


def test_visits_that_are_named_by_date_are_lined_up_by_number(project):
    trials = [replace(t, visit=f"2024-{12 - at:02}-20") for at, t in enumerate(project.study.trials)]
    dated = project.with_study(replace(project.study, trials=tuple(trials)))
    first, *others = subgroups_of(dated.study, current_results(dated))
    assert (first.occasion, len(others)) == ("Visit no. 1", 3)
    assert [result.labels.visit for result in first.results] == ["2024-11-20", "2024-09-20", "2024-07-20"]


def test_the_papers_tests_are_offered_by_labels_and_ask_for_their_parts(project):
    def papers(study):
        return {preset.heading: preset for preset in ready_questions(study, "Ann") if preset.paper}

    offered = papers(project.study)
    assert len(offered) == 4 and not project.study.example
    first_visit = replace(project.study, trials=project.study.trials[::2], example="oscari")
    assert list(papers(first_visit)) == ["As in Banks 2017"]
    parts = comparison_parts(project.study, offered["As in Banks 2017"], {"first": "Young"})
    assert parts.chosen == {"first": "Young", "visit": "Visit 1"}
