"""Cells that can be filled: with formulas, constants or inputs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Self

import numpy as np

from suikei.workbooks.layout.charts import Chart, Picture
from suikei.workbooks.layout.contents import Contents
from suikei.workbooks.layout.formula import Cells, Expr, Operand, as_formula
from suikei.workbooks.layout.rules import Choice, Input, Rule, Text
from suikei.workbooks.layout.styles import GENERAL, RATE, TEXT_FORMAT, Look


@dataclass(frozen=True, eq=False)
class Block(Cells):
    """Every method returns the block, so that calls chain."""

    sheet: Contents = field(kw_only=True, repr=False)

    @property
    def labels(self) -> Block:
        """The first column of the same rows."""
        return self._at(self.top, 0, self.height)

    @property
    def units(self) -> Block:
        """The second column of the same rows."""
        return self._at(self.top, 1, self.height)

    def formula(self, expression: Operand) -> Self:
        texts = chain.from_iterable(as_formula(expression).rendered(self))
        self.sheet.formulas.update(zip(self._unfilled(), texts, strict=True))
        return self

    def write(self, content: Any) -> Self:
        """A formula, or values that broadcast to the block. None and NaN leave a cell empty.

        A flat sequence runs along a single row or down a single column. Text stays text.
        """
        if isinstance(content, Expr):
            return self.formula(content)
        spread: Iterable[Any] = [content] * self.height * self.width
        if not isinstance(content, str):
            values = np.asarray(content, dtype=object)
            if values.ndim == 1 and self.width == 1:
                values = values[:, None]
            shape = self.height, self.width
            spread = (values if values.shape == shape else np.broadcast_to(values, shape)).flat
        for position, given in zip(self._unfilled(), spread, strict=True):
            value = given.item() if isinstance(given, np.generic) else given
            if value is not None and value == value and value != "":
                self.sheet.values[position] = value
        return self

    def known(self, values: Any) -> Self:
        """What this block's formulas give, so that a large one need not be calculated again.

        Nothing checks these but a recalculation, so the workbook needs a template or a test.
        """
        spread = (
            np.ravel(values).tolist() if np.ndim(values) else [values] * self.height * self.width
        )
        self.sheet.known.update(zip(self.positions(), spread, strict=True))
        return self

    def constant(self, values: Any) -> Self:
        """Figures that are neither calculated nor meant to be edited."""
        return self.write(values).styled(look=Look.CONSTANT)

    def shortened(self) -> Self:
        """In a column of mixed figures, show five decimals of those that have more."""
        for row, column in self.positions():
            value = self.sheet.values.get((row, column))
            if isinstance(value, float) and 0 != round(value, 5) != value:
                self._at(row, column).styled(number=RATE)
        return self

    def numbered(self) -> Self:
        """Constants from 1, down a column or along a row."""
        return self.constant(range(1, self.height * self.width + 1)).styled(number=GENERAL)

    def input(
        self, name: str, label: str, values: Any, rule: Rule, *, required: bool | Cells = True
    ) -> Self:
        """Unlocked, named, validated and checked. `required` may be a part of the block."""
        if isinstance(values, Expr):
            raise TypeError("an input holds no formula; leave it blank and use typed_or")
        needed = required if isinstance(required, Cells) else self if required else None
        self.write(values).named(name).styled(look=Look.OPTIONAL_INPUT)
        if needed is not None:
            self.sheet.restyle(needed, look=Look.INPUT)
        # Excel reads a picked option as if it were typed, so that 1-2 would become a date.
        if isinstance(rule, Text) or (isinstance(rule, Choice) and self._is_text(rule.options)):
            self.styled(number=TEXT_FORMAT)
        self.sheet.book.inputs.append(Input(name, label, self, rule, needed))
        return self

    def named(self, name: str) -> Self:
        self.sheet.book.define(name, self)
        return self

    def styled(self, **changes: Any) -> Self:
        """Change fields of `Style`."""
        self.sheet.restyle(self, **changes)
        return self

    def merged(self) -> Block:
        """Join each row's cells, for text. Returns the first column, which holds the content."""
        if self.width > 1:
            self.sheet.merges += list(self)
        return self[:, 0]

    def highlight(self, condition: Expr, look: Look) -> Self:
        """Take this look wherever the condition holds. It may refer to this sheet only."""
        formula = condition.formula_parts
        if any(isinstance(p, Cells) and p.sheet_name != self.sheet_name for p in formula.parts):
            raise ValueError("a conditional format cannot refer to another sheet")
        self.sheet.highlights.append((self, next(formula.rendered(self))[0], look))
        return self

    def link(self, target: Cells) -> Self:
        """Make this cell, which holds text, jump to the target."""
        self.sheet.links[self.top, self.left] = target[0, 0]
        return self.styled(look=Look.LINK)

    def lines(self, count: int) -> Self:
        """Leave room for this many lines, where a formula's text can grow."""
        self.sheet.least_lines.update(dict.fromkeys(range(self.top, self.top + self.height), count))
        return self

    def draw(self, drawing: Chart | Picture) -> Self:
        """Fill the block with a chart or a picture."""
        self.sheet.drawings.append((self, drawing))
        return self

    def _at(self, top: int, column: int, height: int = 1) -> Block:
        return Block(self.sheet_name, top, column, height, 1, sheet=self.sheet)

    def _is_text(self, options: Cells) -> bool:
        """Whether the options are labels, inputs of text or fixed text."""
        sheet = self.sheet.book.contents[options.sheet_name]
        first = options.top, options.left
        style = sheet.styles[first]
        named = style.look is Look.LABEL or style.number == TEXT_FORMAT
        return named or isinstance(sheet.values.get(first), str)

    def _unfilled(self) -> list[tuple[int, int]]:
        positions = self.positions()
        sheet = self.sheet
        if not (
            sheet.formulas.keys().isdisjoint(positions)
            and sheet.values.keys().isdisjoint(positions)
        ):
            raise ValueError(f"{self.address} is filled twice")
        return positions
