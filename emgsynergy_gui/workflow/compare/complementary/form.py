"""The settings of the complementary-synergy question."""

import re

from ....analysis.errors import InputError
from ....project.study import Study
from ..choosing import ask_across, ask_groups, levels, likely_baseline, narrow, other_field, study_labels
from ..kinematics import kinematic_channels
from ..settings import Form, as_options

_SIDEWAYS = re.compile(r"sideways|lateral|deviation", re.IGNORECASE)


def ask(study: Study, form: Form) -> None:
    labels = ask_groups(form, study_labels(study))
    across = ask_across(form, labels, "a baseline and at least one later phase from the same person")
    found = levels(narrow(form, study, labels, other_field(across), "side"), across)
    tooltip = "The phase before the intervention, whose synergies are held fixed afterwards."
    baseline = form.choice("baseline", "Baseline", tooltip, as_options(found), likely_baseline(found, across))
    later = [level for level in found if level != baseline]
    if not form.several(
        "phases", "Later phases", "Each is searched for new synergies.", as_options(later), later
    ):
        raise InputError("There is no later phase.", "", f"Tick at least one {across} besides the baseline.")

    form.advanced = True
    tooltip = "How many synergies make the baseline. The rule takes the fewest that reach both VAF limits."
    form.number("rank", "Baseline synergies", tooltip, 0, (0, 16), "By the rule")
    tooltip = "The variance accounted for (VAF) that every person must reach in a phase."
    form.number("person_vaf", "VAF of each person (%)", tooltip, 95.0, (50, 99.9))
    tooltip = "The variance accounted for that every single movement or cycle must reach."
    form.number("movement_vaf", "VAF of each cycle (%)", tooltip, 80.0, (0, 99.9))
    form.number(
        "leeway", "Personal leeway (%)", "How far a person's weight may be from the group's.", 40, (0, 100)
    )
    tooltip = "New synergies of different phases count as one if each is this similar to their mean."
    form.number("similarity", "Cluster similarity", tooltip, 0.9, (0.5, 0.99))
    if any(event.direction for trial in study.trials for event in trial.events[:4]):
        channels = kinematic_channels(study)
        tooltip = (
            "The velocity or position along the movement, for speed profiles and the lag of peak activation."
        )
        form.choice("movement", "Movement signal", tooltip, {"": "As for the events", **as_options(channels)})
        likely = next((key for key in channels if _SIDEWAYS.search(key)), "")
        tooltip = "The position across the movement, for the lateral error."
        form.choice("sideways", "Sideways position", tooltip, {"": "None", **as_options(channels)}, likely)
        tooltip = "Divides the lateral error; in the unit of the sideways position."
        form.number("target", "Target distance", tooltip, 0.0, (0, 10000), "Half a movement")
        tooltip = "The time from one cue to the next, which divides the travel time."
        form.number("cue_period", "Cue period (s)", tooltip, 0.0, (0, 600), "From the onsets")
