"""The second process, which parses files into the cache."""

import os
import shutil
import time

import pytest

from suikei.readers import ahead, cache, load
from suikei.readers.grids.documents import documents
from suikei.readers.tables.overrides import Overrides
from support.needs import shared


@pytest.fixture
def tables(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    monkeypatch.setattr(ahead, "LEAST_BYTES", 1)
    (folder := tmp_path / "統計").mkdir()
    shutil.copy(shared("data/vital/municipal_tfr.csv"), folder / "1.csv")
    shutil.copy(shared("data/vital/national_qx.csv"), folder / "2.csv")
    (folder / "3.csv").write_text("お知らせ\n" * 1000, encoding="utf-8")
    return list(documents([folder]))


def test_later_files_are_found_in_the_cache_whatever_else_is_unreadable(tables):
    first, second, _ = tables
    with ahead.parsing_ahead(tables, Overrides(), load.read_document) as missed:
        missed(first)
        deadline = time.monotonic() + 60
        while not any(cache.folder().glob("*.parsed")) and time.monotonic() < deadline:
            time.sleep(0.05)
    parsed_here = []
    readings = [load.read_document(d, Overrides(), parsed_here.append) for d in (first, second)]
    assert parsed_here == [first]
    assert readings[1].data.life_tables


def test_files_are_read_where_no_process_can_be_started(tables, monkeypatch):
    monkeypatch.setattr("sys.executable", str(tables[0].path))
    data = load.read_data([tables[0].path.parent])
    assert data.life_tables
    assert data.total_fertility
