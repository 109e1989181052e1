"""架空県 and its municipalities: invented people for the ready-made workbooks."""

import numpy as np

from suikei.methods.build_up import step
from suikei.methods.vital import life_table_survival, standard_fertility, standard_life_table
from suikei.model.ages import Ages
from suikei.model.areas import Area
from suikei.model.population import PopulationSeries

PREFECTURE = Area("架空県", "架空県")
_AGES, _YEARS = Ages(1, 100), tuple(range(1990, 2041))
# Years run beforehand, so that the areas no longer share one age structure.
_RUN_IN = 40
_COUNT = 40


def every_year() -> PopulationSeries:
    """Single years of age in 1990-2040. The first area is 架空市; the larger draw the young."""
    # RandomState's stream is frozen, so the templates stay the same under any numpy.
    random = np.random.RandomState(1)
    sizes = np.geomspace(1500, 25, _COUNT)[:, None, None]
    pull = np.linspace(0.02, -0.06, _COUNT)[:, None, None]
    age = np.array(_AGES.lower_bounds)
    young, families = np.exp(-(((age - 21) / 4) ** 2)), np.exp(-(((age - 33) / 6) ** 2)) + (age < 7)
    survival = life_table_survival(standard_life_table(), _AGES)
    fertility = 1.25 * standard_fertility().rates_in(_AGES)
    counts = [np.round(sizes * np.cumprod(survival, axis=-1) * np.exp(-(((age - 30) / 52) ** 2)))]
    housing = np.zeros(sizes.shape)
    for _ in range(_RUN_IN + len(_YEARS) - 1):
        housing = 0.8 * housing + random.normal(0, 0.004, sizes.shape)
        chance = random.normal(0, 0.15, counts[0].shape) / np.sqrt(counts[-1] + 1)
        migration = pull * young + housing * families + chance
        counts.append(np.round(step(counts[-1], survival, migration, fertility, 1)))
    names = ["架空市", *(f"架空{n}{'市' if n < 12 else '町'}" for n in range(2, _COUNT + 1))]
    areas = tuple(Area(name, name, PREFECTURE.code) for name in names)
    return PopulationSeries(areas, _AGES, np.array(counts[_RUN_IN:]), _YEARS)


def censuses() -> PopulationSeries:
    """Every fifth year, in five-year groups."""
    return every_year().in_years(_YEARS[::5]).regrouped(Ages(5, 90))
