"""What ten times the areas costs in projecting and writing, as ratios within this run.

PYTHONPATH=pyproj:tests python tests/benchmarks/scaling.py
"""

import tracemalloc
from functools import partial

from towns import districts_case, tiled, timed

from suikei.methods.registry import find_method
from suikei.studies.towns.report import town_report
from suikei.workbooks.districts import districts_book
from suikei.workbooks.layout.write import xlsx_bytes
from suikei.writers.tidy import tidy_parts


def cost(work):
    seconds, _ = timed(work, 3)
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds, peak


def projecting(method, count):
    return partial(find_method(method).run, tiled(count))


def table(count):
    history = tiled(count).history
    return lambda: sum(map(len, tidy_parts(history)))


def workbook(count):
    report = town_report(districts_case(count))
    return lambda: xlsx_bytes(districts_book(report))


if __name__ == "__main__":
    works = {m: (partial(projecting, m), 22_000) for m in ("change-ratio", "mixture", "auto")}
    works |= {"tidy table": (table, 3_000), "districts workbook": (workbook, 30)}
    for name, (prepare, count) in works.items():
        (few_time, few_memory), (time, memory) = cost(prepare(count)), cost(prepare(10 * count))
        ratios = f"time x{time / few_time:.1f}, memory x{memory / few_memory:.1f}"
        print(f"{name}, {count:,} to {10 * count:,} areas: {ratios} (at most 12); {time:.1f} s")
