"""The resident register's counts around a base date, as evidence beside the history."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from suikei.methods.birth_years import date_of
from suikei.model.ages import Ages
from suikei.model.areas import Area, positions
from suikei.model.population import Flags, Floats

EVERYONE, JAPANESE = 0, 1
# At the end of March, this part of the people have left one register and not yet joined another.
MARCH_DIP = 0.002


def in_transit(day: datetime.date | None) -> float:
    """The part of the people that a count of this day misses, against one of another season."""
    return MARCH_DIP if day and day.month == 3 and day.day > 20 else 0.0


def median_of_known(values: Floats) -> Floats:
    """By area, over the first axis and without NaN; 0 where nothing is known."""
    padding = np.where(np.isfinite(values).any(axis=0), np.nan, 0)
    return np.asarray(np.nanmedian(np.vstack([values, padding]), axis=0))


@dataclass(frozen=True, eq=False)
class Registers:
    """Counts on `days`, which lie `times` years after the base population of the year `base`.

    `counts` is day x area x sex x age, and leaves out foreign residents on the days that are
    `japanese_only`. `totals` is day x area, once for `EVERYONE` and once for the `JAPANESE`; a day
    may have totals and no ages. NaN stands for no count. With `is_base`, the base population is
    one of these counts, and otherwise it is a census. `credits` name the sources.
    """

    areas: tuple[Area, ...]
    ages: Ages
    base: int
    days: tuple[datetime.date, ...]
    times: Floats
    counts: Floats
    japanese_only: Flags
    totals: Floats
    is_base: bool
    credits: tuple[str, ...] = ()

    @property
    def base_date(self) -> float:
        """As a year with a fraction."""
        return round(date_of(self.days[0].year, self.days[0]) - float(self.times[0]), 2)

    @property
    def counted(self) -> Flags:
        """Day x area: whether there is a total of either kind."""
        return np.asarray(np.isfinite(self.totals).any(axis=0))

    @property
    def has_ages(self) -> Flags:
        """By day: whether any area was counted by age."""
        return np.asarray(np.isfinite(self.counts[..., 0, 0]).any(axis=1))

    def select(self, areas: Sequence[Area]) -> Self:
        """These areas, matched by code, in the order given."""
        if tuple(areas) == self.areas:
            return self
        rows = positions(areas, self.areas)
        counts, totals = self.counts[:, rows], self.totals[..., rows]
        return replace(self, areas=tuple(areas), counts=counts, totals=totals)

    def without_empty_days(self) -> Self:
        return self.on_days(np.asarray(self.counted.any(axis=1)))

    def on_days(self, kept: Flags) -> Self:
        return replace(
            self,
            days=tuple(day for day, keep in zip(self.days, kept, strict=True) if keep),
            times=self.times[kept],
            counts=self.counts[kept],
            japanese_only=self.japanese_only[kept],
            totals=self.totals[:, kept],
        )
