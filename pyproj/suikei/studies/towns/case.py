"""From the user's files and choices to a case of towns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from suikei.messages import t
from suikei.methods.registry import find_method
from suikei.model import places
from suikei.model.ages import Ages
from suikei.model.areas import Area
from suikei.model.boundaries import Boundary
from suikei.model.dataset import Dataset
from suikei.model.errors import InputError, listing
from suikei.model.history import History
from suikei.model.town_index import TownIndex
from suikei.model.town_plans import TownPlans
from suikei.readers.boundaries import read_boundaries
from suikei.readers.load import read_data
from suikei.readers.town_tables import read_town_tables
from suikei.studies.account import boundaries_credit
from suikei.studies.inputs import Prepared, Request, prepare
from suikei.studies.inputs.city_total import find
from suikei.studies.towns.outlines import matched, outlines_of, unmatched_notes
from suikei.studies.towns.report import Case

# Older groups hold a person or two in a town, and would only widen every sheet.
TOP_AGE = 90
# A boundary file is of the base year if its people are this close to the towns'.
SAME_YEAR = 0.002


@dataclass(frozen=True)
class TownRequest(Request):
    """`within` is the area to report. `tables` are those of `readers.town_tables`."""

    method: str | None = None
    tables: Sequence[Path] = ()
    boundaries: Sequence[Path] = ()
    households: str | None = None
    headship_change: float | None = None

    @property
    def paths(self) -> list[Path]:
        return [*super().paths, *self.tables, *self.boundaries]


def load_case(request: TownRequest) -> tuple[Case, Prepared]:
    method = find_method(request.method)
    prepared = prepare(replace(request, step=5), [method], with_context=True)
    inputs, history, notes = prepared.inputs, prepared.history, list[str]()
    series = inputs.history.regrouped(Ages(5, min(TOP_AGE, inputs.history.ages.top)))
    index = town_index(prepared.data, history)
    place, rows = towns_within(prepared.data, history, index, request.within)

    notes += _town_notes(history, index, rows)
    if len(rows) < len(index.labels):
        remarks = tuple(note for note in prepared.remarks if note not in history.area_notes)
        prepared = replace(prepared, remarks=remarks)
    plans, table_notes = (
        read_town_tables(request.tables, index) if request.tables else (TownPlans(), [])
    )
    found = matched(read_boundaries(request.boundaries), index)
    if request.boundaries:
        notes += unmatched_notes(found, rows, index, request.boundaries[0])
    counted = counted_households(history, found, rows)
    plans = replace(plans, households={**counted, **plans.households})
    if not plans.districts and len({index.cities[row] for row in rows}) > 1:
        plans = replace(
            plans, districts={row: index.cities[row] for row in rows if index.cities[row]}
        )
    elif plans.districts and (loose := [row for row in rows if row not in plans.districts]):
        notes.append(
            t(
                "town_study.no_district",
                count=len(loose),
                towns=listing(index.labels[row] for row in loose),
            )
        )
    credits = [boundaries_credit(path) for path in request.boundaries]
    case = Case(
        place,
        replace(inputs, history=series),
        method,
        index.labels_among(rows),
        rows,
        plans,
        request.households,
        outlines_of(found),
        history.members,
        (*notes, *table_notes),
        (*prepared.sources, *credits),
        request.headship_change,
    )
    return case, prepared


def cities_in(files: Sequence[Path]) -> list[Area]:
    """The municipalities and wards that have towns in these files."""
    data = read_data(files)
    history = data.history()
    towns = zip(history.series.areas, town_index(data, history).cities, strict=True)
    cities = (Area(town.parent or "", name) for town, name in towns if places.level(town) == "town")
    return [city for city in dict.fromkeys(cities) if city.code]


def town_index(data: Dataset, history: History) -> TownIndex:
    records = sorted(data.observed, key=lambda record: record.year <= history.series.years[-1])
    known = {code: area for record in records for code, area in record.areas.items()}
    return TownIndex(history.series.areas, history.members, known)


def towns_within(
    data: Dataset, history: History, index: TownIndex, query: str | None
) -> tuple[str, list[int]]:
    """The name of the area, and the rows of its towns."""
    towns = history.series.areas
    if not any(places.level(town) == "town" for town in towns):
        raise InputError("town_study.no_towns")
    if query is None:
        return _name_of_all(towns, index), list(range(len(towns)))
    area = find(data, query)
    codes = {part.code for part in data.areas("finest", area, history.series.years[-1])}
    rows = [row for row, town in enumerate(towns) if town.code in codes]
    if not rows or places.level(towns[rows[0]]) != "town":
        raise InputError(
            "town_study.no_towns_in", area=area.name, cities=listing(dict.fromkeys(index.cities))
        )
    return area.name, rows


def _town_notes(history: History, index: TownIndex, rows: Sequence[int]) -> list[str]:
    """What the reading found, as far as it concerns the reported towns."""
    joined = [index.labels[row] for row in rows if row in index.joined]
    notes = [t("town_study.joined", towns=listing(joined))] if joined else []
    if len(history.known) > 1 and (new := [row for row in rows if not history.known[-2, row]]):
        towns = listing(index.labels[row] for row in new)
        notes.append(t("town_study.not_counted", year=history.series.years[-2], towns=towns))
    if len(rows) < len(index.labels):
        cities = {history.series.areas[row].parent for row in rows}
        if gone := [area.name for area in history.unmatched if area.parent in cities]:
            notes.append(t("town_study.gone", towns=listing(dict.fromkeys(gone))))
        notes.append(t("town_study.context", count=len(index.labels)))
    return notes


def counted_households(
    history: History, found: dict[int, list[Boundary]], rows: Sequence[int]
) -> dict[int, float]:
    """From the population files, or else from a boundary file that counts the same people."""
    counts = history.households
    if counts is None or np.isnan(counts[list(rows)]).all():
        people, counts = np.full((2, len(history.series.areas)), np.nan)
        for row, parts in found.items():
            people[row], counts[row] = np.sum([(p.people, p.households) for p in parts], axis=0)
        totals = history.series.totals()[-1]
        same = abs(people - totals) <= SAME_YEAR * totals
        counts[~same | (2 * same.sum() < len(found))] = np.nan
    return {row: float(counts[row]) for row in rows if not np.isnan(counts[row])}


def _name_of_all(towns: Sequence[Area], index: TownIndex) -> str:
    cities = list(dict.fromkeys(filter(None, index.cities)))
    prefectures = {places.prefecture_of(town) for town in towns}
    if len(cities) > 3 and len(prefectures) == 1 and (prefecture := prefectures.pop()):
        return prefecture.name
    return listing(cities, most=3)
