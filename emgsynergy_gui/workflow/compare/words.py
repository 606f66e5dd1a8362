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


def how_many(count: int, total: int) -> str:
    """Such as "3 of 8 people"."""
    if count == total == 1:
        return "the one person studied"
    return f"{count} of {total} people" if count else "nobody"


def percent(share: float) -> str:
    return f"{100 * share:.3g} %"


def cycles(count: int) -> str:
    return "1 cycle" if count == 1 else f"{count} cycles"
