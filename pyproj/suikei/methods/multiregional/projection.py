"""Koike's projection equations, for any of the models of moves."""

from dataclasses import dataclass

import numpy as np

from suikei.methods.cohort import advance, split_by_sex
from suikei.methods.multiregional.moves import BIRTHS, Model, Moves, OdPool
from suikei.methods.ratios import SEX_RATIO_AT_BIRTH
from suikei.methods.vital import births, improved
from suikei.model.population import Floats, Population, PopulationSeries


@dataclass(frozen=True, eq=False)
class Vitals:
    """All that is not a move between the regions.

    `survival` is for the base year, and `settling` spreads one step's net immigrants; both are
    region x sex x age at the step's end. `fertility` (region x age), the fall in death rates and
    the number of net immigrants are yearly.
    """

    survival: Floats
    mortality_fall: float
    fertility: Floats
    international: float
    settling: Floats
    sex_ratio: float = SEX_RATIO_AT_BIRTH


@dataclass(frozen=True, eq=False)
class RegionalProjection:
    """`arrivals` and `departures` have the population's shape: those of the step to each year.

    Their base year is NaN.
    """

    population: PopulationSeries
    arrivals: Floats
    departures: Floats


def project(
    base: Population, years: tuple[int, ...], model: Model, vitals: Vitals
) -> RegionalProjection:
    """P(x+n, t+n) = P(x, t) (v - m) + arrivals, with the step's births in place of P for age 0."""
    width = base.ages.width
    immigrants = width * vitals.international * vitals.settling
    figures = np.empty((3, len(years), *base.counts.shape))
    counts, arrivals, departures = figures
    counts[0], arrivals[0], departures[0] = base.counts, np.nan, np.nan
    for period, start in enumerate(counts[:-1]):
        moves = model.given(start.sum(axis=(1, 2))) if isinstance(model, OdPool) else model
        survival = improved(vitals.survival, vitals.mortality_fall, (period + 0.5) * width)
        later = figures[:, period + 1]
        # Births need the women at the end of the step, so everyone else goes first.
        _step(advance(start, np.ones(1)), survival, moves, immigrants, later)
        born = split_by_sex(births(start, later[0], vitals.fertility, width), vitals.sex_ratio)
        _step(
            born[..., None], survival[BIRTHS], moves.of_births(), immigrants[BIRTHS], later[BIRTHS]
        )
    series = PopulationSeries(base.areas, base.ages, counts, years)
    return RegionalProjection(series, arrivals, departures)


def _step(
    entering: Floats, survival: Floats, moves: Moves, immigrants: Floats, out: Floats
) -> None:
    """Fills in the population, arrivals and departures. No more people leave than survive."""
    end, arrivals, departures = out
    np.minimum(moves.leaving, survival, out=departures)
    departures *= entering
    arrivals[...] = moves.arrivals(departures)
    np.multiply(entering, survival, out=end)
    end -= departures
    end += arrivals
    end += immigrants
    np.maximum(end, 0, out=end)
