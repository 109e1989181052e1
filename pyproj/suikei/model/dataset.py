"""Everything that a set of files holds, and the questions that studies ask of it."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Literal

import numpy as np

from suikei.model import places
from suikei.model.ages import USUAL_TOP
from suikei.model.areas import Area, find_area, municipal_code
from suikei.model.assumptions import Assumptions
from suikei.model.errors import InputError, Place, listing
from suikei.model.flows import Flows, OriginDestination
from suikei.model.history import History, history_of, joined_history
from suikei.model.indicators import Indicator
from suikei.model.places import Group, codes_of, name_key
from suikei.model.population import Floats, PopulationSeries
from suikei.model.records import AreaChange, Kind, Record, Source, Totals
from suikei.model.vital import Dynamics, Fertility, LifeTable, TotalFertility

Scope = Literal["finest", "municipality", "prefecture"]
_DEPTHS = ("nation", "prefecture", "municipality", "ward", "town")
# A record this much older than the newest is left out rather than let it lower the top age.
_DISTANT_YEARS = 25


@dataclass(frozen=True, eq=False)
class Projection:
    """Someone else's projection, a record for each year from its base."""

    source: Source
    records: tuple[Record, ...]

    def history(self, areas: Sequence[Area] | None = None) -> History:
        return history_of(areas or self.records[0].population.areas, self.records)

    def covers(self, areas: Sequence[Area]) -> bool:
        with suppress(InputError):
            return bool(history_of(areas, self.records[-1:]).known.all())
        return False


@dataclass(frozen=True, eq=False)
class Dataset:
    """`lacking` holds, for each file that gives no population by age, the message that says why.

    `foreign` and `foreign_dynamics` count foreign residents alone, where a file gives them apart.
    Their totals are among the `indicators`, also where the file has no ages for them.
    """

    observed: tuple[Record, ...] = ()
    projections: tuple[Projection, ...] = ()
    assumptions: tuple[Assumptions, ...] = ()
    totals: tuple[Totals, ...] = ()
    life_tables: tuple[LifeTable, ...] = ()
    fertility: tuple[Fertility, ...] = ()
    total_fertility: tuple[TotalFertility, ...] = ()
    flows: tuple[Flows, ...] = ()
    od: tuple[OriginDestination, ...] = ()
    dynamics: tuple[Dynamics, ...] = ()
    foreign: tuple[Record, ...] = ()
    foreign_dynamics: tuple[Dynamics, ...] = ()
    indicators: tuple[Indicator, ...] = ()
    changes: tuple[AreaChange, ...] = ()
    groups: tuple[Group, ...] = ()
    lacking: tuple[tuple[str, Place], ...] = ()
    notes: tuple[str, ...] = ()

    def find(self, query: str) -> Area:
        """An area by name or code, a named group, or a new one written 東葛=柏市+流山市."""
        wanted = name_key(query)
        if wanted in (*places.TOKYO_WARDS_NAMES, places.TOKYO_WARDS.code):
            return places.TOKYO_WARDS
        for group in self.groups:
            if name_key(group.name) == wanted:
                return self._group(group.name, group.members)
        try:
            return self._find_listed(query)
        except InputError:
            name, _, sum_ = query.replace("＝", "=").rpartition("=")
            members = [member for member in re.split("[+＋]", sum_) if member.strip()]
            if len(members) < 2:
                raise
            return self._group(name.strip() or sum_, members)

    def areas(
        self,
        level: Scope = "finest",
        within: Area | None = None,
        until: int | None = None,
    ) -> tuple[Area, ...]:
        """The areas of the latest year up to `until`; from a projection if nothing is observed."""
        records = self._counts(until)
        asked = [record for record in records if record.year == until]  # which would win anyway
        for candidates in (asked, records, [p.records[0] for p in self.projections]):
            found = {record: _areas(record, level, within) for record in candidates}
            if found := {record: areas for record, areas in found.items() if areas}:
                return found[max(found, key=lambda r: _detail(r, found[r], until))]
        if not (records or self.projections):
            raise self._nothing_observed(until)
        return ()

    def history(
        self,
        areas: Sequence[Area] | None = None,
        *,
        until: int | None = None,
        years: Iterable[int] | None = None,
        kind: Kind | None = None,
    ) -> History:
        """Observed populations up to `until`, in all years or in those of `years` that exist.

        Without `areas`, all the finest areas of the latest year. Census and register differ in
        whom they count, so only one is used: `kind`, or else the one that has most to give.
        """
        wanted = None if years is None else set(years)
        records = [
            record
            for record in self._counts(until or max(wanted or [0]) or None)
            if wanted is None or record.year in wanted
            if kind is None or _comparable(record.source.kind, kind)
        ]
        if not records:
            raise self._nothing_observed(max(wanted) if wanted else until)
        if wanted is None:
            records = _without_distant(records, areas)
        if areas is not None:
            return self._history_of(areas, records, until)
        latest = max(records, key=lambda r: _detail(r, r.population.areas, until))
        earlier = [r for r in records if r.year < latest.year]
        histories = [
            joined_history(latest, family, self.changes)
            for family in _families(earlier, latest.source.kind)
        ]
        return max(histories, key=lambda history: int(history.known.sum()))

    def projection(self, areas: Sequence[Area], *, base: int | None = None) -> Projection | None:
        """The newest projection that covers these areas, made from `base` or earlier."""
        made = [p for p in self.projections if base is None or p.records[0].year <= base]
        newest = sorted(made, key=lambda p: (p.records[0].year, p.records[-1].year), reverse=True)
        return next((projection for projection in newest if projection.covers(areas)), None)

    def timeline(self, areas: Sequence[Area], base: int) -> PopulationSeries:
        """Observed up to `base`, then a projection's years, or else the files' own later years."""
        projection = self.projection(areas, base=base) or self.projection(areas)
        if projection is None:
            last = max((r.year for r in self.observed if r.source.foresees), default=None)
            return _known_years(self.history(areas, until=last))
        parts = [projection.history(areas).series]
        with suppress(InputError):
            parts.append(_known_years(self.history(areas, until=base)))
        by_year = {year: part.at(year) for part in parts for year in part.years}
        return PopulationSeries.of(list(by_year.values()))

    def total_series(self, areas: Sequence[Area], base: int | None = None) -> Totals:
        """Observed totals of these areas, also from files that have no sex or age."""
        found = [totals.of(areas) for totals in self.totals if totals.source.kind != "projection"]
        with suppress(InputError):
            history = self.history(areas, years={record.year for record in self._counts(base)})
            counts = np.where(history.known, history.series.totals(), np.nan)
            found.append(Totals(history.sources[-1], tuple(areas), history.series.years, counts))
        found.sort(key=lambda totals: -np.isfinite(totals.counts).sum())
        if not (found and np.isfinite(found[0].counts).any()):
            raise InputError("dataset.no_population_for", areas=listing(areas))
        rows: dict[int, Floats] = {}
        for totals in found:
            if _comparable(totals.source.kind, found[0].source.kind):
                for year, row in zip(totals.years, totals.counts, strict=True):
                    rows[year] = np.where(np.isnan(rows.get(year, row)), row, rows.get(year, row))
        years = tuple(year for year in sorted(rows) if np.isfinite(rows[year]).any())
        return Totals(found[0].source, tuple(areas), years, np.array([rows[y] for y in years]))

    def _counts(self, until: int | None) -> list[Record]:
        """A table that runs into the future stands in only for a year that is asked for and that
        nothing else has. Where there is nothing else at all, its first year is the count."""
        counts = [record for record in self.observed if not record.source.foresees]
        if until is not None:
            records = counts if any(r.year == until for r in counts) else self.observed
            return [record for record in records if record.year <= until]
        first = min((record.year for record in self.observed), default=None)
        return counts or [record for record in self.observed if record.year == first]

    def _history_of(
        self, areas: Sequence[Area], records: Sequence[Record], until: int | None
    ) -> History:
        histories = []
        for family in _families(records):
            with suppress(InputError):
                histories.append(history_of(areas, family, self.changes))
        if not histories:
            raise InputError("dataset.no_population_for", areas=listing(areas))
        return max(
            histories,
            key=lambda h: (h.series.years[-1] == until, h.known[-1].sum(), h.known.sum()),
        )

    def _nothing_observed(self, year: int | None) -> InputError:
        if self.observed:
            years = listing(sorted({record.year for record in self.observed}), most=30)
            return InputError("model.year_missing", year=year, years=years)
        if self.lacking:
            return InputError(*self.lacking[0])
        return InputError("dataset.no_population")

    def _find_listed(self, query: str) -> Area:
        # Many towns are called what some municipality is called.
        try:
            return find_area(self._municipalities, query)
        except InputError as error:
            if error.key != "model.area_unknown":
                raise
        # A code that was replaced is found, but never offered beside the new one of that name.
        current = {area.code for area in self._municipalities} | {municipal_code(query)}
        listed = (area for _, area in self._listed.values())
        return find_area(
            [a for a in listed if a.code in current or not places.is_official(a.code)], query
        )

    def _group(self, name: str, queries: Iterable[str]) -> Group:
        members = {area.code: area for area in map(self._find_listed, queries)}
        for area in members.values():
            parent = area.parent
            while parent and parent not in members:
                parent = places.parent_code(parent)
            if parent:
                raise InputError("dataset.group_overlaps", inner=area, outer=members[parent])
        prefectures = {places.prefecture_of(area) for area in members.values()}
        prefecture = prefectures.pop() if len(prefectures) == 1 else None
        return Group(name, name, prefecture.code if prefecture else None, tuple(members))

    @cached_property
    def _listed(self) -> dict[str, tuple[int, Area]]:
        """Every area in the files, and those around them, with the last year that has each."""
        records = [*self.observed, *(projection.records[0] for projection in self.projections)]
        dated = [(record.year, list(record.areas.values())) for record in records]
        dated += [(totals.years[0], list(totals.areas)) for totals in self.totals]
        dated += [(rates.base_year, list(rates.areas)) for rates in self.assumptions]
        listed = {a.code: (y, a) for y, areas in sorted(dated, key=lambda d: d[0]) for a in areas}
        for code, year in {area.parent: year for year, area in listed.values()}.items():
            while code and code not in listed:
                area = places.STANDARD_AREAS.get(code) or Area(code, code, places.parent_code(code))
                listed[code], code = (year, area), area.parent
        return listed

    @cached_property
    def _municipalities(self) -> list[Area]:
        """And all larger areas. Of a municipality's old and new codes, only the new."""
        dated = [pair for code, pair in self._listed.items() if places.is_official(code)]
        newest = {area.full_name: year for year, area in sorted(dated, key=lambda pair: pair[0])}
        replaced = {c.old: c.new for c in self.changes if c.by_name and c.new in self._listed}
        return [
            area
            for year, area in dated
            if year == newest[area.full_name]
            if area.code not in replaced or self._listed[replaced[area.code]][1].name != area.name
        ]


def _areas(record: Record, level: str, within: Area | None) -> tuple[Area, ...]:
    if level == "finest":
        areas = record.population.areas
    else:
        listed = {**places.STANDARD_AREAS, **record.areas}
        for area in record.population.areas:
            if area.parent and area.parent not in listed and places.is_official(area.parent):
                listed[area.parent] = Area(area.parent, area.parent)
        areas = tuple(
            area
            for code, area in sorted(listed.items())
            if places.level(area) == level and code != places.TOKYO_WARDS.code
            if record.counts_of(code) is not None
        )
    if within is None:
        return areas
    outer = set(codes_of(within))
    return tuple(a for a in areas if outer.intersection((a.code, *record.ancestors(a.code))))


def depth_of(areas: Sequence[Area], level: Scope | None = None) -> int:
    """How finely these areas divide the nation, no finer than `level`. Wards count as cities."""
    depth = max(_DEPTHS.index(places.level(area)) for area in (areas[0], areas[-1]))
    depth = _DEPTHS.index("municipality") if _DEPTHS[depth] == "ward" else depth
    return min(depth, _DEPTHS.index(level)) if level and level != "finest" else depth


def _detail(record: Record, areas: Sequence[Area], until: int | None) -> tuple[int, ...]:
    """Orders records: the year asked for, then towns before larger areas, then the latest."""
    return record.year == until, depth_of(areas), record.year, record.source.imputed, len(areas)


def _comparable(one: Kind, other: Kind) -> bool:
    return {one, other} != {"census", "register"}


def _families(records: Sequence[Record], kind: Kind = "other") -> list[list[Record]]:
    """The sets of records that may stand in one series with a record of this kind."""
    present = {record.source.kind for record in records}
    kinds: list[Kind] = [kind]
    if kind not in ("census", "register") and {"census", "register"} <= present:
        kinds = ["census", "register"]
    return [[r for r in records if _comparable(r.source.kind, each)] for each in kinds]


def _without_distant(records: list[Record], areas: Sequence[Area] | None) -> list[Record]:
    code = codes_of(areas[0])[0] if areas else None
    holding = [r for r in records if not code or r.counts_of(code) is not None] or records
    recent = max(record.year for record in holding) - _DISTANT_YEARS
    best = {
        r.year: r.population.ages.top for r in sorted(holding, key=lambda r: r.population.ages.top)
    }
    top = min(USUAL_TOP, *(top for year, top in best.items() if year >= recent))
    return [r for r in records if r.year >= recent or r.population.ages.top >= top]


def _known_years(history: History) -> PopulationSeries:
    whole = np.asarray(history.known.all(axis=1))
    if not whole.any():
        raise InputError("dataset.no_population_for", areas=listing(history.series.areas))
    return history.series.in_years(compress(history.series.years, whole))
