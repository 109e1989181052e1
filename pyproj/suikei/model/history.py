"""The same areas over several years, put together from records."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from weakref import WeakKeyDictionary

import numpy as np

from suikei.messages import t
from suikei.model.ages import shared_ages
from suikei.model.areas import Area, positions
from suikei.model.errors import InputError, listing
from suikei.model.places import (
    NATION,
    PREFECTURE_AREAS,
    STANDARD_AREAS,
    Group,
    codes_of,
    is_official,
    level,
    parent_code,
)
from suikei.model.population import SEXES, Flags, Floats, Population, PopulationSeries
from suikei.model.records import AreaChange, Record, Source
from suikei.model.succession import Heirs, successors

_SAME_SEASON = 31  # days
_LARGEST_AREAS = frozenset(area.code for area in (NATION, *PREFECTURE_AREAS))


@dataclass(frozen=True, eq=False)
class History:
    """`known` is year x area; counts are zero where it is false.

    `cautions` concern all areas, and `area_notes` name some.
    `members` gives the codes that were joined into each area that stands for several.
    `households` is by area in the last year, NaN where the file has none.
    `unmatched` are the areas of earlier years that became none of these.
    `records` gives, by year, the record that most of the areas come from.
    """

    series: PopulationSeries
    known: Flags
    sources: tuple[Source, ...]
    cautions: tuple[str, ...] = ()
    area_notes: tuple[str, ...] = ()
    members: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    households: Floats | None = None
    unmatched: tuple[Area, ...] = ()
    records: Mapping[int, Record] = field(default_factory=dict)

    @property
    def days(self) -> tuple[datetime.date, ...]:
        """The date of each year's count."""
        return tuple(self.records[year].day for year in self.series.years)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.area_notes, *self.cautions)

    def select(self, areas: Sequence[Area]) -> "History":
        rows = positions(areas, self.series.areas)
        households = None if self.households is None else self.households[rows]
        series = self.series.select(areas)
        return replace(self, series=series, known=self.known[:, rows], households=households)

    def complete(self) -> PopulationSeries:
        """Only the areas that are known in every year."""
        whole = np.asarray(self.known.all(axis=0))
        return self.series.select(list(compress(self.series.areas, whole)))


@dataclass(frozen=True, eq=False)
class _Layer:
    """What one record says of the wanted areas, and which of its own found no place."""

    record: Record
    counts: Floats
    known: Flags
    unmatched: list[Area]


@dataclass(frozen=True, eq=False)
class _Wanted:
    """The areas that are looked for in every record."""

    areas: Sequence[Area]

    @cached_property
    def has_towns(self) -> bool:
        return not all(is_official(code) for area in self.areas for code in codes_of(area))

    @cached_property
    def groups(self) -> set[str]:
        return {area.code for area in self.areas if isinstance(area, Group)}

    @cached_property
    def prefectures(self) -> list[Area]:
        """Those of its municipalities."""
        parents = {parent_code(area.code) or area.parent for area in self.areas}
        return sorted((home for home in PREFECTURE_AREAS if home.code in parents), key=str)


class _Succession:
    """What became of one record's areas by a later one. Studies ask this again and again."""

    def __init__(
        self, record: Record, latest: Record, changes: Sequence[AreaChange], towns: bool
    ) -> None:
        self.changes = changes
        earlier = record.year < latest.year
        self.heirs = successors(record, latest, changes, towns=towns) if earlier else {}
        # By code, the rows of the areas that it has taken in, each with the share that came.
        self.gains: dict[str, list[tuple[list[int], float]]] = defaultdict(list)
        self.abolished: dict[str, list[Area]] = {}
        for old, parts in self.heirs.items():
            outside = set(record.ancestors(old))
            for new, share in parts.items():
                for code in {new, *latest.ancestors(new)} - outside if share else ():
                    self.gains[code].append((record.rows_in(old), share or 0))


_Known = dict[tuple[bool, int], _Succession]
_SUCCESSIONS: WeakKeyDictionary[Record, WeakKeyDictionary[Record, _Known]] = WeakKeyDictionary()


def _succession(
    record: Record, latest: Record, changes: Sequence[AreaChange], towns: bool
) -> _Succession:
    known = _SUCCESSIONS.setdefault(record, WeakKeyDictionary()).setdefault(latest, {})
    key = towns, len(changes)  # a study asks in turn with and without the table
    if key not in known or known[key].changes != changes:
        known[key] = _Succession(record, latest, changes, towns)
    return known[key]


def history_of(
    areas: Sequence[Area], records: Sequence[Record], changes: Sequence[AreaChange] = ()
) -> History:
    """These areas, on the boundaries of the latest record that has any of them."""
    codes = {code for area in areas for code in codes_of(area)}
    holding = [r for r in records if any(r.counts_of(c) is not None for c in r.covered & codes)]
    if not holding:
        raise InputError("dataset.no_population_for", areas=listing(areas))
    latest = max(holding, key=lambda record: record.year)
    wanted = _Wanted(areas)
    # No municipality or town comes of a table of prefectures.
    useful = (r for r in records if r in holding or not r.covered.issubset(_LARGEST_AREAS))
    layers = [_pick(wanted, r, latest, changes) for r in useful if r.year <= latest.year]
    history = _stack(tuple(areas), layers)
    return replace(history, households=_households(latest, [codes_of(area) for area in areas]))


def counts_in(
    areas: Sequence[Area], record: Record, latest: Record, changes: Sequence[AreaChange]
) -> tuple[Floats, Flags, list[Area]]:
    """One record on the boundaries of another: counts, which are known, and what found no place."""
    layer = _pick(_Wanted(areas), record, latest, changes)
    return layer.counts, layer.known, layer.unmatched


def joined_history(
    latest: Record, earlier: Sequence[Record], changes: Sequence[AreaChange] = ()
) -> History:
    """Every area of `latest`. Towns that cannot be told apart in some year become one area."""
    records = [*earlier, latest]
    heirs = [_to_wards(r, latest, successors(r, latest, changes)) for r in records]
    unit_of = _units(records, heirs)
    rows = defaultdict(list)
    for row, area in enumerate(latest.population.areas):
        rows[unit_of.get(area.code, area.code)].append(row)
    own, sizes = latest.population.areas, latest.population.totals()
    areas = tuple(
        _named([own[r] for r in sorted(g, key=lambda r: -sizes[r])], latest) for g in rows.values()
    )
    position = {unit: index for index, unit in enumerate(rows)}
    members = defaultdict(list)
    for code, unit in unit_of.items():
        if unit in position:
            position[code] = position[unit]
            members[areas[position[unit]].code].append(code)
    layers = [_carry(areas, position, *pair) for pair in zip(records, heirs, strict=True)]
    history = _stack(areas, layers)
    joined = [area for area, group in zip(areas, rows.values(), strict=True) if len(group) > 1]
    notes = [t("dataset.joined", count=len(joined), areas=_listing(joined))] if joined else []
    return replace(
        history,
        area_notes=(*notes, *history.area_notes),
        members={code: tuple(sorted(codes)) for code, codes in members.items()},
        households=_households(latest, [[own[r].code for r in group] for group in rows.values()]),
    )


def _to_wards(record: Record, latest: Record, heirs: dict[str, Heirs]) -> dict[str, Heirs]:
    """A city that is whole in this record was split into the wards that the latest has."""
    for area in record.population.areas if record is not latest else ():
        codes = list(heirs.get(area.code, [area.code]))
        if len(codes) == 1 and is_official(codes[0]) and not codes[0].endswith("000"):
            wards = [latest.population.areas[row] for row in latest.rows_in(codes[0])]
            if len(wards) > 1 and level(wards[0]) == "ward":
                heirs[area.code] = dict.fromkeys(ward.code for ward in wards)
    return heirs


def _named(parts: Sequence[Area], record: Record) -> Area:
    """Joined areas go by the largest of them, or by their city if they are all its wards."""
    largest = parts[0]
    if len(parts) == 1:
        return largest
    city = STANDARD_AREAS.get(largest.parent or "")
    if city and {a.code for a in parts} == {
        record.population.areas[row].code for row in record.rows_in(city.code)
    }:
        return city
    return replace(largest, name=t("dataset.and_others", name=largest.name))


def _units(records: Sequence[Record], heirs: Sequence[dict[str, Heirs]]) -> dict[str, str]:
    """For each code that is tied to others, by suppression or a split, one code for them all."""
    unit: dict[str, list[str]] = {}

    def tie(codes: Iterable[str]) -> None:
        groups = {id(g): g for g in (unit.setdefault(code, [code]) for code in codes)}
        largest, *others = sorted(groups.values(), key=len, reverse=True)
        for group in others:
            largest += group
            unit.update(dict.fromkeys(group, largest))

    for record, found in zip(records, heirs, strict=True):
        for hidden, holder in record.merged.items():
            tie([hidden, *found.get(holder, [holder])])
        for parts in found.values():
            if None in parts.values() and not any(map(_is_municipality, parts)):
                tie(parts)
    return {code: group[0] for code, group in unit.items() if len(group) > 1}


def _is_municipality(code: str) -> bool:
    return is_official(code) and level(Area(code, code)) == "municipality"


def _carry(
    areas: Sequence[Area], position: Mapping[str, int], record: Record, heirs: dict[str, Heirs]
) -> _Layer:
    """Move each of the record's areas to the unit that it became."""
    moves: list[tuple[int, int, float]] = []
    unmatched = []
    for row, area in enumerate(record.population.areas):
        if area.code not in heirs and area.code in position:
            moves.append((row, position[area.code], 1.0))
            continue
        parts = heirs.get(area.code, {area.code: 1.0})
        targets = [_enclosing(code, position, record) for code in parts]
        if len(set(targets)) == 1 and targets[0] >= 0:
            moves.append((row, targets[0], 1.0))
        elif parts and min(targets) >= 0 and None not in parts.values():
            moves += [(row, to, s or 0) for to, s in zip(targets, parts.values(), strict=True)]
        else:
            unmatched.append(area)
    counts = np.zeros((len(areas), *record.population.counts.shape[1:]))
    known = np.zeros(len(areas), dtype=bool)
    if moves:
        rows, targets_, shares = map(np.array, zip(*moves, strict=True))
        np.add.at(counts, targets_, record.population.counts[rows] * shares[:, None, None])
        known[targets_] = True
    for index in np.flatnonzero(~known).tolist():
        if (own := record.counts_of(areas[index].code)) is not None and areas[
            index
        ].code not in heirs:
            counts[index], known[index] = own, True
    return _Layer(record, counts, known, unmatched)


def _enclosing(code: str, position: Mapping[str, int], record: Record) -> int:
    around = (code, *record.ancestors(code))
    return next((position[c] for c in around if c in position), -1)


def _pick(wanted: _Wanted, record: Record, latest: Record, changes: Sequence[AreaChange]) -> _Layer:
    """Each wanted area's own figures, with those of the areas that it has since taken in."""
    succession = _succession(record, latest, changes, wanted.has_towns)
    areas, people = wanted.areas, record.population.counts
    heirs, gains = succession.heirs, succession.gains

    def counts_of(code: str) -> Floats | None:
        own = None if code in heirs else record.counts_of(code)
        parts = [people[rows].sum(axis=0) * share for rows, share in gains.get(code, ())]
        parts += [] if own is None else [own]
        return sum(parts[1:], parts[0]) if parts else None

    counts = np.zeros((len(areas), len(SEXES), len(record.population.ages)))
    known = np.zeros(len(areas), dtype=bool)
    unchanged: dict[int, int] = {}  # nearly all areas, so they are copied at once
    changed, rows, covered = {*gains, *heirs, *wanted.groups}, record.rows, record.covered
    for index, area in enumerate(areas):
        if (code := area.code) not in changed:
            if code in rows:
                unchanged[index] = rows[code]
            elif code in covered and (own := record.counts_of(code)) is not None:
                counts[index], known[index] = own, True
            continue
        for codes in (codes_of(area), [area.code]):
            found = [part for part in map(counts_of, codes) if part is not None]
            if len(found) == len(codes):
                counts[index], known[index] = sum(found[1:], found[0]), True
                break
    counts[list(unchanged)], known[list(unchanged)] = people[list(unchanged.values())], True
    return _Layer(record, counts, known, _vanished(wanted, record, latest, succession))


def _vanished(
    wanted: _Wanted, record: Record, latest: Record, succession: _Succession
) -> list[Area]:
    """Municipalities since abolished, which a wanted one nearby may have absorbed."""
    if record.year == latest.year:
        return []
    heirs, abolished = succession.heirs, succession.abolished
    for code in (home.code for home in wanted.prefectures if home.code not in abolished):
        rows = record.rows_in(code) if latest.counts_of(code) is not None else ()
        abolished[code] = [
            area
            for area in map(record.population.areas.__getitem__, rows)
            if not (area.code in latest.areas or latest.rows_in(area.code))
            if _is_municipality(area.code)
            if area.code not in heirs or None in heirs[area.code].values()
        ]
    return [area for home in wanted.prefectures for area in abolished[home.code]]


def _stack(areas: tuple[Area, ...], layers: Sequence[_Layer]) -> History:
    """Where several records have a year, each area comes from the best that knows it."""
    ranked = sorted((layer for layer in layers if layer.known.any()), key=_rank)
    years = sorted({layer.record.year for layer in ranked})
    known = np.zeros((len(years), len(areas)), dtype=bool)
    used = []
    for layer in ranked:
        fresh = layer.known & ~known[years.index(layer.record.year)]
        if fresh.any():
            known[years.index(layer.record.year)] |= fresh
            used.append((layer, fresh))
    ages = shared_ages(layer.record.population.ages for layer, _ in used)
    counts = np.zeros((*known.shape, len(SEXES), len(ages)))
    cautions, area_notes = [], []
    for layer, fresh in used:
        year = layer.record.year
        population = Population(areas, layer.record.population.ages, layer.counts, year)
        counts[years.index(year), fresh] = population.regrouped(ages).counts[fresh]
        if lost := layer.unmatched:
            area_notes.append(
                t("dataset.unmatched", year=year, count=len(lost), areas=_listing(lost))
            )
    for year, flags in zip(years, known, strict=True):
        if absent := list(compress(areas, ~flags)):
            area_notes.append(
                t("dataset.absent", year=year, count=len(absent), areas=_listing(absent))
            )
    dates = sorted({date for layer, _ in used if (date := layer.record.population.date)})
    days = [date.timetuple().tm_yday for date in dates]
    if days and max(days) - min(days) > _SAME_SEASON:
        cautions.append(t("dataset.other_days", dates=listing(dates)))
    if (last := used[-1][0].record).source.foresees:
        cautions.append(t("dataset.foreseen", year=last.year, source=last.source.credit))
    sources = tuple(dict.fromkeys(layer.record.source for layer, _ in used))
    series = PopulationSeries(areas, ages, counts, tuple(years))
    unmatched = tuple(dict.fromkeys(area for layer, _ in used for area in layer.unmatched))
    records = {layer.record.year: layer.record for layer, _ in reversed(used)}
    notes = tuple(cautions), tuple(area_notes)
    return History(series, known, sources, *notes, unmatched=unmatched, records=records)


def _rank(layer: _Layer) -> tuple[int, ...]:
    """An imputed table comes first, since its ages are better than any that we allocate."""
    record, ages = layer.record, layer.record.population.ages
    coverage = -int(layer.known.sum()), len(layer.unmatched)
    return record.year, not record.source.imputed, *coverage, ages.width, -ages.top


def _households(record: Record, groups: Sequence[Sequence[str]]) -> Floats | None:
    if not record.households:
        return None
    return np.array([sum(record.households.get(c, np.nan) for c in group) for group in groups])


def _listing(areas: Iterable[Area]) -> str:
    return listing(f"{a.name} ({a.code})" if a.code[:5].isdecimal() else a.code for a in areas)
