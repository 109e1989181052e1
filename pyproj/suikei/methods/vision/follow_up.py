"""A vision's scenario against what has been counted since.

A register and a census count different people, so only changes are compared: that between two
counts of one kind, and the plan's over the same days. Times are years from the plan's base date.
"""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from suikei.methods import component, intercensal
from suikei.methods.component import ComponentProjection
from suikei.methods.ratios import divide
from suikei.model.ages import LATE_ELDERLY, Ages, shared_ages
from suikei.model.population import Floats, Population, PopulationSeries

# Births and deaths are taken from the record if it covers this many years of the time.
LEAST_RECORD = 0.7
# Added to a group's people, so that a gap of a handful is not carried on as a large factor.
FEW = 5


@dataclass(frozen=True)
class Events:
    """The births and deaths that were recorded from one time to another."""

    start: float
    end: float
    births: float
    deaths: float


@dataclass(frozen=True, eq=False)
class FollowUp:
    """`first` and `last` are counts of the plan's one area, at the `times`."""

    plan: ComponentProjection
    first: Population
    last: Population
    times: tuple[float, float]
    events: Sequence[Events] = ()
    base_day: datetime.date | None = None

    @cached_property
    def ages(self) -> Ages:
        return shared_ages([self.plan.population.ages, self.first.ages, self.last.ages])

    @cached_property
    def counted(self) -> Floats:
        """The first and last counts, by sex and age."""
        return np.array([count.regrouped(self.ages).counts[0] for count in (self.first, self.last)])

    @cached_property
    def planned(self) -> Floats:
        """The plan's people on the same two days."""
        path = self.plan.population
        people = [intercensal.in_year(path, path.years[0] + t, self.base_day) for t in self.times]
        return (
            replace(path, counts=np.array(people), years=(0, 1)).regrouped(self.ages).counts[:, 0]
        )

    @property
    def scale(self) -> float:
        """The counts' size against the plan's, by which the plan's changes are multiplied."""
        return float(self.counted[0].sum() / self.planned[0].sum())

    @cached_property
    def gap(self) -> Floats:
        """By sex and age: the counted change less the planned."""
        counted, planned = (np.diff(people, axis=0)[0] for people in (self.counted, self.planned))
        return np.asarray(counted - self.scale * planned)

    @cached_property
    def recorded_years(self) -> float:
        """How much of the time the events cover, or 0 if that is too little to go by."""
        years = sum(max(end - start, 0) for start, end in map(self._overlap, self.events))
        return years if years >= LEAST_RECORD else 0

    def planned_events(self, start: float, end: float) -> Floats:
        """The plan's births and deaths between two times, before they are scaled.

        Its youngest group includes children who moved in, at half the rate of the group above.
        """
        plan, width = self.plan, self.ages.width
        moved_in = np.maximum(plan.assumptions.migration[:, 0, :, 0].mean(axis=-1), -1) / 2
        edges = np.arange(len(plan.births) + 1.0) * width
        edges[0] = -np.inf
        steps = np.diff(np.clip(edges, start, end)) / width
        return np.asarray(np.array([plan.births[:, 0] / (1 + moved_in), plan.deaths[:, 0]]) @ steps)

    @property
    def actual_events(self) -> Floats:
        """Births and deaths. Years without a record are taken to miss the plan as the others did.

        With no record at all, the gap among those born since is put down to births, and that from
        the age of 75 to deaths.
        """
        planned = self.planned_events(*self.times)
        if not self.recorded_years:
            born = max(round((self.times[1] - self.times[0]) / self.ages.width), 1)
            old = self.gap[:, self.ages.span(LATE_ELDERLY)].sum()
            gaps = np.array([self.gap[:, :born].sum(), -old])
            return np.asarray(np.maximum(self.scale * planned + gaps, 0))
        recorded, expected = np.zeros((2, 2))
        for events in self.events:
            start, end = self._overlap(events)
            if end > start:
                part = (end - start) / (events.end - events.start)
                recorded += part * np.array([events.births, events.deaths])
                expected += self.planned_events(start, end)
        return divide(recorded * planned, expected, recorded)

    def outlook(self) -> PopulationSeries:
        """The plan from its next year on, with each cohort's gap and the plan's rates hereafter."""
        path, rates = self.plan.population, self.plan.assumptions
        row = int(np.ceil(self.times[1] / self.ages.width - 0.01))
        expected = self.counted[1] - self.gap
        excess = (self.gap / (np.maximum(expected, 0) + FEW))[:, path.ages.rows_in(self.ages)]
        # By then, this part of each group has passed into the next, and those born are as planned.
        passed = row - self.times[1] / self.ages.width
        younger = np.pad(excess[:, :-1], ((0, 0), (1, 0)))
        factors = np.maximum(1 + (1 - passed) * excess + passed * younger, 0)
        start = replace(path.at(path.years[row]), counts=path.counts[row] * factors)
        later = rates.mapped(lambda values: values[row:], base_year=start.year)
        migrants = None if self.plan.migrants is None else self.plan.migrants[row:]
        return component.project(start, later, migrants).population

    def _overlap(self, events: Events) -> tuple[float, float]:
        return max(events.start, self.times[0]), min(events.end, self.times[1])
