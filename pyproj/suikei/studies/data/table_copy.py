"""A sheet as it was understood, to the copy of it that a review workbook shows."""

import numpy as np

from suikei.model.errors import Place, column_name
from suikei.readers.grids.grid import NUMBER, Grid, position_of
from suikei.readers.review import choices
from suikei.readers.review.choices import age_wording, wording
from suikei.readers.review.understanding import PARTS, Part, Understanding
from suikei.readers.tables.corrections import SKIPPED, probable_headers, rows_with, shown_text
from suikei.readers.tables.meanings import ROLES
from suikei.workbooks.review.case import Choice, TableCopy

_MOST_COLUMNS, _FEWEST_ROWS, _MOST_ROWS = 1000, 30, 2000
_AROUND = 2  # rows shown on each side of a fault
_LARGEST_NUMBER = 1e11
_ROW_PARTS = {choices.HEADER: "heading", choices.SUBTOTAL: "subtotal", SKIPPED: "unread"}


def table_copy(sheet: Understanding, most_cells: int, fault: Place | None) -> TableCopy:
    grid = sheet.grid
    width = min(grid.ids.shape[1], _MOST_COLUMNS)
    at_fault = fault and fault.cell and fault.sheet == grid.place.sheet
    stop = position_of(fault.cell or "") if fault and at_fault else None
    chosen, ages = _row_choices(sheet)
    needed = [*chosen, *ages, *(range(stop[0] - _AROUND, stop[0] + _AROUND + 1) if stop else ())]
    rows = _rows(sheet, needed, min(max(most_cells // width, _FEWEST_ROWS), _MOST_ROWS))
    names = ["", *(part.name.lower() for part in Part if part)]
    parts = [[names[part] for part in row] for row in sheet.parts[rows, :width].tolist()]
    if stop and stop[0] in rows and stop[1] < width:
        parts[rows.index(stop[0])][stop[1]] = "fault"
    meanings = {choice.column: choice.meaning for choice in sheet.corrections.columns}
    given = {choice.column: choice.age for choice in sheet.corrections.columns}
    heads = {row for header in sheet.headers for row in header}
    return TableCopy(
        grid.place.sheet or "",
        [row + 1 for row in rows],
        [column_name(column) for column in range(width)],
        [[_value(grid, index) for index in row] for row in grid.ids[rows, :width].tolist()],
        parts,
        [
            Choice(wording("column", _column(sheet, c)), wording("column", meanings.get(c, "")))
            for c in range(width)
        ],
        [
            Choice(age_wording(sheet.column_ages.get(c, -1)), wording("age", given.get(c, "")))
            for c in range(width)
        ],
        [
            Choice(wording("row", _row(sheet, row, heads)), wording("row", chosen.get(row, "")))
            for row in rows
        ],
        [
            Choice(age_wording(int(sheet.row_ages[r])), wording("age", ages.get(r, "")))
            for r in rows
        ],
        _colours(),
        whole=rows[-1] == len(rows) - 1 and not grid.ids[len(rows) :].any(),
    )


def _rows(sheet: Understanding, needed: list[int], most: int) -> list[int]:
    """All rows if they fit. Otherwise the top, those needed, and the first row of each area."""
    height = int(np.flatnonzero(sheet.grid.ids.any(axis=1)).max(initial=0)) + 1
    firsts = np.sort(np.unique(sheet.row_areas, return_index=True)[1]).tolist()
    end = range(height - _AROUND - 1, height)
    wanted = dict.fromkeys([*needed, *range(most // 2), *end, *firsts[:most], *range(most)])
    return sorted([row for row in wanted if 0 <= row < height][: max(most, 2 * len(needed))])


def _row_choices(sheet: Understanding) -> tuple[dict[int, str], dict[int, str]]:
    """The meanings and the ages that were chosen, each beside the first row that it holds for."""
    meanings: dict[int, str] = {}
    ages: dict[int, str] = {}
    if sheet.corrections.marked:
        heads = [row for header in sheet.headers for row in header]
        detected = [row for header in probable_headers(sheet.grid)[:1] for row in header]
        meanings |= dict.fromkeys(detected, choices.CAPTION)
        meanings |= {row: choices.HEADER for row in heads if row in (*sheet.headers[0], *detected)}
    for choice in sheet.corrections.rows:
        found = ages if choice.meaning in choices.AGES else meanings
        meaning = choices.SUBTOTAL if choice.meaning == choices.UNNAMED_SUBTOTAL else choice.meaning
        rows = np.flatnonzero(rows_with(sheet.grid, choice.cells)).tolist()
        for row in [row for row in rows if row not in found][:1]:
            found[row] = meaning
    return meanings, ages


def _column(sheet: Understanding, column: int) -> str:
    return sheet.columns.get(column) or SKIPPED * bool(
        (sheet.parts[:, column] == Part.UNREAD).any()
    )


def _row(sheet: Understanding, row: int, heads: set[int]) -> str:
    if row in heads:
        return choices.HEADER
    if sheet.row_areas[row] >= 0:
        return choices.SUBTOTAL if row in sheet.subtotals else "area"
    if (sheet.grid.cell_kinds[row] == NUMBER).any():
        return SKIPPED * sheet.used
    return choices.CAPTION * bool(sheet.grid.ids[row].any())


def _value(grid: Grid, index: int) -> str | float:
    """A code keeps its leading zero."""
    text, value = grid.texts[index], float(grid.values[index])
    coded = len(text) > 1 and text[0] == "0" and text[1] != "."
    plain = grid.kinds[index] == NUMBER and not coded and abs(value) < _LARGEST_NUMBER
    return value if plain else shown_text(text)


def _colours() -> dict[str, dict[str, str]]:
    columns = {c: PARTS[ROLES[c]].name.lower() for c in choices.COLUMNS if c in ROLES}
    return {
        kind: {wording(kind, choice): part for choice, part in parts.items()}
        for kind, parts in (("column", columns), ("row", _ROW_PARTS))
    }
