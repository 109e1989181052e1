"""`suikei follow-up`: a saved vision against newer counts, on one page."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from suikei.messages import t
from suikei.methods.vision.follow_up import Events, FollowUp
from suikei.methods.vision.scenarios import scenarios
from suikei.model.ages import LATE_ELDERLY
from suikei.model.areas import Area
from suikei.model.dataset import Dataset
from suikei.model.errors import InputError, Place, listing
from suikei.model.places import codes_of
from suikei.model.population import Population
from suikei.model.records import Record
from suikei.model.vision import HORIZON, Vision
from suikei.readers.load import read_data
from suikei.saved.vision_book import open_vision
from suikei.studies.account import account
from suikei.studies.destination import check_destination
from suikei.studies.inputs.city_total import find, with_city_total
from suikei.studies.inputs.evidence import (
    CENSUS_INTERVAL,
    CENSUS_MONTH,
    Evidence,
    known_on,
    presumed_base_day,
)
from suikei.studies.output import save_book
from suikei.workbooks.follow_up import Captions, follow_up_book, tolerance_for
from suikei.workbooks.vision.frame import scenario_label

_DAYS_A_YEAR = 365.25
# In years: the first count may be this long before the base date, and the last this soon after it.
_EARLIEST, _SHORTEST = -1.05, 0.7
# A count is the vision's base if their totals are this close, and of the same place within this.
_SAME_COUNT, _SAME_PLACE = 0.0005, 0.3


@dataclass(frozen=True, eq=False)
class _Count:
    """`kind` is census, register, or japanese for a register without foreign residents."""

    people: Population
    day: datetime.date
    kind: str
    credit: str

    @property
    def label(self) -> str:
        return t("followup.day", year=self.day.year, month=self.day.month)


def follow_up(
    book: Path,
    files: Sequence[Path],
    output: Path,
    *,
    scenario: str | None = None,
    area: str | None = None,
    as_of: datetime.date | None = None,
    force: bool = False,
) -> list[str]:
    """`area` names the vision's area in the files, where its own code or name does not."""
    check_destination(output, (".xlsx",), [book, *files], force=force)
    vision, plan = open_vision(book)
    key, plans = scenario or "own", scenarios(vision, plan)
    if key not in plans:
        raise InputError("town_study.no_scenario", Place(str(book)), name=key, names=listing(plans))
    data, notes = with_city_total(known_on(read_data(files), as_of), area)
    place = find(data, area or vision.area.code)
    counts = list(_counts(data, place))
    base = _base_of(vision, counts)
    first, last = _pair(base, counts, place)

    def time(day: datetime.date) -> float:
        same_day = (day.month, day.day) == (base.day.month, base.day.day)
        return day.year - base.day.year if same_day else (day - base.day).days / _DAYS_A_YEAR

    recorded = list(_events(data, place, last.kind == "japanese"))
    events = [
        Events(time(end) - 1, time(end), births, deaths) for end, births, deaths, _ in recorded
    ]
    found = FollowUp(
        plans[key], first.people, last.people, (time(first.day), time(last.day)), events, base.day
    )
    if not abs(found.scale - 1) <= _SAME_PLACE:
        people = {"counted": found.counted[0].sum(), "planned": found.planned[0].sum()}
        raise InputError("followup.other_place", area=place, **people)
    footing = t("followup.same_footing" if first is base else f"followup.changes_{last.kind}")
    if found.times[0] > 1:
        footing += t("followup.starts_late", year=base.day.year, first=first.label)
    notes.append(t("followup.base_day", day=base.label))
    credits = [
        first.credit,
        last.credit,
        *(credit for *_, credit in recorded if found.recorded_years),
    ]
    sources = list(dict.fromkeys(filter(None, [t("followup.vision", file=book.name), *credits])))
    label = scenario_label(vision, key)
    captions = Captions(vision.area.name, label, first.label, last.label, footing, notes, sources)
    cautions = save_book(follow_up_book(found, captions), output, force=force)
    return account([_verdict(found, captions)], [*cautions, footing, *notes], data.notes)


def _counts(data: Dataset, area: Area) -> Iterator[_Count]:
    evidence, kinds = Evidence(data, [area]), defaultdict[str, list[Record]](list)
    for record in data.observed:
        ages = record.population.ages
        if (
            not record.source.foresees
            and ages.width <= CENSUS_INTERVAL
            and ages.top >= LATE_ELDERLY.first
        ):
            footing = evidence.footing_of(record) or "census"
            kinds["japanese" if record.source.japanese_only else footing].append(record)
    for kind, records in kinds.items():
        with suppress(InputError):
            history = replace(data, observed=tuple(records)).history([area])
            for year, record in history.records.items():
                if (people := history.series.at(year)).counts.any():
                    yield _Count(people, record.day, kind, record.source.credit)


def _base_of(vision: Vision, counts: Sequence[_Count]) -> _Count:
    """The workbook does not say what its base was, but the files may hold that very count."""
    base, total = vision.base, vision.base.counts.sum()
    for count in sorted(counts, key=lambda count: count.kind != "census"):
        if (
            count.day.year == base.year
            and abs(count.people.counts.sum() - total) <= _SAME_COUNT * total
        ):
            return replace(count, people=base)
    day = presumed_base_day(vision)
    return _Count(base, day, "census" if day.month == CENSUS_MONTH else "", "")


def _pair(base: _Count, counts: Sequence[_Count], area: Area) -> tuple[_Count, _Count]:
    """The newest count that has an earlier one of its kind, and of those the nearest to the base.

    A count of the base's own kind is worth a year's wait, as it needs no allowance for its footing.
    """

    def years(start: _Count, end: _Count) -> float:
        return (end.day - start.day).days / _DAYS_A_YEAR

    newer = [c for c in counts if 0 < years(base, c) < HORIZON - CENSUS_INTERVAL]
    for last in sorted(newer, key=lambda c: -years(base, c) - (c.kind == base.kind)):
        alike = [c for c in (base, *counts) if c.kind == last.kind and years(c, last) >= _SHORTEST]
        if usable := [c for c in alike if years(base, c) >= _EARLIEST]:
            return min(usable, key=lambda c: abs(years(base, c))), last
    if newer:
        raise InputError("followup.one_count", day=newer[-1].label, year=base.day.year)
    raise InputError("followup.nothing_newer", area=area, day=base.label)


def _events(
    data: Dataset, area: Area, japanese: bool
) -> Iterator[tuple[datetime.date, float, float, str]]:
    """Each year's end, births, deaths and credit; from a table of the counts' kind if possible."""
    seen = set()
    for events in sorted(data.dynamics, key=lambda each: each.source.japanese_only != japanese):
        rows = {each.code: row for row, each in enumerate(events.areas)}
        wanted = [area.code] if area.code in rows else codes_of(area)
        if events.year in seen or not all(code in rows for code in wanted):
            continue
        births, deaths = (sum(n[rows[c]] for c in wanted) for n in (events.births, events.deaths))
        if np.isfinite(births + deaths):
            seen.add(events.year)
            end = datetime.date(events.year + 1, 4 if events.fiscal else 1, 1)
            yield end, float(births), float(deaths), events.source.credit


def _verdict(found: FollowUp, captions: Captions) -> str:
    gap = float(found.gap.sum())
    part = gap / (found.counted[1].sum() - gap)
    how = "slightly_" if abs(part) <= tolerance_for(found) else ""
    side = "above" if gap > 0 else "below"
    said = t(f"followup.{how}{side}", people=f"{abs(gap):,.0f}", part=f"{abs(part):.1%}")
    return t(
        "followup.headline",
        area=captions.area,
        first=captions.first,
        last=captions.last,
        verdict=said,
    )
