"""results.json and the envelope tables that it names. Its fields are a public interface."""

import json
from collections.abc import Sequence
from typing import Any

from ... import __version__
from ...charts.section import Table
from ...project.folders import replacing, safe_file_name
from ...project.output_folder import OutputFolder
from ...project.people import affected
from ...project.project import Project
from ...project.results import Result
from ...project.study import Study
from ...project.trial_notes import reading_warnings
from ...workflow.clinical.findings import Finding, rank_range
from ...workflow.synergies.running import current_results
from .spreadsheets import write_csv


def _envelope_names(results: list[Result]) -> list[str]:
    """Named by the labels that tell the results apart."""
    varying = [
        name
        for name in ("subject", "visit", "condition", "trial")
        if len({getattr(r.labels, name) for r in results}) > 1
    ]
    labels = ([getattr(result.labels, name) for name in (*varying, "side")] for result in results)
    return [f"{safe_file_name('_'.join(filter(None, parts)) or 'all')}_envelopes.csv" for parts in labels]


def _finding(finding: Finding) -> dict[str, Any]:
    return {
        **{name: getattr(finding.labels, name) for name in ("subject", "visit", "condition", "side")},
        "kind": finding.kind,
        "text": finding.text,
        "evidence": finding.evidence,
        "yardstick": finding.yardstick,
        "depends_on": list(finding.depends_on),
    }


def _entry(study: Study, result: Result, envelopes_name: str) -> dict[str, Any]:
    labels, muscles = result.labels, result.envelopes.muscles
    return {
        "subject": labels.subject,
        "group": labels.group,
        "visit": labels.visit,
        "condition": labels.condition,
        "side": labels.side,
        "affected": affected(study, labels.subject, labels.side),
        "trial": labels.trial or None,
        "muscles": [muscle.label for muscle in muscles],
        "cycles": len(result.envelopes.episodes),
        "rank": result.rank,
        "rank_range": list(rank_range(result)),
        "rank_rule_met": bool(result.choice.met),
        "tvaf1": result.tvaf1,
        "curve": [{"rank": fit.rank, "vaf": float(fit.vaf), "r2": float(fit.r2)} for fit in result.fits],
        "weights": result.synergies().weights.tolist(),
        "envelopes": envelopes_name,
        "left_out": [{"label": channel.key, "reason": channel.reason} for channel in result.left_out],
        "warnings": [*result.notes, *result.cautions],
    }


def write_results(project: Project, output: OutputFolder, findings: Sequence[Finding]) -> None:
    results = current_results(project)
    entries = []
    for result, name in zip(results, _envelope_names(results), strict=True):
        columns = tuple(muscle.label for muscle in result.envelopes.muscles)
        rows = tuple(map(tuple, result.envelopes.values.T.tolist()))
        write_csv(Table("Envelopes", columns, rows), path := output.path(name))
        entries.append(_entry(project.study, result, path.name))
    content = {
        "software": __version__,
        "recipe": project.study.recipe.model_dump(),
        "results": entries,
        "findings": [_finding(finding) for finding in findings],
        "problems": [str(problem) for problem in project.problems],
        "reading_warnings": [
            {"warning": warning, "trials": names}
            for warning, names in reading_warnings(project.study.trials).items()
        ],
    }
    with replacing(output.path("results.json")) as temporary:
        temporary.write_text(json.dumps(content, indent=1, allow_nan=False), encoding="utf-8")
