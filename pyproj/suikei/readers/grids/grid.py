"""A sheet as a rectangle of cells. Each distinct cell is stored, and later parsed, only once."""

import datetime
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, compress, count, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from suikei.model.errors import Place, column_name
from suikei.model.population import Floats
from suikei.readers.grids import limits

Ints = NDArray[np.int32]
Indices = NDArray[np.intp]

# NIL is a dash, which stands for zero in a count; HIDDEN is suppressed or not available.
EMPTY, TEXT, NUMBER, NIL, HIDDEN = range(5)

_NIL = re.compile(r"[-‐‑‒–—―−ー─]+|\*\*\*")
_HIDDEN = re.compile(r"[xχΧ×✕*・]|\*\*|\.{2,}|秘匿|非公[表開]|#?n/?a", re.IGNORECASE)
_NUMBER = re.compile(
    r"([-−△▲+]?) ?((?:[1-9]\d{0,2}(?:[, ]\d{3})+|\d+)(?:\.\d*)?(?:e[-+]?\d\d?)?|\.\d+)"
    r" ?(?:人|世帯)?",
    re.IGNORECASE | re.ASCII,
)
DOTTED = re.compile(r"[1-9１-９]\d{0,2}[.．]\d{3}(?!\d)")  # 3.500: 3500 in much of Europe
_MISCODED = re.compile("[\u0300-\u036f\u3099\u309a\u2e80-\u2fdf]")
# Text copied from a PDF has radicals in place of the kanji that look the same.
_RADICALS: dict[int, str | int] = {
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in range(0x2F00, 0x2FD6)},
    **str.maketrans(
        "\u2e92\u2e9d\u2e9f\u2ea0\u2ea9\u2ec1\u2ec4\u2ec6\u2ed1\u2ed8\u2edd\u2ee3\u2ee4"
        "\u2ee8\u2ee9\u2eeb\u2eed\u2eef\u2ef2\u2f3e\u2fad\u2fc8\u2fca",
        "巳月母民王虎西角長青食骨鬼麦黄斉歯竜亀戸青黄黒",
    ),
}
_LONGEST_NUMBER, _LARGEST_PLAIN = 30, 1e15
_BLANKS = " \t\r\n\u3000\xa0\ufeff\u200b\x1a"
_BATCH = 200


@dataclass(frozen=True, eq=False)
class Grid:
    """`ids` is row x column, and indexes `texts`, `kinds` and `values`. Id 0 is the empty cell."""

    place: Place
    ids: Ints
    texts: list[str]
    kinds: NDArray[np.int8]
    values: Floats

    @cached_property
    def cell_kinds(self) -> NDArray[np.int8]:
        return self.kinds[self.ids]

    def text(self, row: int, column: int) -> str:
        return self.texts[int(self.ids[row, column])]

    def row(self, row: int) -> list[str]:
        return [self.texts[index] for index in self.ids[row].tolist()]

    def texts_in(self, row: int) -> dict[int, str]:
        """The cells of a row that are neither figures nor empty, by column."""
        columns = np.flatnonzero(self.cell_kinds[row] == TEXT).tolist()
        return {column: self.text(row, column) for column in columns}

    def label(self, index: int) -> str:
        """A cell as a heading or a code, in which 01 and 1.0 are the same."""
        return f"{self.values[index]:.15g}" if self.kinds[index] == NUMBER else self.texts[index]

    def at(self, row: int, column: int) -> Place:
        return replace(self.place, cell=f"{column_name(column)}{row + 1}")


def position_of(cell: str) -> tuple[int, int]:
    """The row and column of a cell such as B7."""
    letters = cell.rstrip("0123456789")
    return int(cell[len(letters) :]) - 1, column_number(letters)


def column_number(name: str) -> int:
    number = 0
    for letter in name.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def grid_of(rows: Iterable[Sequence[object]], place: Place, most_cells: int) -> Grid:
    known: dict[object, int] = defaultdict(count(1).__next__, {"": 0})
    batches = []
    height = width = 0
    rows = iter(rows)
    while batch := list(islice(rows, _BATCH if 0 < width < 500 else 2)):
        lengths = np.fromiter(map(len, batch), np.intp)
        height, width = height + len(batch), max(width, int(lengths.max()))
        limits.check_cells(height * width, most_cells, place)
        limits.check_cells(width, limits.COLUMNS, place)
        cells = map(known.__getitem__, chain.from_iterable(batch))
        batches.append((lengths, np.fromiter(cells, np.int32, lengths.sum())))
        limits.check_cells(len(known), limits.DISTINCT_CELLS, place)
    ids = np.zeros((height, width), np.int32)
    top = 0
    for lengths, flat in batches:
        ids[top : top + len(lengths)][np.arange(width) < lengths[:, None]] = flat
        top += len(lengths)
    del batches
    # Most cells are plain numbers, which need no closer look.
    plain = [
        len(c) <= _LONGEST_NUMBER and c.replace(".", "", 1).isdecimal()
        if type(c) is str
        else type(c) is float and abs(c) < _LARGEST_PLAIN
        for c in known
    ]
    texts: list[Any] = [
        c if easy and type(c) is str else _text(c) for c, easy in zip(known, plain, strict=True)
    ]
    del known
    kinds, values = np.full(len(texts), NUMBER, np.int8), np.empty(len(texts))
    easy = np.array(plain)
    values[easy] = np.fromiter(map(float, compress(texts, plain)), float)
    kinds[~easy], values[~easy] = zip(*map(parse_cell, compress(texts, ~easy)), strict=True)
    if np.count_nonzero(kinds == EMPTY) > 1:
        ids[(kinds == EMPTY)[ids]] = 0
    return Grid(place, ids, texts, kinds, values)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        # macOS stores が as two characters. Other names are left exactly as they are written.
        if not cell.isascii() and _MISCODED.search(cell):
            cell = unicodedata.normalize("NFC", cell).translate(_RADICALS)
        return cell.strip(_BLANKS)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime.date):
        return f"{cell.year}-{cell.month}-{cell.day}"
    return str(cell)


def parse_cell(text: str) -> tuple[int, float]:
    """The kind of a cell, and its value.

    >>> [parse_cell(text)[1] for text in ("１，２３４", "△ 5", "-")]
    [1234.0, -5.0, 0.0]
    """
    if not text:
        return EMPTY, np.nan
    if text.isdecimal() and len(text) <= _LONGEST_NUMBER:
        return NUMBER, float(text)
    if len(text) > _LONGEST_NUMBER:
        return TEXT, np.nan
    text = unicodedata.normalize("NFKC", text)
    # ="0123" is how some systems keep Excel from dropping a leading zero.
    if match := _NUMBER.fullmatch(text[2:-1] if text.startswith('="') else text):
        value = float(match[2].replace(",", "").replace(" ", ""))
        return NUMBER, value if match[1] in "+" else -value
    if _NIL.fullmatch(text):
        return NIL, 0.0
    return HIDDEN if _HIDDEN.fullmatch(text) else TEXT, np.nan
