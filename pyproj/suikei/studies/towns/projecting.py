"""Projecting towns with their plans: developments, institutions and caps."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from suikei.messages import t
from suikei.methods.auto.districts import town_rates
from suikei.methods.control import holders, scale_to_control
from suikei.methods.registry import Inputs, Method
from suikei.methods.towns import allocation, housing, smoothed_rates
from suikei.model.errors import InputError, listing
from suikei.model.population import PopulationSeries
from suikei.model.town_plans import TownPlans

Fit = Callable[..., smoothed_rates.TownRates]
# The methods that end as one set of rates for each town, which a workbook can calculate from.
# The default comes first.
FITS: Mapping[str, Fit] = {
    "auto": town_rates,
    **{m.name: partial(smoothed_rates.fit, smoother=m.name) for m in smoothed_rates.METHODS},
}


@dataclass(frozen=True, eq=False)
class Outcome:
    projection: PopulationSeries
    notes: tuple[str, ...]
    rates: smoothed_rates.TownRates | None = None
    scaled: bool = False


def projected(inputs: Inputs, method: Method, plans: TownPlans, rows: Sequence[int]) -> Outcome:
    """Of the towns at `rows`, and of those that share a control area with them."""
    everyone, control = inputs.history.areas, inputs.control
    held = holders(everyone, control.areas if control else ())
    kin = np.flatnonzero(np.isin(held, held[list(rows)])).tolist()
    areas, own_plans = [everyone[row] for row in kin], plans.select(kin)
    if method.name == "allocation":
        result = allocation.project(
            replace(inputs, history=inputs.history.select(areas)), own_plans
        )
        marks = (t("town_study.marks_unused"),) if plans.institutions else ()
        return Outcome(result.projection, result.notes + marks)
    if method.name in FITS:
        reported = replace(inputs, wanted=tuple(everyone[row] for row in rows))
        rates = FITS[method.name](reported, marked=plans.institutions)
        arrivals = housing.arrivals(plans.developments, rates.base, rates.years)
        own = smoothed_rates.project(rates, arrivals).select(areas)
        projection, notes = scale_to_control(own, control) if control else (own, ())
        if method.name in ("auto", "mixture") and projection is own:
            notes += (t("town_study.unscaled"),)
        outcome = Outcome(projection, rates.notes + notes, rates, projection is not own)
    elif plans.developments or plans.institutions:
        methods = listing([*FITS, "allocation"])
        raise InputError("town_study.plans_need_method", method=method.name, methods=methods)
    else:
        result = method.run(inputs)
        outcome = Outcome(result.projection.select(areas), result.notes, scaled=bool(control))
    if not own_plans.caps:
        return outcome
    series, cities = outcome.projection, np.where(outcome.scaled, held[kin], -1)
    later = [housing.capped(counts, own_plans.caps, cities) for counts in series.counts[1:]]
    return replace(outcome, projection=replace(series, counts=np.array([series.counts[0], *later])))
