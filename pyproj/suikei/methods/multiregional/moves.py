"""Three ways to send leavers to other regions (小池司朗, プールモデルの投影精度に関する研究).

Arrays are region x sex x age at the end of the step, so the first age is that of the births.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from suikei.methods.multiregional.proportional_fitting import Destinations
from suikei.methods.ratios import divide
from suikei.model.population import Floats

BIRTHS = np.s_[..., :1]


class Moves(Protocol):
    @property
    def leaving(self) -> Floats:
        """The departure rate for one step."""

    def arrivals(self, departures: Floats) -> Floats: ...

    def of_births(self) -> "Moves":
        """For the first age alone, whose moves owe nothing to those of any other."""


@dataclass(frozen=True, eq=False)
class Rogers:
    """M(i,j) = P(i) m(i,j): each origin has destinations of its own."""

    leaving: Floats
    destinations: Destinations

    def arrivals(self, departures: Floats) -> Floats:
        return self.destinations.arrivals(departures)

    def of_births(self) -> "Rogers":
        pull = self.destinations.pull[BIRTHS]
        return Rogers(self.leaving[BIRTHS], replace(self.destinations, pull=pull))


@dataclass(frozen=True, eq=False)
class Pool:
    """All leavers form one pool, of which each region takes its share d(i), times its weight."""

    leaving: Floats
    shares: Floats
    weights: Floats | None = None

    def arrivals(self, departures: Floats) -> Floats:
        claims = self.shares * (1 if self.weights is None else self.weights[:, None, None])
        claims *= divide(departures.sum(axis=0), claims.sum(axis=0), 0)
        return claims

    def of_births(self) -> "Pool":
        return replace(self, leaving=self.leaving[BIRTHS], shares=self.shares[BIRTHS])


@dataclass(frozen=True, eq=False)
class OdPool:
    """A pool whose shares follow the populations that send people to each region.

    `moves` is the base year's OD table, and `base_totals` the populations that it came from.
    """

    leaving: Floats
    shares: Floats
    moves: Floats
    base_totals: Floats

    @cached_property
    def _base_arrivals(self) -> Floats:
        return np.asarray(self.moves.sum(axis=0))

    def allocation_ratio(self, totals: Floats) -> Floats:
        """配分率比 dr: each region's share of all moves now, over its share in the base year."""
        now, then = divide(totals, self.base_totals, 1) @ self.moves, self._base_arrivals
        return divide(now * then.sum(), then * now.sum(), 1)

    def given(self, totals: Floats) -> Pool:
        """For a step that starts with these populations."""
        return Pool(self.leaving, self.shares, self.allocation_ratio(totals))


Model = Moves | OdPool


@dataclass(frozen=True, eq=False)
class Compounded:
    """Yearly moves, made year after year through a step of `width` years.

    A departure is someone who leaves at least once, and an arrival is such a person at the place
    where the step ends, so no rate can pass 1. A cohort starts on the rates of its first age group,
    and 1/width of it passes to the next group's each year.
    """

    yearly: Moves
    width: int
    leaving: Floats

    @classmethod
    def of(cls, yearly: Moves, width: int) -> "Compounded":
        staying = [1 - _blend(yearly.leaving, year / width) for year in range(1, width + 1)]
        return cls(yearly, width, 1 - np.prod(staying, axis=0))

    def arrivals(self, departures: Floats) -> Floats:
        people = divide(departures, self.leaving, 0)
        own, younger = self.yearly.leaving, older_by_one(self.yearly.leaving)
        present = people
        for year in range(1, self.width + 1):
            aged = year / self.width
            late, early = present * own * aged, present * younger * (1 - aged)
            early_arrivals = self.yearly.arrivals(np.roll(early, -1, axis=-1))
            arrivals = self.yearly.arrivals(late) + older_by_one(early_arrivals)
            present = present - late - early + arrivals
        return np.maximum(present - (people - departures), 0)

    def of_births(self) -> "Compounded":
        return Compounded(self.yearly.of_births(), self.width, self.leaving[BIRTHS])


def older_by_one(values: Floats) -> Floats:
    """Each age group's value given to the next; the first gets none."""
    return np.concatenate([np.zeros_like(values[..., :1]), values[..., :-1]], axis=-1)


def _blend(rates: Floats, aged: float) -> Floats:
    return aged * rates + (1 - aged) * older_by_one(rates)
