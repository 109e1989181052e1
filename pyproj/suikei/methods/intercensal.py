"""The population on a day when nobody counted it, from two counts at any interval.

Each cohort is followed from one count to the other. Its change is divided over the ages that it
passed through as all the cohorts together suggest, so that a town's students still arrive at 18
and leave at 22. The last two axes are sex and age.
"""

import datetime

import numpy as np

from suikei.methods import birth_years
from suikei.methods.cohort import total
from suikei.methods.ratios import divide
from suikei.methods.vital import standard_life_table
from suikei.model.ages import Ages
from suikei.model.population import Flags, Floats, PopulationSeries

# The spread of net migration rates at these ages, against that of children.
MOBILITY = {0: 1, 13: 1, 18: 5, 25: 5, 35: 1, 50: 0.6, 75: 0.6, 90: 2}
# Variances, against that of one age's own rate: of a rate that all ages share, and one that
# those within `NEARBY` years do; of what befalls one cohort alone; and of cutting a group in two.
LEVEL, SHARED, NEARBY, CHANCE, CUT = 1000, 1, 30, 1, 8
# People added to a cohort before its logarithm is taken, so that an empty one can be followed.
FEW = 3


def estimated(
    start: Floats, end: Floats, ages: Ages, date: float, gap: float, elapsed: float
) -> Floats:
    """The people `elapsed` years after `start`, which was counted on `date`, `gap` before `end`.

    A negative `elapsed` carries the same rates back. An area that is empty at either count stays
    empty. The open group, and any cohort that cannot be followed, is interpolated by age instead.
    """
    back, ahead = -elapsed / ages.width, (gap - elapsed) / ages.width
    before, after = _passed(ages, back), _passed(ages, ahead)
    first, last = (
        np.log(_cohorts_when_older(counts, shift, ages, day) * _life_table_ratio(ages, shift) + FEW)
        for counts, shift, day in ((start, back, date), (end, ahead, date + gap))
    )
    in_first, in_last = _in_closed_groups(ages, back), _in_closed_groups(ages, ahead)
    followed = in_first & in_last

    # The best linear estimate of each cohort's change between the day and its nearer count.
    from_first = in_first & ~(in_last & (elapsed > gap / 2))
    part, whole = np.where(from_first[:, None], before, after), (after - before)[followed]
    lasting, chance = _covariances(ages)
    own = np.eye(len(ages))[:, followed]
    with_whole = part @ lasting @ whole.T + own * ((part * chance) @ np.sign(whole).T)
    among_wholes = whole @ lasting @ whole.T + np.diag(whole @ chance)
    # Cohorts that are cut out of wider groups are known only roughly.
    among_wholes += np.eye(len(whole)) * CUT * sum(s % 1 * (1 - s % 1) for s in (back, ahead))
    change = (last - first)[..., followed] @ np.linalg.solve(among_wholes, with_whole.T)

    by_cohort = np.exp(np.where(from_first, first, last) - change) - FEW
    by_age = start + (end - start) * elapsed / gap
    people = np.where((in_first | in_last) & _in_closed_groups(ages, 0), by_cohort, by_age)
    counted = start.any(axis=(-2, -1), keepdims=True) & end.any(axis=(-2, -1), keepdims=True)
    return np.asarray(np.maximum(people, 0) * counted)


def in_year(series: PopulationSeries, year: float, day: datetime.date | None) -> Floats:
    """Along the cohorts between the series' own years, with each area's total on a straight line.

    `day` tells the time of year of the series.
    """
    row = int(np.clip(np.searchsorted(series.years, year) - 1, 0, len(series.years) - 2))
    (first, last), (start, end) = series.years[row : row + 2], series.counts[row : row + 2]
    part = (year - first) / (last - first)
    if min(abs(part), abs(part - 1)) < 0.001:
        return np.asarray(series.counts[row + round(part)])
    date, line = birth_years.date_of(first, day), start + part * (end - start)
    people = estimated(start, end, series.ages, date, last - first, year - first)
    return np.asarray(divide(people * total(line), total(people), line))


def _life_table_ratio(ages: Ages, shift: float) -> Floats:
    """Sex x age: each group's people in the standard life table, over those `shift` steps older."""
    by_year = standard_life_table().person_years_in(Ages(1, birth_years.OLDEST))[:, :-1]
    younger = np.pad(by_year.cumsum(axis=-1), ((0, 0), (1, 0)))

    def people(steps: float) -> Floats:
        bounds = (np.arange(len(ages) + 1) + steps) * ages.width
        return np.diff([np.interp(bounds, np.arange(len(row)), row) for row in younger])

    return divide(people(0), people(shift), 1)


def _passed(ages: Ages, shift: float) -> Floats:
    """Group x transition: how much of each a group passes in `shift` steps; negative if back."""
    ahead = np.arange(len(ages))[:, None] - np.arange(len(ages) - 1)
    return np.asarray(np.clip(ahead + shift, 0, 1) - np.clip(ahead, 0, 1))


def _in_closed_groups(ages: Ages, shift: float) -> Flags:
    """Whether each group, `shift` steps older, has been born and is under the top age."""
    position = (np.arange(len(ages)) + shift).round(6)
    return np.asarray((position >= 0) & (position <= len(ages) - 2))


def _cohorts_when_older(counts: Floats, shift: float, ages: Ages, date: float) -> Floats:
    """For each group, the people `shift` steps older, with the nation's uneven birth years."""
    people = _cut_on_slopes(counts, shift)
    if ages.width == 1:
        return people
    cut = _cut_on_slopes(birth_years.national(ages, date), shift)
    missed = divide(birth_years.national(ages, date, shift), cut, 1)
    missed[~_in_closed_groups(ages, shift)] = 1
    return np.asarray(people * (1 + (missed - 1) * birth_years.resemblance(counts, ages, date)))


def _cut_on_slopes(counts: Floats, shift: float) -> Floats:
    steps, part = divmod(round(shift, 6), 1)
    slope = np.zeros(counts.shape)
    if counts.shape[-1] > 2:
        slope[..., :-1] = np.gradient(counts[..., :-1], axis=-1)
    younger = counts * part - np.clip(slope, -2 * counts, 2 * counts) * part * (1 - part) / 2
    return np.roll(counts - younger + np.roll(younger, -1, axis=-1), -int(steps), axis=-1)


def _covariances(ages: Ages) -> tuple[Floats, Floats]:
    """Of the transitions' migration rates, and the variance of one cohort's own in each."""
    age = np.array(ages.lower_bounds[1:], dtype=float)
    spread = np.interp(age, list(MOBILITY), list(MOBILITY.values()))
    shared = SHARED * np.exp(-abs(age[:, None] - age) / NEARBY)
    return np.diag(spread**2) + shared + LEVEL, CHANCE * (5 / ages.width) ** 2 * spread
