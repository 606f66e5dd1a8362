"""The Muscles page in words and tables, for the window and the clinical report."""

from collections.abc import Sequence

from ...analysis.envelopes import Muscle
from ...analysis.gait.cycles import USUAL_FOOT_OFF
from ...analysis.gait.timing_rules import FEWEST_STRIDES, has_rule
from ...analysis.words import counted, listed
from ...charts.section import Block, Cell, Paragraph, Section, Table
from ...project.people import affected, leg_title
from ...project.project import Project
from ...project.results import Result
from ...workflow.muscles.measures import GaitMeasure, Kind, gait_measures
from ...workflow.muscles.timing import foot_off_percent
from ...workflow.muscles.traces import LegTraces, MuscleTraces, leg_traces
from ..figures.muscles import muscles_chart


def muscle_sections(project: Project, results: Sequence[Result]) -> list[Section]:
    """For the current results of one person, visit and condition. Empty unless they are of walking."""
    legs = [leg_traces(project, result) for result in results if result.activity == "gait"]
    if not legs:
        return []
    chart = muscles_chart(legs, ("raw", "envelope"), row_height_mm=19)
    caption = Paragraph(" ".join([envelope_caption(legs), raw_caption(legs), scale_caption(legs)]), "small")
    blocks: list[Block] = [*timing_paragraphs(project, legs), chart, caption]
    return [Section("Muscles", (*blocks, *measure_tables(project, legs)), "new")]


def _title(project: Project, leg: LegTraces) -> str:
    labels = leg.result.labels
    return leg_title(project.study, labels.subject, labels.side)


def _spoken(muscle: Muscle | MuscleTraces) -> str:
    """As it reads inside a sentence. A file's own label stays as it is."""
    return muscle.name.lower() if muscle.identity == muscle.muscle else muscle.name


def _about(project: Project, leg: LegTraces, sentence: str) -> str:
    title = _title(project, leg)
    return f"{title}: {sentence[0].lower()}{sentence[1:]}" if title else sentence


def timing_paragraphs(project: Project, legs: Sequence[LegTraces]) -> list[Paragraph]:
    """What stands out, the affected leg first; then what could not be judged."""
    study = project.study
    legs = sorted(
        legs, key=lambda leg: not affected(study, leg.result.labels.subject, leg.result.labels.side)
    )
    said = [
        Paragraph(_about(project, leg, f"{finding.text} {finding.evidence}"), "point")
        for leg in legs
        for finding in (leg.timing.findings if leg.timing else ())
    ]
    if not said and (judged := [leg for leg in legs if leg.timing and leg.timing.judged]):
        names = [leg.result.labels.side for leg in judged]
        where = f" on the {names[0]}" if len(judged) == 1 < len(legs) and names[0] else ""
        groups = listed(dict.fromkeys(group for leg in judged if leg.timing for group in leg.timing.judged))
        words = f"Nothing is plainly early, prolonged or absent in the {groups}{where}."
        if any(not has_rule(muscle.muscle) for leg in judged for muscle in leg.result.envelopes.muscles):
            words += " The other muscles are shown, but not judged."
        said.append(Paragraph(words))
    cautions: dict[str, list[LegTraces]] = {}
    for leg in legs:
        for caution in _cautions(leg):
            cautions.setdefault(caution, []).append(leg)
    warnings = [
        caution if len(own) == len(legs) else _about(project, own[0], caution)
        for caution, own in cautions.items()
    ]
    return [*said, Paragraph(" ".join(warnings), "warning")] if warnings else said


def _cautions(leg: LegTraces) -> list[str]:
    timing, strides = leg.timing, len(leg.result.envelopes.episodes)
    if timing is None:
        return [
            "Timing is not judged, because these are not the muscles of one leg, cut at its own foot strikes."
        ]
    cautions = []
    if timing.running:
        cautions.append("Stance is under half of the stride, as in running, so timing is not judged.")
    elif strides < FEWEST_STRIDES:
        cautions.append("One stride is too few to judge timing.")
    if timing.fits_other_leg:
        cautions.append(
            "The muscles fit the other leg's strides better. Check that the sides are not swapped."
        )
    if steady := [_spoken(one.muscle) for one in timing.muscles if not one.on]:
        cautions.append(
            f"No clear bursts in {listed(steady)}: always active, or too weak to tell from noise."
        )
    if silent := [_spoken(muscle) for muscle in leg.muscles if muscle.key in leg.no_signal]:
        cautions.append(
            f"No signal from {listed(silent, 4)}: a loose electrode and a silent muscle look the same."
        )
    if doubted := [f"{_spoken(muscle)} ({muscle.warning})" for muscle in leg.muscles if muscle.warning]:
        cautions.append(f"Used despite a warning from the electrode check: {listed(doubted, 4)}.")
    return cautions


def measure_tables(project: Project, legs: Sequence[LegTraces]) -> list[Table]:
    """Strides and co-contraction, with a column a leg."""
    measured = {_title(project, leg) or "Value": gait_measures(project, leg.result) for leg in legs}
    measured = {title: measures for title, measures in measured.items() if measures}

    def table(title: str, kind: Kind) -> Table:
        of_kind = [{m.title: m for m in measures if m.kind == kind} for measures in measured.values()]
        names = dict.fromkeys(name for measures in of_kind for name in measures)
        rows = tuple(
            (_row_name(name), *(_shown(measures.get(name)) for measures in of_kind)) for name in names
        )
        return Table(title, ("Measure", *measured), rows)

    tables = (
        table("Strides", "stride"),
        table("Co-contraction (0 % never together, 100 % always alike)", "co_contraction"),
    )
    return [table for table in tables if table.rows]


def _row_name(title: str) -> str:
    name = title.removeprefix("Co-contraction, ")
    return name[0].upper() + name[1:]


def _shown(measure: GaitMeasure | None) -> Cell:
    return f"{measure.value:.{measure.digits}f}" if measure else ""


def envelope_caption(legs: Sequence[LegTraces]) -> str:
    counts = listed(
        counted(len(leg.result.envelopes.episodes), f"{leg.result.labels.side or ''} stride".strip())
        for leg in legs
    )
    words = f"Envelopes of {counts}, with their mean in bold."
    timings = [leg.timing for leg in legs if leg.timing]
    if timings:
        words += " A muscle is on above a quarter of its mean's range."
    if any(leg.timing and foot_off_percent(leg.result) is None for leg in legs):
        words += f" Without foot-offs, stance is taken to be {USUAL_FOOT_OFF:g} % of the cycle."
    if controls := next((timing.controls for timing in timings if timing.controls), ""):
        words += f" Expected is where half of the controls are on ({controls})."
        if guided := dict.fromkeys(
            _spoken(one.muscle)
            for timing in timings
            for one in timing.muscles
            if one.expected and not one.by_controls
        ):
            words += f" For {listed(guided)} it is a general guide."
    return words


def raw_caption(legs: Sequence[LegTraces]) -> str:
    where = listed(
        f"{leg.trial.name} at {leg.stride.start_s:.2f} s"
        + (f" ({side})" if (side := leg.result.labels.side) else "")
        for leg in legs
    )
    if any(muscle.is_raw for leg in legs for muscle in leg.muscles):
        return f"Raw EMG is of the most typical stride, after the recipe's filters: {where}."
    return f"The files hold no raw EMG, so the most typical stride is shown as recorded: {where}."


def scale_caption(legs: Sequence[LegTraces]) -> str:
    if all(muscle.trusted for leg in legs for muscle in leg.muscles):
        return "Size also depends on the skin and on where the electrode lies."
    if not any(muscle.unit for leg in legs for muscle in leg.muscles):
        return "The files do not give their unit."
    return "Sizes are in the file's own unit, since they cannot be trusted as microvolts."
