"""Each model's rates, from one year's flows and the base population."""

import numpy as np

from suikei.messages import t
from suikei.methods.cohort import cohorts
from suikei.methods.multiregional.moves import Compounded, Moves, OdPool, Pool, Rogers
from suikei.methods.multiregional.proportional_fitting import Destinations, fit_destinations
from suikei.methods.multiregional.regions import MARGIN_TOLERANCE, Regions
from suikei.methods.ratios import divide
from suikei.model.errors import InputError, listing
from suikei.model.population import Floats, sex_labels

Notes = tuple[str, ...]


def rogers(regions: Regions) -> tuple[Moves, Notes]:
    od, notes = _od(regions)
    fitted, unmatched = fit_destinations(od, regions.departures, regions.arrivals)
    if (gaps := np.abs(unmatched)).max() >= 0.5:
        row, sex, age = np.unravel_index(gaps.argmax(), gaps.shape)
        cell = (
            f"{regions.base.areas[row].name} {sex_labels()[sex]} {regions.ages.groups[age].label}"
        )
        misplaced = gaps.sum() / 2
        if misplaced > MARGIN_TOLERANCE * regions.departures.sum():
            raise InputError("regions.not_converged", moves=misplaced, cell=cell)
        notes += (t("regions.note_not_converged", moves=misplaced, cell=cell),)
    yearly = Rogers(_leaving(regions), Destinations(fitted.seed, regions.by_base_age(fitted.pull)))
    width = regions.base.ages.width
    return yearly if width == 1 else Compounded.of(yearly, width), notes


def pool(regions: Regions) -> Pool:
    base = regions.base
    yearly = Pool(_leaving(regions), _shares(regions.by_base_age(regions.arrivals)))
    if base.ages.width == 1:
        return yearly
    step = Compounded.of(yearly, base.ages.width)
    # The youngest group stands in for the births. A trace leaves no cohort empty.
    entering = np.concatenate([base.counts[..., :1], cohorts(base.counts)], axis=-1) + 1e-9
    return Pool(step.leaving, _shares(step.arrivals(entering * step.leaving)))


def od_pool(regions: Regions) -> tuple[OdPool, Notes]:
    od, notes = _od(regions)
    simple = pool(regions)
    return OdPool(simple.leaving, simple.shares, od, regions.base.totals()), notes


def _shares(arrivals: Floats) -> Floats:
    return divide(arrivals, arrivals.sum(axis=0), 1 / len(arrivals))


def _leaving(regions: Regions) -> Floats:
    """Departures a year over the base population, which they cannot exceed."""
    people = regions.base.regrouped(regions.ages).counts
    emptied = regions.departures.sum(axis=(1, 2)) > people.sum(axis=(1, 2))
    if emptied.any():
        names = listing(regions.base.areas[row] for row in np.flatnonzero(emptied))
        raise InputError("regions.more_leavers_than_people", areas=names)
    return regions.by_base_age(np.minimum(divide(regions.departures, people, 0), 1))


def _od(regions: Regions) -> tuple[Floats, Notes]:
    """The OD table, with a note if its margins are not those of the flows."""
    if (od := regions.od) is None:
        raise InputError("regions.no_od")
    leaving, arriving = regions.departures.sum(axis=(1, 2)), regions.arrivals.sum(axis=(1, 2))
    gaps = np.abs(od.sum(axis=1) - leaving) + np.abs(od.sum(axis=0) - arriving)
    if gaps.sum() <= 2 * MARGIN_TOLERANCE * leaving.sum():
        return od, ()
    worst = regions.base.areas[int(gaps.argmax())].name
    return od, (t("regions.note_od_margins", od=od.sum(), flows=leaving.sum(), area=worst),)
