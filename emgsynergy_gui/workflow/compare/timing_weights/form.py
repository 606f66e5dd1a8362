"""The settings of the timing-or-weights question."""

from ....analysis.errors import InputError
from ....project.study import Study
from ..choosing import HOW_TO_LABEL, ask_across, ask_groups, levels, likely_baseline, narrow, study_labels
from ..settings import Form, as_options


def ask(study: Study, form: Form) -> None:
    labels = ask_groups(form, study_labels(study))
    across = ask_across(form, labels, "two conditions or visits from the same person")
    found = levels(narrow(form, study, labels, "side"), across)
    if len(found) < 2:
        raise InputError(
            f"This side has only one {across}.", "", f"Choose the other side. {HOW_TO_LABEL}", place="study"
        )
    first = form.choice(
        "first", "From", f"The first {across}.", as_options(found), likely_baseline(found, across)
    )
    others = [level for level in found if level != first]
    form.choice("second", "To", f"The {across} that it is compared with.", as_options(others))
    tooltip = (
        "The same for every trial. The rule takes the fewest that give a median muscle R² above 0.9 in both."
    )
    form.number("rank", "Synergies", tooltip, 0, (0, 16), "By the rule")
    form.advanced = True
    tooltip = f"How many trials from the end of each {across} are set against each other."
    form.number("last", "Last trials", tooltip, 5, (2, 20))
    tooltip = "The loss of R², in points out of 100, below which a factor is not said to have changed."
    form.number("least_loss", "Least loss", tooltip, 1.0, (0, 50))
