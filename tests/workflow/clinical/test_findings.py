import csv
import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from emgsynergy_gui.analysis.progress import no_progress
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.analysis.simulation.synergies import bursts
from emgsynergy_gui.charts.chart import Chart
from emgsynergy_gui.charts.section import Facts, Paragraph
from emgsynergy_gui.project.people import with_person
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.reports.clinical import clinical_report
from emgsynergy_gui.reports.report import ReportOptions
from emgsynergy_gui.workflow.clinical.against_controls import against_controls
from emgsynergy_gui.workflow.clinical.findings import project_findings
from emgsynergy_gui.workflow.clinical.references import control_candidates, reference_from_group
from emgsynergy_gui.workflow.clinical.side_by_side import side_by_side
from emgsynergy_gui.workflow.clinical.trend import trend_of
from emgsynergy_gui.workflow.clinical.visits import occasions_of
from emgsynergy_gui.workflow.importing.import_files import import_files, with_imported
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import QUICK, with_recording

RECIPE = QUICK.with_choices(rank={"rule": "overall"})
TYPICAL = gait_synergies()
MERGED = replace(
    TYPICAL,
    weights=np.column_stack([TYPICAL.weights[:, :2].sum(axis=1), TYPICAL.weights[:, 2:]]),
    activations=np.vstack([bursts([0.24], 0.16), TYPICAL.activations[2:]]),
).with_unit_peaks()
EARLY_CALF = replace(TYPICAL, activations=TYPICAL.activations.copy())
EARLY_CALF.activations[1] = bursts([0.04], 0.07)[0]
ONLY_PAGE_ONE = ReportOptions(
    left_out=frozenset({"envelopes", "comparison", "synergies", "reconstruction", "exclusions"})
)


def with_study(project, **changes):
    return project.with_study(replace(project.study, **changes))


def person(*right_legs, strides=5, left=TYPICAL):
    """Ann, analysed, with a visit for each of these right legs."""
    project = Project(Study(recipe=RECIPE))
    for visit, right in enumerate(right_legs, start=1):
        walk = simulate_gait(
            {"left": left, "right": right}, strides=strides, plates=False, name=f"walk{visit}", seed=visit
        )
        project = with_recording(project, walk.recording, subject="Ann", visit=str(visit))
    analyse_study(project, workers=1)
    return project


@cache
def recovering():
    project = person(MERGED, TYPICAL, TYPICAL)
    return project.with_study(with_person(project.study, "Ann", affected_side="right"))


def said(project):
    return {(f.labels.visit, f.labels.side, f.kind, f.yardstick) for f in project_findings(project)}


def page_one(project, **options):
    return clinical_report(project, replace(ONLY_PAGE_ONE, **options), no_progress).sections[0].blocks


def words(blocks):
    facts = [fact for block in blocks if isinstance(block, Facts) for fact in block.facts]
    paragraphs = [block.text for block in blocks if isinstance(block, Paragraph)]
    return " ".join([*paragraphs, *(f"{fact.label} {fact.value} {fact.note}" for fact in facts)])


def test_a_merge_is_found_on_its_leg_then_its_end_and_then_nothing():
    assert said(recovering()) - {("1", "right", "timing", "typical_walking")} == {
        ("1", "right", "simpler", "other_leg"),
        ("1", "right", "merged", "other_leg"),
        ("2", "right", "change", "earlier_visit"),
    }
    change = project_findings(recovering())[-1]
    first, second = (one.leg("right").result.tvaf1 for one in occasions_of(recovering(), "Ann")[:2])
    assert change.text.startswith(
        "Right leg (affected): since visit 1, muscle control has become more complex"
    )
    assert f"fell from {100 * first:.1f} to {100 * second:.1f}" in change.evidence
    assert "Nothing stands out between the legs, since visit 2 or against" in words(page_one(recovering()))


def test_page_one_has_the_findings_and_the_affected_leg_first_in_rows_that_line_up():
    blocks = page_one(recovering(), visit="1")
    for finding in project_findings(recovering())[:-1]:
        assert finding.words[1:] in words(blocks) and finding.evidence in words(blocks)
    (chart,) = (block for block in blocks if isinstance(block, Chart))
    assert [one.result.choice.rank for one in occasions_of(recovering(), "Ann")[0].legs] == [3, 4]
    assert len(chart.rows) == 4
    titles = [(row[0].title, row[2].title) for row in chart.rows]
    assert ("Right (affected): Foot clearance", "Left (less affected): Foot clearance") in titles
    assert ("Right (affected): Leg deceleration", "Left (less affected): Leg deceleration") in titles


def test_three_visits_give_a_trend_and_two_do_not():
    occasions = occasions_of(recovering(), "Ann")
    right, _ = trend_of(occasions, "").measures["tVAF1 (%)"]
    assert right.values == pytest.approx([100 * one.leg("right").result.tvaf1 for one in occasions], abs=0.01)
    assert trend_of(occasions[:2], "") is None


def test_a_merge_in_both_legs_is_set_against_typical_walking():
    merges = {found for found in said(person(MERGED, left=MERGED)) if found[2] == "merged"}
    assert merges == {("1", side, "merged", "typical_walking") for side in ("left", "right")}


def test_an_early_calf_is_a_finding_and_is_not_named_push_off():
    project = person(EARLY_CALF)
    assert ("1", "right", "timing", "typical_walking") in said(project)
    assert not any(side == "left" for _, side, _, _ in said(project))
    _, right = side_by_side(occasions_of(project, "Ann")[0].legs)
    names = " ".join(style.name for style in right.rows).lower()
    assert "calf" in names and "push-off" not in names


def test_one_stride_is_not_called_simpler_or_mistimed():
    project = person(MERGED, strides=1)
    assert said(project) == {("1", "right", "merged", "other_leg")}
    assert words(page_one(project)).count("Only 1 cycle on each side") == 1


@pytest.mark.parametrize(
    ("keys", "depends_on"),
    [
        (["R_TA"], ()),
        (["R_SOL"], ()),
        (["R_SOL", "R_GastMed"], ("right soleus", "right gastrocnemius medialis")),
    ],
)
def test_a_finding_depends_on_warned_electrodes_only_if_it_falls_without_them(keys, depends_on):
    project = recovering()
    first, *others = project.study.trials
    for key in keys:
        first = first.with_channel(key, verdict="check")
    project = with_study(project, trials=(first, *others))
    analyse_study(project, workers=1)
    (merge,) = (finding for finding in project_findings(project) if finding.kind == "merged")
    assert merge.depends_on == depends_on
    text = words(page_one(project, visit="1"))
    assert "Used despite an electrode warning: right " in text
    assert (f"{merge.words[1:]}. This depends on the right soleus and" in text) == bool(depends_on)


def test_a_channel_that_copies_another_is_named_on_page_one():
    recording = simulate_gait(strides=5, plates=False).recording
    soleus = recording.channel("R_SOL").samples
    channels = tuple(replace(c, samples=soleus) if c.key == "R_VM" else c for c in recording.channels)
    project = with_recording(
        Project(Study(recipe=RECIPE)), replace(recording, channels=channels), subject="Ann"
    )
    analyse_study(project, workers=1)
    assert "right vastus medialis (same signal as another channel)" in words(page_one(project))
    (merge,) = (finding for finding in project_findings(project) if finding.kind == "merged")
    assert merge.depends_on


def test_controls_of_a_single_cycle_are_refused(clinic):
    content = json.loads(clinic.study.reference)
    for leg in content["legs"]:
        leg["cycles"] = 1
    project = with_study(clinic, reference=json.dumps(content))
    assert "single cycle each" in against_controls(project, current_results(project)[0]).cause


def test_only_people_labelled_as_controls_are_ticked():
    (trial, *_) = recovering().study.trials
    groups = {"A": "Healthy controls", "B": "", "C": "Patient", "D": "Poor control", "E": "Control"}
    trials = tuple(replace(trial, id=name, subject=name, group=group) for name, group in groups.items())
    study = with_person(replace(recovering().study, trials=trials), "E", affected_side="left")
    assert [labels.subject for labels, ticked in control_candidates(study).items() if ticked] == ["A"]


def test_real_children_are_quiet_and_the_child_with_cerebral_palsy_stands_out(recordings, tmp_path):
    project = Project(Study(recipe=RECIPE.with_choices(factorization={"restarts": 1, "highest_rank": 4})))
    lines = ["file,subject,group,events"]
    for folder in (recordings / "people/children", recordings / "people/child_cp"):
        with (folder / "trials.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))[:7]  # the benchmark takes everyone
        lines += [f"{folder / r['file']},{r['subject']},{r['group']},{folder / r['events']}" for r in rows]
    (tmp_path / "trials.csv").write_text("\n".join(lines), encoding="utf-8")
    imported = import_files(project, [tmp_path / "trials.csv"])
    project = project.with_study(with_imported(project.study, imported.trials))
    analyse_study(project, workers=1)
    project = with_study(project, reference=reference_from_group(project))
    found = {(f.labels.subject, f.labels.side, f.kind) for f in project_findings(project)}
    assert {subject for subject, _, _ in found} == {"CP01"}
    assert found >= {("CP01", side, kind) for side in ("left", "right") for kind in ("simpler", "timing")}
    assert "This EMG was smoothed by another program" in words(page_one(project, subject="CP01"))
