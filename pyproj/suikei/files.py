"""Saving output so that a failure never harms what was there."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from suikei.model.errors import InputError, Place, listing


def check_output(path: Path, suffixes: tuple[str, ...], *, force: bool) -> None:
    """Refuse a bad destination before any work is done. A workbook may hold a user's edits."""
    place = Place(str(path))
    try:
        if path.is_dir():
            raise InputError("files.is_folder", place)
        if path.suffix.lower() not in suffixes:
            raise InputError("files.wrong_suffix", place, suffixes=listing(suffixes))
        if not path.parent.is_dir():
            raise InputError("files.no_folder", place)
        if path.suffix.lower() == ".xlsx" and path.exists() and not force:
            raise InputError("files.exists", place)
    except OSError as error:
        raise _not_written(path, error) from error


def safe_name(name: str) -> str:
    """Without the characters that Windows forbids in a file's name."""
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", name)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _not_written(path, error) from error


def write_atomically(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Afterwards `path` holds all of `content`, which may come in parts, or what it held before."""
    draft = path.with_name(f".suikei-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise _not_written(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _not_written(path: Path, error: OSError) -> InputError:
    if isinstance(error, PermissionError):
        return InputError("files.denied", Place(str(path)))
    return InputError("files.not_written", Place(str(path)), reason=error.strerror or error)
