from dataclasses import replace

from emgsynergy_gui.reports.sections.methods_appendix import method_facts
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import walking_project


def test_the_filters_item_has_a_lowered_cut_off_and_no_other_note():
    project = walking_project(rate_hz=700.0)
    analyse_study(project)
    result = current_results(project)[0]
    result = replace(result, notes=(*result.notes, "The trial 50 Hz envelope was left out."))
    facts = {fact.label: fact.value for fact in method_facts([result], project.study.trials, "None")}
    assert "315 Hz" in facts["Filters"] and "left out" not in facts["Filters"]
