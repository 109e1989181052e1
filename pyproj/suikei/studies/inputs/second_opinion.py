"""Holds a finished projection against `auto`'s, and against the shapes that populations have."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from suikei.messages import t
from suikei.methods import auto, cautions
from suikei.methods.auto import ranges
from suikei.methods.auto.levels import are_towns
from suikei.methods.control import sum_by_holder
from suikei.methods.registry import Inputs
from suikei.methods.towns.inputs import parent_rows
from suikei.model.areas import Area, positions
from suikei.model.benchmarks import Benchmarks
from suikei.model.errors import InputError
from suikei.model.history import History
from suikei.model.population import Floats, PopulationSeries
from suikei.studies.inputs.steps import GROUPED, stepped


def with_structure(benchmarks: Benchmarks, projection: PopulationSeries) -> Benchmarks:
    found = cautions.odd_structure(t("cautions.this_projection"), projection)
    return replace(benchmarks, doubts=(*benchmarks.doubts, *found))


def against_auto(
    benchmarks: Benchmarks, history: History, years: Sequence[int], totals: Floats
) -> Benchmarks:
    """For one area's totals from its base year, where the files have no IPSS figures for it."""
    base = years[0]
    common = [y for y in range(base, base + cautions.GROWTH_YEARS + 1, GROUPED) if y in years]
    if benchmarks.published or base not in history.series.years or len(common) < 2:
        return benchmarks
    with suppress(InputError):  # `auto` needs a past by sex and age
        past = stepped(history, GROUPED, base)[0]
        result = auto.project(Inputs.between(past, base, common[-1]))
        found = cautions.carried_on(
            t("cautions.this_projection"),
            common[-1],
            totals[[0, years.index(common[-1])]],
            result.projection.totals()[-1, 0],
            ranges.factors_in(result, past.areas[0], None)[:, -1],
        )
        return replace(benchmarks, doubts=(*benchmarks.doubts, *found))
    return benchmarks


def against_whole(benchmarks: Benchmarks, inputs: Inputs, towns: PopulationSeries) -> Benchmarks:
    """For towns that follow no control: their sum, against `auto`'s projection of it as one."""
    history = inputs.history
    counted = set(towns.areas) <= set(history.areas)  # a method may add areas of its own
    if inputs.control or len(towns.areas) < 2 or not (counted and are_towns(inputs.base)):
        return benchmarks
    # The first row is the whole, among the other municipalities that the towns were projected with.
    rows = parent_rows(history.areas, "city") + 1
    rows[positions(towns.areas, history.areas)] = 0
    rows = np.unique(rows, return_inverse=True)[1]
    areas = tuple(Area(str(row), str(row)) for row in range(rows.max() + 1))
    summed = replace(history, areas=areas, counts=sum_by_holder(history.counts, rows, len(areas)))
    with suppress(InputError):  # `auto` needs a past
        total = float(auto.project(Inputs(summed, towns.years)).projection.totals()[-1, 0])
        found = cautions.apart_from_whole(towns.years[-1], towns.counts[-1].sum(), total)
        return replace(benchmarks, doubts=(*benchmarks.doubts, *found))
    return benchmarks
