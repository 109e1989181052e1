"""Excel formulas as Python expressions over rectangles of cells, broadcast as numpy does."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from string import Formatter
from typing import Self, TypeAlias

from suikei.messages import template
from suikei.model.errors import column_name

Operand: TypeAlias = "Expr | str | int"

# Any other number is an assumption, and belongs in a labelled cell.
PLAIN_NUMBERS = frozenset({0, 1, 2, 100})
_LONGEST_LITERAL = 255
_COMPARE, _JOIN, _ADD, _MULTIPLY, _POWER, _ATOM = range(6)


class Expr:
    """Arithmetic and order use Python's operators, `&` joins text, and `eq` and `ne` compare."""

    __array_ufunc__ = None

    @property
    def formula_parts(self) -> "Formula":
        raise NotImplementedError

    def __add__(self, other: Operand) -> "Formula":
        return _binary(self, "+", other, _ADD)

    def __radd__(self, other: Operand) -> "Formula":
        return _binary(other, "+", self, _ADD)

    def __sub__(self, other: Operand) -> "Formula":
        return _binary(self, "-", other, _ADD)

    def __rsub__(self, other: Operand) -> "Formula":
        return _binary(other, "-", self, _ADD)

    def __mul__(self, other: Operand) -> "Formula":
        return _binary(self, "*", other, _MULTIPLY)

    def __rmul__(self, other: Operand) -> "Formula":
        return _binary(other, "*", self, _MULTIPLY)

    def __truediv__(self, other: Operand) -> "Formula":
        return _binary(self, "/", other, _MULTIPLY)

    def __rtruediv__(self, other: Operand) -> "Formula":
        return _binary(other, "/", self, _MULTIPLY)

    def __pow__(self, other: Operand) -> "Formula":
        return _binary(self, "^", other, _POWER)

    def __neg__(self) -> "Formula":
        # Excel reads -A1^2 as (-A1)^2, so a negation is always bracketed as an operand.
        own = self.formula_parts
        return Formula(("-", *_bracketed(own, _ATOM)), _ADD, own.many)

    def __and__(self, other: Operand) -> "Formula":
        return _binary(self, "&", other, _JOIN)

    def __rand__(self, other: Operand) -> "Formula":
        return _binary(other, "&", self, _JOIN)

    def __lt__(self, other: Operand) -> "Formula":
        return _binary(self, "<", other, _COMPARE)

    def __le__(self, other: Operand) -> "Formula":
        return _binary(self, "<=", other, _COMPARE)

    def __gt__(self, other: Operand) -> "Formula":
        return _binary(self, ">", other, _COMPARE)

    def __ge__(self, other: Operand) -> "Formula":
        return _binary(self, ">=", other, _COMPARE)

    def eq(self, other: Operand) -> "Formula":
        return _binary(self, "=", other, _COMPARE)

    def ne(self, other: Operand) -> "Formula":
        return _binary(self, "<>", other, _COMPARE)

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value here; use IF, or compare with None")


@dataclass(frozen=True, eq=False)
class Formula(Expr):
    """Text with references still to be placed. `many` marks a range, or arithmetic on one."""

    parts: tuple["str | Cells", ...]
    precedence: int = _ATOM
    many: bool = False

    @property
    def formula_parts(self) -> "Formula":
        return self

    def rendered(self, target: "Cells") -> Iterator[list[str]]:
        """The formula of each cell of `target`, a row at a time."""
        if self.many:
            raise ValueError(f"{target.address} is given a range, not one value")
        references = [part for part in self.parts if isinstance(part, Cells)]
        pattern = "=" + "".join(
            part.replace("%", "%%") if isinstance(part, str) else "%s" for part in self.parts
        )
        addresses = [reference.seen_from(target) for reference in references]
        for row in range(target.height):
            cells = zip(*(address[row] for address in addresses), strict=True)
            yield [pattern % each for each in cells] if addresses else [pattern % ()] * target.width


@dataclass(frozen=True, eq=False)
class Cells(Expr):
    """A rectangle, sliced as `[rows, columns]`.

    In a formula it stands for the one cell that lines up with the target's; a single row or column
    is repeated. `as_range`, `each_row` and `each_column` stand for ranges instead.
    """

    sheet_name: str
    top: int
    left: int
    height: int
    width: int
    spans_rows: bool = False
    spans_columns: bool = False

    @property
    def formula_parts(self) -> Formula:
        return Formula((self,), many=self.is_range)

    @property
    def is_range(self) -> bool:
        return (self.spans_rows and self.height > 1) or (self.spans_columns and self.width > 1)

    @property
    def as_range(self) -> Self:
        return self._with(spans_rows=True, spans_columns=True)

    @property
    def each_column(self) -> Self:
        return self._with(spans_rows=True)

    @property
    def each_row(self) -> Self:
        return self._with(spans_columns=True)

    @property
    def previous(self) -> Self:
        """The cells one column to the left."""
        return self._with(left=self.left - 1)

    @property
    def bounds(self) -> tuple[int, int, int, int]:
        """First row, first column, last row and last column, from 0."""
        return self.top, self.left, self.top + self.height - 1, self.left + self.width - 1

    @property
    def address(self) -> str:
        """Absolute, with the sheet's name."""
        return self.as_range.seen_from(Cells("", 0, 0, 2, 2))[0][0]

    def __getitem__(self, key: int | slice | tuple[int | slice, int | slice]) -> Self:
        rows, columns = key if isinstance(key, tuple) else (key, slice(None))
        top, height = _cut(rows, self.height)
        left, width = _cut(columns, self.width)
        return self._with(top=self.top + top, left=self.left + left, height=height, width=width)

    def __iter__(self) -> Iterator[Self]:
        return (self[row] for row in range(self.height))

    def columns(self) -> list[Self]:
        return [self[:, column] for column in range(self.width)]

    def through(self, other: "Cells") -> Self:
        """The rectangle from this one's first cell to the last cell of `other`."""
        _, _, bottom, right = other.bounds
        return self._with(height=bottom - self.top + 1, width=right - self.left + 1)

    def positions(self) -> list[tuple[int, int]]:
        rows, columns = (
            range(self.top, self.top + self.height),
            range(self.left, self.left + self.width),
        )
        return list(product(rows, columns))

    def seen_from(self, target: "Cells") -> list[list[str]]:
        """The reference that each cell of `target` makes, anchored so that it can be filled."""
        numbers = _ends(self.top, self.height, self.spans_rows, target.height, _row_name)
        letters = _ends(self.left, self.width, self.spans_columns, target.width, column_name)
        sheet = "" if self.sheet_name == target.sheet_name else f"'{self.sheet_name}'!"
        if self.is_range:
            return [[f"{sheet}{a}{m}:{b}{n}" for a, b in letters] for m, n in numbers]
        return [[f"{sheet}{a}{m}" for a, _ in letters] for m, _ in numbers]

    def _with(self, **changes: int) -> Self:
        """As `dataclasses.replace`, which would take a sixth of the time of describing a book."""
        changed = object.__new__(type(self))
        changed.__dict__.update(self.__dict__, **changes)
        return changed


def as_formula(operand: Operand) -> Formula:
    if isinstance(operand, Expr):
        return operand.formula_parts
    if isinstance(operand, bool):
        return Formula((str(operand).upper(),))
    if isinstance(operand, str):
        # Excel counts UTF-16 units, of which 𠮷 takes two.
        first = operand.encode("utf-16-le")[: 2 * _LONGEST_LITERAL].decode("utf-16-le", "ignore")
        if first != operand:
            return as_formula(first) & operand[len(first) :]
        return Formula(('"' + operand.replace('"', '""') + '"',))
    if operand not in PLAIN_NUMBERS:
        raise ValueError(f"the constant {operand} belongs in a cell, not in a formula")
    return Formula((str(operand),))


def phrase(key: str, /, **fields: Operand) -> Formula:
    """A catalogue message whose fields are filled from cells."""
    pieces: list[Operand] = []
    for text, field, _, _ in Formatter().parse(template(key)):
        pieces += [text] if text else []
        pieces += [fields[field]] if field else []
    joined = as_formula(pieces[0])
    for piece in pieces[1:]:
        joined &= piece
    return joined


def _binary(left: Operand, operator: str, right: Operand, precedence: int) -> Formula:
    first, second = as_formula(left), as_formula(right)
    parts = (*_bracketed(first, precedence), operator, *_bracketed(second, precedence + 1))
    return Formula(parts, precedence, first.many or second.many)


def _bracketed(formula: Formula, precedence: int) -> tuple[str | Cells, ...]:
    return formula.parts if formula.precedence >= precedence else ("(", *formula.parts, ")")


def _cut(key: int | slice, size: int) -> tuple[int, int]:
    if not isinstance(key, slice):
        return range(size)[key], 1
    taken = range(size)[key]
    if taken.step != 1 or not taken:
        raise IndexError(f"{key} is not a run of cells among {size}")
    return taken.start, len(taken)


def _row_name(row: int) -> str:
    return str(row + 1)


@lru_cache(maxsize=1 << 12)
def _ends(
    first: int, size: int, spans: bool, target_size: int, name: Callable[[int], str]
) -> list[tuple[str, str]]:
    """Along one axis, for each target cell: the first and last row or column meant, anchored."""
    if spans or size == 1:
        anchor = "$" if target_size > 1 else ""
        return [(anchor + name(first), anchor + name(first + size - 1))] * target_size
    if size != target_size:
        raise ValueError(f"{size} cells do not line up with {target_size}; is a range meant?")
    return [(name(index),) * 2 for index in range(first, first + size)]
