"""`emgsynergy stats`: an ANOVA, or any other test, on a long table."""

import argparse
import re
import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..analysis.errors import InputError
from ..analysis.statistics.answer import StatisticalAnswer, answer
from ..analysis.statistics.outcome import Effect
from ..analysis.statistics.question import LongTable, Question
from ..analysis.statistics.registry import TESTS
from ..analysis.statistics.sentence import plain_sentence
from ..charts.cells import cell_text
from ..charts.section import Facts, Paragraph, Section, Table
from ..importers.options import ReadOptions
from ..importers.sheet import read_sheet
from ..importers.tables.cells import clean
from ..workflow.statistics.section import finding_section
from ..workflow.statistics.variables import numbers_in
from .common import add_json_option, print_json

_TESTS = [key for key, test in TESTS.items() if test.data != "curves"]
_WHOLE_NUMBER = re.compile(r"^(-?\d+)\.0+$")
_MISSING_LABELS = ("NA", "NaN", "nan", "#N/A")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="CSV or XLSX, with a row an observation")
    parser.add_argument("--value", required=True, metavar="Y", help="the column to analyse")
    parser.add_argument("--subject", required=True, metavar="S", help="the column that names the person")
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    parser.add_argument("--within", **several, metavar="A", help="factors repeated within each person")
    parser.add_argument("--between", **several, metavar="G", help="factors that divide people into groups")
    parser.add_argument("--against", default="", metavar="X", help="a column to correlate with")
    parser.add_argument("--covariate", default="", metavar="X", help="a column of numbers to allow for")
    parser.add_argument(
        "--test",
        choices=["proposed", *_TESTS],
        metavar="NAME",
        help=f"in place of the ANOVA: proposed, {', '.join(_TESTS)}",
    )
    parser.add_argument("--post-hoc", choices=("tukey", "holm"), help="how pairs are compared after an ANOVA")
    parser.add_argument("--circular", action="store_true", help="the values are %% of a cycle that repeats")
    parser.add_argument("--variable", metavar="NAME", help="the worksheet to read")
    parser.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1252")
    parser.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark")
    add_json_option(parser)


def run(options: argparse.Namespace) -> int:
    finding = answer(*_read(options))
    if refusal := finding.refusal:
        raise InputError(
            f"{options.table.name}: {refusal.headline}", refusal.cause, refusal.remedy, place=refusal.place
        )
    if options.json:
        print_json(_as_json(finding))
    else:
        print(_as_text(finding_section(finding)))
    return 0


def _read(options: argparse.Namespace) -> tuple[LongTable, Question]:
    file = options.table.name
    reading = ReadOptions(variable=options.variable, encoding=options.encoding, decimal=options.decimal)
    columns, rows = read_sheet(options.table, reading)

    def column(wanted: str) -> str:
        found = [name for name in columns if name == clean(wanted)]
        found = found or [name for name in columns if name.casefold() == clean(wanted).casefold()]
        if len(found) != 1:
            raise InputError(
                f"{file} has {'several columns' if found else 'no column'} named “{wanted}”.",
                f"Its columns are {', '.join(columns)}.",
                "Give the name of exactly one.",
            )
        return str(found[0])

    within, between = tuple(map(column, options.within)), tuple(map(column, options.between))
    plain_anova = bool(within or between) and not options.circular and not options.covariate
    question = Question(
        column(options.value),
        column(options.subject),
        between + within,
        within,
        between,
        against=column(options.against) if options.against else "",
        test="" if options.test == "proposed" else options.test or ("anova" if plain_anova else ""),
        post_hoc=options.post_hoc or "",
        period=100.0 if options.circular else None,
        covariate=column(options.covariate) if options.covariate else "",
    )
    cells: list[list[Any]] = []
    for at, name in enumerate(columns):
        text = [row[at] for row in rows]
        if name in (question.value, question.against, question.covariate):
            cells.append(numbers_in(text, name, file, options.decimal))
        else:
            cells.append([_label(cell) for cell in text])
    return LongTable(tuple(columns), tuple(zip(*cells, strict=True))), question


def _label(cell: str) -> str:
    """Programs that write 2.0 in one row and 2 in another mean the same level."""
    return "" if cell in _MISSING_LABELS else _WHOLE_NUMBER.sub(r"\1", cell)


def _effect(effect: Effect) -> dict[str, Any]:
    return {
        "effect": ":".join(effect.factors),
        "df": list(effect.df),
        **({"f": effect.statistic} if effect.symbol == "F" else {}),
        "p": effect.p,
        "p_corrected": effect.deciding_p,
        "epsilon": effect.epsilon,
        "statistic": {"name": effect.symbol, "value": effect.statistic},
        "effect_size": effect.size and asdict(effect.size),
        "difference": effect.difference and asdict(effect.difference),
    }


def _as_json(finding: StatisticalAnswer) -> dict[str, Any]:
    design, outcome, proposal = finding.design, finding.outcome, finding.proposal
    assert design and outcome and proposal
    return {
        "effects": [_effect(effect) | {"p_adjusted": p} for effect, p in finding.adjusted_p.items()],
        "covariate": outcome.covariate and _effect(outcome.covariate),
        "finding": finding.is_finding,
        "test": finding.test,
        "proposed": asdict(proposal),
        "sentence": plain_sentence(finding),
        "subjects": len(design.subjects),
        "factors": [asdict(factor) for factor in design.factors],
        "comparisons": [asdict(pair) for pair in outcome.comparisons],
        "adjustment": outcome.adjustment if outcome.comparisons else None,
        "assumptions": [asdict(check) for check in finding.checks],
        "dropped": list(design.dropped),
        "notes": [*finding.warnings, *finding.notes],
        "warnings": list(finding.warnings),
    }


def _as_text(section: Section) -> str:
    parts = [section.title]
    for block in section.blocks:
        if isinstance(block, Paragraph):
            parts.append(textwrap.fill(block.text, 100))
        elif isinstance(block, Facts):
            parts += [textwrap.fill(f"{fact.label}: {fact.value} {fact.note}", 100) for fact in block.facts]
        elif isinstance(block, Table):
            rows = [block.columns, *([cell_text(cell) for cell in row] for row in block.rows)]
            widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
            lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
            parts.append("\n  ".join([block.title, *lines]))
    return "\n\n".join(parts)
