"""What is new after the intervention? Baseline and complementary synergies (Oscari et al. 2016)."""

from ..question import CompareQuestion
from .answer import answer
from .form import ask

QUESTION = CompareQuestion(
    "What is new after the intervention?",
    "Holds each person's baseline synergies and finds those that later phases need besides (Oscari 2016).",
    ask,
    answer,
    "oscari-2016",
)
