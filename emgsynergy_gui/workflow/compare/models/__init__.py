"""Which model describes this best? Spatial, temporal, space-by-time, time-varying or mixed synergies."""

from ..question import CompareQuestion
from .answer import answer
from .form import ask

QUESTION = CompareQuestion(
    "Which model describes this best?",
    "Fits five kinds of synergy to one person's cycles, and tests each on cycles that it has not seen.",
    ask,
    answer,
)
