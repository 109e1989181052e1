"""What blocks fill in: the contents of one sheet's cells, and a workbook's names and inputs."""

import re
from functools import cache
from typing import Any

from suikei.workbooks.layout.charts import Chart, Picture
from suikei.workbooks.layout.formula import Cells
from suikei.workbooks.layout.rules import Input
from suikei.workbooks.layout.styles import Look, Style

Position = tuple[int, int]
Value = str | float | bool | None

_NAME = re.compile(r"[a-z][a-z0-9_]*")
_CELL_LIKE = re.compile(r"[a-z]{1,3}\d+|r\d*(c\d*)?|c\d*")


class Declarations:
    """All that holds across the sheets of a workbook."""

    def __init__(self, title: str) -> None:
        self.title = self.footer = title
        self.names: dict[str, Cells] = {}
        self.inputs: list[Input] = []
        self.contents: dict[str, Contents] = {}

    def define(self, name: str, cells: Cells) -> None:
        if not _NAME.fullmatch(name) or _CELL_LIKE.fullmatch(name) or name in self.names:
            raise ValueError(f"{name!r} is taken, or is not a name that Excel accepts")
        self.names[name] = cells


class Contents:
    """The values, formulas and looks of one sheet, by position."""

    def __init__(self, book: Declarations, name: str) -> None:
        self.book = book
        self.name = name
        self.values: dict[Position, Value] = {}
        self.formulas: dict[Position, str] = {}
        self.known: dict[Position, Value] = {}
        self.styles: dict[Position, Style] = {}
        self.links: dict[Position, Cells] = {}
        self.least_lines: dict[int, int] = {}
        self.merges: list[Cells] = []
        self.highlights: list[tuple[Cells, str, Look]] = []
        self.drawings: list[tuple[Cells, Chart | Picture]] = []
        book.contents[name] = self

    def restyle(self, cells: Cells, **changes: Any) -> None:
        positions = cells.positions()
        before = list(map(self.styles.get, positions))
        changed = {old: _changed(old, **changes) for old in set(before)}
        self.styles.update(zip(positions, map(changed.__getitem__, before), strict=True))


@cache
def _changed(style: Style | None, **changes: Any) -> Style:
    return (style or Style())._replace(**changes)
