"""The larger areas that a projection is held to: which holds which, and scaling to them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from suikei.messages import t
from suikei.methods.ratios import divide
from suikei.model import places
from suikei.model.ages import shared_ages
from suikei.model.areas import Area, names_where
from suikei.model.errors import InputError, listing
from suikei.model.population import Floats, PopulationSeries

Rows = NDArray[np.intp]

# Within the first gap at the base year the areas are the control, but for rounding and
# suppression. Within the second they are nearly all of it, or are counted another way.
FULL_COVER, NEARLY_FULL_COVER = 0.005, 0.05
# Areas that outgrow their control by this factor have among them some that run away.
FAR = 1.5


def holders(areas: Sequence[Area], control: Sequence[Area]) -> Rows:
    """For each area, the row of the smallest control area that holds it, or -1.

    A lone control area holds every area, unless official codes show otherwise.
    """
    position = {area.code: row for row, area in enumerate(control)}
    if list(position) == [places.NATION.code]:
        return np.zeros(len(areas), dtype=np.intp)
    lone = control[0] if len(control) == 1 else None

    @cache
    def around(prefix: str, parent: str | None) -> int:
        code = next((c[:5] for c in (prefix, parent) if c and places.is_official(c[:5])), None)
        official, codes = code is not None, [parent]
        while code:
            codes.append(code)
            code = places.parent_code(code)
        for code in (*codes, places.NATION.code):
            if code in position:
                return position[code]
        return 0 if lone and not (official and places.is_official(lone.code[:5])) else -1

    rows = [position.get(area.code, around(area.code[:5], area.parent)) for area in areas]
    return np.array(rows, dtype=np.intp)


def sum_by_holder(counts: Floats, rows: Rows, holder_count: int) -> Floats:
    """... x area x sex x age to ... x holder x sex x age. Areas at row -1 are left out."""
    if holder_count == 1 and not rows.any():
        return np.asarray(counts.sum(axis=-3, keepdims=True))
    sums = np.zeros((*counts.shape[:-3], holder_count, *counts.shape[-2:]))
    order = np.argsort(rows, kind="stable")
    present, starts = np.unique(rows[order], return_index=True)
    held = present >= 0
    for year in np.ndindex(counts.shape[:-3]):
        sums[year][present[held]] = np.add.reduceat(counts[year][order], starts)[held]
    return sums


def control_in(control: PopulationSeries, years: Sequence[int]) -> PopulationSeries:
    """The control in these years, on a straight line where one falls between two of its own."""
    outside = [year for year in years if not control.years[0] <= year <= control.years[-1]]
    if outside:
        raise InputError(
            "methods.control_years",
            years=listing(outside),
            first=control.years[0],
            last=control.years[-1],
        )
    place = np.interp(years, control.years, range(len(control.years)))
    before, after = np.floor(place).astype(int), np.ceil(place).astype(int)
    weight = (place - before)[:, None, None, None]
    counts = control.counts[before] * (1 - weight) + control.counts[after] * weight
    return replace(control, years=tuple(years), counts=counts)


def scale_to_control(
    projection: PopulationSeries, control: PopulationSeries
) -> tuple[PopulationSeries, tuple[str, ...]]:
    """Scale each year after the first, by sex and age, to the control areas that it covers.

    Gives the projection itself where it covers none, and notes that say what was done.
    """
    ages = shared_ages([projection.ages, control.ages])
    rows = holders(projection.areas, control.areas)
    # A control that starts after the base year is compared in the first year that it has.
    first = int(control.years[0] > projection.years[0])
    wanted = control_in(control, projection.years[first:])
    target = wanted.regrouped(ages).counts
    added = sum_by_holder(projection.counts[first:], rows, len(control.areas))
    sums = replace(wanted, ages=projection.ages, counts=added).regrouped(ages).counts
    cover = divide(sums[0].sum(axis=(1, 2)), target[0].sum(axis=(1, 2)), 0)
    whole = abs(cover - 1) <= (NEARLY_FULL_COVER if first else FULL_COVER)
    nearly = ~whole & (abs(cover - 1) <= NEARLY_FULL_COVER)
    notes = tuple(
        t(key, areas=names_where(control.areas, which, most=12))
        for key, which in (
            ("methods.scaled", whole),
            ("methods.scaled_in_proportion", nearly),
            ("methods.not_scaled", ~whole & ~nearly & (cover > 0)),
        )
        if which.any()
    )
    if not (whole | nearly).any():
        return projection, notes or (t("methods.control_unrelated"),)
    excess = divide(sums[-1].sum(axis=(1, 2)), target[-1].sum(axis=(1, 2)), 0) * (whole | nearly)
    if excess.max() > FAR:
        name, year = control.areas[excess.argmax()].name, projection.years[-1]
        notes += (t("methods.scaled_far", areas=name, year=year, times=excess.max()),)
    factors = divide(target * np.where(whole, 1, cover)[:, None, None], sums, 1)
    factors[:, ~(whole | nearly)] = 1
    groups = projection.ages.rows_in(ages)
    counts = projection.counts.copy()
    for people, by_holder in zip(counts[1:], factors[1 - first :, :, :, groups], strict=True):
        np.multiply(people, by_holder[rows], out=people, where=(rows >= 0)[:, None, None])
    return replace(projection, counts=counts), notes
