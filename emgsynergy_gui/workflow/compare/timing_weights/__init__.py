"""Did timing change, or the weights? The swapped, paired and shared tests of Jacobs et al. (2018)."""

from ..question import CompareQuestion
from .answer import answer
from .form import ask

QUESTION = CompareQuestion(
    "Did timing change, or the weights?",
    "Makes two conditions share their weights, then their timing, and sees which spoils the fit (Jacobs "
    "2018).",
    ask,
    answer,
    "jacobs-2018",
)
