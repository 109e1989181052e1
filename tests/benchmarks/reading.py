"""Reading against pandas, the cache against a first read, and ten times the areas.

Run with `PYTHONPATH=pyproj:tests python tests/benchmarks/reading.py`; it needs ../shared.
"""

import multiprocessing
import os
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
from timing import peak_bytes, timed

from suikei.readers.load import read_data

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
TOWNS = DATA / "towns" / "003_13.csv"
WORKBOOK = DATA / "register" / "national" / "age_2023.xlsx"


def seconds(work, repeats=7):
    return timed(work, repeats)[0]


def first_read(path):
    with tempfile.TemporaryDirectory() as os.environ["SUIKEI_CACHE"]:
        read_data([path])


def fresh_seconds(path):
    """In a new process each time, or a small file would reuse memory that a large one cannot."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        return min(pool.apply(seconds, (partial(first_read, path), 1)) for _ in range(5))


def tiled(folder, copies):
    """Tokyo's towns again and again, under the codes of other prefectures."""
    lines = TOWNS.read_text("cp932").splitlines()
    body = [
        line.replace(',"13', f',"{number}', 1).replace('"東京都"', '""')
        for number in range(29, 29 + copies)
        for line in lines[6:]
    ]
    numbered = (f"{n},{line.partition(',')[2]}" for n, line in enumerate(lines[:6] + body, 1))
    path = Path(folder) / f"{copies}.csv"
    path.write_text("\n".join(numbered) + "\n", "cp932")
    return path


def main():
    with_pandas = partial(pd.read_csv, TOWNS, encoding="cp932", skiprows=5, low_memory=False)
    # In turns, since a virtual machine's speed drifts.
    rounds = [(seconds(partial(first_read, TOWNS), 1), seconds(with_pandas, 1)) for _ in range(15)]
    ours, plain = map(min, zip(*rounds, strict=True))
    print(f"towns: {ours:.3f} s, pandas {plain:.3f} s, ratio {ours / plain:.1f}")
    first = seconds(lambda: first_read(WORKBOOK))
    with tempfile.TemporaryDirectory() as os.environ["SUIKEI_CACHE"]:
        again = seconds(lambda: read_data([WORKBOOK]))
    print(f"workbook: {first:.3f} s, from the cache {again:.4f} s, ratio {first / again:.0f}")
    with tempfile.TemporaryDirectory() as folder:
        paths = [tiled(folder, copies) for copies in (1, 10)]
        small, large = map(fresh_seconds, paths)
        less, more = (peak_bytes(partial(first_read, path)) for path in paths)
    print(f"ten times the areas: time x{large / small:.1f}, memory x{more / less:.1f}")


if __name__ == "__main__":
    main()
