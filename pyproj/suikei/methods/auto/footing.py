"""A past for a register that has too little of its own, from the censuses before it."""

from dataclasses import replace

import numpy as np

from suikei.methods.auto import levels
from suikei.methods.auto.learned import shipped
from suikei.methods.auto.oldest import split_oldest
from suikei.methods.auto.past import between
from suikei.methods.auto.register_ages import on_day
from suikei.methods.auto.register_growth import STEP
from suikei.methods.birth_years import date_of
from suikei.methods.cohort import total
from suikei.methods.ratios import divide
from suikei.methods.registers import Registers
from suikei.model.ages import shared_ages
from suikei.model.population import Population, PopulationSeries

# People added to both counts, so that a small group's ratio stays near that of all ages.
FEW = 20
# From the first age and under the second, people stay registered at home while they live away.
AWAY = (15, 30)


def past_from_censuses(
    count: Population, elapsed: float, censuses: PopulationSeries, registers: Registers | None
) -> PopulationSeries:
    """The register's `count`, `elapsed` years after the last census, and up to two steps before it.

    The censuses are projected to its day. In the earlier steps, the register is taken to have
    stood at the same ratio to them as it does then: by age at the ages `AWAY`, and otherwise by
    cohort, since there a difference is one in the cohort's size, and would turn into a false rate.
    """
    base = censuses.years[-1]
    years = censuses.ages.years_between(base, base + STEP * (int(elapsed // STEP) + 1))
    projection = levels.project(censuses, years, None, shipped(), registers).projection
    path = split_oldest(levels.path_of(censuses, years, projection.counts))
    steps = [back for back in (2, 1, 0) if elapsed - back * STEP > path.years[0] - base - 1]
    date = date_of(base, None)
    counts = np.array([on_day(path, base, date, elapsed - back * STEP) for back in steps])
    past = replace(path, counts=counts, years=tuple(count.year - back * STEP for back in steps))
    ages = shared_ages([count.ages, censuses.ages])
    past, counted = past.regrouped(ages), count.regrouped(ages).counts
    level = divide(total(counted), total(past.counts[-1]), 0)
    ratios = divide(counted + FEW * level, (past.counts[-1] + FEW) * level, 1)
    of_age, away, groups = np.ones(ratios.shape), between(ages, *AWAY), np.arange(len(ages))
    of_age[..., away] = ratios[..., away]
    earlier = [
        people * level * of_age * (ratios / of_age)[..., np.minimum(groups + back, groups[-1])]
        for people, back in zip(past.counts[:-1], steps, strict=False)
    ]
    return replace(past, counts=np.array([*earlier, counted]))
