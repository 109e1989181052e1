"""A picker that was cleared shows the first option and fails the checks, not a stray figure."""

import pytest

from suikei.studies.examples import templates
from support.books import calculate


@pytest.mark.parametrize(
    ("template", "picker", "result"),
    [
        ("projection_fictitious.xlsx", "area", "total"),
        ("backtest_fictitious.xlsx", "method", "r_squared"),
        ("backtest_fictitious.xlsx", "part", "r_squared"),
    ],
)
def test_a_cleared_picker(template, picker, result):
    book = templates()[template]()

    def shown(name):
        cells = book.names[name]
        values = calculate(book)[cells.sheet_name]
        return [values[position] for position in cells.positions()]

    before, cell = shown(result), book.names[picker]
    del cell.sheet.values[cell.top, cell.left]
    assert (shown(result), shown("checks_ok")) == (before, [False])
