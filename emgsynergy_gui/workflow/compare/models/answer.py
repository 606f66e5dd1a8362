"""The models side by side, and then each one's own synergies."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ....analysis.errors import InputError
from ....analysis.models import prediction
from ....analysis.models.prediction import Model, ModelScore, as_good_as_the_best, score_models
from ....analysis.progress import Progress, part_of
from ....analysis.words import listed
from ....charts.chart import INK, Axis, Chart, Line, Mark, Plot, Points, palette_color
from ....charts.section import Block, Paragraph, Table
from ....project.project import Project
from ....project.study import Measure
from ..choosing import is_chosen
from ..gathering import gather, measures_of
from ..question import ComparisonResult
from ..settings import Settings
from .cycles import POINTS, modelled_cycles
from .descriptions import DESCRIPTIONS
from .form import DERIVATIVES

_LEAST_R2 = 0.1  # below this, no model has found anything that repeats
_SHAPES: tuple[Literal["circle", "square", "triangle", "cross"], ...] = (
    "circle",
    "square",
    "triangle",
    "cross",
    "circle",
)


def answer(project: Project, settings: Settings, progress: Progress) -> ComparisonResult:
    gathered = gather(
        project,
        lambda labels: labels.subject == settings["subject"] and is_chosen(project.study, labels, settings),
        part_of(progress, 0, 0.05),
    )
    prepared, seed = gathered.sets[0], gathered.recipe.factorization.seed
    if (count := len(prepared.envelopes.episodes)) < prediction.FEWEST_CYCLES:
        raise InputError(
            f"This question needs {prediction.FEWEST_CYCLES} cycles or more.",
            f"{prepared.labels.title} has {count}, and the models are tested on cycles that they have not "
            "seen.",
            "Import more trials of this condition, or include more cycles.",
            place="segmentation",
        )
    derivative = settings.get("derivative", "0")
    data = modelled_cycles(project, prepared, settings.get("kinematics", []), int(derivative))
    duration = round(settings["duration"] / 100 * (POINTS - 1)) + 1
    scores = score_models(
        data.stack,
        data.kinematics,
        most=settings["most"],
        duration=duration,
        seed=seed,
        progress=part_of(progress, 0.05, 0.8),
    )
    tied = as_good_as_the_best(scores)
    by_model = {model: own for model in DESCRIPTIONS if (own := [s for s in scores if s.model == model])}
    # A model that ties with the best is shown at the smallest size at which it does.
    chosen = {
        m: next((s for s in tied if s.model == m), as_good_as_the_best(own)[0]) for m, own in by_model.items()
    }
    ranked = sorted(chosen.values(), key=lambda score: (score is not tied[0], -score.r2))
    rows, details = [], list[Block]()
    measures: list[Measure] = []
    for done, score in enumerate(ranked):
        progress(0.8 + 0.2 * done / len(ranked), "Fitting the models")
        model = DESCRIPTIONS[score.model]
        fit = model.fit(data, score.size, duration, seed)
        rows.append(
            (model.name, _size(score), score.parameters, 100 * score.r2, 100 * fit.vaf, fit.r2, model.shares)
        )
        details += fit.blocks
        values = {"Predicted (%)": 100 * score.r2, "Parameters": score.parameters}
        measures += measures_of(prepared.labels, values, variant=model.name)
    columns = ("Model", "Synergies", "Parameters", "Predicted (%)", "VAF (%)", "R²", "What it assumes")
    every = tuple((DESCRIPTIONS[s.model].name, _size(s), s.parameters, 100 * s.r2) for s in scores)
    blocks: list[Block] = [
        _fit_chart(by_model, chosen),
        Table("Each model at the size that is ringed above", columns, tuple(rows)),
    ]
    if data.kinematics is None:
        blocks.append(Paragraph(_NO_KINEMATICS, "small"))
    blocks += [*details, Table("Every size", columns[:4], every, printed=False)]
    lead, finding = _lead(ranked, tied)
    warnings = list(gathered.warnings)
    if len(data.episodes) < 10:
        warnings.append(f"{len(data.episodes)} cycles can tell only very different models apart.")
    if max(tied[0].size) == settings["most"] < data.stack.shape[1] - 1 and finding:
        warnings.append("The best model is at the largest size tried. A larger one may do better still.")
    some = f", drawn at random from {count}," if count > len(data.episodes) else ""
    taken = (
        f" The kinematic signals were {listed(data.signals)}, {DERIVATIVES[derivative].lower()}."
        if data.signals
        else ""
    )
    methods = (
        f"{gathered.described} The {len(data.episodes)} cycles{some} were resampled to {POINTS} points."
        f"{taken} "
        f"{' '.join(DESCRIPTIONS[model].methods for model in by_model)} Time-varying synergies lasted "
        f"{settings['duration']} % of the cycle. {_VALIDATION}"
    )
    title = f"Which model: {prepared.labels.title}"
    return ComparisonResult(title, lead, warnings, blocks, methods, measures, finding, gathered.notes)


_NO_KINEMATICS = (
    "The mixed model was not tried: it needs a kinematic channel, such as a joint angle, or movements that "
    "were cut by their speed. A channel's role is set in Import and segmentation."
)
_VALIDATION = (
    f"Each model's shared parts were learnt in {prediction.FOLDS}-fold cross-validation over cycles. Each "
    f"held-out cycle was cut into {prediction.TILES_A_CYCLE} stretches of each muscle; one stretch in "
    f"{prediction.TURNS} was hidden at a time, and predicted from coefficients fitted to the rest (drawn "
    "towards "
    "their means in the other cycles, except in the time-varying model). “Predicted” is the R² of the hidden "
    "stretches about the grand mean. The best model was the one with the fewest parameters among those whose "
    f"errors a one-sided paired t test over cycles did not find larger (p < {1 - prediction.CERTAINTY:.2g}) "
    f"than the least, or were within {100 * prediction.NEGLIGIBLE:g} % of it. VAF and R² are of the fit "
    "to all cycles."
)


def _size(score: ModelScore) -> str:
    return " × ".join(map(str, score.size))


def _lead(ranked: Sequence[ModelScore], tied: Sequence[ModelScore]) -> tuple[str, bool]:
    """The sentence, and whether it puts one model above all the others."""
    best = ranked[0]
    if max(score.r2 for score in tied) < _LEAST_R2:
        return "No model predicts these cycles from one another, so none describes them.", False

    def name(score: ModelScore) -> str:
        return DESCRIPTIONS[score.model].name.lower()

    predicts = f"predicts {100 * best.r2:.0f} % of the variation in hidden EMG"
    if rivals := [score for score in ranked[1:] if score in tied]:
        # Erratic errors can tie a poor model. It is no rival if one that predicts more was ruled out.
        beaten = max((score.r2 for score in ranked if score not in tied), default=-np.inf)
        rivals = [score for score in rivals if score.r2 > beaten] or rivals
        return (
            f"These cycles do not tell the {listed([name(score) for score in (best, *rivals)])} models "
            "apart. "
            f"The {name(best)} model needs the fewest parameters, and {predicts}."
        ), False
    second = max(ranked[1:], key=lambda score: score.r2)
    return (
        f"The {name(best)} model describes these cycles best. It {predicts}, against "
        f"{100 * second.r2:.0f} % for the {name(second)} model."
    ), True


def _fit_chart(by_model: dict[Model, list[ModelScore]], chosen: dict[Model, ModelScore]) -> Chart:
    marks: list[Mark] = []
    for index, (model, scores) in enumerate(by_model.items()):
        ordered = sorted(scores, key=lambda score: score.parameters)
        if model == "space_by_time":  # of its many sizes, those that beat every smaller one
            ordered = [
                s
                for n, s in enumerate(ordered)
                if s is chosen[model] or all(s.r2 > o.r2 for o in ordered[:n])
            ]
        x, y = np.log10([s.parameters for s in ordered]), np.array([100 * s.r2 for s in ordered])
        color, name = palette_color(index), DESCRIPTIONS[model].name
        names = tuple(f"{name}, {_size(s)}: {s.parameters:,} parameters" for s in ordered)
        marks += [
            Line(x, y, color, dashed=model == "mixed"),
            Points(x, y, color, 6, hollow=model == "mixed", shape=_SHAPES[index], label=name, names=names),
        ]
    x = np.log10([score.parameters for score in chosen.values()])
    y = np.array([100 * score.r2 for score in chosen.values()])
    marks.append(Points(x, y, INK, 13, hollow=True, label="Size shown below"))
    sizes = np.log10([score.parameters for scores in by_model.values() for score in scores])
    decades = Axis(
        "Parameters", (np.floor(sizes.min()), np.ceil(sizes.max())), tuple(f"{10**n:,}" for n in range(7))
    )
    caption = "Each point is one size of a model. Higher is better, and further left is simpler."
    return Chart(
        ((Plot(tuple(marks), decades, Axis("Predicted (%)")),),),
        "Prediction against size",
        caption,
        row_height_mm=65,
    )
