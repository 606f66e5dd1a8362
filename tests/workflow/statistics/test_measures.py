"""The tidy table, and what a question picks from it, against what was planted."""

from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.project.planning import inputs_key
from emgsynergy_gui.project.study import Answer, Measure
from emgsynergy_gui.workflow.statistics.answers import ask, renewed_answers
from emgsynergy_gui.workflow.statistics.measures import gather_measures
from emgsynergy_gui.workflow.statistics.own_columns import read_own_columns
from emgsynergy_gui.workflow.statistics.query import Query, fitted, is_current
from emgsynergy_gui.workflow.statistics.result_measures import RANK, TVAF1
from emgsynergy_gui.workflow.statistics.synergy_measures import BURSTS, CENTRE, CURVE, DURATION, MEAN
from emgsynergy_gui.workflow.synergies.pooling import pool_synergies
from emgsynergy_gui.workflow.synergies.running import current_results
from tests.studies import edited
from tests.two_visits import DELAY_PERCENT, GROUPS, SLOWING_S, STRIDE_S, STRIDES, two_visits

PUSH_OFF = {"Synergy": ("Push-off",)}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = two_visits(tmp_path_factory)
    yield project
    project.store.close()


def asked(project, query):
    measures = gather_measures(project, person=query.person)
    return ask(project.study, measures, fitted(measures, query))


def words(found):
    blocks = found.section.blocks
    tables = [str(block.rows) for block in blocks if block.kind == "table"]
    return " ".join([*(block.text for block in blocks if block.kind == "paragraph"), *tables])


def with_sheet(project, tmp_path, text):
    (tmp_path / "own.csv").write_text(text, encoding="utf-8")
    own = read_own_columns(tmp_path / "own.csv", project.study)
    return project.with_study(replace(project.study, own_columns=own))


def with_comparison(project, measures):
    answer = Answer(
        "c", "comparison", "alike", "Likeness", inputs_key(project.study), "", {}, tuple(measures)
    )
    return project.with_study(project.study.with_answer(answer))


def test_the_table_has_a_labelled_row_for_each_value(project):
    table = gather_measures(project).tidy()
    assert table.columns == (
        "Subject",
        "Group",
        "Visit",
        "Trial",
        "Side",
        "Synergy",
        "Source",
        "Measure",
        "Value",
    )
    assert {"VAF", "R²", "NRMSE", MEAN, CENTRE, BURSTS, "Cycle-to-cycle variability"} < {
        *table.column("Measure")
    }
    assert table.keeping("Measure", [RANK]).column("Value") == [4.0] * 12
    assert len(table.keeping("Measure", [MEAN]).rows) == 12 * 4
    for result, row in zip(current_results(project), table.keeping("Measure", [TVAF1]).rows, strict=True):
        singular = np.linalg.svd(result.envelopes.values.astype(float), compute_uv=False)
        assert row[:3] == (result.labels.subject, GROUPS[row[0]], result.labels.visit)
        assert row[-1] == pytest.approx(singular[0] ** 2 / (singular**2).sum(), abs=1e-4)


def test_planted_changes_are_recovered_with_people_as_the_unit(project):
    slower = asked(project, Query(DURATION, ("Visit",), test="paired-t")).finding.outcome.effects[0]
    assert slower.df == (5,)
    assert slower.difference.value == pytest.approx(SLOWING_S, abs=0.02)
    later = asked(project, Query(CENTRE, ("Visit",), kept=PUSH_OFF)).finding
    assert later.test == "circular-permutation"
    assert later.outcome.effects[0].difference.value == pytest.approx(DELAY_PERCENT, abs=1.5)
    still = asked(project, Query(CENTRE, ("Visit",))).finding.outcome.effects[0]
    assert still.difference.value == pytest.approx(0, abs=1.5)


def test_synergies_are_matched_by_their_weights_and_not_by_their_place(project):
    results = current_results(project)
    fit = results[3].fit()
    results[3] = replace(results[3], fits=(replace(fit, weights=fit.weights[:, ::-1]),), key="reversed")
    pools = pool_synergies(project, results)
    assert [len(pool.members) for pool in pools] == [12] * 4
    assert [pool.members[3] for pool in pools] == [3 - pool.members[2] for pool in pools]


def test_a_result_without_the_synergy_is_listed(project):
    merged = project.with_study(project.study.with_choice(current_results(project)[0].key, rank=1))
    found = asked(merged, Query(MEAN, ("Visit",), kept=PUSH_OFF, test="paired-t"))
    assert "Ann · Visit 1 · Right: no synergy is like Push-off." in words(found)
    assert "Ann: no value for Visit 1." in words(found)
    assert found.finding.design.factors[0].levels == ("Visit 1", "Visit 2")
    assert found.finding.outcome.effects[0].df == (4,)


def test_a_trial_that_is_not_included_is_listed(project):
    found = asked(edited(project, project.study.trials[0], included=False), Query(TVAF1, ("Group",)))
    assert "Ann1: not included in the analysis." in words(found)
    assert "Values were averaged over visit." in words(found)


def test_one_persons_cycles_are_labelled_as_theirs(project):
    found = asked(project, Query(CURVE, ("Visit",), kept=PUSH_OFF, person="Bo"))
    assert len(found.finding.design.subjects) == 2 * STRIDES
    assert found.section.blocks[0].text.startswith("For Bo only: ")
    assert "applies to that person only" in words(found)
    before, after = (cluster for cluster in found.finding.outcome.clusters if cluster.p < 0.01)
    assert before.difference < 0 < after.difference


def test_unlike_things_are_averaged_only_on_request(project):
    measures = gather_measures(project)
    assert fitted(measures, Query(MEAN)).kept == {"Synergy": ("Weight acceptance",)}
    assert fitted(measures, Query(MEAN, ("Synergy", "Subject", "Trial"))) == Query(MEAN, ("Synergy",))
    assert "averaged over" not in words(asked(project, Query(MEAN, ("Visit",))))
    assert "averaged over synergy" in words(asked(project, Query(MEAN, ("Visit",), kept={"Synergy": ()})))


def test_a_comparisons_measures_count_only_while_it_is_current(project):
    rows = [
        Measure("Likeness", at + 10.0 * cycle, name, cycle=cycle)
        for at, name in enumerate(GROUPS)
        for cycle in (1, 3)
    ]
    compared = with_comparison(project, rows)
    found = asked(compared, Query("c/Likeness"))
    assert found.finding.design.values.tolist() == [20, 21, 22, 23, 24, 25]
    assert is_current(compared.study, found.answer)
    assert not is_current(compared.study.without_answer("c"), found.answer)
    assert (
        gather_measures(edited(compared, compared.study.trials[0], included=False)).variable("c/Likeness")
        is None
    )


def test_own_values_are_joined_by_subject_and_visit(project, tmp_path):
    lines = [
        f" {name.upper()};{visit};{1 / (STRIDE_S[name] + (visit - 1) * SLOWING_S):.4f}"
        for name in GROUPS
        for visit in (2, 1)
    ]
    text = "\n".join(["Patient;Session;Speed", *lines[:-2], "Zoe;1;1.5"]).replace(".", ",")
    joined = with_sheet(project, tmp_path, text)
    assert gather_measures(joined).own.unmatched == ("own.csv: the study has no Patient “Zoe”.",)
    found = asked(joined, Query(DURATION, against="own/Speed", kept={"Visit": ("Visit 2",)}, test="pearson"))
    assert found.finding.design.against == pytest.approx(
        [1 / (s + SLOWING_S) for s in STRIDE_S.values()][:5], abs=1e-4
    )
    assert found.finding.outcome.effects[0].statistic < -0.95
    assert "Flo is not in own.csv." in words(found)


def test_own_labels_form_groups_and_tell_the_affected_side(project, tmp_path):
    text = "Subject,Paretic side,Grade\nAnn,R,1\nBo,R,1\nCy,L,1\nDi,L,2\nEd,R,2\nFlo,,2"
    joined = with_sheet(project, tmp_path, text)
    found = asked(joined, Query(TVAF1, ("Side against Paretic side",)))
    assert [len(sample) for sample in found.finding.design.samples()] == [3, 2]
    assert found.finding.design.factors[0].levels == ("Same side", "Other side")
    assert "Flo: Side against Paretic side is blank" in words(found)
    assert asked(joined, Query(TVAF1, ("Grade (as groups)",))).finding.design.factors[0].levels == (
        "1",
        "2",
    )


def test_own_columns_never_take_the_place_of_others(project, tmp_path):
    rows = [f"{name},{'xy'[at % 2]},{'ab'[at % 2]},{at}.5,{at}.25" for at, name in enumerate(GROUPS)]
    joined = with_sheet(project, tmp_path, "\n".join(["Subject,Group,tVAF1,Value,Value", *rows, rows[0]]))
    measures = gather_measures(joined)
    assert [variable.readings[0][1] for variable in measures.own.variables] == [0.5, 0.25]
    assert len({*measures.tidy().columns}) == len(measures.tidy().columns)
    assert measures.own.unmatched == ("own.csv: 2 rows for Ann are averaged.",)
    assert asked(joined, Query(TVAF1, ("Group",))).finding.design.factors[0].levels == ("Old", "Young")
    assert asked(joined, Query(TVAF1, ("tVAF1",))).finding.design.factors[0].levels == ("a", "b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Subject,Speed\nZoe,1.2\nYan,1.1",
            "own.csv names nobody in this study. The study's subjects are Ann",
        ),
        ("Subject,Visit\nAnn,Visit 1\nBo,Visit 1", "own.csv has nothing to add"),
        ("Subject,Visit,Speed\nAnn,Later,1.2\nBo,Later,1.3", "the study has no Visit “Later”"),
        ("Subject,Speed\n", "own.csv has no rows"),
    ],
)
def test_a_sheet_that_cannot_be_joined_says_why(project, tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        with_sheet(project, tmp_path, text)


def test_an_answer_is_out_of_date_only_when_what_it_used_changes(project, tmp_path):
    text = "Subject,Age\nAnn,70\nBo,72\nCy,68\nDi,30\nEd,31\nFlo,25"
    joined = with_sheet(project, tmp_path, text)
    plain, related = (asked(joined, Query(DURATION, against=key)).answer for key in ("", "own/Age"))
    study = with_sheet(project, tmp_path, text.replace("70", "71")).study
    assert is_current(study, plain) and not is_current(study, related)
    assert not is_current(edited(joined, study.trials[0], group="Young").study, plain)

    saved = project.study.with_answer(related)
    renewed, problems = renewed_answers(project.with_study(saved))
    assert not renewed
    assert "Age is not among the current measures" in problems[0].cause
