import errno
import os
from pathlib import Path

import pytest

from suikei.files import check_output, write_atomically
from suikei.model.errors import InputError


@pytest.mark.parametrize(
    ("owner", "step", "error", "key"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), "files.not_written"),
        (Path, "replace", PermissionError(errno.EACCES, "held by Excel"), "files.denied"),
        (Path, "open", PermissionError(errno.EACCES, "read-only folder"), "files.denied"),
        (os, "fsync", KeyboardInterrupt(), None),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(
    tmp_path, monkeypatch, owner, step, error, key
):
    path = tmp_path / "𠮷 田.xlsx"
    path.write_bytes(b"old")

    def fail(*arguments):
        raise error

    with monkeypatch.context() as patch:
        patch.setattr(owner, step, fail)
        with pytest.raises(InputError if key else KeyboardInterrupt) as raised:
            write_atomically(path, b"new")
    assert getattr(raised.value, "key", None) == key
    assert [(p, p.read_bytes()) for p in tmp_path.iterdir()] == [(path, b"old")]


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("old.xlsx", "files.exists"),
        (".", "files.is_folder"),
        ("none/new.xlsx", "files.no_folder"),
        ("new.xls", "files.wrong_suffix"),
    ],
)
def test_a_bad_destination_is_refused(tmp_path, name, key):
    (tmp_path / "old.xlsx").touch()
    with pytest.raises(InputError) as raised:
        check_output(tmp_path / name, (".xlsx",), force=False)
    assert raised.value.key == key


def test_content_that_fails_part_way_leaves_the_old_file(tmp_path):
    def parts():
        yield b"new"
        raise InputError("files.denied")

    (path := tmp_path / "table.csv").write_bytes(b"old")
    with pytest.raises(InputError):
        write_atomically(path, parts())
    assert [(p, p.read_bytes()) for p in tmp_path.iterdir()] == [(path, b"old")]
