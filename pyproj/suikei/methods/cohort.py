"""The cohort step that every method shares. The last two axes are always sex and age."""

import numpy as np

from suikei.model.population import FEMALE, Floats

# Few enough that a step's arrays stay in the processor's cache.
_AREAS_AT_A_TIME = 1000


def runs_of_areas(count: int) -> list[slice]:
    return [slice(first, first + _AREAS_AT_A_TIME) for first in range(0, count, _AREAS_AT_A_TIME)]


def cohorts(counts: Floats) -> Floats:
    """The people who enter each transition: the two oldest groups go on together."""
    entering = counts[..., :-1].copy()
    entering[..., -1] += counts[..., -1]
    return entering


def advance(counts: Floats, ratios: Floats) -> Floats:
    """Everyone one step older, times a ratio for each transition. The youngest group is empty."""
    older = np.zeros(counts.shape)
    np.multiply(counts[..., :-1], ratios, out=older[..., 1:])
    older[..., -1] += counts[..., -1] * ratios[..., -1]
    return older


def total(counts: Floats, span: slice = np.s_[:]) -> Floats:
    """Both sexes and these ages together, keeping the axes."""
    return np.asarray(np.einsum("...sa->...", counts[..., span]))[..., None, None]


def women(counts: Floats, mothers: slice) -> Floats:
    return np.asarray(counts[..., FEMALE, mothers].sum(axis=-1))


def split_by_sex(children: Floats, sex_ratio: Floats | float) -> Floats:
    """Boys and girls on a new last axis, from males per 100 females."""
    boys = children * sex_ratio / (sex_ratio + 100)
    return np.stack([boys, children - boys], axis=-1)
