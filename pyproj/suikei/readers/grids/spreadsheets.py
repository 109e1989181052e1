"""Excel workbooks to grids."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum

from suikei.model.errors import InputError, Place
from suikei.readers.grids import limits
from suikei.readers.grids.documents import archive
from suikei.readers.grids.grid import Grid, column_number, grid_of

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
# A cell that has contents; an empty one closes its own tag.
_CELL = re.compile(rb'\br=["\']([A-Za-z]{1,7})(\d{1,12})["\'][^<>]*(?<!/)>')
# Within two letters and four digits, no rectangle is much beyond the limit.
_FAR_CELL = re.compile(rb'r=["\'][A-Za-z](?:[A-Za-z]{2}|[A-Za-z]?+\d{5})')
_ITEMS = (b"</c>", b"</si>", b"<si/>")
_CHUNK = 1 << 22
# Record types of [MS-XLS]. Those of cells start with a row and a column.
_XLS_CELLS = {0x0006, 0x00BD, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E}
_XLS_DIMENSIONS, _XLS_PASSWORD = 0x0200, 0x002F
_XLS_ROWS, _XLS_COLUMNS = 1 << 16, 1 << 8


def sheets(content: bytes, place: Place) -> list[Grid]:
    if content.startswith(b"PK"):
        _check_package(content, place)
    elif _ENCRYPTED in content:
        raise InputError("read.encrypted", place)
    elif _has_stray_cell(content):
        raise InputError("read.damaged", place)
    found: list[Grid] = []
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            if sheet.start is None:
                continue
            # The rows come from the top of the sheet, but start at the first column in use.
            margin: list[Any] = [""] * sheet.start[1]
            rows = map(margin.__add__, sheet.iter_rows())
            found.append(grid_of(rows, replace(place, sheet=about.name), limits.SHEET_CELLS))
            limits.check_cells(sum(grid.ids.size for grid in found), limits.TEXT_CELLS, place)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust library is not an Exception.
        protected = "password" in str(error).lower()
        raise InputError("read.encrypted" if protected else "read.damaged", place) from error
    if not found:
        raise InputError("read.empty", place)
    return found


def _has_stray_cell(content: bytes) -> bool:
    """Whether an .xls file reaches beyond its grid, for which the library would ask gigabytes."""
    from pyopenvba.cfb import CFB

    try:
        stream = CFB.from_bytes(content).get_stream("Workbook")
    except Exception:  # Whatever is wrong with the container, the library is its judge.
        return False
    at = 0
    with suppress(struct.error):
        while True:
            kind, size, _, column = struct.unpack_from("<4H", stream, at)
            if kind == _XLS_PASSWORD:
                return False
            if kind in _XLS_CELLS and column >= _XLS_COLUMNS:
                return True
            if kind == _XLS_DIMENSIONS and size == struct.calcsize("<2I3H"):
                _, rows, _, columns = struct.unpack_from("<2I2H", stream, at + 4)
                if rows * columns > _XLS_ROWS * (_XLS_COLUMNS + 1):
                    return True
            at += 4 + size
    return False


def _check_package(content: bytes, place: Place) -> None:
    """The library sets aside memory for the whole rectangle, however few cells are in it."""
    with archive(content, place) as package:
        names = package.namelist()
        if not any(name.lower().endswith("workbook.xml") for name in names):
            raise InputError("read.wrong_type", place)
        for name in names:
            _check_part(package, name, place)
        book = package.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
        if b'"suikei_kind"' in book:
            raise InputError("read.own_workbook", place)


def _check_part(package: zipfile.ZipFile, name: str, place: Place) -> None:
    items, reaches_far = 0, False
    may_hold_too_many = package.getinfo(name).file_size > limits.SHEET_CELLS * min(map(len, _ITEMS))
    for tail, chunk in _chunks(package, name):
        items += sum(map(chunk.count, _ITEMS)) if may_hold_too_many else 0
        if len(chunk) == _CHUNK and b"<" not in chunk and name.endswith(".xml"):
            raise InputError("read.damaged", place)  # No cell can hold this much text.
        limits.check_cells(items, limits.SHEET_CELLS, place)
        reaches_far = reaches_far or bool(_FAR_CELL.search(tail + chunk))
    rows = columns = 0
    for tail, chunk in _chunks(package, name) if reaches_far else ():
        if cells := _CELL.findall(tail + chunk):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *(column_number(text.decode()) + 1 for text in letters))
        limits.check_cells(rows * columns, limits.SHEET_CELLS, place)


def _chunks(package: zipfile.ZipFile, name: str) -> Iterator[tuple[bytes, bytes]]:
    """Each with the end of the one before, in which a tag may start."""
    with package.open(name) as part:
        tail = b""
        while chunk := part.read(_CHUNK):
            yield tail, chunk
            tail = chunk[-200:]
