"""The four examples run their papers' statistics from the panel's ready-made questions."""

from dataclasses import replace

import pytest

from emgsynergy_gui.analysis.simulation.examples import banks, cheung, jacobs, oscari
from emgsynergy_gui.workflow.examples import example_project
from emgsynergy_gui.workflow.statistics.measures import gather_measures
from emgsynergy_gui.workflow.statistics.presets import ready_questions
from emgsynergy_gui.workflow.statistics.query import fitted
from emgsynergy_gui.workflow.statistics.roles import parts_of_test, source_of
from emgsynergy_gui.workflow.synergies.running import analyse_study
from tests.views.panels.statistics.asking import ask_ready, asked, first_table, open_panel
from tests.views.using import click, click_text, words_in


@pytest.fixture
def example(window, settle, monkeypatch):
    # Checking simulated electrodes takes most of the time, and finds nothing.
    monkeypatch.setattr("emgsynergy_gui.workflow.importing.trials.with_quality", lambda trial, _: trial)

    def open_example(name, simulated, highest_rank):
        project = example_project(name, simulated=simulated)
        quick = project.study.recipe.with_choices(factorization={"restarts": 1, "highest_rank": highest_rank})
        project = project.with_study(replace(project.study, recipe=quick, example=""))
        analyse_study(project, workers=1)
        return open_panel(window, project, settle)

    return open_example


def assert_every_question_fits(project):
    """Its measure exists, and so do the factors and the levels that it names."""
    person = project.study.trials[0].subject
    gathered = {name: gather_measures(project, person=name) for name in ("", person)}
    for ready in ready_questions(project.study, person):
        if ready.paper and (source := source_of(project.study, ready)):
            query = parts_of_test(source, ready, {}).query
            nearest = fitted(gathered[query.person], query)
            assert nearest.measure == query.measure
            assert {*nearest.factors} == {*query.factors}
            assert query.kept.items() <= nearest.kept.items()


def test_oscaris_degrees_of_freedom(example, settle):
    panel = example("oscari", oscari.build(), 1)
    ask_ready(panel, "Mean activation by phase, synergy and direction", settle)
    dfs = {effect: row["df"] for effect, row in first_table(panel).items()}
    assert (dfs["Condition"], dfs["Direction"]) == ("9, 81", "1, 9")
    assert dfs["Condition × Synergy"] == dfs["Condition × Direction × Synergy"] == "27, 243"
    assert "Tukey's test, with simultaneous intervals" in words_in(panel)
    ask_ready(panel, "Lateral error", settle)
    assert "highest in Direct effect, lowest in After-effect" in words_in(panel)
    assert_every_question_fits(panel.controller.session.project)


def test_jacobss_mixed_model_recovers_the_planted_effects(example, settle):
    simulated = jacobs.build(people=2, unpowered=1, powered=4, points=50)
    panel = example("jacobs", simulated, 4)
    ask_ready(panel, "Does R² rise", settle)
    assert "rose with Visit" in words_in(panel) and "rose with Trial number" in words_in(panel)
    # R² falls in proportion to the planted variance, so the two slopes stand as the two planted steps do.
    visit, trial = (effect.difference for effect in asked(panel).finding.outcome.effects)
    planted = simulated.truth["weight_variance_per_visit"] / simulated.truth["weight_variance_per_trial"]
    assert visit.value / trial.value == pytest.approx(planted, rel=0.4)
    ask_ready(panel, "Scaled R² (swapped)", settle)
    assert first_table(panel)["Timing − Weights"]["Statistic"] == "S = 0"
    assert_every_question_fits(panel.controller.session.project)


def test_bankss_anova_and_effect_sizes(example, settle):
    simulated = banks.build()
    panel = example("banks", replace(simulated, trials=simulated.trials[:10]), 3)
    ask_ready(panel, "VAF by group", settle)
    assert list(first_table(panel)) == ["Group", "Synergy", "Group × Synergy"]
    ask_ready(panel, "Weight variability", settle, Synergy="3 synergies")
    assert "was higher in Responders than in Non-responders" in words_in(panel)
    assert asked(panel).finding.outcome.effects[0].size.value < -1.3
    assert_every_question_fits(panel.controller.session.project)


def test_cheungs_bursts_and_renewing_the_comparison_behind_them(example, settle):
    panel = example("cheung", cheung.build(people=1), 5)
    ask_ready(panel, "Burst duration", settle, Synergy="Synergy 3", Variant="Swing")
    assert first_table(panel)["Condition"]["p"] == "< 0.001"
    assert "For Simulated person 1 only" in words_in(panel) and "highest in Load" in words_in(panel)
    session = panel.controller.session
    assert_every_question_fits(session.project)

    click(panel.page.save)
    session.edit_trials("Label", [t.id for t in session.study.trials], lambda t: replace(t, group="A"))
    settle()
    assert "Out of date" in words_in(panel)
    click_text(panel, "Bring up to date")
    settle()
    assert "Out of date" not in words_in(panel)
    assert first_table(panel)["Condition"]["df"] == "4"
