"""The tables of a finding. Columns that no row fills are left out."""

from collections.abc import Sequence
from itertools import groupby

from ...analysis.statistics.answer import StatisticalAnswer
from ...analysis.statistics.assumptions import Check
from ...analysis.statistics.design import Design
from ...analysis.statistics.mixed_model import SLOPE
from ...analysis.statistics.outcome import Cluster, Comparison, Effect
from ...analysis.statistics.sentence import effect_name, interval, stretch
from ...analysis.statistics.words import p_number
from ...charts.section import Cell, Table
from .summary import cell_summaries

# Longer tables are for the window and for spreadsheets.
MOST_PRINTED_ROWS = 45
_COUNTS = ("S", "U", "V")
INTERVAL = "95 % interval"


def outcome_tables(finding: StatisticalAnswer) -> list[Table]:
    design, outcome = finding.design, finding.outcome
    if design is None or outcome is None:
        return []
    adjusted = finding.adjusted_p if len(outcome.effects) > 1 else {}
    effects = [*outcome.effects, *([outcome.covariate] if outcome.covariate else [])]
    return _filled(
        _table(finding.test_name, [_effect_row(design, effect, adjusted.get(effect)) for effect in effects]),
        _table(finding.test_name, [_cluster_row(cluster) for cluster in outcome.clusters]),
        _table("Size of the differences", [_difference_row(design, e) for e in effects if e.difference]),
        *(
            _table(f"{title}: {outcome.adjustment}", [_comparison_row(pair) for pair in pairs])
            for title, pairs in groupby(outcome.comparisons, key=_family)
        ),
    )


def _family(pair: Comparison) -> str:
    return f"Pairs by {pair.factor}" + ", at each level of the others" * bool(pair.where)


def background_tables(finding: StatisticalAnswer) -> list[Table]:
    design = finding.design
    described = design is not None and not design.is_curves and design.against is None
    return _filled(
        _table("The values", _summary_rows(design) if design and described else []),
        _table("Assumptions", [_check_row(check) for check in finding.checks]),
    )


Row = Sequence[tuple[str, Cell]]


def _table(title: str, rows: Sequence[Row]) -> Table:
    kept = [
        at for at in range(len(rows[0]) if rows else 0) if any(row[at][1] not in (None, "") for row in rows)
    ]
    columns = tuple(next(row[at][0] for row in rows if row[at][1] not in (None, "")) for at in kept)
    cells = tuple(tuple(row[at][1] for at in kept) for row in rows)
    return Table(title, columns, cells, printed=len(rows) <= MOST_PRINTED_ROWS)


def _filled(*tables: Table) -> list[Table]:
    return [table for table in tables if table.rows]


def _df(*values: float | None) -> str:
    return ", ".join(f"{round(value, 1):g}" for value in values if value is not None)


def _pair_of(design: Design, effect: Effect) -> str:
    """Which way round a signed number is."""
    levels = next((factor.levels for factor in design.factors if (factor.name,) == effect.factors), ())
    is_pair = len(levels) == 2 and effect.difference and effect.difference.name != SLOPE
    return f"{levels[1]} − {levels[0]}" if is_pair else ""


def _effect_row(design: Design, effect: Effect, adjusted_p: float | None) -> Row:
    value = f"{effect.statistic:g}" if effect.symbol in _COUNTS else f"{effect.statistic:z.2f}"
    pair = _pair_of(design, effect) if len(design.factors) == 1 else ""
    size, corrected = effect.size, effect.p_corrected is not None and effect.epsilon != 1
    return [
        ("Effect", pair or effect_name(effect) or design.question.value),
        ("Statistic", f"{effect.symbol} = {value}".replace("-", "−")),
        ("df", _df(*effect.df)),
        ("p", p_number(effect.p)),
        ("ε", effect.epsilon if corrected else None),
        ("Corrected p", p_number(effect.deciding_p) if corrected else None),
        ("Holm's p", None if adjusted_p is None else p_number(adjusted_p)),
        (size.name if size else "", size.value if size else None),
        (INTERVAL, interval(size) if size else None),
    ]


def _difference_row(design: Design, effect: Effect) -> Row:
    assert effect.difference is not None
    return [
        ("Effect", effect_name(effect)),
        ("Estimate", effect.difference.name),
        ("Of", _pair_of(design, effect)),
        ("Value", effect.difference.value),
        (INTERVAL, interval(effect.difference)),
    ]


def _cluster_row(cluster: Cluster) -> Row:
    return [
        ("Stretch", stretch(cluster)),
        ("Sum of t", cluster.mass),
        ("p", p_number(cluster.p)),
        ("Mean difference", cluster.difference),
    ]


def _comparison_row(pair: Comparison) -> Row:
    return [
        ("At", pair.where),
        ("Pair", f"{pair.second} − {pair.first}"),
        (pair.difference.name, pair.difference.value),
        (INTERVAL, interval(pair.difference)),
        (pair.symbol, pair.statistic),
        ("df", _df(pair.df)),
        ("Adjusted p", p_number(pair.p)),
    ]


def _summary_rows(design: Design) -> list[Row]:
    return [
        [
            (" / ".join(design.names) or "Sample", name),
            (design.units.capitalize(), summary.count),
            ("Circular mean" if design.question.period else "Mean", summary.mean.value),
            (INTERVAL, interval(summary.mean)),
            ("SD", summary.sd),
            ("Median", summary.median),
        ]
        for name, summary in cell_summaries(design).items()
    ]


def _check_row(check: Check) -> Row:
    return [
        ("Assumption", check.assumption),
        ("Check", check.test),
        ("Statistic", check.statistic),
        ("p", None if check.p is None else p_number(check.p)),
        ("Verdict", "Doubtful" if check.doubtful else "Not contradicted"),
    ]
