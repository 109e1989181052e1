"""The ranges of a projection."""

import numpy as np

from suikei.excel.function import Argument, Function
from suikei.excel.ranges import choice, counts, number, same_shape
from suikei.methods.auto import ranges
from suikei.model.ages import CHILDREN, ELDERLY, LATE_ELDERLY, WORKING_AGE
from suikei.model.population import Floats

BANDS = {"total": None, "0-14": CHILDREN, "15-64": WORKING_AGE, "65+": ELDERLY, "75+": LATE_ELDERLY}


def _range(
    projected: Floats, population: float, horizon: Floats, band: str, kind: str
) -> list[list[object]]:
    if len(horizon) > 1:
        same_shape("horizon", horizon, projected)
    years = np.broadcast_to(horizon, projected.shape)
    factors = ranges.factors(population, years, BANDS[band], towns=kind == "town")
    return [list(row) for row in zip(*(projected * factors.ends), factors.tested, strict=True)]


FUNCTIONS = (
    Function(
        "POP_RANGE",
        "auto.function",
        _range,
        (
            Argument("projected", "auto.projected", counts),
            Argument("population", "auto.population", number(1)),
            Argument("horizon", "auto.horizon", counts),
            Argument("band", "auto.band", choice(*BANDS), "total"),
            Argument("kind", "auto.kind", choice("city", "town"), "city"),
        ),
        example=([49_000, 46_500, 41_000], 50_000, [5, 15, 30]),
        gives=False,
    ),
)
