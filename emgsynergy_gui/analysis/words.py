"""Lists, counts and names inside a sentence."""

from collections.abc import Iterable


def listed(items: Iterable[str], most: int = 0) -> str:
    """As in "a, b and c". With `most`, a longer list ends at that place in "and 5 more"."""
    names = list(items)
    if 0 < most < len(names):
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def visit_title(visit: str) -> str:
    """A visit's name where it stands by itself, and a bare "2" would say nothing."""
    return f"Visit {visit}" if visit.isdigit() and len(visit) <= 2 else visit


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"
