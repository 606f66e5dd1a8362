"""A study together with its data: an immutable snapshot that background work can hold."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from ..analysis.errors import InputError, Place
from ..analysis.recording import Recording
from .planning import PlannedResult, plan
from .results import Result
from .storage.store import Store
from .study import Choice, Study, Trial


@dataclass(frozen=True)
class Failure:
    """Stored in place of a result that these inputs cannot give."""

    headline: str
    cause: str
    remedy: str
    place: Place = "segmentation"


@dataclass(frozen=True, eq=False)
class Project:
    study: Study = field(default_factory=Study)
    store: Store = field(default_factory=Store)

    def with_study(self, study: Study) -> "Project":
        return replace(self, study=study)

    def recording(self, trial: Trial) -> Recording:
        """The samples, with the trial's roles, muscles and sides. Its events are the file's own."""
        return trial.applied_to(self.store.get(trial.recording_id, Recording))

    def is_current(self, unit: PlannedResult) -> bool:
        item = self.store.item(unit.key)
        return item is not None and item.kind == "result"

    def result(self, unit: PlannedResult) -> Result | None:
        """The unit's result if it is current."""
        if not self.is_current(unit):
            return None
        # The recipe's name and the reasons for leaving channels out can change without changing the result.
        return replace(self._labelled(unit.key, unit), recipe=self.study.recipe, left_out=unit.left_out)

    def outdated_result(self, unit: PlannedResult) -> Result | None:
        """The last result that the unit had before its inputs changed."""
        slot = unit.slot
        earlier = [item for item in self.store.items.values() if item.slot == slot and item.kind == "result"]
        if not earlier:
            return None
        result = self._labelled(max(earlier, key=lambda item: item.serial).key, unit)
        # The same labels may since have been given to someone else.
        return result if self._owner(result.trial_ids) == unit.labels.subject else None

    def _owner(self, trial_ids: tuple[str, ...]) -> str | None:
        """The one subject to whom all of these trials that still exist belong."""
        subjects = {trial.subject for trial in self.study.trials if trial.id in trial_ids}
        return subjects.pop() if len(subjects) == 1 else None

    def earlier_named_results(self, subject: str) -> list[Result]:
        """The person's results that are out of date, but whose synergies the user named or ordered.

        They come oldest first, at the rank that was chosen. Their labels are those that they once had.
        """
        current = {unit.key for unit in plan(self.study).units}
        found = []
        for key, choice in self.study.choices.items():
            item = self.store.item(key) if (choice.names or choice.orders) and key not in current else None
            if item and item.kind == "result" and self._owner(choice.trial_ids) == subject:
                with suppress(InputError):
                    found.append((item.serial, self._at_chosen_rank(key)))
        return [result for _, result in sorted(found, key=lambda pair: pair[0])]

    def _at_chosen_rank(self, key: str) -> Result:
        stored = self.store.get(key, Result)
        chosen = self.study.choices.get(key, Choice()).rank
        return replace(
            stored, rank=chosen if any(fit.rank == chosen for fit in stored.fits) else stored.choice.rank
        )

    def _labelled(self, key: str, unit: PlannedResult) -> Result:
        stored = self._at_chosen_rank(key)
        return replace(stored, labels=unit.labels, notes=unit.notes + stored.notes)

    def failure(self, unit: PlannedResult) -> InputError | None:
        item = self.store.item(unit.key)
        if item is None or item.kind != "failure":
            return None
        failure = self.store.get(unit.key, Failure)
        return InputError(failure.headline, failure.cause, failure.remedy, place=failure.place)

    @property
    def pending_units(self) -> tuple[PlannedResult, ...]:
        """Those never analysed, or out of date."""
        return tuple(unit for unit in plan(self.study).units if self.store.item(unit.key) is None)

    @property
    def problems(self) -> tuple[InputError, ...]:
        """Why trials or sides have no result, even after analysing."""
        return self.problems_of({trial.id for trial in self.study.trials})

    def problems_of(self, trial_ids: set[str]) -> tuple[InputError, ...]:
        planned = plan(self.study)
        found = [problem.error for problem in planned.problems if trial_ids.intersection(problem.trial_ids)]
        units = (unit for unit in planned.units if trial_ids.intersection(unit.trial_ids))
        found += [failure for unit in units if (failure := self.failure(unit))]
        return tuple({str(error): error for error in found}.values())

    @property
    def has_results(self) -> bool:
        """Current or not."""
        return any(item.kind == "result" for item in self.store.items.values())
