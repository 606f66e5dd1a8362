"""The synergies of one subject, visit, condition and side."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..analysis.envelopes import Envelopes
from ..analysis.factorization.rank_rules import RankChoice
from ..analysis.factorization.sweep import RankFit, Synergies, synergies_at
from ..analysis.processing.timing import foot_off_share
from ..analysis.recipe import Recipe
from ..analysis.recording import Array, Cycle, Side
from ..analysis.words import counted, visit_title

Activity = Literal["gait", "movement", "other"]

Summary = dict[str, Array]  # numbers that take a pass over all of a result's samples

ENOUGH_CYCLES = 5
# Raise it when a summary's numbers change, so that those in saved projects are passed over.
_SUMMARY_REVISION = 1


@dataclass(frozen=True)
class Labels:
    subject: str
    group: str = ""
    visit: str = ""
    condition: str = ""
    side: Side | None = None
    trial: str = ""  # the trial's name, where the recipe gives one result a trial
    order: int = 0

    @property
    def title(self) -> str:
        side = self.side.capitalize() if self.side else ""
        return " · ".join(
            part for part in (self.subject, visit_title(self.visit), self.condition, self.trial, side) if part
        )


@dataclass(frozen=True)
class LeftOut:
    """A channel that is not in the muscle set."""

    key: str
    name: str
    reason: str
    can_return: bool = True  # false where some of the trials simply lack it


@dataclass(frozen=True)
class RejectedCycle:
    trial_id: str
    cycle: Cycle  # with its reason


@dataclass(frozen=True, eq=False)
class Prepared:
    """What is factorized, and how it came to be."""

    key: str
    labels: Labels
    recipe: Recipe
    envelopes: Envelopes
    trial_ids: tuple[str, ...]
    activity: Activity = "other"
    cut_by: Side | None = None
    rates_hz: tuple[float, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    rejected: tuple[RejectedCycle, ...] = ()
    notes: tuple[str, ...] = ()  # warnings that belong beside the result and in every report
    filter_notes: tuple[str, ...] = ()  # those of the notes that say where the recipe's filters were changed

    @property
    def is_one_leg(self) -> bool:
        """Walking, timed by the leg's own foot. A muscle that repeats among unsided ones means two legs.

        A lab that records one leg often gives no side to either its muscles or its strikes.
        """
        known = [muscle.muscle for muscle in self.envelopes.muscles if muscle.muscle]
        both_legs = self.labels.side is None and len(set(known)) < len(known)
        either_foot = self.labels.side is not None and self.cut_by is None
        return self.activity == "gait" and not either_foot and not both_legs

    @property
    def cycle_axis(self) -> str:
        return {"gait": "% of gait cycle", "movement": "% of movement", "other": "% of cycle"}[self.activity]

    @property
    def foot_off_percent(self) -> float | None:
        shares = [foot_off_share(episode.cycle, self.recipe) for episode in self.envelopes.episodes]
        known = [share for share in shares if share is not None]
        return 100 * float(np.mean(known)) if known else None


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Prepared):
    fits: tuple[RankFit, ...]  # from rank 1 up
    choice: RankChoice  # by the recipe's rule
    rank: int  # in force: the user's choice, else the rule's
    software: str
    summaries: dict[str, Summary] = field(default_factory=dict)  # by `summary_key`

    def summary_key(self, name: str) -> str:
        """A summary holds only for the inputs, the rank and the arithmetic that it was made with."""
        return f"{name} {_SUMMARY_REVISION} {self.key} {self.rank}"

    def stored_summary(self, name: str) -> Summary | None:
        return self.summaries.get(self.summary_key(name))

    @property
    def tvaf1(self) -> float:
        return float(self.fit(1).vaf)

    def fit(self, rank: int = 0) -> RankFit:
        return next(fit for fit in self.fits if fit.rank == (rank or self.rank))

    def synergies(self, rank: int = 0) -> Synergies:
        """Activations are solved again from the stored weights, which keeps projects small."""
        return synergies_at(self.envelopes.values, self.envelopes.lengths, self.fit(rank), self.recipe)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Why the result at the rank in force should be read with care."""
        if not self.few_cycles:
            return self.fit_cautions
        cycles = counted(len(self.envelopes.episodes), "cycle")
        return (*self.fit_cautions, f"With only {cycles}, the synergies may not be typical of this person.")

    @property
    def single_cycle(self) -> bool:
        return len(self.envelopes.episodes) == 1

    @property
    def few_cycles(self) -> bool:
        return len(self.envelopes.episodes) < ENOUGH_CYCLES

    @property
    def fit_cautions(self) -> tuple[str, ...]:
        """The cautions other than that for few cycles."""
        muscles = len(self.envelopes.muscles)
        found = []
        if self.rank == self.choice.rank and not self.choice.met:
            found.append(self.choice.explanation)
        if raised := self._raised_by_muscles():
            found.append(raised)
        if muscles < 6:
            found.append(f"With only {muscles} muscles, the fit is flattered and synergies may be missed.")
        if self.rank >= muscles:
            found.append("There are as many synergies as muscles, so nothing has been grouped.")
        if not self.fit().converged:
            found.append("The solver had not settled when it stopped; try more restarts.")
        return tuple(found)

    def _raised_by_muscles(self) -> str:
        """More synergies are read as better control, so a count that one muscle pushed up must say so."""
        rule = self.recipe.rank
        if self.choice.rule != "overall_and_muscles" or self.rank != self.choice.rank:
            return ""
        enough = next(
            (fit.rank for fit in self.fits if getattr(fit, rule.measure) >= rule.overall), self.rank
        )
        if self.rank - enough < 2:
            return ""
        fits = zip(self.envelopes.muscles, self.fit(enough).muscle_vaf, strict=True)
        names = ", ".join(muscle.name for muscle, vaf in fits if vaf < rule.each_muscle)
        return (
            f"{enough} synergies fit the muscles as a whole. The rule went on to {self.rank} only to fit "
            f"{names}, so {self.rank} need not mean finer control."
        )
