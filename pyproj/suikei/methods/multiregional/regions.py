"""A closed set of regions, in which one region's arrivals are the others' departures."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from suikei.messages import t
from suikei.methods.control import Rows, control_in, sum_by_holder
from suikei.methods.ratios import divide
from suikei.model.ages import Ages, shared_ages
from suikei.model.areas import PREFECTURES, Area
from suikei.model.errors import InputError, listing
from suikei.model.flows import Flows, OriginDestination
from suikei.model.population import Floats, Population, PopulationSeries, sex_labels

REST = "rest"
# Margins may differ by this share of all moves, as rounding and unknown ages make them.
MARGIN_TOLERANCE = 0.01


@dataclass(frozen=True, eq=False)
class Regions:
    """`arrivals` and `departures` are one year's, region x sex x `ages`, and their sums agree.

    `ages` are groups of the base's ages. `od` is origin x destination, where it is known.
    """

    base: Population
    ages: Ages
    arrivals: Floats
    departures: Floats
    od: Floats | None
    notes: tuple[str, ...]

    def by_base_age(self, values: Floats) -> Floats:
        """Every age of the base takes the value of the group that holds it."""
        return values[..., self.base.ages.rows_in(self.ages)]


def closed_regions(
    population: Population,
    flows: Flows,
    od: OriginDestination | None = None,
    control: PopulationSeries | None = None,
    only: Sequence[Area] = (),
) -> Regions:
    """The areas that have both people and flows (or `only` these), and one region for the rest."""
    rows = _holders(population.areas, flows.areas)
    kept = sorted(set(rows[rows >= 0].tolist()))
    if only:
        kept = sorted({kept[row] for row in rows_of(only, [flows.areas[row] for row in kept])})
    if not kept:
        raise InputError("regions.no_common_area", areas=listing(flows.areas, most=5))
    by_name = {area.name: area for area in population.areas}
    areas = tuple(_as_in(by_name, flows.areas[row]) for row in kept)
    counts = sum_by_holder(population.counts, rows, len(flows.areas))[kept]
    base = replace(population, areas=areas, counts=counts)
    base, rest = _rest(base, population, control)
    ages = shared_ages([base.ages, flows.ages])
    arrivals, departures = (
        Population(areas, flows.ages, moves[kept], base.year).regrouped(ages).counts
        for moves in (flows.arrivals, flows.departures)
    )
    among = _among([flows.areas[row] for row in kept], od)
    regions = Regions(base, ages, arrivals, departures, among, ())
    return _agreeing(regions if rest is None else _with_rest(regions, rest))


def rows_of(
    wanted: Sequence[Area], areas: Sequence[Area], key: str = "regions.no_flows_for"
) -> Rows:
    """Each wanted area's row among `areas`, or the error of this key."""
    rows = _same(wanted, areas)
    if (rows < 0).any():
        raise InputError(
            key, areas=listing(wanted[index] for index in np.flatnonzero(rows < 0).tolist())
        )
    return rows


def _as_in(by_name: dict[str, Area], area: Area) -> Area:
    return by_name.get(area.name, area) if area.code == area.name else area


def _same(areas: Sequence[Area], others: Sequence[Area]) -> Rows:
    """Each area's row among the others, or -1. A name serves where it is the only code."""
    position = {other.code: row for row, other in enumerate(others)}
    names = Counter(area.name for area in areas)
    for name in position.keys() & names:
        if names[name] > 1:
            raise InputError("regions.ambiguous_name", name=name)
    found = [position.get(area.code, position.get(area.name, -1)) for area in areas]
    return np.array(found, dtype=np.intp)


def _holders(areas: Sequence[Area], regions: Sequence[Area]) -> Rows:
    """As `_same`, but wards go to their city, and a nationwide set of areas to its prefectures."""
    position = {region.code: row for row, region in enumerate(regions)}
    nationwide = {area.prefecture for area in areas} >= set(PREFECTURES)
    rows = _same(areas, regions)
    for index in np.flatnonzero(rows < 0).tolist():
        area = areas[index]
        prefecture = f"{area.code[:2]}000"
        if area.parent in position and area.parent != prefecture:
            rows[index] = position[area.parent]
        elif nationwide:
            rows[index] = position.get(prefecture, -1)
    return rows


def _rest(
    base: Population, population: Population, control: PopulationSeries | None
) -> tuple[Population, Floats | None]:
    """The people outside the regions, sex x age; and the base, in ages that they share."""
    whole = population
    if control is not None:
        larger = control_in(control, [base.year]).at(base.year)
        if larger.counts.sum() > population.counts.sum() * (1 + MARGIN_TOLERANCE):
            ages = Ages(base.ages.width, shared_ages([base.ages, larger.ages]).top)
            base, whole = base.regrouped(ages), larger.regrouped(ages)
    rest = np.maximum(whole.counts.sum(axis=0) - base.counts.sum(axis=0), 0)
    return base, rest if rest.sum() >= 1 else None


def _among(areas: Sequence[Area], od: OriginDestination | None) -> Floats | None:
    if len(areas) == 1:
        return np.zeros((1, 1))
    if od is None:
        return None
    rows = rows_of(areas, od.areas, "regions.no_od_for")
    return od.moves[np.ix_(rows, rows)]


def _with_rest(regions: Regions, rest: Floats) -> Regions:
    """The rest sends whoever arrives from none of the regions, and takes whoever leaves for none.

    Moves among the regions have the mean sex and age profile of their arrivals and departures.
    """
    arrivals, departures, od = regions.arrivals, regions.departures, regions.od
    arriving, leaving = arrivals.sum(axis=0), departures.sum(axis=0)
    inside = np.zeros(arriving.shape)
    if od is not None:
        profile = divide(arriving + leaving, arriving.sum() + leaving.sum(), 0)
        inside = np.minimum(od.sum() * profile, np.minimum(arriving, leaving))
        to_rest = np.maximum(departures.sum(axis=(1, 2)) - od.sum(axis=1), 0)
        from_rest = np.maximum(arrivals.sum(axis=(1, 2)) - od.sum(axis=0), 0)
        od = np.vstack([np.column_stack([od, to_rest]), np.append(from_rest, 0)])
    base = replace(
        regions.base,
        areas=(*regions.base.areas, Area(REST, t("regions.rest"))),
        counts=np.concatenate([regions.base.counts, [rest]]),
    )
    return Regions(
        base,
        regions.ages,
        np.concatenate([arrivals, [leaving - inside]]),
        np.concatenate([departures, [arriving - inside]]),
        od,
        (t("regions.note_rest", people=rest.sum()),),
    )


def _agreeing(regions: Regions) -> Regions:
    """Arrivals scaled to departures in each sex and age, where they are near enough."""
    if len(regions.base.areas) < 2:
        raise InputError("regions.one_region")
    arriving, leaving = regions.arrivals.sum(axis=0), regions.departures.sum(axis=0)
    gaps = np.abs(arriving - leaving)
    notes = regions.notes
    if gaps.max() >= 0.5:
        sex, age = np.unravel_index(gaps.argmax(), gaps.shape)
        worst = t(
            "regions.margins",
            gap=gaps.sum(),
            cell=f"{sex_labels()[sex]} {regions.ages.groups[age].label}",
            arrivals=arriving[sex, age],
            departures=leaving[sex, age],
        )
        if gaps.sum() > MARGIN_TOLERANCE * leaving.sum():
            raise InputError("regions.margins_disagree", detail=worst)
        notes += (t("regions.note_margins", detail=worst),)
    # Where nobody arrived at all, the few leavers go where people of all ages went.
    overall = regions.arrivals.sum(axis=(1, 2), keepdims=True)
    shares = divide(regions.arrivals, arriving, divide(overall, overall.sum(), 0))
    od = regions.od
    if od is None and len(overall) == 2:
        od = np.fliplr(np.diag(regions.departures.sum(axis=(1, 2))))
    return replace(regions, arrivals=shares * leaving, od=od, notes=notes)
