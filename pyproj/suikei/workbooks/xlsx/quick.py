"""Short cuts through XlsxWriter for workbooks of some 100,000 formulas. The file is the same."""

import math
from collections.abc import Iterable
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.workbook import Workbook
from xlsxwriter.worksheet import (
    CellBlankTuple,
    CellFormulaTuple,
    CellNumberTuple,
    CellStringTuple,
    Worksheet,
)

_ROWS_TO_A_SPAN = 16


class QuickWorksheet(Worksheet):  # type: ignore[misc]
    """Relies on XlsxWriter's inner parts, so a test compares it with the plain `Worksheet`."""

    def write_cells(self, cells: Iterable[tuple[int, int, str | None, Any, Any]]) -> None:
        """Each row, column, formula, value and format. Text is never taken for anything else.

        No formula is searched for functions newer than Excel 2007, of which we allow none.
        """
        table = self.table
        for row, column, formula, value, style in cells:
            if formula:
                table[row][column] = CellFormulaTuple(formula[1:], style, value)
            elif value is None:
                table[row][column] = CellBlankTuple(style)
            elif type(value) in (float, int) and math.isfinite(value):
                table[row][column] = CellNumberTuple(value, style)
            elif isinstance(value, str):
                self._write_string(row, column, value, style)
            else:
                self.write(row, column, value, style)
        for row, columns in table.items():
            for column in (min(columns), max(columns)) if columns else ():
                self._check_dimensions(row, column)

    def _assemble_xml_file(self) -> None:
        super()._assemble_xml_file()
        self.table.clear()  # at once, which is quicker than the garbage collector

    def _write_rows(self) -> None:
        letters = [xl_col_to_name(column) for column in range(self.dim_colmax + 1)]
        for first in range(0, self.dim_rowmax + 1, _ROWS_TO_A_SPAN):
            rows = range(first, min(first + _ROWS_TO_A_SPAN, self.dim_rowmax + 1))
            used = set().union(*(self.table[row] for row in rows))
            span = f"{min(used) + 1}:{max(used) + 1}" if used else None
            for row in rows:
                if self.table[row]:
                    self._write_row(row, span, self.row_info.get(row))
                    self._write_cells_of(row, letters)
                    self._xml_end_tag("row")
                elif row in self.row_info:
                    self._write_empty_row(row, span, self.row_info[row])

    def _write_cells_of(self, row: int, letters: list[str]) -> None:
        write, number = self.fh.write, str(row + 1)
        for column, cell in sorted(self.table[row].items()):
            kind, style = type(cell), cell.format
            if kind is CellFormulaTuple and (type(cell.value) in (float, int) or cell.value == ""):
                text = cell.formula.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
                rest = f"><f>{text}</f><v>{cell.value}</v></c>"
            elif kind is CellNumberTuple:
                rest = f"><v>{cell.number:.16G}</v></c>"
            elif kind is CellBlankTuple:
                rest = "/>"
            elif kind is CellStringTuple:
                rest = f' t="s"><v>{cell.string}</v></c>'
            else:
                self._write_cell(row, column, cell)
                continue
            index = style.xf_index or style._get_xf_index()
            write(f'<c r="{letters[column]}{number}" s="{index}"{rest}')


class QuickWorkbook(Workbook):  # type: ignore[misc]
    """Closing leaves the files of the package in `parts`, so that they are compressed only once."""

    worksheet_class = QuickWorksheet
    parts: dict[str, bytes]

    def _get_packager(self) -> Any:
        packager = super()._get_packager()
        create = packager._create_package

        def keep() -> list[Any]:
            self.parts = {
                name: file.getvalue() if binary else file.getvalue().encode()
                for file, name, binary in create()
            }
            return []

        packager._create_package = keep
        return packager
