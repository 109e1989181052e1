"""A second process that parses files into the cache from the last one back, on another core.

Nothing depends on it: whatever it has not done, or could not read, the first process parses itself.
"""

import os
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from suikei.messages import current_language, language
from suikei.model.errors import InputError
from suikei.readers.grids.documents import Document, documents
from suikei.readers.tables.overrides import Overrides

# Less than this is parsed before a process has started. A larger file would double the memory used.
LEAST_BYTES, LARGEST_FILE = 4_000_000, 20_000_000

Read = Callable[[Document, Overrides], object]


@contextmanager
def parsing_ahead(
    tables: Sequence[Document], overrides: Overrides, read: Read
) -> Iterator[Callable[[Document], None]]:
    """Gives what to call on finding that a document is not in the cache."""
    started = (os.cpu_count() or 1) < 2

    def missed(document: Document) -> None:
        nonlocal started
        if not started:
            started = True
            with suppress(OSError):
                sizes = _file_sizes(tables[tables.index(document) + 1 :])
                if sum(sizes.values()) >= LEAST_BYTES:
                    running.enter_context(_helper((read, list(sizes)[::-1], overrides)))

    with ExitStack() as running:
        yield missed


def _file_sizes(tables: Sequence[Document]) -> dict[Path, int]:
    """Of those that are files of their own, and not in an archive."""
    paths = (Path(document.path) for document in tables)
    sizes = {path: path.stat().st_size for path in paths if path.is_file()}
    return {path: size for path, size in sizes.items() if size <= LARGEST_FILE}


@contextmanager
def _helper(work: tuple[Read, list[Path], Overrides]) -> Iterator[None]:
    import subprocess

    # Unlike multiprocessing, this does not run the caller's own script again.
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    try:
        if process.stdin:
            with process.stdin as pipe:
                pickle.dump((current_language(), *work), pipe)
        yield
    finally:
        process.kill()
        process.wait()


def _help(code: str, read: Read, paths: Sequence[Path], overrides: Overrides) -> None:
    with language(code):
        for document in documents(paths):
            with suppress(InputError):
                read(document, overrides)


if __name__ == "__main__":
    _help(*pickle.load(sys.stdin.buffer))
