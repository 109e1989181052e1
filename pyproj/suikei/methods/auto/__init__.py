"""`auto`, the default method: an area's rates are its parent's, times factors from its own past.

The history comes in and the projection goes out, both year x area x sex x age. Each factor is
exp(sum of weight * signal), with weights learnt from past censuses. The resident register, where
there is one, then corrects the result. The method is this project's own, and docs/auto.md has its
equations and the reasons for them. Start at `levels.project`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from suikei.messages import t
from suikei.methods.auto import levels, ranges
from suikei.methods.auto.learned import SINGLE_AREA, TOWNS, shipped
from suikei.methods.auto.past import recent_periods
from suikei.methods.auto.register_notes import register_notes
from suikei.methods.cautions import PERIOD, shocked
from suikei.methods.control import scale_to_control
from suikei.methods.periods import Periods
from suikei.methods.registry import Inputs, Method, Result
from suikei.methods.settings import MOTHERS
from suikei.methods.vital import NATIONAL_IMPROVEMENT
from suikei.model.areas import names_where
from suikei.model.errors import listing
from suikei.model.places import Group
from suikei.model.population import Flags, Floats, PopulationSeries


@dataclass(frozen=True, eq=False)
class Fit:
    """The work that is the same whichever areas are wanted. `scaled` are the control's notes."""

    found: levels.Levels
    projection: PopulationSeries
    scaled: tuple[str, ...]
    range_columns: Mapping[str, Floats]


def project(inputs: Inputs) -> Result:
    return result_of(inputs, fit(inputs))


def fit(inputs: Inputs) -> Fit:
    inputs.history.ages.span(inputs.setting(MOTHERS))  # refuses ages that do not show the mothers
    found = levels.project(
        inputs.history, inputs.years, inputs.control, shipped(), inputs.registers
    )
    projection, scaled = found.projection, tuple[str, ...]()
    if inputs.control:
        projection, scaled = scale_to_control(projection, inputs.control)
    overruled = found.projection if found.registers and projection is not found.projection else None
    columns = ranges.columns(projection, found.kind, found.situation, overruled)
    return Fit(found, projection, scaled, columns)


def result_of(inputs: Inputs, fitted: Fit) -> Result:
    found = fitted.found
    notes = (*describe(inputs, found), *fitted.scaled)
    if fitted.projection is found.projection and not found.larger:
        notes += (t("auto.no_control", percent=100 * NATIONAL_IMPROVEMENT),)
    said = register_notes(inputs, found)
    notes += (*said, ranges.note(inputs.years[-1] - inputs.years[0], found.kind == TOWNS))
    return Result(fitted.projection, notes, totals=fitted.range_columns, register_notes=said)


def describe(inputs: Inputs, found: levels.Levels) -> Iterator[str]:
    """Notes of what was used, and of areas to be wary of."""
    history, ends = inputs.history, found.ends
    yield t("auto.periods", count=len(ends), first=ends[0] - history.ages.width, last=ends[-1])
    if found.kind == TOWNS:
        yield t("auto.towns", count=len(history.areas))
    elif found.kind == SINGLE_AREA:
        yield t("auto.group") if isinstance(history.areas[0], Group) else t("auto.alone")
    elif not found.larger:
        yield t("auto.municipalities", count=len(history.areas))
    if found.larger:
        yield t("auto.follows", areas=listing((area.name for area in found.larger), most=5))
    if found.learned_until > inputs.years[0]:
        yield t("auto.learned_later", year=found.learned_until)
    periods = recent_periods(inputs.shown(history))
    yield from periods.notes()
    if (shaken := _shaken(periods)).any():
        yield t("auto.shaken", count=shaken.sum(), areas=names_where(periods.history.areas, shaken))


def _shaken(periods: Periods) -> Flags:
    ends = periods.history.totals()[list(periods.rows[-1])]
    return np.asarray(periods.counted[-1] & shocked((0, PERIOD), ends, towns=True))


METHODS = (
    Method(
        "auto",
        "auto.title",
        project,
        (MOTHERS,),
        uses_control=True,
        suits_small_areas=True,
        uses_registers=True,
    ),
)
