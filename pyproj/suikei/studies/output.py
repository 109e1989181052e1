"""What every study that writes a workbook ends with."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from suikei.files import check_output, write_atomically
from suikei.gc_pause import gc_paused
from suikei.messages import as_warning, current_language, language
from suikei.workbooks.layout.book import Book
from suikei.workbooks.xlsx.calculate import cautions_shown
from suikei.workbooks.xlsx.write import written

T = TypeVar("T")
# A workbook's bytes, and its cautions.
Built = tuple[bytes, list[str]]

# Starting a process costs about as much as one workbook, and each holds some 200 MB.
_BOOKS_A_PROCESS, _MOST_PROCESSES = 3, 4


def save_book(book: Book, path: Path, *, force: bool) -> list[str]:
    """Write the workbook, and return its cautions as warnings for the user."""
    return save_built(_built(book), path, force=force)


def save_built(built: Built, path: Path, *, force: bool) -> list[str]:
    content, cautions = built
    # Checked at the last moment too, since building takes long enough for a file to appear.
    check_output(path, (".xlsx",), force=force)
    write_atomically(path, content)
    return [as_warning(text) for text in cautions]


@contextmanager
def building(
    describe: Callable[[T], Book], count: int
) -> Iterator[Callable[[T], Callable[[], Built]]]:
    """For `count` workbooks, on every core: gives what starts one and returns what waits for it."""
    build = partial(_described_and_built, describe, current_language())
    processes = min(os.cpu_count() or 1, _MOST_PROCESSES, count // _BOOKS_A_PROCESS)
    if processes < 2:
        yield lambda inputs: partial(build, inputs)
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # Ctrl+C reaches every process of the console, and only the first should answer it.
    ignore = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
    pool = ProcessPoolExecutor(processes, get_context("spawn"), ignore)
    try:
        yield lambda inputs: pool.submit(build, inputs).result
    finally:
        pool.shutdown(cancel_futures=True)


@gc_paused()
def _described_and_built(describe: Callable[[T], Book], code: str, inputs: T) -> Built:
    with language(code):
        built = _built(book := describe(inputs))
    for sheet in book.sheets:  # at once, which is quicker than the garbage collector
        for cells in (sheet.values, sheet.formulas, sheet.known, sheet.styles):
            cells.clear()
    return built


def _built(book: Book) -> Built:
    content, shown = written(book)
    return content, cautions_shown(book, shown)
