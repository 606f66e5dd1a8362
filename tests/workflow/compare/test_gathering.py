from emgsynergy_gui.analysis.progress import no_progress
from emgsynergy_gui.workflow.compare.gathering import gather
from tests.studies import edited, walking_project


def test_a_trial_without_cycles_is_mentioned_only_where_its_person_is_asked_about():
    project = walking_project(("Ann", "Bo"), strides=4)
    project = edited(project, project.study.trials[1], events=())

    def mentioned(wanted):
        return any("Not available" in note for note in gather(project, wanted, no_progress).notes)

    assert mentioned(lambda labels: labels.side == "left")
    assert not mentioned(lambda labels: labels.subject == "Ann")
