"""Parsed files, kept in the user's cache folder. A cache that fails only costs time."""

import datetime
import hashlib
import io
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

import numpy as np
import platformdirs

from suikei import __version__
from suikei.files import write_atomically
from suikei.messages import current_language
from suikei.model.areas import Area
from suikei.model.errors import InputError

T = TypeVar("T")

FOLDER_VARIABLE = "SUIKEI_CACHE"
SMALLEST_FILE = 4_000
MOST_BYTES = 1 << 30
_DIGEST = hashlib.sha256().digest_size


def folder() -> Path:
    chosen = os.environ.get(FOLDER_VARIABLE)
    return Path(chosen) if chosen else platformdirs.user_cache_path("suikei", appauthor=False)


def cached(content: bytes, circumstances: object, parse: Callable[[], T]) -> T:
    """What `parse` gives for this content, in these circumstances, with this program."""
    if len(content) < SMALLEST_FILE:
        return parse()
    key = hashlib.sha256(content)
    year = datetime.date.today().year  # Which tables run into the future depends on it.
    key.update(ascii((circumstances, current_language(), year, _program())).encode())
    path = folder() / f"{key.hexdigest()[:40]}.parsed"
    with suppress(OSError):
        stored = memoryview(path.read_bytes())
        if hashlib.sha256(stored[_DIGEST:]).digest() == stored[:_DIGEST]:
            found: T = pickle.loads(stored[_DIGEST:])
            return found
    result = parse()
    with suppress(OSError, InputError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        payload = _pickled(result)
        write_atomically(path, hashlib.sha256(payload).digest() + payload)
        _trim()
    return result


def _pickled(result: object) -> bytes:
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    # The default way for a frozen class with slots is five times as slow.
    pickler.dispatch_table = {Area: lambda area: (Area, (area.code, area.name, area.parent))}
    pickler.dump(result)
    return stream.getvalue()


def _trim() -> None:
    """Remove the oldest entries until the rest fit the allowance."""
    with suppress(OSError):
        drafts = folder().glob(".suikei-*.tmp")  # of a process that was stopped
        entries = [(path.stat(), path) for path in (*folder().glob("*.parsed"), *drafts)]
        room = MOST_BYTES
        for about, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
            room -= about.st_size
            if room < 0:
                path.unlink()


@cache
def _program() -> str:
    package = Path(__file__).parent.parent
    parts = ("readers", "writers", "model")
    sources = [p for part in parts for p in package.glob(f"{part}/**/*.py")]
    sources += package.glob("messages/**/*.toml")
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources)))
    return f"{__version__} {np.__version__} {digest.hexdigest()}"
