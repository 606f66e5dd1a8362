"""Small pieces of wording that the questions share."""

from collections.abc import Iterable

from ...analysis import words

UNLABELLED = "(no label)"


def listed(items: Iterable[str], most: int = 6) -> str:
    return words.listed((name or UNLABELLED for name in items), most)


def synergies(count: int) -> str:
    return "1 synergy" if count == 1 else f"{count} synergies"


def people(count: int) -> str:
    return "1 person" if count == 1 else f"{count} people"


def percent(share: float) -> str:
    return f"{100 * share:.3g} %"
