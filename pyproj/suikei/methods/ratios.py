"""Rates read off populations one step apart. The last two axes are sex and age."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from suikei.methods.cohort import cohorts, women
from suikei.model.assumptions import Assumptions
from suikei.model.population import FEMALE, MALE, Floats, PopulationSeries

SEX_RATIO_AT_BIRTH = 105.5


def divide(top: ArrayLike, bottom: ArrayLike, otherwise: ArrayLike = np.nan) -> Floats:
    """The quotient, or `otherwise` where the divisor is zero."""
    out = np.empty(np.broadcast_shapes(np.shape(top), np.shape(bottom), np.shape(otherwise)))
    out[...] = otherwise
    np.divide(top, bottom, out=out, where=np.not_equal(bottom, 0))
    return out


def change_ratios(start: Floats, end: Floats, otherwise: ArrayLike = np.nan) -> Floats:
    """コーホート変化率 for each transition, or `otherwise` for an empty cohort."""
    return divide(end[..., 1:], cohorts(start), otherwise)


def child_woman_ratios(counts: Floats, mothers: slice, otherwise: ArrayLike = np.nan) -> Floats:
    return divide(counts[..., 0].sum(axis=-1), women(counts, mothers), otherwise)


def sex_ratios(counts: Floats, otherwise: ArrayLike = SEX_RATIO_AT_BIRTH) -> Floats:
    """Males per 100 females in the youngest group."""
    return divide(100 * counts[..., MALE, 0], counts[..., FEMALE, 0], otherwise)


def with_open_group_split(counts: Floats, oldest: Floats) -> Floats:
    """The last group divided as `oldest` is; where that is empty, all go to its first age."""
    shares = divide(oldest, oldest.sum(axis=-1, keepdims=True), np.eye(oldest.shape[-1])[0])
    return np.concatenate([counts[..., :-1], counts[..., -1:] * shares], axis=-1)


def rates_behind(projection: PopulationSeries, near: Assumptions) -> Assumptions:
    """`near` with the migration and births that give this projection; survival is kept."""
    start, end = projection.counts[:-1], projection.counts[1:]
    mothers = projection.ages.span(near.mothers)
    return replace(
        near,
        migration=change_ratios(start, end, near.survival) - near.survival,
        child_woman_ratio=child_woman_ratios(end, mothers, near.child_woman_ratio),
        sex_ratio=sex_ratios(end, near.sex_ratio),
    )
