"""Arrays and frozen dataclasses in and out. The names in `__all__` are the public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .comparison.shared import find_shared_synergies
    from .factorization.nmf import factorize, sweep_ranks
    from .models.mixed import factorize_mixed
    from .models.space_by_time import factorize_space_by_time
    from .models.temporal import factorize_temporal
    from .models.time_varying import factorize_time_varying

__all__ = [
    "factorize",
    "factorize_mixed",
    "factorize_space_by_time",
    "factorize_temporal",
    "factorize_time_varying",
    "find_shared_synergies",
    "sweep_ranks",
]

_HOMES = {
    "factorize": ".factorization.nmf",
    "sweep_ranks": ".factorization.nmf",
    "find_shared_synergies": ".comparison.shared",
    "factorize_temporal": ".models.temporal",
    "factorize_space_by_time": ".models.space_by_time",
    "factorize_time_varying": ".models.time_varying",
    "factorize_mixed": ".models.mixed",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that starting the window does not pay for them.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
