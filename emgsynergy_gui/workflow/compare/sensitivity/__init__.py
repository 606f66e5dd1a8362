"""Does the finding survive other methods? The 30 method variants of Banks et al. (2017)."""

from ..question import CompareQuestion
from .answer import answer
from .form import ask

QUESTION = CompareQuestion(
    "Does the finding survive other methods?",
    "Repeats the analysis in 30 ways, and shows in which of them two groups differ (Banks 2017).",
    ask,
    answer,
    "banks-2017",
)
