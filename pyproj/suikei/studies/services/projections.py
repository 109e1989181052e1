"""The projection that a needs workbook rests on, wherever the user has it."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from suikei.messages import is_warning, language, t
from suikei.methods.registry import find_method
from suikei.methods.services.zones import TownShares, Zones
from suikei.methods.vision.scenarios import scenarios, untouched_plan
from suikei.model.benchmarks import NO_BENCHMARKS, Benchmarks
from suikei.model.dataset import Dataset
from suikei.model.errors import InputError, Place, listing
from suikei.model.history import History
from suikei.model.population import PopulationSeries
from suikei.model.vision import Plan, Vision
from suikei.readers.district_tables import read_district_tables
from suikei.readers.load import read_data
from suikei.saved.book import OPTIONAL, SavedBook
from suikei.saved.vision_book import read_vision
from suikei.studies.account import credits
from suikei.studies.engines.districts import projection_of
from suikei.studies.inputs import prepare
from suikei.studies.inputs.benchmarks import published_totals
from suikei.studies.inputs.city_total import find, only_area, with_city_total
from suikei.studies.inputs.evidence import presumed_base_day
from suikei.studies.saved import language_of
from suikei.studies.services.coverage import Coverage
from suikei.studies.towns.case import TownRequest
from suikei.studies.towns.maps import town_index_of
from suikei.studies.vision import sample_vision
from suikei.workbooks.vision.frame import scenario_label

_COLUMNS = (("care", "district", "primary", "secondary"),)


@dataclass(frozen=True, eq=False)
class Projected:
    """`zones` divide the areas of `series`. `basis` says in a sentence what the projection is.

    `day` is that of its base, where known.
    """

    place: str
    series: PopulationSeries
    zones: Zones
    basis: str
    sources: Sequence[str]
    notes: Sequence[str] = ()
    report: Sequence[str] = ()
    benchmarks: Benchmarks = NO_BENCHMARKS
    day: datetime.date | None = None


def projection_for(request: TownRequest, last: int) -> Projected:
    """Where the files hold only counts, the default method projects them up to `last`."""
    if not request.files:
        return _of_sample(request)
    book = saved_book(request.files)
    if request.scenario and not request.control and not (book and book.kind == "vision"):
        raise InputError("services.scenario_without_vision")
    if book and book.kind == "vision":
        _refuse(request, "within", "tables")
        made = _of_vision(*read_vision(book), request.scenario, book.path.name)
        return replace(made, benchmarks=_published_in(book))
    if book and book.kind == "districts":
        _refuse(request, "within")
        return replace(_of_districts(book, request), benchmarks=_published_in(book))
    data, _ = with_city_total(read_data(request.files, progress=request.progress), request.within)
    own_base = request.base or request.as_of or request.footing or request.control
    if not own_base and (given := _given(data, request, book)):
        return given
    return _made(data, request, last)


def saved_book(files: Sequence[Path]) -> SavedBook | None:
    """The one file, if it is a workbook of ours."""
    path, *others = files
    with suppress(InputError):
        if not others and path.suffix.lower() in (".xlsx", ".xlsm"):
            return SavedBook(path)
    return None


def _refuse(request: TownRequest, *fields: str) -> None:
    """A saved projection is used as it stands, so these choices would be lost without a word."""
    words = {"within": "AREA", "tables": "--table", "as_of": "--as-of"}
    fields += ("base", "as_of", "footing", "control")
    if given := [words.get(name, f"--{name}") for name in fields if getattr(request, name)]:
        raise InputError("services.not_with_book", names=listing(given))


def _published_in(book: SavedBook) -> Benchmarks:
    """IPSS's totals, as the saved workbook shows them. Format 1 shows none."""
    if "total_published" not in book.names:
        return NO_BENCHMARKS
    years = book.years()
    totals = book.numbers("total_published", (1, len(years)), required=OPTIONAL)[0].tolist()
    published = {year: total for year, total in zip(years, totals, strict=True) if total > 0}
    return Benchmarks((), published, t("vision_data.ipss") if published else "")


def _undivided(series: PopulationSeries) -> Zones:
    return Zones.of({}, range(len(series.areas)), 1)


def _of_sample(request: TownRequest) -> Projected:
    _refuse(request, "tables")
    vision = sample_vision(request.within or "")
    plan, key = untouched_plan(vision), request.scenario or "pattern1"
    return _of_vision(vision, plan, key, t("services.sample"))


def _of_vision(vision: Vision, plan: Plan, key: str | None, name: str) -> Projected:
    found, key = scenarios(vision, plan), key or "own"
    if key not in found:
        raise InputError("town_study.no_scenario", Place(name), name=key, names=listing(found))
    series = found[key].population
    basis = t("services.basis_vision", file=name, scenario=scenario_label(vision, key))
    sources = [basis, *filter(None, vision.sources)]
    made = Projected(vision.area.name, series, _undivided(series), basis, sources)
    return replace(made, benchmarks=vision.benchmarks, day=presumed_base_day(vision))


def _of_districts(book: SavedBook, request: TownRequest) -> Projected:
    """Divided by a table, or else into the workbook's own districts."""
    if "population" not in book.names:
        raise InputError("services.values_only", Place(str(book.path)))
    series, notes = projection_of(book), []
    towns = range(len(series.areas))
    shares: dict[int, TownShares]
    if request.tables:
        tables = read_district_tables(request.tables, town_index_of(book), _COLUMNS, lambda *_: 1)
        shares, notes = tables.shares, tables.notes
    else:
        cells = zip(towns, book.cells("town_districts", (len(towns), 1)), strict=True)
        shares = {town: {(str(cell.value),): 1.0} for town, (cell,) in cells if cell.value}
    basis = t("services.basis_districts", file=book.path.name)
    sources = [basis, *map(str, book.filled("suikei_sources"))]
    zones = Zones.of(shares, towns, 1)
    return Projected(_place_of(book, series.years), series, zones, basis, sources, notes)


def _place_of(book: SavedBook, years: Sequence[int]) -> str:
    """A districts workbook names its place only in its title."""
    title = str(next(iter(book.document.sheets.values())).value((0, 0)))
    with language(language_of(book.document)):
        before, _, after = t(
            "districts.title", place="\n", first=years[0], last=years[-1]
        ).partition("\n")
    place = title.removeprefix(before).removesuffix(after)
    return place if place and place != title else book.path.stem


def _given(data: Dataset, request: TownRequest, book: SavedBook | None) -> Projected | None:
    """A table that runs into the future, or else IPSS's newest edition for the area."""
    foreseen = [record.year for record in data.observed if record.source.foresees or book]
    if foreseen:
        history = data.history(until=max(foreseen))
        coverage = Coverage.of(data, history, request.within, request.tables, _COLUMNS)
        series = history.series.select([history.series.areas[row] for row in coverage.rows])
        given = _as_given(coverage.place, series, coverage.zones, history, data)
        return replace(given, notes=coverage.tables.notes)
    if not data.projections or (request.tables and data.observed):
        return None
    if request.tables:
        raise InputError("town_study.no_towns")
    listed = data.projections[0].records[0].population.areas
    area = find(data, request.within) if request.within else only_area(listed)
    if (published := data.projection([area])) is None:
        return None
    history = published.history([area])
    given = _as_given(area.name, history.series, _undivided(history.series), history, data)
    newest = max((record.year for record in data.observed), default=0)
    newer = newest > history.series.years[0]
    return replace(given, notes=[t("services.newer_counts", year=newest)] * newer)


def _as_given(
    place: str, series: PopulationSeries, zones: Zones, history: History, data: Dataset
) -> Projected:
    sources = credits(history.sources)
    basis = t("services.basis_given", source=sources[-1])
    benchmarks = Benchmarks((), *published_totals(data, series.areas))
    return Projected(place, series, zones, basis, sources, (), data.notes, benchmarks)


def _made(data: Dataset, request: TownRequest, last: int) -> Projected:
    """By single years of age where the files have them, with the counts in front."""
    method, records = find_method("auto"), data.observed
    single = records and not request.control and all(r.population.ages.width == 1 for r in records)
    first = request.base or min((record.year for record in records), default=last)
    horizon = max(5, last - first + 4)
    chosen = replace(request, last=None, step=1 if single else 5)
    prepared = prepare(chosen, [method], horizon=horizon, with_context=True)
    inputs, history = prepared.inputs, prepared.history
    step = inputs.history.ages.width
    years = tuple(year for year in inputs.years if year < last + step)
    if len(years) < 2:
        raise InputError("project.backwards", base=inputs.years[0], last=last)
    coverage = Coverage.of(prepared.data, history, request.within, request.tables, _COLUMNS)
    areas = tuple(inputs.history.areas[row] for row in coverage.rows)
    result = method.run(replace(inputs, years=years, wanted=areas))
    # The counts themselves, and not the estimates that stand in for whole steps before the base.
    past, future = history.series.until(years[0]).select(areas), result.projection.select(areas)
    series = PopulationSeries.of([*map(past.at, past.years[:-1]), *map(future.at, future.years)])
    series = series.in_years(np.compress(series.counts.any(axis=(1, 2, 3)), series.years).tolist())
    left_out = {*history.area_notes, t("project.default_last", last=inputs.years[-1])}
    notes = [note for note in prepared.remarks if note not in left_out]
    notes += [*filter(is_warning, result.notes), *coverage.tables.notes]
    basis = t("services.basis_made", base=years[0])
    return Projected(
        coverage.place,
        series,
        coverage.zones,
        basis,
        prepared.sources,
        notes,
        prepared.report,
        prepared.benchmarks(areas),
        history.records[years[0]].day,
    )
