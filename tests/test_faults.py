"""Whole runs that are killed, run out of disk, or race each other."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from suikei.model.areas import Area
from suikei.readers.sample import sample_visions
from support.books import Named
from support.cohorts import tidy_csv
from support.needs import ROOT

OLD = b"the user's edits"


def start(arguments, fault=""):
    """The command as a process of its own, after running the code `fault` in it."""
    code = f"import os, sys\nfrom suikei.cli import main\n{fault}\nsys.exit(main())"
    environment = os.environ | {"PYTHONPATH": str(ROOT / "pyproj"), "PYTHONUTF8": "1"}
    command = [sys.executable, "-B", "-c", code, *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, env=environment, encoding="utf-8", **pipes)


def overwriting(path, area="柏市"):
    return ["workbook", "vision", area, "-o", path, "--force"]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "out.xlsx").write_bytes(OLD)
    return tmp_path / "out.xlsx"


def test_a_run_killed_while_it_writes_leaves_the_old_file(path):
    run = start(overwriting(path), "os.fsync = lambda file: os._exit(9)")
    run.communicate()
    assert (run.returncode, path.read_bytes()) == (9, OLD)
    assert list(path.parent.glob("*.xlsx")) == [path]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a file's size to set")
def test_running_out_of_room_leaves_the_old_file_and_says_why(path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))"
    run = start(overwriting(path), limit)
    _, message = run.communicate()
    assert (run.returncode, path.read_bytes()) == (2, OLD)
    assert "ディスクの空き" in message
    assert list(path.parent.iterdir()) == [path]


def test_runs_at_once_leave_one_whole_workbook(path):
    totals = {"柏市": 426_468, "千代田区": 66_680}
    runs = [start(overwriting(path, area)) for area in totals]
    assert [run.communicate()[1] for run in runs] == ["", ""]
    named = Named(path)
    assert named["total_pattern1"][0] == totals[named["area_name"]]


def test_runs_at_once_share_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SUIKEI_CACHE", str(tmp_path / "cache"))
    like = next(iter(sample_visions().values())).base
    areas = tuple(Area(f"架空{n}町", f"架空{n}町") for n in range(60))
    counts = np.random.default_rng(0).integers(1, 999, (60, 2, 20)).astype(float)
    source = tmp_path / "in.csv"
    source.write_bytes(tidy_csv([replace(like, areas=areas, counts=counts)]))
    for batch in ("abc", "d"):
        runs = [start(["read", source, "-o", tmp_path / f"{name}.csv"]) for name in batch]
        assert {run.communicate()[1] for run in runs} == {""}
    assert {(tmp_path / f"{name}.csv").read_bytes() for name in "abcd"} == {source.read_bytes()}
    assert len(list((tmp_path / "cache").iterdir())) == 1
