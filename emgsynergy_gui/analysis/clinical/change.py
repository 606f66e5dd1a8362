"""A measure at two visits."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Change:
    before: float
    after: float
    difference: float
    limit: float | None = None  # what two walks of one session can differ by, where that is known

    @property
    def beyond_variation(self) -> bool | None:
        return None if self.limit is None else abs(self.difference) > self.limit
