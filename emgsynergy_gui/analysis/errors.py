"""The one kind of error that users are meant to see."""

from typing import Any, Literal

# Where in the window a remedy is carried out: a panel, or the Processing wizard.
Place = Literal[
    "", "study", "segmentation", "electrodes", "muscles", "synergies", "compare", "statistics", "processing"
]


class InputError(ValueError):
    """Something a user can put right: what happened (naming the file), why, what to do, and where."""

    def __init__(
        self, headline: str, cause: str = "", remedy: str = "", details: str = "", *, place: Place = ""
    ) -> None:
        super().__init__(headline)
        self.headline = headline
        self.cause = cause
        self.remedy = remedy
        self.details = details
        self.place = place

    def __str__(self) -> str:
        return " ".join(part for part in (self.headline, self.cause, self.remedy) if part)

    def __reduce__(self) -> tuple[Any, ...]:
        # Worker processes send errors back whole, whatever a subclass's constructor takes.
        return ValueError.__new__, (type(self), self.headline), self.__dict__
