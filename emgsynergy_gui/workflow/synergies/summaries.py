"""What is measured along with a result, so that a large study is named and compared without its samples."""

from dataclasses import replace

from ...project.results import Result
from ..muscles.measures import muscle_summary
from ..statistics.synergy_measures import trial_summary, whole_summary
from .names_and_colours import naming_summary


def with_summaries(result: Result) -> Result:
    """At the rank in force. At any other, or without them, the same functions run when they are needed."""
    found = {
        "naming": naming_summary(result),
        "whole": whole_summary(result),
        "trials": trial_summary(result),
    }
    if result.is_one_leg:
        found["muscles"] = muscle_summary(result.envelopes, result.recipe)
    return replace(result, summaries={result.summary_key(name): summary for name, summary in found.items()})
