"""The questions of the Compare panel: each takes a project and settings, and gives a report section."""

from .registry import QUESTIONS, answer_question

__all__ = ["QUESTIONS", "answer_question"]
