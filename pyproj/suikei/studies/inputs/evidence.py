"""One view of what the files say about a study's areas, and the choice of its base.

A census and a register count different people, so a series stands on one footing or the other.
"""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from suikei.messages import t
from suikei.methods.cautions import doubt
from suikei.model.areas import Area
from suikei.model.benchmarks import Doubt
from suikei.model.dataset import Dataset, Scope, depth_of
from suikei.model.errors import InputError, listing
from suikei.model.places import codes_of
from suikei.model.population import Population
from suikei.model.records import Record, Totals
from suikei.model.vision import Vision
from suikei.model.vital import Dynamics

Footing = Literal["census", "register"]
FOOTINGS: tuple[Footing, ...] = ("census", "register")
CENSUS_INTERVAL, CENSUS_MONTH = 5, 10
# A census this much older than the newest register is no longer the default base.
_STALE_YEARS = 10


@dataclass(frozen=True, eq=False)
class Base:
    """`counts` holds the records that may stand in one series with it, in any year.

    `footing` is None where the files do not say what they are. `notes` say why it was chosen.
    """

    year: int
    footing: Footing | None
    counts: Dataset
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()


@dataclass(frozen=True, eq=False)
class Evidence:
    """Of the named `areas`; with none, of all the areas at `level` that lie `within` another.

    With `official_bases`, the count from which IPSS started is one of the censuses.
    """

    data: Dataset
    areas: Sequence[Area] = ()
    within: Area | None = None
    level: Scope | None = None
    official_bases: bool = False

    def base(
        self,
        year: int | None = None,
        footing: Footing | None = None,
        *,
        step: int | None = None,
        needs_past: bool = False,
        target: int | None = None,
    ) -> Base:
        """The newest census, or else the newest register, unless the user chose.

        Only counts in groups no wider than `step` serve. `target` is a later year that the series
        must hold, for a backtest.
        """
        counts = self._counts(year)
        held = [r for r in counts if not r.source.foresees and self.holds(r)]
        held = [r for r in held if r.population.ages.width <= (step or CENSUS_INTERVAL)] or held
        years = {
            each: sorted({r.year for r in self._finest(held, year) if self.stands_on(r, each)})
            for each in FOOTINGS
            if any(self.footing_of(record) == each for record in self._finest(held, year))
        }
        if footing and not years.get(footing) and (years or not held):
            raise InputError("evidence.no_footing", footing=t(f"evidence.{footing}"))
        notes: list[str] = []
        if footing is None and year is None:
            footing, notes = _default_footing(years, needs_past)
        elif footing is None:
            having = [each for each in years if year in years[each]]
            footing = next((f for f in having if target in years[f]), next(iter(having), None))
        data = replace(
            self.data,
            observed=tuple(r for r in counts if footing is None or self.stands_on(r, footing)),
        )
        if year is None:
            known = years.get(footing) if footing else [r.year for r in self._finest(held, None)]
            year = max(known or data.history(self.areas or None).series.years)
            notes.insert(0, t(f"evidence.{footing or 'other'}_base", year=year))
        return self._unbroken(Base(year, footing, data, tuple(notes)), target)

    def totals(self, year: int | None = None, footing: Footing | None = None) -> Totals:
        """Totals on one footing, also from files without sex or age, and in later years too.

        They are the first of these with two years up to `year`: the censuses, the register of all
        residents, and the register of Japanese alone.
        """
        found: list[Totals] = []
        for each, japanese in (("census", False), ("register", False), ("register", True)):
            other = "register" if each == "census" else "census"
            tables = (x for x in self.data.totals if x.source.kind != other)
            records = (r for r in self.data.observed if self.footing_of(r) != other)
            alike = replace(
                self.data,
                observed=tuple(r for r in records if r.source.japanese_only == japanese),
                totals=tuple(x for x in tables if x.source.japanese_only == japanese),
            )
            with suppress(InputError):
                found += [alike.total_series(self.areas)] * (footing in (None, each))
        usable = (x for x in found if sum(y <= (year or y) for y in x.years) > 1)
        # Where none will do, the years that there are explain the refusal that follows.
        best = max(usable, key=lambda x: year in x.years, default=next(iter(found), None))
        if best is None and footing:
            raise InputError("evidence.no_footing", footing=t(f"evidence.{footing}"))
        return best or self.data.total_series(self.areas, year)

    def census_before(self, year: int) -> Base | None:
        """The newest census up to this year, by which a register's difference from it is known."""
        censuses = [r for r in self._counts(None) if self.footing_of(r) == "census"]
        years = [r.year for r in censuses if r.year <= year and self.holds(r)]
        return self.base(max(years), "census") if years else None

    def count(self, base: Base, areas: Sequence[Area]) -> Population | None:
        """The base's own people, if it has all these areas."""
        with suppress(InputError):
            history = base.counts.history(areas, years=[base.year])
            if history.known.all():
                return replace(history.series.at(base.year), date=history.days[-1])
        return None

    def bases(self) -> list[tuple[int, Footing | None]]:
        """Every year and footing that could be the base, the newest first."""
        held = [r for r in self._counts(None) if not r.source.foresees and self.holds(r)]
        found = {(record.year, self.footing_of(record)) for record in self._finest(held, None)}
        return sorted(found, key=lambda base: (-base[0], base[1] or ""))

    def holds(self, record: Record) -> bool:
        def has(codes: Sequence[str]) -> bool:
            return all(record.counts_of(code) is not None for code in codes)

        if not self.areas and self.within:
            return any(record.rows_in(code) for code in codes_of(self.within))
        return all(has([area.code]) or has(codes_of(area)) for area in self.areas)

    def footing_of(self, record: Record) -> Footing | None:
        """Tables that do not say what they are pass for a register if any is of no census year."""
        if record.source.kind in ("census", "projection"):
            return "census"
        return "register" if record.source.kind == "register" or self._off_census_years else None

    def stands_on(self, record: Record, footing: Footing) -> bool:
        return record.source.foresees or self.footing_of(record) in (footing, None)

    @cached_property
    def _off_census_years(self) -> bool:
        unnamed = (r for r in self.data.observed if r.source.kind in ("tidy", "other"))
        return any(r.year % CENSUS_INTERVAL and not r.source.foresees for r in unnamed)

    def _counts(self, year: int | None) -> list[Record]:
        """A projection starts from a count, which serves where the files have no other."""
        starts = [projection.records[0] for projection in self.data.projections]
        counted = {record.year for record in self.data.observed}
        if counted and self.official_bases:
            starts = [r for r in starts if r.source.edition or r.year == year]
        elif counted:
            starts = [r for r in starts if r.year == year and year not in counted]
        if counted:
            censuses = [r for r in self.data.observed if self.footing_of(r) != "register"]
            starts = [
                r for r in starts if not any(c.year == r.year and self.holds(c) for c in censuses)
            ]
        return [*self.data.observed, *starts]

    def _finest(self, records: list[Record], year: int | None) -> list[Record]:
        """Towns come before municipalities, unless the areas are named or the year lacks them."""
        if self.areas or not records:
            return records
        depths = [depth_of(record.population.areas, self.level) for record in records]
        in_year = [d for d, record in zip(depths, records, strict=True) if record.year == year]
        deepest = max(in_year or depths)
        return [r for r, depth in zip(records, depths, strict=True) if depth >= deepest]

    def _unbroken(self, base: Base, target: int | None) -> Base:
        """With no period from a count without foreign residents to one with them, if possible."""
        records = base.counts.observed
        if not any(record.source.japanese_only for record in records):
            return base
        held = [record for record in records if self.holds(record)]
        japanese = all(r.source.japanese_only for r in held if r.year == base.year)
        alike = {r.year for r in held if r.source.japanese_only == japanese}
        others = {record.year for record in held} - alike
        earlier = {year for year in others if year < base.year}
        needed = others & {target}
        if min(alike, default=base.year) >= base.year:
            needed |= earlier
        kept = tuple(r for r in records if r.source.japanese_only == japanese or r.year in needed)
        notes, doubts = list(base.notes), [doubt("japanese_only")] if japanese else []
        if needed:
            without, with_ = (base.year, max(needed))[:: 1 if japanese else -1]
            doubts.append(doubt("register_break", without=without, with_=with_))
        elif earlier:
            key = "evidence.everyone_left_out" if japanese else "evidence.japanese_left_out"
            notes.append(t(key, years=listing(sorted(earlier, reverse=True), most=3)))
        counts = replace(base.counts, observed=kept)
        return replace(base, counts=counts, notes=tuple(notes), doubts=tuple(doubts))


def known_on(data: Dataset, day: datetime.date | None, base: int | None = None) -> Dataset:
    """The data without what was counted after this day. A base that was asked for stays."""
    if day is None:
        return data

    def known(record: Record) -> bool:
        return record.source.foresees or record.day <= day or record.year == base

    cut = replace(
        data,
        observed=tuple(filter(known, data.observed)),
        projections=tuple(p for p in data.projections if known(p.records[0])),
        assumptions=tuple(a for a in data.assumptions if a.base_year <= max(day.year, base or 0)),
        totals=tuple(filter(None, (totals.until(day) for totals in data.totals))),
        dynamics=tuple(events for events in data.dynamics if _ended(events) <= day),
        foreign=tuple(filter(known, data.foreign)),
    )
    if data.observed and not (cut.observed or cut.projections):
        raise InputError("evidence.nothing_by_then", day=day)
    return cut


def _ended(events: Dynamics) -> datetime.date:
    month, day = (3, 31) if events.fiscal else (12, 31)
    return datetime.date(events.year + events.fiscal, month, day)


def _default_footing(
    years: dict[Footing, list[int]], needs_past: bool
) -> tuple[Footing | None, list[str]]:
    if len(years) < len(FOOTINGS):
        return next(iter(years), None), []
    census, register = years["census"], years["register"]
    usable = not needs_past or len(register) > 1
    if usable and register[-1] - census[-1] >= _STALE_YEARS:
        return "register", [t("evidence.old_census", year=census[-1])]
    if usable and needs_past and len(census) == 1:
        return "register", [t("evidence.lone_census", year=census[-1])]
    newer = register[-1] > census[-1]
    return "census", [t("evidence.newer_register", year=register[-1])] if newer else []


def presumed_base_day(vision: Vision) -> datetime.date:
    """A workbook does not record it: a census's day in a census year, or else the register's."""
    year = vision.base.year
    on_register = year % CENSUS_INTERVAL or t("report.register_credit") in "".join(vision.sources)
    return datetime.date(year, 1 if on_register else CENSUS_MONTH, 1)
