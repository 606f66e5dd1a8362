"""Whose cycles the models are fitted to, and how large they may be."""

from ....project.study import Study
from ..choosing import levels, narrow, study_labels
from ..settings import Form, as_options

DERIVATIVES = {"0": "As recorded", "1": "Differentiated once", "2": "Differentiated twice"}
_MOST_SIGNALS = 6


def ask(study: Study, form: Form) -> None:
    labels = study_labels(study)
    subject = form.choice(
        "subject", "Person", "The models are fitted to one person.", as_options(levels(labels, "subject"))
    )
    narrow(form, study, [one for one in labels if one.subject == subject], "visit", "condition", "side")
    trials = [trial for trial in study.trials if trial.included and trial.subject == subject]
    units = {c.key: c.unit for trial in trials for c in trial.channels if c.role == "kinematic"}
    keys: list[str] = []
    if units:
        tooltip = (
            "What the mixed model fits with the muscles. With none, it takes the velocity that cut the "
            "movements."
        )
        default = list(units) if len(units) <= _MOST_SIGNALS else []
        keys = form.several("kinematics", "Kinematics", tooltip, as_options(list(units)), default)
    if keys or any(trial.detection.source == "velocity" for trial in trials):
        tooltip = "Muscles make forces, so they follow an acceleration more closely than a position."
        velocities = all(units[key].endswith("/s") for key in keys)
        form.choice("derivative", "Take them", tooltip, DERIVATIVES, "1" if velocities else "0")
    form.advanced = True
    form.number("most", "Most synergies", "Each model is tried with one synergy up to this many.", 5, (1, 8))
    tooltip = "How long a time-varying synergy lasts, in per cent of the cycle."
    form.number("duration", "Duration (%)", tooltip, 50, (10, 100))
