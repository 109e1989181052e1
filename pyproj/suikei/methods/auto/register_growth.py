"""What the register's totals say that a projection from the history alone does not know.

Each signal is by area. Nearly all measure a surprise: the register's growth, less the births and
deaths that the area's ages would bring, less the net migration that was projected. Only changes
between counts of the same people are used, so any subset of years will do.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from suikei.methods.auto.past import between, limited, log_ratio, mothers
from suikei.methods.auto.single_area import national_rates
from suikei.methods.cohort import advance, total
from suikei.methods.control import Rows
from suikei.methods.ratios import divide
from suikei.methods.registers import Registers, in_transit, median_of_known
from suikei.model.population import Floats, PopulationSeries

STEP = 5
# The years over which each mean of the surprises forgets, and the years of no surprise behind it.
MEMORIES, PRIOR_YEARS = {"latest": 1, "recent": 3, "long": 10}, 0.5
LASTING_YEARS = 4
# The most that counts: of a year's surprise, of one that has already happened, and of the gap
# between the census's growth and the register's.
YEARLY_LIMIT, KNOWN_LIMIT, GAP_LIMIT = 0.05, 0.3, 0.05
# An area of this many people is half "small".
SMALL = 3_000
# Most people move in March and April, so an interval that is not whole years says less.
PART_YEAR = 0.5


@dataclass(frozen=True, eq=False)
class Surprises:
    """`path` is the history and its projection from the year `base`, in five-year steps."""

    path: PopulationSeries
    base: int
    registers: Registers

    def signals(self, step: int, *, with_parent: bool) -> dict[str, Floats]:
        """For the step of this number, from 1. `with_parent` if the path followed a larger area."""
        row, times = self.path.years.index(self.base) + step - 1, self.registers.times
        projected = self._path_growth[row] - self._natural_growth[row]
        natural = self._at(times[:-1] + np.diff(times) / 2 - STEP / 2, self._natural_growth)
        surprise = np.where(self._measured, self._growth - natural - projected, 0)
        inside = self._years_within(STEP * (step - 1), STEP * step)
        # What the register shows of migration fades with the years to a later step's start.
        fading = np.exp(
            min(self._last_measured - STEP * (step - 1), 0) / LASTING_YEARS * (step > 1)
        )
        unknown = (STEP - inside @ self._measured) * fading
        small = 1 - self._largeness

        signals = {"known": limited(inside @ surprise, KNOWN_LIMIT)}
        for name, memory in MEMORIES.items():
            rest = unknown * self._mean(limited(surprise, YEARLY_LIMIT), memory)
            signals |= {name: rest, f"{name}_if_small": rest * small}
            signals[f"{name}_gain"] = np.maximum(rest, 0)
        # Growth that came in one burst, as with a finished estate, is not in the usual year's.
        last_years = times[1:] > times[-1] - STEP
        usual = median_of_known(np.where(self._measured, surprise, np.nan)[last_years])
        signals["usual"] = unknown * self.weight * limited(usual, YEARLY_LIMIT)
        around = self._among_neighbours(signals["latest"])
        size = np.log10(np.clip(self._people, 1e2, 1e6)) - 4.5
        # A census finds more people than the register does in large cities, and more each time.
        drift = self.weight * unknown / STEP * (with_parent and step == 1) * self._by_census / 100
        return signals | {
            "neighbours": around,
            "neighbours_if_small": around * small,
            "census_gap": self._census_gap * fading,
            "neighbours_gap": self._among_neighbours(self._census_gap) * fading,
            "level": self._level * (step == 1),
            "size": drift * size,
            "constant": drift,
        }

    @cached_property
    def weight(self) -> Floats:
        """From 0 for an area that the register says nothing of, to nearly 1 for a yearly series."""
        return self._mean(self._measured.astype(float), MEMORIES["recent"])

    @cached_property
    def years_known(self) -> Floats:
        """How many years after the base the register has measured."""
        return np.asarray(self._years_within(0, np.inf) @ self._measured)

    @cached_property
    def _growth(self) -> Floats:
        """Interval x area, yearly: of all residents if possible, or else of the Japanese."""
        times = self.registers.times
        dip = [in_transit(day) for day in self.registers.days]
        everyone, japanese = np.log(np.maximum(self.registers.totals, 1)) + np.c_[dip]
        with_foreign = japanese + _bridged(everyone - japanese, times)
        everyone = np.where(np.isnan(everyone), with_foreign, everyone)
        of_all, of_japanese = (np.diff(_bridged(x, times), axis=0) for x in (everyone, japanese))
        growth = np.where(np.isnan(of_all), of_japanese, of_all) / np.diff(times)[:, None]
        return np.where(self._people > 0, growth, np.nan)

    @property
    def _by_census(self) -> bool:
        return not self.registers.is_base

    @cached_property
    def _measured(self) -> Floats:
        return np.isfinite(self._growth).astype(float)

    @cached_property
    def _last_measured(self) -> float:
        return float(max(self.registers.times[1:][self._measured.any(axis=1)], default=0))

    @cached_property
    def _people(self) -> Floats:
        return self.path.at(self.base).totals()

    @cached_property
    def _largeness(self) -> Floats:
        return self._people / (self._people + SMALL)

    @cached_property
    def _path_growth(self) -> Floats:
        """Yearly, from each of the path's years to the next."""
        totals, spans = np.log(self.path.totals() + 1), np.diff(self.path.years)[:, None]
        return np.asarray(np.diff(totals, axis=0) / spans)

    @cached_property
    def _natural_growth(self) -> Floats:
        """Yearly, in the step from each of the path's years, at Japan's rates."""
        ages, counts = self.path.ages, self.path.counts
        rates = national_rates(ages, np.array(self.path.years) + STEP / 2)
        later = advance(counts, rates[..., 1:])
        later[..., 0] = rates[..., 0] * mothers(later, ages)
        growth = log_ratio(later.sum(axis=(2, 3)), self.path.totals(), 1) / STEP
        at_base = growth[self.path.years.index(self.base)]
        return np.where(self.path.totals() > 0, growth, at_base)

    @cached_property
    def _census_gap(self) -> Floats:
        """The register's growth less the census's, in the last period: partly census noise."""
        row = self.path.years.index(self.base) - 1
        gaps = np.nan_to_num(self._growth - self._path_growth[row])
        counted = self.path.totals()[row] > 0
        return limited(self._years_within(-STEP, 0) @ gaps * counted, GAP_LIMIT) * self._by_census

    @cached_property
    def _level(self) -> Floats:
        """The newest count against the path, for the years up to it that were not measured.

        It is taken at the ages where a census and a register agree best, and foreigners are few.
        """
        registers = self.registers
        days = np.flatnonzero(registers.has_ages & (registers.times > 0) & (registers.times < 6))
        if not len(days):
            return np.zeros(len(self._people))
        time, ages = registers.times[days[-1]], registers.ages
        settled = np.r_[between(ages, 0, 15), between(ages, 40, ages.top + 1)]
        path = total(self.path.regrouped(ages).counts[..., settled])[..., 0, 0]
        counted = registers.counts[days[-1]][..., settled].sum(axis=(1, 2))
        level = np.nan_to_num(log_ratio(counted, self._at(np.array([time]), path)[0], 50))
        return np.asarray(limited(level, GAP_LIMIT) * np.maximum(time - self.years_known, 0) / STEP)

    @cached_property
    def _homes(self) -> Rows:
        homes = [area.parent or area.prefecture or "" for area in self.path.areas]
        return np.unique(homes, return_inverse=True)[1]

    def _mean(self, values: Floats, memory: float) -> Floats:
        """Over the intervals, the latest counting most. A series that stopped long ago fades."""
        times, spans = self.registers.times, np.diff(self.registers.times)
        last = self._last_measured
        weights = memory * np.diff(np.exp(np.minimum(times - last, 0) / memory))
        weights *= np.where(abs(spans - spans.round()) < 0.1, 1, PART_YEAR)
        mean = (weights @ values) / (weights @ self._measured + PRIOR_YEARS)
        return np.asarray(mean * np.exp(min(last + 1, 0) / MEMORIES["recent"]))

    def _among_neighbours(self, values: Floats) -> Floats:
        """The mean of the other areas of the same prefecture or ward, or 0 if there are none."""
        rows, weights = self._homes, self._largeness * self.weight
        others, weight = (np.bincount(rows, x)[rows] - x for x in (weights * values, weights))
        return np.asarray(others / (weight + 1) * self.weight)

    def _years_within(self, start: float, stop: float) -> Floats:
        return np.diff(np.clip(self.registers.times, start, stop))

    def _at(self, times: Floats, by_year: Floats) -> Floats:
        """Figures for each of the path's years, on a straight line to these times."""
        known = np.array(self.path.years) - self.base
        return np.array([np.interp(times, known, row) for row in np.eye(len(known))]).T @ by_year


def _bridged(values: Floats, times: Floats) -> Floats:
    """Day x area, with each missing value between two known ones on a straight line."""
    days, known = np.arange(len(times))[:, None], np.isfinite(values)
    before = np.maximum.accumulate(np.where(known, days, 0))
    after = np.minimum.accumulate(np.where(known, days, len(times) - 1)[::-1])[::-1]
    first, last = (np.take_along_axis(values, rows, axis=0) for rows in (before, after))
    part = divide(times[:, None] - times[before], times[after] - times[before], 0)
    return first + part * (last - first)
