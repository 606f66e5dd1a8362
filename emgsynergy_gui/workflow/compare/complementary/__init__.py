"""What is new after the intervention? Baseline and complementary synergies (Oscari et al. 2016)."""

from ..question import Question
from .answer import answer
from .form import ask

QUESTION = Question(
    "What is new after the intervention?",
    "Holds each person's baseline synergies and finds those that later phases need besides (Oscari 2016).",
    ask,
    answer,
)
