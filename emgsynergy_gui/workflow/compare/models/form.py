"""Whose cycles the models are fitted to, and how large they may be."""

from ....project.study import Study
from ..choosing import levels, narrow, study_labels
from ..settings import Form, as_options

_MOST_SIGNALS = 6


def ask(study: Study, form: Form) -> None:
    labels = study_labels(study)
    subject = form.choice(
        "subject", "Person", "The models are fitted to one person.", as_options(levels(labels, "subject"))
    )
    narrow(form, study, [one for one in labels if one.subject == subject], "visit", "condition", "side")
    trials = (trial for trial in study.trials if trial.included and trial.subject == subject)
    if keys := list(
        dict.fromkeys(c.key for trial in trials for c in trial.channels if c.role == "kinematic")
    ):
        tooltip = (
            "What the mixed model fits with the muscles. With none, it takes the velocity that cut the "
            "movements."
        )
        default = keys if len(keys) <= _MOST_SIGNALS else []
        form.several("kinematics", "Kinematics", tooltip, as_options(keys), default)
    form.advanced = True
    form.number("most", "Most synergies", "Each model is tried with one synergy up to this many.", 5, (1, 8))
    tooltip = "How long a time-varying synergy lasts, in per cent of the cycle."
    form.number("duration", "Duration (%)", tooltip, 50, (10, 100))
