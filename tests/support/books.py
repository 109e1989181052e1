"""Reading and editing a workbook by its defined names, independently of the product's readers."""

import io
from functools import cached_property
from pathlib import Path
from unittest.mock import patch

import numpy as np
import openpyxl
from openpyxl.utils import range_boundaries
from openpyxl.worksheet.merge import MergedCellRange

from suikei.workbooks.xlsx.calculate import calculating
from suikei.workbooks.xlsx.write import xlsx_bytes


def save(book, path):
    path.write_bytes(xlsx_bytes(book))
    return path


def with_charts(path, **options):
    """The workbook without the borders of merged cells, which are slow to load."""
    with patch.multiple(MergedCellRange, format=_skipped, _get_borders=_skipped):
        return openpyxl.load_workbook(path, **options)


def cells_of(path, **options):
    """Without its charts too."""
    with patch("openpyxl.reader.excel.find_images", return_value=([], [])):
        return with_charts(path, **options)


def _skipped(_):
    pass


def named_cells(workbook, name):
    ((sheet, address),) = workbook.defined_names[name].destinations
    left, top, right, bottom = range_boundaries(address)
    return list(workbook[sheet].iter_rows(top, bottom, left, right))


class Named:
    """A file's stored values: `named["years"]` is a scalar, a list or a list of rows."""

    def __init__(self, path):
        self._content, self._rows = Path(path).read_bytes(), {}

    @cached_property
    def workbook(self):
        return cells_of(io.BytesIO(self._content), data_only=True)

    @cached_property
    def _streamed(self):
        """Each sheet is parsed only when it is asked for."""
        return openpyxl.load_workbook(io.BytesIO(self._content), read_only=True, data_only=True)

    def _values_on(self, sheet):
        if sheet not in self._rows:
            self._streamed[sheet].reset_dimensions()
            self._rows[sheet] = list(self._streamed[sheet].iter_rows(values_only=True))
        return self._rows[sheet]

    def __getitem__(self, name):
        ((sheet, address),) = self._streamed.defined_names[name].destinations
        left, top, right, bottom = range_boundaries(address)
        values = np.full((bottom - top + 1, right - left + 1), None)
        for into, row in zip(values, self._values_on(sheet)[top - 1 : bottom], strict=False):
            found = row[left - 1 : right]
            into[: len(found)] = found
        return values.squeeze().tolist()

    def numbers(self, name):
        """As floats, with NaN for blanks."""
        return np.array(self[name], dtype=float)

    def texts(self):
        rows = (row for sheet in self._streamed.worksheets for row in self._values_on(sheet.title))
        return [value for row in rows for value in row if isinstance(value, str)]


def edited(source, target, changes, charts=True):
    """A copy with inputs typed over, by name; None and NaN clear a cell. Recalculate it next."""
    workbook = openpyxl.load_workbook(source) if charts else cells_of(source)
    for name, values in changes.items():
        cells = [cell for row in named_cells(workbook, name) for cell in row]
        flat = np.array(values, dtype=object).ravel().tolist()
        for cell, value in zip(cells, flat * len(cells) if len(flat) == 1 else flat, strict=True):
            assert not cell.protection.locked or value is None, f"{name} is not an input"
            if not cell.protection.locked:
                cell.value = value if value == value else None
    workbook.save(target)
    return target


def input_names(path):
    """The names that cover a cell which users can type in."""
    workbook = cells_of(path)
    return {
        name
        for name in workbook.defined_names
        if any(not c.protection.locked for row in named_cells(workbook, name) for c in row)
    }


def calculate(book):
    """What a described book's cells show, without writing it."""
    with calculating(book) as shown:
        return shown
