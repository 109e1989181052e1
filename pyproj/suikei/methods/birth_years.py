"""How unevenly Japan's birth years fill a five-year group, which its count alone does not show.

Those born in 1947-49 are half as many again as those born just before. Cut as if it were even, a
group around them is wrong by up to a tenth. Dates are years with a fraction.
"""

import datetime
from functools import cache

import numpy as np

from suikei.methods.ratios import divide
from suikei.methods.vital import standard_life_table
from suikei.model.ages import Ages
from suikei.model.population import Floats

# Relative sizes of the cohorts born in each year from October 1929: their people in the 2020
# census (総務省統計局) over the standard life table's. Earlier and later ones change smoothly.
FIRST_BORN = 1929.75
SIZES = (
    *(133, 141, 148, 152, 152, 161, 168, 167, 162, 151, 173, 188, 192, 186, 191, 155, 144),
    *(229, 240, 242, 219, 204, 192, 181, 170, 169, 163, 155, 158, 162, 159, 158, 160, 165),
    *(169, 179, 145, 186, 186, 190, 193, 199, 204, 208, 204, 193, 185, 176, 172, 165, 161),
)
CENSUS_DAY = 0.75
OLDEST, _MONTHS = 110, 12


def date_of(year: int, day: datetime.date | None) -> float:
    """A count of that year and, if it is not known, of the day of a census."""
    return year + ((day.timetuple().tm_yday - 1) / 365 if day else CENSUS_DAY)


@cache
def national(ages: Ages, date: float, shift: float = 0) -> Floats:
    """Japan's people in proportion, in groups that lie `shift` groups higher than `ages`."""
    age = (np.arange(OLDEST * _MONTHS) + 0.5) / _MONTHS
    cohort = np.clip(np.floor(date - age - FIRST_BORN), 0, len(SIZES) - 1).astype(int)
    alive = standard_life_table().person_years_in(Ages(1, OLDEST)).mean(axis=0)[:-1]
    younger = np.r_[0, np.cumsum(np.array(SIZES)[cohort] * alive[age.astype(int)])]
    bounds = np.r_[np.add(ages.lower_bounds, shift * ages.width), np.inf]
    below: Floats = np.interp(bounds * _MONTHS, np.arange(len(younger)), younger)
    return np.diff(below)


def resemblance(counts: Floats, ages: Ages, date: float) -> Floats:
    """From 0 to 1 for each area: how far its groups show the nation's peaks and troughs."""
    born = date - np.array(ages.lower_bounds[:-1]) - ages.width / 2
    uneven = (born > FIRST_BORN) & (born < FIRST_BORN + len(SIZES))
    usual, own = (
        np.diff(np.log(people[..., :-1][..., uneven] + 1), n=3, axis=-1)
        for people in (national(ages, date), counts.sum(axis=-2, keepdims=True))
    )
    # Half of the nation's unevenness is proof enough of a real place.
    return np.clip(2 * divide(own @ usual, usual @ usual, 0), 0, 1)[..., None]
