"""Which synergies do the conditions share? Shared and specific synergies (Cheung et al. 2009)."""

from ..question import CompareQuestion
from .answer import answer
from .form import ask

QUESTION = CompareQuestion(
    "Which synergies do the conditions share?",
    "Finds the synergies that conditions have in common, and how their bursts change (Cheung 2009).",
    ask,
    answer,
    "cheung-2009",
)
