"""Writing the tidy table and other CSV files, so that Excel never takes a name for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from suikei.model.population import SEXES, Floats, Population, PopulationSeries

COLUMNS = ("area", "name", "year", "sex", "age", "population")
DECIMALS = 6
# A table of every town is larger than memory, so files are made in parts.
_ROWS_AT_A_TIME = 1000

# Apostrophes in front are matched too, so that guarding can always be undone.
_FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]|'*[\t\r]")


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_parts(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[bytes]:
    """UTF-8 with a byte-order mark, which Excel needs. Pass numbers as numbers."""
    yield f"\ufeff{_lines([header])}".encode()
    remaining = iter(rows)
    while text := _lines(islice(remaining, _ROWS_AT_A_TIME)):
        yield text.encode()


def tidy_parts(
    populations: PopulationSeries | Iterable[Population], columns: Mapping[str, Floats] = {}
) -> Iterator[bytes]:
    """A row for each year, area, sex and age, with `parent` if any area has one.

    Each of `columns` is year x area x sex x age, and is left blank where it is NaN.
    """
    if isinstance(populations, PopulationSeries):
        populations = [populations.at(year) for year in populations.years]
    populations = list(populations)
    with_parent = any(area.parent for population in populations for area in population.areas)
    yield from csv_parts([*COLUMNS, *["parent"] * with_parent, *columns], [])
    for index, population in enumerate(populations):
        bounds = population.ages.lower_bounds
        cells = [f",{population.year},{sex},{age}," for sex in SEXES for age in bounds]
        for row, area in enumerate(population.areas):
            start = _lines([[area.code, area.name]]).rstrip("\r\n")
            parent = _lines([["", area.parent]]).rstrip("\r\n") if with_parent else ""
            ends = _appended(parent, (values[index, row] for values in columns.values()))
            ends *= len(cells) // len(ends)
            rows = zip(cells, _numbers(population.counts[row]), ends, strict=True)
            yield "".join([f"{start}{c}{n}{end}\r\n" for c, n, end in rows]).encode()


def _appended(start: str, blocks: Iterable[Floats]) -> list[str]:
    """A text for each cell of the blocks, or just one if each block repeats a single number."""
    ends = [start]
    for block in blocks:
        texts = _numbers(block if any(block.strides) else block[:1, :1])
        size = max(len(ends), len(texts))
        ends = list(map("{},{}".format, ends * (size // len(ends)), texts * (size // len(texts))))
    return ends


def _numbers(values: Floats) -> list[str]:
    # Adding zero turns -0.0 into 0.0; NaN alone is unequal to itself.
    return [f"{n:.15g}" if n == n else "" for n in (values.round(DECIMALS) + 0.0).ravel().tolist()]


def _lines(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([guarded(c) if isinstance(c, str) else c for c in r] for r in rows)
    return text.getvalue()
