import pytest

from emgsynergy_gui.workflow.examples import example_project


@pytest.fixture(scope="session")
def clinic():
    """The simulated patient and controls, analysed."""
    return example_project("clinic")
