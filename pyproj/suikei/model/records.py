"""Populations as files hold them, with where they came from."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Literal, Self

import numpy as np

from suikei.model.areas import Area
from suikei.model.places import PARTS, TOKYO_WARDS, codes_of, is_official, parent_code
from suikei.model.population import Floats, Population

Kind = Literal["census", "register", "tidy", "other", "projection"]


@dataclass(frozen=True)
class Source:
    """`credit` names the publisher where the file shows it, and otherwise the file.

    `edition` is the year in which IPSS published a projection. `foresees` marks a table that
    runs into the future without saying which of its years are counts. `imputed` marks a census
    table in which the publisher has given everybody an age (不詳補完値), and `japanese_only` a
    table that leaves out foreign residents, as every register did until July 2012.
    """

    kind: Kind
    title: str
    credit: str
    files: tuple[str, ...]
    edition: int | None = None
    base_year: int | None = None
    foresees: bool = False
    imputed: bool = False
    japanese_only: bool = False


@dataclass(frozen=True, eq=False)
class Record:
    """One source in one year.

    The areas of `population` never overlap. `subtotals` has the file's other areas, which do.
    `merged` gives, for the code of each suppressed area, the code of the one that has its people.
    `unknown_ages` gives, by code, the people who were allocated to ages when the file was read.
    """

    source: Source
    population: Population
    subtotals: Population
    households: Mapping[str, float] = field(default_factory=dict)
    merged: Mapping[str, str] = field(default_factory=dict)
    unknown_ages: Mapping[str, float] = field(default_factory=dict)

    @property
    def year(self) -> int:
        return self.population.year

    @cached_property
    def day(self) -> datetime.date:
        """The date of the count; the census day where the file gives only a year."""
        return self.population.date or datetime.date(self.year, 10, 1)

    @cached_property
    def areas(self) -> dict[str, Area]:
        """Every area that has figures of its own, by code."""
        return {area.code: area for area in (*self.subtotals.areas, *self.population.areas)}

    @cached_property
    def covered(self) -> set[str]:
        """The codes of those areas and of all around them. It has no figures for any other."""
        return {*self.areas, *self._inside}

    def ancestors(self, code: str) -> Iterator[str]:
        """The codes of the areas around this one, from the inside out."""
        seen = {code}
        while parent := (code in self.areas and self.areas[code].parent) or parent_code(code):
            if parent in seen:
                return
            seen.add(code := parent)
            yield code

    @cached_property
    def official_codes(self) -> tuple[set[str], set[str]]:
        """Each area's innermost official code, if all have one; then those and all around them."""
        starts = {a.code if is_official(a.code) else a.parent or "" for a in self.population.areas}
        inner = set(filter(is_official, starts))
        lines = [list(filter(is_official, self.ancestors(code))) for code in starts - inner]
        parents = {next(self.ancestors(code), "") for code in inner}
        above = (code for parent in parents for code in (parent, *self.ancestors(parent)))
        around = {*inner, *filter(is_official, above), *chain.from_iterable(lines)}
        if not around.isdisjoint(TOKYO_WARDS.members):
            around.add(TOKYO_WARDS.code)
        return inner | {line[0] for line in lines} if all(lines) else set(), around

    def rows_in(self, code: str) -> list[int]:
        """The rows of `population` that are this area or lie inside it."""
        row = self.rows.get(code)
        return self._inside.get(code, []) if row is None else [row]

    def counts_of(self, code: str) -> Floats | None:
        """Sex x age: the area's own figures, or the sum of its parts if all of them are here."""
        if code in self.rows:
            return np.asarray(self.population.counts[self.rows[code]])
        if code in self._subtotal_rows:
            return np.asarray(self.subtotals.counts[self._subtotal_rows[code]])
        if self._is_complete(code):
            return np.asarray(self.population.counts[self._inside[code]].sum(axis=0))
        return None

    def unknown_ages_in(self, code: str) -> float:
        """The area's own figure, or else the sum of its parts'."""
        parts = (self.population.areas[row].code for row in self.rows_in(code))
        return self.unknown_ages.get(code) or sum(self.unknown_ages.get(part, 0) for part in parts)

    def _is_complete(self, code: str) -> bool:
        if code in self.areas or code not in PARTS:
            return code in self.areas or code in self._inside
        if code not in self._complete:
            parts = self._parts.get(code, ())
            self._complete[code] = len(parts) >= PARTS[code] and all(map(self._is_complete, parts))
        return self._complete[code]

    @cached_property
    def _complete(self) -> dict[str, bool]:
        return {}

    @cached_property
    def rows(self) -> dict[str, int]:
        """The row of each area of `population`, by code."""
        return {area.code: row for row, area in enumerate(self.population.areas)}

    @cached_property
    def _subtotal_rows(self) -> dict[str, int]:
        return {area.code: row for row, area in enumerate(self.subtotals.areas)}

    @cached_property
    def _inside(self) -> dict[str, list[int]]:
        inside: dict[str, list[int]] = defaultdict(list)
        for parent, rows in self._children.items():
            for code in (parent, *self.ancestors(parent)) if parent else ():
                inside[code] += rows
        return dict(inside)

    @cached_property
    def _parts(self) -> dict[str | None, set[str]]:
        areas, parts = self.population.areas, defaultdict[str | None, set[str]](set)
        for parent, rows in self._children.items():
            parts[parent] = {areas[row].code for row in rows}
        for code in self._inside:
            parts[next(self.ancestors(code), None)].add(code)
        return dict(parts)

    @cached_property
    def _children(self) -> dict[str | None, list[int]]:
        children = defaultdict(list)
        for row, area in enumerate(self.population.areas):
            children[area.parent or parent_code(area.code)].append(row)
        return children


@dataclass(frozen=True, eq=False)
class Totals:
    """Populations without sex and age. `counts` is year x area, NaN where the file has none.

    Areas may overlap: the nation and prefectures stand beside municipalities.
    """

    source: Source
    areas: tuple[Area, ...]
    years: tuple[int, ...]
    counts: Floats

    def until(self, day: datetime.date) -> Self | None:
        """What was known on this day, if anything: counts up to it, or a projection from them."""
        month = 1 if self.source.kind == "register" else 10
        known = sum(datetime.date(year, month, 1) <= day for year in self.years)
        if self.source.kind == "projection" or not known:
            return self if known else None
        return replace(self, years=self.years[:known], counts=self.counts[:known])

    def of(self, areas: Sequence[Area]) -> Self:
        """These areas or groups, NaN for those that are not here."""
        column = {area.code: index for index, area in enumerate(self.areas)}
        padded = np.column_stack([self.counts, np.full(len(self.years), np.nan)])
        sums = [padded[:, [column.get(c, -1) for c in codes_of(a)]].sum(axis=1) for a in areas]
        return replace(self, areas=tuple(areas), counts=np.column_stack(sums))


@dataclass(frozen=True)
class AreaChange:
    """`old` became, or became part of, `new`; each is a code or a name.

    `share` is the part of the old area's people that went to the new one, where it was split.
    A change `by_name` was not given by the user: the two codes have the same name and size.
    """

    old: str
    new: str
    date: datetime.date | None = None
    share: float | None = None
    by_name: bool = False
