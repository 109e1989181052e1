"""An area's published figures other than its population by age, as tables for the review."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from suikei.messages import t
from suikei.model.areas import Area
from suikei.model.dataset import Dataset
from suikei.model.errors import listing
from suikei.model.indicators import Indicator, Item
from suikei.model.places import NATION, PARTS, codes_of, level, parent_code, prefecture_of
from suikei.model.population import Floats
from suikei.model.records import AreaChange, Source
from suikei.model.vision import PastFigures, Review
from suikei.model.vital import Dynamics
from suikei.studies.vision.conversion import year_of

_FERTILITY_YEARS, _PARTNERS = 45, 10
_FOREIGNERS_ENTERED = 2012
_SECTORS: tuple[Item, ...] = ("employed_primary", "employed_secondary", "employed_tertiary")

Rows = Sequence[Mapping[int, float]]


def published(data: Dataset, area: Area, as_of: datetime.date | None) -> Review:
    if as_of:
        data = replace(
            data,
            indicators=tuple(each for each in data.indicators if _day(each) <= as_of),
            flows=tuple(each for each in data.flows if (each.year or 0) < as_of.year),
            od=tuple(each for each in data.od if (each.year or 0) < as_of.year),
        )
    record = _record(data, area)
    households = {_end(events).year: row[-1] for events, row in record if row[-1] >= 0}
    sources = [events.source for events, row in record if row[-1] >= 0]
    return Review(
        dynamics=_dynamics(record),
        fertility=_fertility(data, area, as_of.year if as_of else datetime.MAXYEAR),
        foreign=_by_footing(data, area, "foreign_residents", {}, []),
        households=_by_footing(data, area, "households", households, sources),
        workers=_workers(data, area),
        moves_by_age=_moves_by_age(data, area),
        partners=_partners(data, area),
    )


def _day(indicator: Indicator) -> datetime.date:
    return indicator.date or datetime.date(indicator.year, 10, 1)


def _end(events: Dynamics) -> datetime.date:
    return events.date or datetime.date(events.year + 1, *((3, 31) if events.fiscal else (1, 1)))


def _table(
    rows: Rows, years: Iterable[int], sources: Iterable[Source], note: str = ""
) -> PastFigures:
    years = tuple(years)
    values = np.array([[row.get(year, np.nan) for year in years] for row in rows])
    return PastFigures(
        values,
        listing(dict.fromkeys(source.credit for source in sources), most=3),
        years,
        note=note,
    )


def _evenly(rows: Rows) -> range:
    """The fewest evenly spaced years that hold all of these. A lone year gets two before it."""
    years = sorted({year for row in rows for year in row})
    if len(years) == 1:
        return range(years[0] - 10, years[0] + 1, 5)
    return range(years[0], years[-1] + 1, math.gcd(*(year - years[0] for year in years)))


def _record(data: Dataset, area: Area) -> list[tuple[Dynamics, Floats]]:
    """Each year's rows of `Review.dynamics`, then its households. All residents come first."""
    years = {}
    for events in sorted(
        data.dynamics, key=lambda e: (e.year, not e.source.japanese_only, not e.fiscal)
    ):
        if rows := _rows_of(area, events, data.changes):
            flows = events.births, events.deaths, events.arrivals, events.departures
            other = events.change - (flows[0] - flows[1] + flows[2] - flows[3])
            columns = (*flows, other, events.population, events.households)
            years[events.year] = (
                events,
                np.array([np.nan if c is None else c[rows].sum() for c in columns]),
            )
    return list(years.values())


def _rows_of(area: Area, events: Dynamics, changes: Sequence[AreaChange]) -> list[int]:
    """The area on today's boundaries: with the municipalities that it has taken in since."""
    position = {each.code: row for row, each in enumerate(events.areas)}
    later = [change for change in changes if change.date and change.date > _end(events)]
    for codes in (codes_of(area), (area.code,)):
        parts = [[position[c] for c in _former(code, later) if c in position] for code in codes]
        if all(parts):
            return [row for part in parts for row in part]
    return []


def _former(code: str, changes: Sequence[AreaChange]) -> set[str]:
    heirs = defaultdict(set)
    for change in sorted(changes, key=lambda change: str(change.date), reverse=True):
        heirs[change.date, change.old].add(change.new)
    codes = {code}
    for (_, old), new in heirs.items():
        if parent_code(old) not in codes and all({c, parent_code(c)} & codes for c in new):
            codes.add(old)
    return codes


def _dynamics(record: Sequence[tuple[Dynamics, Floats]]) -> PastFigures | None:
    """With a column for every year between, and for the next, which staff can fill in."""
    if not record:
        return None
    rows = [{events.year: row[item] for events, row in record} for item in range(6)]
    fiscal = [events.year for events, _ in record if events.fiscal]
    japanese = [events.year for events, _ in record if events.source.japanese_only]
    note = t("vision_review.fiscal", year=max(fiscal)) if fiscal else ""
    note += t("vision_review.japanese_until", year=max(japanese)) if japanese else ""
    note += t("vision_review.foreigners_entered") * (_FOREIGNERS_ENTERED in rows[0])
    years = range(record[0][0].year, record[-1][0].year + 2)
    return _table(rows, years, (events.source for events, _ in record), note)


def _fertility(data: Dataset, area: Area, until: int) -> PastFigures | None:
    prefecture = prefecture_of(area) if level(area) != "prefecture" else None
    codes = (area.code, prefecture.code if prefecture else None, NATION.code)
    rows: list[dict[int, float]] = [{} for _ in codes]
    sources, note = [], ""
    for table in sorted(
        data.total_fertility, key=lambda table: (None not in table.years, -table.span)
    ):
        columns = {each.code: column for column, each in enumerate(table.areas)}
        for row, code in zip(rows, codes, strict=True):
            rates = table.rates[:, columns[code]].tolist() if code in columns else []
            for given, rate in zip(table.years, rates, strict=False):
                year = given or year_of(table, data.observed)
                if year and year <= until and rate > 0:
                    row[year] = rate
                    sources += [table.source] if table.source else []
                    if code == area.code and not given:
                        note = t("vision_review.undated", year=year)
                    elif code == area.code and table.span > 1:
                        note = t("vision_review.mean_of", span=table.span)
    if not (rows[0] or rows[-1]):
        return None
    years = sorted({year for row in rows for year in row})
    return _table(rows, (y for y in years if y >= years[-1] - _FERTILITY_YEARS), sources, note)


def _by_footing(
    data: Dataset, area: Area, item: Item, register: dict[int, float], sources: list[Source]
) -> PastFigures | None:
    rows = {"census": {}, "register": register}
    for each, value in _indicators(data, item, area):
        if each.source.kind in rows:
            rows[each.source.kind][each.year] = value
            sources = [*sources, each.source]
    both = list(rows.values())
    note = t("vision_review.footings") if all(both) else ""
    if any(source.japanese_only for source in sources):
        note += t("vision_review.foreign_households")
    return _table(both, _evenly(both), sources, note) if sources else None


def _workers(data: Dataset, area: Area) -> PastFigures | None:
    found = [list(_indicators(data, item, area)) for item in _SECTORS]
    rows = [{each.year: value for each, value in sector} for sector in found]
    return _table(rows, _evenly(rows), (e.source for e, _ in found[0])) if all(found) else None


def _indicators(data: Dataset, item: Item, area: Area) -> Iterator[tuple[Indicator, float]]:
    """With the area's figure: its own, or else the sum of all its municipalities'."""
    for each in (each for each in data.indicators if each.item == item):
        if np.isnan(value := each.of(area)) and area.code in PARTS:
            parts = each.values[[parent_code(a.code) == area.code for a in each.areas]]
            value = parts.sum() if len(parts) == PARTS[area.code] else value
        if not np.isnan(value):
            yield each, float(value)


def _moves_by_age(data: Dataset, area: Area) -> PastFigures | None:
    for flows in sorted(data.flows, key=lambda f: (f.year or 0, not f.japanese_only), reverse=True):
        for row in (row for row, each in enumerate(flows.areas) if each.code == area.code):
            starts = range(0, len(flows.ages), max(1, 5 // flows.ages.width))
            moves = np.array([flows.arrivals[row], flows.departures[row]]).sum(axis=1)
            groups = flows.ages.up_to(max(5, flows.ages.width), flows.ages.top).groups
            return PastFigures(
                np.add.reduceat(moves, starts, axis=1),
                "",
                names=tuple(group.label for group in groups),
                period=_period(flows.year),
                note=t("vision_review.japanese") * flows.japanese_only,
            )
    return None


def _partners(data: Dataset, area: Area) -> PastFigures | None:
    """The areas with which it exchanges the most people."""
    for od in sorted(data.od, key=lambda od: od.year or 0, reverse=True):
        for row in (row for row, each in enumerate(od.areas) if each.code == area.code):
            moves = np.array([od.moves[:, row], od.moves[row]])
            order = np.argsort(-moves.sum(axis=0), kind="stable").tolist()
            most = [other for other in order if other != row][:_PARTNERS]
            names = tuple(od.areas[other].name for other in most)
            note = t("vision_review.partners", count=len(most))
            return PastFigures(moves[:, most], "", names=names, period=_period(od.year), note=note)
    return None


def _period(year: int | None) -> str:
    return t("vision_report.year", year=year) if year else t("vision_review.one_year")
