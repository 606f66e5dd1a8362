"""The settings of the shared-synergies question."""

from ....analysis.errors import InputError
from ....project.study import Study
from ..choosing import (
    ask_across,
    ask_groups,
    level_of,
    levels,
    likely_baseline,
    narrow,
    other_field,
    study_labels,
)
from ..kinematics import kinematic_channels
from ..settings import Form, as_options
from .episodes import DURATION

_FEW_CHANNELS = 3  # so few kinematic channels were surely recorded to describe the movement


def ask(study: Study, form: Form) -> None:
    labels = ask_groups(form, study_labels(study))
    across = ask_across(form, labels, "two or more conditions or visits from the same person")
    labels = narrow(form, study, labels, other_field(across), "side")
    found = levels(labels, across)
    tooltip = "Sets how well the others must be described, and is the baseline for bursts."
    reference = form.choice(
        "reference", "Reference", tooltip, as_options(found), likely_baseline(found, across)
    )
    rest = [level for level in found if level != reference]
    others = form.several("others", "Compared with", "All are searched together.", as_options(rest), rest)
    subjects = [
        subject
        for subject in levels(labels, "subject")
        for own in [{level_of(one, across) for one in labels if one.subject == subject}]
        if reference in own and own.intersection(others)
    ]
    if not subjects:
        raise InputError(
            f"Nobody has both the reference and another of the chosen {across}s.",
            "Each person's conditions are searched together.",
            f"Tick at least one {across}, or choose another reference.",
        )
    tooltip = "Everyone is analysed and appears in the tables; the figures show this person."
    form.choice("person", "Figures for", tooltip, as_options(subjects))
    tooltip = (
        "The same number in every condition. The rule finds each condition's own from the interval of R²."
    )
    form.number("rank", "Synergies", tooltip, 0, (0, 16), "By the rule")
    tooltip = (
        "Merges two similar synergies that are never used in the same condition, whatever the fit loses."
    )
    form.flag("join", "Join look-alike pairs", tooltip, False)

    form.advanced = True
    tooltip = (
        "Mended holds each condition to the quality of its own fit. As published, all are held to the "
        "reference's, so one noisy condition can block all sharing."
    )
    form.choice("search", "Search", tooltip, {"mended": "Mended", "published": "As published"})
    tooltip = "The reference takes the fewest synergies whose 95 % interval of R² reaches above this."
    form.number("enough", "Enough R²", tooltip, 0.9, (0.5, 0.99))
    if len(others) > 1:
        tooltip = "Conditions whose cycles also count as baseline, such as those after a load was taken off."
        form.several("baseline", "Also baseline", tooltip, as_options(others), [])
    channels = kinematic_channels(study)
    likely = channels if len(channels) <= _FEW_CHANNELS else []
    tooltip = "Each cycle is set against the five baseline cycles that are most like it in these."
    options = {DURATION: "Duration", **{f"range:{key}": f"Range of {key}" for key in channels}}
    form.several(
        "descriptors", "Match cycles by", tooltip, options, [f"range:{k}" for k in likely] or [DURATION]
    )
    tooltip = (
        "Your own descriptors, used in place of those above: a table with the columns Trial and Start (s), "
        "as in this answer's table of cycles, and a column of numbers for each descriptor."
    )
    form.file("descriptor_file", "Or from a table", tooltip)
    if len(channels) > 1:
        tooltip = "Two or more signals, such as joint angles, whose path is compared with the baseline's."
        form.several("path", "Path of", tooltip, as_options(channels), likely)
