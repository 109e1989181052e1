"""Survival from a life table, births from age-specific rates, and defaults for both."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from suikei.messages import t
from suikei.methods.cohort import cohorts
from suikei.methods.control import holders
from suikei.methods.ratios import divide
from suikei.model.ages import AgeRange, Ages
from suikei.model.areas import Area
from suikei.model.errors import listing
from suikei.model.places import NATION
from suikei.model.population import FEMALE, Floats, Population
from suikei.model.vital import Fertility, LifeTable

Table = TypeVar("Table", LifeTable, Fertility)

# Two Gompertz lines for each sex that meet at 70: the log death rate there, and the slopes below
# and above. They give the life expectancies at 0, 65 and 75 of 厚生労働省's 第23回生命表 (2020).
_LOG_RATE_AT_70 = ((-4.16512,), (-5.10577,))
_SLOPE_BELOW = ((0.089574,), (0.075374,))
_SLOPE_ABOVE = ((0.107578,), (0.129837,))
_INFANT_RATE = 0.0018
# The yearly fall in death rates that reaches the life expectancies IPSS (2023) assumes for 2070.
NATIONAL_IMPROVEMENT = 0.009
# Japan in 2020: the total fertility rate, and the mean and deviation of mothers' ages.
_TFR, _MEAN_AGE, _AGE_DEVIATION = 1.33, 31.6, 5.0


def standard_life_table() -> LifeTable:
    """Close to Japan's in 2020, for use where no table is given."""
    past_70 = np.arange(121) + 0.5 - 70
    rates = np.exp(past_70 * np.where(past_70 < 0, _SLOPE_BELOW, _SLOPE_ABOVE) + _LOG_RATE_AT_70)
    rates[:, 0] = _INFANT_RATE
    return LifeTable.from_death_probabilities(NATION, 2020, 1 - np.exp(-rates))


def standard_fertility() -> Fertility:
    """Close to Japan's in 2020: a normal curve, for use where no rates are given."""
    curve = np.exp(-0.5 * ((np.arange(15, 50) + 0.5 - _MEAN_AGE) / _AGE_DEVIATION) ** 2)
    return Fertility(NATION, 2020, AgeRange(15, 49), _TFR * curve / curve.sum())


def latest(tables: Sequence[Table], areas: Sequence[Area], year: int) -> list[Table | None]:
    """For each area, the newest table up to `year` of the smallest area that holds it."""
    known = [table for table in tables if (table.year or year) <= year]
    known.sort(key=lambda table: table.year or year)
    newest = list({table.area.code: table for table in known}.values())
    rows = holders(areas, [table.area for table in newest])
    return [newest[row] if row >= 0 else None for row in rows]


def survival_ratios(person_years: Floats, width: int) -> Floats:
    """濱's table 4: L(x+n) / L(x), and T(top) / T(top-n) for the open group.

    `person_years` is ... x age, for one birth. So is the result, by age at the step's end: its
    first entry is for the births, and the rest match `Ages.transitions`.
    """
    older = divide(person_years[..., 1:], cohorts(person_years), 0)
    return np.concatenate([person_years[..., :1] / width, older], axis=-1)


def life_table_survival(table: LifeTable, ages: Ages) -> Floats:
    """`survival_ratios` of a life table, sex x age."""
    return survival_ratios(table.person_years_in(ages), ages.width)


def period_survival(tables: Sequence[LifeTable], base: Population) -> tuple[Floats, str]:
    """Survival in the step up to the base year, and a note of its source.

    As in 大江, it is the mean of the tables at the step's two ends. The array is area x sex x age,
    with one row for all areas where no table is given.
    """
    areas = base.areas if tables else base.areas[:1]
    standard = standard_life_table()
    late = [table or standard for table in latest(tables, areas, base.year)]
    before = latest(tables, areas, base.year - base.ages.width)
    early = [table or other for table, other in zip(before, late, strict=True)]
    used = {table: life_table_survival(table, base.ages) for table in {*early, *late}}
    survival = np.array([(used[a] + used[b]) / 2 for a, b in zip(early, late, strict=True)])
    return survival, t("methods.life_tables", tables=_sources(used, standard))


def improved(survival: Floats, yearly_fall: float, years: Floats | float) -> Floats:
    """Survival after death rates have fallen by this fraction a year; `years` broadcasts."""
    return np.asarray(survival ** ((1 - yearly_fall) ** years))


def survival_in(
    table: LifeTable, ages: Ages, year: Floats | float, yearly_fall: float = NATIONAL_IMPROVEMENT
) -> Floats:
    """`life_table_survival` moved on from the table's year, if it has one; `year` broadcasts."""
    return improved(life_table_survival(table, ages), yearly_fall, year - (table.year or year))


def stationary_population(survival: Floats) -> Floats:
    """The people at each age, for one in the youngest group, from ... x transition."""
    living = np.cumprod(np.insert(survival, 0, 1, axis=-1), axis=-1)
    living[..., -1] /= np.maximum(1 - survival[..., -1], 0.01)
    return np.asarray(living, float)


def fertility_pattern(schedules: Sequence[Fertility], base: Population) -> tuple[Floats, str]:
    """Yearly rates that make a TFR of 1, and a note of their source.

    The array is area x age, with one row for all areas where no schedule is given.
    """
    standard = standard_fertility()
    areas = base.areas if schedules else base.areas[:1]
    chosen = [schedule or standard for schedule in latest(schedules, areas, base.year)]
    used = {
        schedule: divide(schedule.rates_in(base.ages), schedule.total, 0)
        for schedule in set(chosen)
    }
    note = t("methods.fertility_pattern", tables=_sources(used, standard))
    return np.array([used[schedule] for schedule in chosen]), note


def births(start: Floats, end: Floats, rates: Floats, width: int) -> Floats:
    """Births in one step, from yearly rates (... x age) and the mean of women at its two ends."""
    mean_women = (start[..., FEMALE, :] + end[..., FEMALE, :]) / 2
    return np.asarray(width * (mean_women * rates).sum(axis=-1))


def _sources(used: Iterable[Table], standard: Table) -> str:
    names = {
        t("methods.standard") if table is standard else f"{table.area.name} {table.year or ''}"
        for table in used
    }
    return listing(sorted(names), most=4)
