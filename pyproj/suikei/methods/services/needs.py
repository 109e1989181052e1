"""People who need a service: a projection times rates by sex and age."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from suikei.methods import intercensal
from suikei.methods.ratios import divide
from suikei.model.ages import AgeRange
from suikei.model.population import FEMALE, MALE, Floats, PopulationSeries

# Single years of age up to here, and five-year groups from here to the top age.
SINGLE_YEARS, GROUPED, TOP_AGE = 20, 5, 90
CARE_LEVELS = ("support1", "support2", *(f"care{level}" for level in range(1, 6)))
OWN_NEEDS, OWN_BANDS = ("own_a", "own_b"), 6
PLAN_YEARS, FIRST_PLAN = 3, 2000
# Years before a plan that are kept, so that the last census and a trend can be typed.
YEARS_BEFORE_PLAN = 7


@dataclass(frozen=True)
class Band:
    """The people who share a rate. Without `sex`, both."""

    ages: AgeRange
    sex: int | None = None


@dataclass(frozen=True)
class Need:
    """A need of the user's own has no `bands`, since those are typed."""

    key: str
    bands: tuple[Band, ...] = ()
    levels: tuple[str, ...] = ()

    @property
    def shape(self) -> tuple[int, int]:
        """Of its counts: band x level."""
        return len(self.bands) or OWN_BANDS, len(self.levels) or 1


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the user typed for one need, by band, with NaN for blanks. `counts` is band x level.

    `rates` stand in for missing counts. A rate moves in a straight line to its target, or else on
    the trend from the earlier counts, and is held from the year `until`.
    """

    year: int
    counts: Floats
    rates: Floats
    earlier_year: int
    earlier_counts: Floats
    targets: Floats
    follows_trend: bool
    until: int


@dataclass(frozen=True, eq=False)
class Users:
    """`people` is year x district x level. The two parts add up to the change since the counts."""

    rates: Floats
    people: Floats
    population_part: Floats
    rate_part: Floats


def all_needs(top: int) -> tuple[Need, ...]:
    """Care's bands stand as in 介護保険事業状況報告, so that its table can be pasted."""

    def by_sex(groups: Sequence[AgeRange]) -> tuple[Band, ...]:
        return tuple(Band(ages, sex) for sex in (MALE, FEMALE) for ages in groups)

    def from_age(first: int, last: int) -> list[AgeRange]:
        closed = [AgeRange(age, age + GROUPED - 1) for age in range(first, last, GROUPED)]
        return [*closed, AgeRange(last)]

    elderly = from_age(65, top)
    return (
        Need("care", by_sex([*elderly, AgeRange(40, 64)]), CARE_LEVELS),
        Need("dementia", by_sex(elderly)),
        Need("childcare", tuple(Band(AgeRange(age, age)) for age in range(6))),
        Need("after_school", tuple(Band(AgeRange(age, age)) for age in range(6, 12))),
        Need("employed", by_sex(from_age(15, min(top, 85)))),
        *map(Need, OWN_NEEDS),
    )


def lower_bounds(top: int) -> list[int]:
    return [*range(SINGLE_YEARS), *range(SINGLE_YEARS, top + 1, GROUPED)]


def next_plan(year: int) -> int:
    """The first year of the care plan after the one that holds this year."""
    return year + PLAN_YEARS - (year - FIRST_PLAN) % PLAN_YEARS


def planning_years(plan: int, first: int, last: int) -> list[int]:
    """Of the years from `first` to `last`: each to the year after the plan, then every fifth."""
    start = max(first, min(plan, last) - YEARS_BEFORE_PLAN)
    return [y for y in range(start, last + 1) if y <= plan + PLAN_YEARS or y % GROUPED == 0]


def in_planning_groups(
    series: PopulationSeries, years: Sequence[int], day: datetime.date | None = None
) -> Floats:
    """Year x area x sex x group of `lower_bounds`. Wide groups are split evenly.

    `day` is that of the series' counts in the year, if they are not a census's.
    """
    width, top = series.ages.width, min(TOP_AGE, series.ages.top) // GROUPED * GROUPED
    counts = np.array([intercensal.in_year(series, year, day) for year in years])
    return np.add.reduceat(np.repeat(counts / width, width, axis=-1), lower_bounds(top), axis=-1)


def band_populations(people: Floats, bounds: Sequence[int], bands: Sequence[Band]) -> Floats:
    """The last two axes, sex and group, become one of bands."""
    members = np.zeros((len(bands), *people.shape[-2:]))
    for member, band in zip(members, bands, strict=True):
        last = np.inf if band.ages.last is None else band.ages.last
        sexes = slice(None) if band.sex is None else band.sex
        member[sexes] = [band.ages.first <= age <= last for age in bounds]
    return np.tensordot(people, members, axes=([-2, -1], [1, 2]))


def project(population: Floats, years: Sequence[int], evidence: Evidence) -> Users:
    """`population` is year x district x band. Every district has the whole area's rates."""
    whole, base = population.sum(axis=1), list(years).index(evidence.year)
    rates, counts = _rates(whole, years, evidence), np.nan_to_num(evidence.counts)
    usual_mix = divide(counts.sum(axis=0), counts.sum(), float(counts.shape[1] == 1))
    mix = divide(counts, counts.sum(axis=1, keepdims=True), usual_mix)
    return Users(
        rates,
        people=(population * rates[:, None]) @ mix,
        population_part=(whole - whole[base]) @ rates[base],
        rate_part=((rates - rates[base]) * whole).sum(axis=1),
    )


def _rates(population: Floats, years: Sequence[int], evidence: Evidence) -> Floats:
    """Year x band. They pass through both years' counts."""
    year, earlier_year = evidence.year, min(evidence.earlier_year, evidence.year)
    until, row = max(evidence.until, year), list(years).index
    counted = divide(np.nansum(evidence.counts, axis=1), population[row(year)], 0)
    latest = np.where(np.isnan(evidence.counts).all(axis=1), np.nan_to_num(evidence.rates), counted)
    earlier = divide(evidence.earlier_counts, population[row(earlier_year)])
    past_slope = np.nan_to_num(divide(latest - earlier, year - earlier_year, 0))
    to_target = divide(evidence.targets - latest, until - year, 0)
    slope = np.where(np.isnan(evidence.targets), past_slope * evidence.follows_trend, to_target)
    before, after = np.clip(years, earlier_year, year) - year, np.clip(years, year, until) - year
    return np.asarray(np.maximum(0, latest + np.outer(before, past_slope) + np.outer(after, slope)))
