"""The shapes that the sheets share: rows of areas, or of areas by sex, under ages or years."""

from collections.abc import Sequence
from typing import Any

from suikei.messages import t
from suikei.model.ages import Ages
from suikei.model.population import sex_labels
from suikei.workbooks.by_sex import age_labels
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.book import Book
from suikei.workbooks.layout.formula import Cells
from suikei.workbooks.layout.sheet import Role, Sheet
from suikei.workbooks.layout.styles import PEOPLE, year_format

NAME_WIDTH, UNIT_WIDTH, AGE_WIDTH, WIDE = 28, 10, 10, 13


def new_sheet(book: Book, key: str, role: Role, columns: int, width: float = WIDE) -> Sheet:
    """The catalogue names the sheet `sheet_<key>`, and gives its purpose as `about_<key>`."""
    widths = [NAME_WIDTH, UNIT_WIDTH, *[width] * columns]
    return book.sheet(t(f"districts.sheet_{key}"), role, t(f"districts.about_{key}"), widths)


def column_sheet(
    book: Book, key: str, role: Role, titles: Sequence[str], width: float = WIDE
) -> Sheet:
    """A sheet of one table, under frozen titles."""
    sheet = new_sheet(book, key, role, len(titles), width)
    sheet.frozen_header(titles)
    return sheet


def rate_titles(ages: Ages) -> list[str]:
    return [t("districts.child_woman_ratio"), *(f"→{title}" for title in age_labels(ages)[1:])]


def rows(
    sheet: Sheet, labels: Sequence[str] | Cells, units: Any, number: str = PEOPLE, **options: Any
) -> Block:
    """A table whose second column differs from row to row."""
    table = sheet.table(labels, "", number, **options)
    table.units.write(units)
    return table


def by_sex(sheet: Sheet, names: Sequence[str], number: str = PEOPLE) -> Block:
    """The males of every area, then the females."""
    return rows(sheet, [*names, *names], [sex for sex in sex_labels() for _ in names], number)


def by_year_and_sex(
    sheet: Sheet, names: Sequence[str], years: Sequence[int], number: str = PEOPLE
) -> Block:
    units = [f"{year} {sex}" for year in years for sex in sex_labels() for _ in names]
    return rows(sheet, [*names] * 2 * len(years), units, number)


def by_year(sheet: Sheet, names: Sequence[str] | Cells, years: Sequence[int]) -> Block:
    tables = [rows(sheet, names, year) for year in years]
    table = tables[0].through(tables[-1])
    table.units.styled(number=year_format())
    return table


def parts(table: Block, count: int) -> list[Block]:
    """The table cut into this many equal runs of rows."""
    size = table.height // count
    return [table[first : first + size] for first in range(0, table.height, size)]
