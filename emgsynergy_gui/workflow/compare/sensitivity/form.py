"""The settings of the method-variants question."""

import re

from ....analysis.errors import InputError
from ....project.study import Study
from ..choosing import levels, narrow, study_labels
from ..settings import Form, as_options

_VALIDATION = re.compile(r"valid|replica", re.IGNORECASE)


def ask(study: Study, form: Form) -> None:
    labels = study_labels(study)
    groups = [group for group in levels(labels, "group") if group]
    if len(groups) > 1:
        likely = sorted(groups, key=lambda group: bool(_VALIDATION.search(group)))
        tooltip = "A positive effect size means that this group's values are the higher."
        chosen = [form.choice("first", "This group", tooltip, as_options(groups), likely[0])]
        others = [group for group in likely if group not in chosen]
        chosen.append(form.choice("second", "Against", "What it is compared with.", as_options(others)))
        if rest := [group for group in others if group not in chosen]:
            tooltip = (
                "People like the second group. A sound method should find no difference between the two."
            )
            default = next((group for group in rest if _VALIDATION.search(group)), "")
            options = {"": "None", **as_options(rest)}
            chosen.append(form.choice("validation", "Validation group", tooltip, options, default))
        labels = [one for one in labels if one.group and one.group in chosen]
    labels = narrow(form, study, labels, "visit", "condition", "side")
    tooltip = "Every variant is fitted with each of these numbers of synergies."
    if not form.several("ranks", "Synergies", tooltip, as_options(list("123456")), ["2", "3"]):
        raise InputError("No number of synergies is chosen.", "", "Tick at least one.")
    tooltip = "Whose number of synergies and weights are shown under each variant."
    form.choice("person", "Figures for", tooltip, as_options(levels(labels, "subject")))
    form.advanced = True
    tooltip = "The mean variance accounted for (VAF) at which a variant has enough synergies."
    form.number("enough", "Enough VAF (%)", tooltip, 90.0, (50, 99.9))
