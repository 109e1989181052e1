"""Gathering what is reported about a case of towns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from suikei.evaluation.metrics import relative_errors
from suikei.messages import t
from suikei.methods.auto import ranges
from suikei.methods.cautions import shocked
from suikei.methods.registry import Inputs, Method, find_method
from suikei.methods.towns import allocation, households
from suikei.methods.towns.smoothed_rates import TownRates
from suikei.methods.towns.summary import summarise
from suikei.model.areas import Area
from suikei.model.boundaries import Outlines
from suikei.model.errors import InputError, listing
from suikei.model.population import Population
from suikei.model.town_plans import TownPlans, by_town
from suikei.studies.towns.projecting import FITS, Outcome, projected
from suikei.workbooks.described import method_label
from suikei.workbooks.districts import MOST_LIVE_TOWNS
from suikei.workbooks.districts.report import Backtest, Ranges, Report


@dataclass(frozen=True, eq=False)
class Case:
    """All towns in the files lend strength to the rates, and those at `rows` are reported.

    `labels` name the reported towns. `households` names a model, or the plans decide.
    `headship_change` is the first year's, in percent.
    """

    place: str
    inputs: Inputs
    method: Method
    labels: Sequence[str]
    rows: Sequence[int]
    plans: TownPlans = field(default_factory=TownPlans)
    households: str | None = None
    outlines: Outlines = field(default_factory=dict)
    members: Mapping[str, Sequence[str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    headship_change: float | None = None


def town_report(case: Case) -> Report:
    rows, years = list(case.rows), case.inputs.years
    outcome = projected(case.inputs, case.method, case.plans, rows)
    projection = outcome.projection.select([case.inputs.history.areas[row] for row in rows])
    plans = case.plans.select(rows)
    notes = [*case.notes, *outcome.notes]
    if outcome.rates or case.method.name == "allocation":  # the others have warned already
        notes += case.method.runaway_warning(projection)
    within = tuple(d for d in plans.developments if years[0] < d.year <= years[-1])
    if outside := len(plans.developments) - len(within):
        notes.append(
            t("town_study.developments_outside", count=outside, first=years[0] + 1, last=years[-1])
        )
    plans = replace(plans, developments=within)
    if model := _household_model(projection.at(years[0]), plans, case.households):
        if case.headship_change is not None:
            model = replace(model, change=case.headship_change / 100)
        moved = t("towns.headship_change", change=model.change, half_life=model.half_life)
        notes += [model.note, moved]
    elif plans.dwellings:
        notes.append(t("town_study.no_households"))
    outlines = {new: case.outlines[row] for new, row in enumerate(rows) if row in case.outlines}
    rates = outcome.rates.select(rows) if outcome.rates else None
    return Report(
        case.place,
        t(case.method.title),
        projection,
        summarise(projection, case.labels, plans, model),
        plans,
        rates=rates,
        targets=projection.counts[1:].sum(axis=1) if outcome.scaled else None,
        households=model,
        ranges=_ranges(rates, case) if rates else None,
        outlines=outlines,
        backtest=_backtest(case) if outlines else None,
        values_only=_values_only(outcome, plans, len(rows)),
        members={new: case.members.get(a.code, ()) for new, a in enumerate(projection.areas)},
        notes=tuple(notes),
        sources=case.sources,
    )


def _household_model(
    base: Population, plans: TownPlans, wanted: str | None
) -> households.HouseholdModel | None:
    """Headship rates are the default: a regression can leave a changed town no households."""
    count = len(base.areas)
    counted = by_town(plans.households, count)
    if wanted == "regression" or (wanted is None and plans.attributes):
        attributes = {name: by_town(values, count) for name, values in plans.attributes.items()}
        return households.regression(base, counted, attributes)
    if wanted or plans.households or plans.headship is not None:
        return households.headship(base, counted, plans.headship)
    return None


def _ranges(rates: TownRates, case: Case) -> Ranges | None:
    if rates.ranges is None:
        return None
    note = ranges.note(rates.years[-1] - rates.years[0], towns=True)
    history = case.inputs.history
    shaken = shocked(history.years, history.totals()[:, list(case.rows)], towns=True)
    return Ranges(np.moveaxis(rates.ranges, 0, -1), shaken, note)


def _backtest(case: Case) -> Backtest | None:
    """The last observed step, projected from the one before.

    With only two dates no rates can be had, so the towns' real sum is allocated instead.
    """
    history, method = case.inputs.history, case.method
    target = history.years[-1]
    base = target - history.ages.width
    if base not in history.years:
        return None
    past = replace(case.inputs, history=history.until(base), years=(base, target), control=None)
    both = history.select([history.areas[row] for row in case.rows])
    # A town that was not counted then has no error, and adds nothing to the sum.
    both = replace(both, counts=both.counts * (both.at(base).totals() > 0)[:, None, None])
    try:
        projection = projected(past, method, TownPlans(), case.rows).projection
    except InputError:
        method = find_method("allocation")
        city = both.combined(Area("", ""))
        past = Inputs.between(both, base, target, control=city)
        projection = allocation.project(past).projection
    errors = relative_errors(both.totals()[-1], projection.select(both.areas).totals()[-1])
    return Backtest(method.name, base, target, errors)


def _values_only(outcome: Outcome, plans: TownPlans, count: int) -> str | None:
    if outcome.rates is None:
        return t("town_study.values_method", methods=listing(map(method_label, FITS)))
    if count > MOST_LIVE_TOWNS:
        return t("town_study.values_many", count=count, most=MOST_LIVE_TOWNS)
    return t("town_study.values_caps") if plans.caps else None
