"""Projects a city's towns, and writes the districts workbook, tables or GeoJSON.

A `TownRequest` comes in, and files and lines for the user go out. Start at `districts_workbook`.
"""

from collections.abc import Iterable
from pathlib import Path

from suikei.files import write_atomically
from suikei.messages import t
from suikei.model.errors import InputError
from suikei.readers.load import read_data
from suikei.studies.account import account, headline
from suikei.studies.destination import check_destination, check_form, warn_if_read_again
from suikei.studies.inputs import Prepared
from suikei.studies.inputs.city_total import with_city_total
from suikei.studies.inputs.second_opinion import against_whole
from suikei.studies.output import save_book
from suikei.studies.towns.case import TownRequest, load_case, town_index, towns_within
from suikei.studies.towns.report import town_report
from suikei.studies.towns.tables import TABLES, geojson
from suikei.workbooks.districts import districts_book
from suikei.workbooks.districts.report import Report
from suikei.writers.tidy import csv_parts

# The columns to fill in, by the workbook that the table is for.
_BLANK_COLUMNS = {
    "districts": (
        *("district", "households", "dwellings", "cap", "institution"),
        *("year_built", "new_dwellings", "household_type"),
    ),
    "schools": ("primary_district", "secondary_district", "share_of_town"),
    "needs": ("care_area", "share_of_town"),
}


def districts_workbook(request: TownRequest, output: Path, *, force: bool) -> list[str]:
    check_destination(output, (".xlsx",), request.paths, force=force)
    case, prepared = load_case(request)
    report = town_report(case)
    benchmarks = prepared.benchmarks(report.projection.areas)
    if not report.plans.developments:  # with them, the towns know more than their sum does
        benchmarks = against_whole(benchmarks, case.inputs, report.projection)
    book = districts_book(report, benchmarks)
    cautions = save_book(book, output, force=force)
    return _account(report, prepared, filter(None, [*cautions, report.values_only]))


def project_towns(
    request: TownRequest, output: Path, rows: str = "towns", *, force: bool = False
) -> list[str]:
    """GeoJSON of the towns, or a CSV file of `rows`: towns, districts, ages or flagged."""
    suffixes = (".csv", ".geojson") if rows == "towns" else (".csv",)
    check_destination(output, suffixes, request.paths, force=force)
    as_map = output.suffix.lower() == ".geojson"
    if as_map and not request.boundaries:
        raise InputError("town_study.needs_boundaries")
    case, prepared = load_case(request)
    report = town_report(case)
    write_atomically(output, geojson(report) if as_map else TABLES[rows](report))
    return _account(
        report, prepared, warn_if_read_again(output, request.files) if rows == "ages" else []
    )


def blank_table(
    request: TownRequest, output: Path, workbook: str = "districts", *, force: bool
) -> list[str]:
    """A row for each town, to fill in."""
    check_form(output, request.paths, force=force)
    data, _ = with_city_total(read_data(request.files, progress=request.progress), request.within)
    history = data.history(until=request.base)
    index, towns = town_index(data, history), history.series.areas
    _, rows = towns_within(data, history, index, request.within)
    header = [t(f"districts.{key}") for key in ("code", "city", "town", *_BLANK_COLUMNS[workbook])]
    blanks = [""] * len(_BLANK_COLUMNS[workbook])
    lines = ([towns[row].code, index.cities[row], towns[row].name, *blanks] for row in rows)
    write_atomically(output, csv_parts(header, lines))
    return [t("town_study.table_written", count=len(rows))]


def _account(report: Report, prepared: Prepared, more: Iterable[str]) -> list[str]:
    subject = t("town_study.subject", place=report.place, count=len(report.summary.names))
    lines = [
        headline(report.projection, subject.strip()),
        t("town_study.method", title=report.method),
    ]
    return account(lines, [*prepared.remarks, *report.notes, *more], prepared.report)
