"""Small fictitious histories for the cohort methods."""

import numpy as np

from suikei.model.ages import Ages
from suikei.model.areas import Area
from suikei.model.population import PopulationSeries
from suikei.writers.tidy import tidy_parts


def series(counts, years, width=5, names=None):
    """From year x area x sex x age, or year x area x age for two sexes alike."""
    counts = np.array(counts, dtype=float)
    if counts.ndim == 3:
        counts = np.stack([counts, counts], axis=2)
    names = names or [f"架空{n}市" for n in range(1, counts.shape[1] + 1)]
    ages = Ages(width, (counts.shape[-1] - 1) * width)
    return PopulationSeries(tuple(Area(name, name) for name in names), ages, counts, tuple(years))


def drifting(areas=6, years=(2005, 2010, 2015, 2020), width=5, top=90, seed=0, size=2000):
    """Areas whose cohorts survive and move with a little noise."""
    random = np.random.default_rng(seed)
    ages = np.arange(0, top + 1, width)
    surviving = np.exp(-((ages / 88) ** 7))
    counts = [size * random.uniform(0.3, 2, (areas, 1, 1)) * surviving * np.ones((2, 1))]
    for _ in years[1:]:
        end = np.empty_like(counts[-1])
        end[..., 0] = counts[-1][..., 0]
        end[..., 1:] = counts[-1][..., :-1] * surviving[1:] / surviving[:-1]
        counts.append(end * random.lognormal(0, 0.01 * width, end.shape))
    return series(np.round(counts), years, width)


def as_parent(history, last, growth=0.98, name="架空県"):
    """The areas' sum, going on to `last` by this factor a step."""
    total = history.combined(Area(name, name))
    later = history.ages.years_between(history.years[-1], last)[1:]
    future = [total.counts[-1] * growth**step for step in range(1, len(later) + 1)]
    return series([*total.counts, *future], history.years + later, history.ages.width, [name])


def tidy_csv(populations):
    return b"".join(tidy_parts(populations))
