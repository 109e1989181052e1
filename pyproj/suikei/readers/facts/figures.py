"""Every figure in a file with all that its labels say, whatever the layout was."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from suikei.model.errors import InputError, Place, column_name
from suikei.model.population import Flags, Floats
from suikei.readers.grids import limits
from suikei.readers.grids.grid import TEXT, Indices, Ints
from suikei.readers.words.area_keys import AreaKey
from suikei.readers.words.labels import Scope

Small = NDArray[np.int8]
_CHUNK = 1 << 16


class Conflict(InputError):
    """Two different figures were read as being for the same thing."""

    def __init__(self, place: Place, other: Place) -> None:
        same_sheet = (place.file, place.sheet) == (other.file, other.sheet)
        super().__init__("read.ambiguous", place, other=other.cell if same_sheet else other)
        self.cells = other, place


@dataclass(frozen=True, eq=False)
class Figures:
    """Parallel arrays with an entry for each figure. `area` and `across` index the area keys.

    `across` is the area at the head of the column in a table of origins by destinations.
    """

    value: Floats
    kind: Small
    area: Ints
    across: Ints
    date: Ints
    sex: Small
    age: Ints
    measure: Small
    scope: Small
    sheet: NDArray[np.int16]
    row: Ints
    column: NDArray[np.int16]

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, index: Flags | Indices) -> Self:
        if index.dtype == bool and index.all():
            return self
        index = np.flatnonzero(index) if index.dtype == bool else index  # once, for all twelve
        return type(self)(*(getattr(self, each.name).take(index) for each in fields(self)))

    def measuring(self, *measures: int) -> Flags:
        found = np.zeros(len(self), dtype=bool)
        for measure in measures:
            found |= self.measure == measure
        return found

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))


@dataclass(frozen=True, eq=False)
class Facts:
    """`titles`, `headings` and `footnotes` are the texts around the first table.

    `scope` is whom the figures count, once that is settled and if the file tells them apart.
    `doubted` says that the report warns of how the table was read. `words` are what stands in
    place of a figure that may not be needed, such as that of a broad age group.
    """

    figures: Figures
    keys: Sequence[AreaKey]
    sheets: Sequence[Place]
    titles: Sequence[str]
    headings: Sequence[str]
    footnotes: Sequence[str] = ()
    rounding: int = 0
    doubted: bool = False
    words: Mapping[Place, str] = field(default_factory=dict)
    scope: Scope | None = None
    pro_rata: bool = False

    @property
    def place(self) -> Place:
        return Place(self.sheets[0].file)

    def where(self, chosen: Flags | Indices) -> Self:
        return replace(self, figures=self.figures[chosen])

    def cell(self, index: int) -> Place:
        figures = self.figures
        cell = f"{column_name(int(figures.column[index]))}{figures.row[index] + 1}"
        return replace(self.sheets[int(figures.sheet[index])], cell=cell)

    def refuse(self, wrong: Flags, key: str, **fields: object) -> None:
        """At the cell of the first figure that is wrong, if any is."""
        if wrong.any():
            raise InputError(key, self.cell(int(wrong.argmax())), **fields)

    def refuse_words(self, needed: Flags | bool = True) -> None:
        if self.words and (wrong := (self.figures.kind == TEXT) & needed).any():
            place = self.cell(int(wrong.argmax()))
            raise InputError("read.not_a_number", place, text=self.words[place])

    def cube(self, *facets: NDArray[Any]) -> "Cube":
        """The figures arranged along these facets. One that is given twice must be the same."""
        axes: list[list[int]] = []
        flat = np.zeros(len(self.figures), np.int32)
        for facet in facets:
            axis, position = distinct(facet)
            axes.append(axis)
            limits.check_cells(math.prod(map(len, axes)), 3 * limits.VALUES, self.place)
            flat *= len(axis)
            flat += position
        shape = tuple(map(len, axes))
        numbers = np.arange(len(flat), dtype=np.int32)
        origin = np.full(math.prod(shape), -1, np.int32)
        origin[flat[::-1]] = numbers[::-1]
        values = self.figures.value
        repeats = np.flatnonzero(origin[flat] != numbers)
        differ = ~np.isclose(values[repeats], values[origin[flat[repeats]]], 0, 0, equal_nan=True)
        if differ.any():
            second = int(repeats[differ.argmax()])
            raise Conflict(self.cell(second), self.cell(int(origin[flat[second]])))
        arranged = values[origin]
        arranged[origin < 0] = np.nan
        return Cube(axes, arranged.reshape(shape), origin.reshape(shape))


@dataclass(frozen=True, eq=False)
class Cube:
    """`values` is NaN where a figure is absent or hidden; `origin` is its index, or -1."""

    axes: list[list[int]]
    values: Floats
    origin: Ints


def present(values: NDArray[Any]) -> list[int]:
    """The distinct whole numbers, in ascending order. Much quicker than sorting them all."""
    lowest, highest = int(values.min()), int(values.max())
    if lowest == highest:
        return [lowest]
    seen = np.zeros(highest - lowest + 1, dtype=bool)
    for start in range(0, len(values), _CHUNK):
        seen[values[start : start + _CHUNK].astype(np.intp) - lowest] = True
    return [lowest + offset for offset in np.flatnonzero(seen).tolist()]


def distinct(values: NDArray[Any]) -> tuple[list[int], Ints]:
    """The distinct whole numbers, and where each entry stands among them."""
    found = present(values)
    position = np.empty(found[-1] - found[0] + 1, np.int32)
    position[np.subtract(found, found[0])] = np.arange(len(found))
    return found, position[np.subtract(values, found[0], dtype=np.int32, casting="unsafe")]
