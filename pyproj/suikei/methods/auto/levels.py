"""From the top down: the whole or the control, then municipalities, then their towns."""

from dataclasses import dataclass, replace

import numpy as np

from suikei.methods.auto import relative, single_area
from suikei.methods.auto.correction import corrected
from suikei.methods.auto.learned import (
    ANNUAL,
    CENSUS,
    MUNICIPALITIES,
    REGISTER,
    RURAL,
    SINGLE_AREA,
    TOWNS,
    URBAN,
    Learned,
)
from suikei.methods.auto.oldest import joined_oldest, split_oldest
from suikei.methods.auto.past import Past, exposure, mothers
from suikei.methods.auto.ranges import Situation
from suikei.methods.auto.register_growth import STEP, Surprises
from suikei.methods.auto.signals import Parents
from suikei.methods.control import NEARLY_FULL_COVER, Rows, control_in, holders
from suikei.methods.ratios import divide
from suikei.methods.registers import Registers
from suikei.methods.towns.inputs import parent_rows
from suikei.model.areas import Area
from suikei.model.population import Flags, Floats, Population, PopulationSeries

# Areas without official codes are towns if most of them are smaller than this.
LARGEST_TOWN = 10_000
# The towns of municipalities under the first size are rural, and from the second on urban.
CITY_SIZES = (50_000, 1_000_000)
_TOWNS_AT_A_TIME = 10_000


@dataclass(frozen=True, eq=False)
class Levels:
    """`ends` are of the periods that were used. `larger` are control areas that were followed.

    `learned_until` is the last year that any of the weights has seen. Where `registers` corrected
    the projection, `uncorrected` is what it would have been without them.
    """

    projection: PopulationSeries
    kind: str
    ends: tuple[int, ...]
    learned_until: int
    larger: tuple[Area, ...]
    situation: Situation
    registers: Registers | None = None
    uncorrected: PopulationSeries | None = None


def are_towns(base: Population) -> bool:
    if all(area.prefecture for area in base.areas):
        return sum(len(area.code) > 5 for area in base.areas) > len(base.areas) / 2
    return len(base.areas) > 1 and bool(np.median(base.totals()) < LARGEST_TOWN)


def project(
    history: PopulationSeries,
    years: tuple[int, ...],
    control: PopulationSeries | None,
    learned: Learned,
    registers: Registers | None = None,
) -> Levels:
    """The projection is not yet scaled to a control that the areas cover."""
    base, towns = years[0], are_towns(history.at(years[0]))
    detailed = split_oldest(history)
    past, editions = Past.of(detailed), [0]
    if registers and (registers.base != base or history.ages.width != STEP):
        registers = None

    def weights_of(kind: str) -> relative.Weights:
        weights = learned.known_in(kind if past.ages.width >= 5 else ANNUAL, base)
        editions.append(weights.year)
        return weights

    def as_given(counts: Floats) -> PopulationSeries:
        projection = replace(history, counts=joined_oldest(counts, history.ages), years=years)
        projection.counts[0] = history.counts[-1]
        return projection

    rows = parent_rows(history.areas, "city") if towns else np.arange(len(history.areas))
    cities = past.summed(rows) if towns else past
    larger: tuple[Area, ...] = ()
    if control and (parents := _in_control(cities, history, rows, control, years)):
        cities = cities.latest(len(parents.rates))
        counts = relative.project(cities, parents, weights_of(MUNICIPALITIES), parents.exhaustive)
        larger = tuple(control.areas[row] for row in np.unique(parents.rows))
    elif len(cities.base) > 1:
        together = np.zeros(len(cities.base), dtype=np.intp)
        combined = cities.summed(together)
        parents = Parents.of(combined, together, single_area.project(combined, years))
        counts = relative.project(cities, parents, weights_of(MUNICIPALITIES), parents.exhaustive)
    else:
        counts = single_area.project(cities, years)
    if towns:
        parents = Parents.of(past.summed(rows), rows, counts)
        classes = np.searchsorted(CITY_SIZES, cities.base.sum(axis=(1, 2)), side="right")[rows]
        # The nation's towns take much memory, so their oldest are kept apart only if needed.
        kept = detailed if registers else history
        counts = np.empty((len(years), *kept.counts.shape[1:]))
        for number in np.unique(classes):
            weights = weights_of((RURAL, TOWNS, URBAN)[number])
            for batch in _whole_cities(rows, classes == number):
                # Most towns fall short of their city, whose growth comes from a few unknown ones.
                own = past.of_areas(batch), parents.of_areas(batch)
                for run, people in relative.project_in_runs(*own, weights, add_up=False):
                    counts[:, batch[run]] = joined_oldest(people, kept.ages)
    kind = TOWNS if towns else MUNICIPALITIES if editions[1:] else SINGLE_AREA
    ends = (past if towns else cities).ends
    found = Levels(
        as_given(counts), kind, ends, max(editions), larger, Situation.of(past, towns=towns)
    )
    if registers is None:
        return found

    surprises = Surprises(path_of(detailed, years, counts), base, registers.select(history.areas))
    footing = (TOWNS if towns else REGISTER) if registers.is_base else CENSUS
    correction = learned.correction_in(footing, base)
    return replace(
        found,
        projection=as_given(corrected(surprises, correction, with_parent=kind != SINGLE_AREA)),
        learned_until=max(found.learned_until, correction.year),
        situation=Situation.of(past, surprises, towns=towns),
        registers=surprises.registers,
        uncorrected=found.projection,
    )


def path_of(history: PopulationSeries, years: tuple[int, ...], counts: Floats) -> PopulationSeries:
    """The last steps of the history, and then these counts from its last year on."""
    before = [year for year in history.years[:-1] if (years[0] - year) % STEP == 0][-2:]
    past = history.in_years(before or history.years[-2:-1])
    return replace(past, years=past.years + years, counts=np.concatenate([past.counts, counts]))


def _whole_cities(rows: Rows, chosen: Flags) -> list[Rows]:
    """The chosen towns, a few thousand at a time so that no large array is copied."""
    towns = np.flatnonzero(chosen)
    batches = (np.cumsum(np.bincount(rows[towns])) // _TOWNS_AT_A_TIME)[rows[towns]]
    return [towns[batches == batch] for batch in np.unique(batches)]


def _in_control(
    cities: Past,
    history: PopulationSeries,
    city_rows: Rows,
    control: PopulationSeries,
    years: tuple[int, ...],
) -> Parents | None:
    """The control as the parent, if the cities are only a part of it and it has their ages."""
    areas, ages, step = history.areas, cities.ages, cities.ages.width
    if step % control.ages.width or control.ages.top < history.ages.top:
        return None
    if control.years[0] > years[0]:
        return None
    rows = holders(areas, control.areas)[np.unique(city_rows, return_index=True)[1]]
    if (rows < 0).any():
        return None
    control = split_oldest(control.regrouped(history.ages))
    counts = control_in(control, years).counts
    if cities.base.sum() >= (1 - NEARLY_FULL_COVER) * counts[0, np.unique(rows)].sum():
        return None
    ends = [end for end in cities.ends if end - step >= control.years[0]]
    if ends:
        start, end = (control_in(control, [y - back for y in ends]).counts for back in (step, 0))
        return Parents(rows, divide(end, exposure(start, end, ages), 0), counts, exhaustive=False)
    # A projection with no past of its own: its first step, with the death rates of a step before.
    before, after = single_area.national_rates(
        ages, np.array([cities.ends[-1], years[1]], dtype=float)
    )
    rates = divide(counts[1] * before, exposure(counts[0], counts[1], ages) * after, 0)
    rates[..., 0] = divide(counts[0, ..., 0], mothers(counts[0], ages), 0)
    return Parents(rows, rates[None], counts, exhaustive=False)
