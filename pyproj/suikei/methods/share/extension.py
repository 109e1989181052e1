"""大江守之's cohort-share extension (コーホート・シェア延長法)."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from suikei.methods.cohort import cohorts
from suikei.methods.control import sum_by_holder
from suikei.methods.periods import Periods
from suikei.methods.ratios import change_ratios, divide
from suikei.methods.share.parent import Family
from suikei.model.population import FEMALE, Flags, Floats, PopulationSeries

# How far an implied change ratio may lie outside the range of the past ones before it is flagged.
TOLERANCE = 0.05


@dataclass(frozen=True, eq=False)
class Births:
    """An area's share of the youngest group is its share of the mothers, times `relative`.

    Mothers are women weighted by `weights` (area x age): 1 in the ages of a child-woman ratio,
    or age-specific rates. `at_start` is the weight of the women at the step's start: 0 for a
    child-woman ratio, a half for rates. `relative` is the area's ratio, or its TFR, over the
    parent's; by default it stays what it was in the base year.
    """

    weights: Floats
    at_start: float
    relative: float | None = None

    def mothers(self, start: Floats, end: Floats) -> Floats:
        women = self.at_start * start[:, FEMALE] + (1 - self.at_start) * end[:, FEMALE]
        return np.asarray((women * self.weights).sum(axis=-1))


@dataclass(frozen=True, eq=False)
class Extension:
    family: Family
    periods: Periods
    births: Births

    def past_moves(self, periods: Periods) -> Floats:
        """Each cohort's change in share, period x area x sex x transition; 0 where uncounted."""
        own, parent = self.family.history.counts, self.family.past.counts
        rows = self.family.rows
        moves = [
            divide(own[end][..., 1:], parent[end, rows][..., 1:], 0)
            - divide(cohorts(own[start]), cohorts(parent[start])[rows], 0)
            for start, end in periods.rows
        ]
        return np.asarray(np.array(moves) * periods.counted[..., None, None])

    @cached_property
    def moves(self) -> Floats:
        """What each cohort follows: the mean move of the cohorts before it, at the same age."""
        counted = self.periods.counted.sum(axis=0)[:, None, None]
        return divide(self.past_moves(self.periods).sum(axis=0), counted, 0)

    @cached_property
    def relative_fertility(self) -> Floats:
        family = self.family
        if self.births.relative is not None:
            return np.full(len(family.rows), self.births.relative)
        start, _ = self.periods.rows[-1]
        own, parent = family.history.counts[[start, -1]], family.past.counts[[start, -1]]
        parent = parent[:, family.rows]
        # An area not counted at the start is taken to have had the share that it has now.
        estimate = parent[0] * family.shares[-1]
        own[0] = np.where(self.periods.counted[-1][:, None, None], own[0], estimate)
        children = divide(own[1, ..., 0].sum(axis=-1), parent[1, ..., 0].sum(axis=-1), 0)
        mothers = divide(self.births.mothers(*own), self.births.mothers(*parent), 0)
        return divide(children, mothers, 1)

    def project(self, adjustments: Floats | None = None) -> PopulationSeries:
        """Case 1, or with `adjustments` (period x area x sex x transition) case 2.

        An adjustment widens the gap between a cohort and the one before it. Later cohorts follow
        the adjusted path, so it stays in the move at that age until another takes it out.
        """
        family, moves = self.family, self.moves
        counts = np.zeros((len(family.future.years), *family.history.counts.shape[1:]))
        counts[0] = family.history.counts[-1]
        after = family.future.counts[0, family.rows]
        for period, (start, end) in enumerate(pairwise(counts)):
            before, after = after, family.future.counts[period + 1, family.rows]
            if adjustments is not None:
                moves = moves + adjustments[period]
            shares = divide(cohorts(start), cohorts(before), 0) + moves
            end[..., 1:] = self._bounded(shares, after[..., 1:])
            mothers = divide(self.births.mothers(start, end), self.births.mothers(before, after), 0)
            young = (self.relative_fertility * mothers)[:, None, None]
            end[..., :1] = self._bounded(np.broadcast_to(young, end[..., :1].shape), after[..., :1])
        return replace(family.history, years=family.future.years, counts=counts)

    def _bounded(self, shares: Floats, parent: Floats) -> Floats:
        """People, from shares held within 0 and 1 that add to no more than 1.

        They add to exactly 1 where the areas make up the parent.
        """
        family = self.family
        shares = np.clip(shares, 0, 1)
        sums = sum_by_holder(shares, family.rows, len(family.whole))
        whole = family.whole[:, None, None]
        if (unclaimed := whole & (sums == 0)).any():
            # Nobody's cohort is left to extend, so the parent's goes by population.
            sizes = family.history.counts[-1].sum(axis=(1, 2), keepdims=True)
            shares = np.where(unclaimed[family.rows], sizes, shares)
            sums = sum_by_holder(shares, family.rows, len(family.whole))
        scale = divide(1, np.where(whole, sums, np.maximum(sums, 1)), 0)
        return np.asarray(shares * scale[family.rows] * parent)


def implausible(
    history: PopulationSeries, projection: PopulationSeries, tolerance: float = TOLERANCE
) -> Flags:
    """Which implied change ratios lie well outside the past's: period x area x sex x transition."""
    periods = Periods.latest(history, len(history.years))
    past = np.array([change_ratios(history.counts[a], history.counts[b]) for a, b in periods.rows])
    past[~periods.counted] = np.nan
    implied = change_ratios(projection.counts[:-1], projection.counts[1:])
    beyond = np.fmax(implied - np.fmax.reduce(past), np.fmin.reduce(past) - implied)
    return np.asarray(beyond > tolerance)
