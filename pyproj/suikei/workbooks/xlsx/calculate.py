"""The value of every formula, to be stored with it for Protected View and previews."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import formualizer

from suikei.workbooks.layout.book import Book
from suikei.workbooks.layout.cautions import TEXTS
from suikei.workbooks.layout.contents import Position, Value
from suikei.workbooks.layout.sheet import Sheet

_EXACT_INTEGERS = 2**53
_RESULTS = str | float | int | None
T = TypeVar("T")
Shown = dict[str, dict[Position, Value]]


@contextmanager
def calculating(book: Book) -> Iterator[Shown]:
    """By sheet name, what each filled cell shows, once the block has ended.

    The engine lets go of Python's lock, so it works on another core while the block runs. An error
    value is a bug, and is raised.
    """
    # Its threads cost more than they save on so few formulas, and a batch has a process to a core.
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    engine = formualizer.Workbook(config=formualizer.WorkbookConfig(eval_config=settings))
    engine.set_changelog_enabled(False)
    for sheet in book.sheets:
        engine.add_sheet(sheet.name)
    for sheet in book.sheets:
        for row, column, values in _rectangles({**sheet.values, **sheet.known}):
            engine.set_values_batch(sheet.name, row + 1, column + 1, values)
        unknown = {at: formula for at, formula in sheet.formulas.items() if at not in sheet.known}
        for row, column, formulas in _rectangles(unknown):
            engine.set_formulas_batch(sheet.name, row + 1, column + 1, formulas)
    shown: Shown = {}
    with ThreadPoolExecutor(1) as other_core:
        evaluation = other_core.submit(engine.evaluate_all)
        yield shown
    evaluation.result()
    shown |= {sheet.name: {**sheet.values, **_results(engine, sheet)} for sheet in book.sheets}


def cautions_shown(book: Book, shown: Shown) -> list[str]:
    """The texts of the cautions that hold."""
    if (cells := book.names.get(TEXTS)) is None:
        return []
    texts = [shown[cells.sheet_name].get(at) for at in cells.positions()]
    return [str(text) for text in texts if text]


def _results(engine: formualizer.Workbook, sheet: Sheet) -> dict[Position, Value]:
    everything = formualizer.RangeAddress(sheet.name, 1, 1, sheet.height, len(sheet.widths))
    grid = engine.sheet(sheet.name).get_values(everything)
    results: dict[Position, Value] = {}
    for (row, column), formula in sheet.formulas.items():
        value = sheet.known.get((row, column), grid[row][column])
        if not isinstance(value, _RESULTS):
            address = sheet.block(row, column, 1, 1).address
            raise ArithmeticError(f"{address} {formula} gives {value}")
        if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_INTEGERS:
            value = int(value)
        results[row, column] = 0 if value is None else value
    return results


def _rectangles(cells: Mapping[Position, T]) -> Iterator[tuple[int, int, list[list[T]]]]:
    """The cells as few full rectangles, since each call into the engine is slow."""
    growing: dict[tuple[int, int], tuple[int, list[list[T]]]] = {}
    runs: list[tuple[int, int, list[T]]] = []
    following = None
    for position in sorted(cells):
        if position != following:
            runs.append((*position, []))
        runs[-1][2].append(cells[position])
        following = position[0], position[1] + 1
    for row, column, run in runs:
        top, rows = growing.setdefault((column, len(run)), (row, []))
        if top + len(rows) != row:
            yield top, column, rows
            _, rows = growing[column, len(run)] = (row, [])
        rows.append(run)
    for (column, _), (top, rows) in growing.items():
        yield top, column, rows
