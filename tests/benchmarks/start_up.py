"""Whole processes against importing pandas and openpyxl, as ratios within this run.

PYTHONPATH=pyproj python tests/benchmarks/start_up.py
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path
from statistics import mean, median

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ("census", "ipss", "register/national", "vital")
FILES = [f"--data={ROOT.parent / 'shared/data' / name}" for name in FOLDERS]
IMPORT, IN_CHIBA = ("-c", "import pandas, openpyxl"), 54


def seconds(*arguments, cache=None):
    environment = os.environ | ({"SUIKEI_CACHE": str(cache)} if cache else {})
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True, env=environment)
    return time.perf_counter() - start


def against_import(work, repeats):
    """The median seconds, and the median ratio to the imports just before and after each run.

    A virtual machine's speed drifts, so figures from different minutes cannot be compared.
    """
    imports, taken = [seconds(*IMPORT)], []
    for turn in range(repeats):
        taken.append(work(turn))
        imports.append(seconds(*IMPORT))
    ratios = [own / mean(pair) for own, pair in zip(taken, pairwise(imports), strict=True)]
    return median(taken), median(ratios)


if __name__ == "__main__":
    compileall.compile_dir(ROOT / "pyproj", quiet=1)  # as an installed package is
    with tempfile.TemporaryDirectory() as name:
        folder, vision = Path(name), ["-m", "suikei", "workbook", "vision", "--force"]
        one, batch = ["-o", folder / "out.xlsx"], ["--each", "-o", folder / "each"]

        def from_files(area, output, turn=0):
            return seconds(*vision, area, *FILES, *output, cache=folder / f"cache{turn}")

        for label, work, repeats, goal in (
            ("--help", lambda _: seconds("-m", "suikei", "--help"), 3, 0.5),
            ("the sample vision", lambda _: seconds(*vision, "柏市", *one), 5, 2.5),
            ("from files, empty cache", lambda turn: from_files("松戸市", one, turn), 3, 10),
            ("the same, warm", lambda _: from_files("松戸市", one), 9, 3),
            ("each workbook of 千葉県", lambda _: from_files("千葉県", batch) / IN_CHIBA, 3, 1),
        ):
            taken, ratio = against_import(work, repeats)
            print(f"{label}: {taken:.2f} s, {ratio:.2f} times the import (at most {goal})")
