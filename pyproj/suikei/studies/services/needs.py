"""The needs workbook, from a saved workbook's projection, a published one, or a new one."""

import datetime
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from suikei.messages import t
from suikei.methods.services import needs
from suikei.model.ages import LATE_ELDERLY
from suikei.model.errors import InputError
from suikei.studies.account import account
from suikei.studies.destination import check_destination
from suikei.studies.output import save_book
from suikei.studies.services.coverage import without_flags
from suikei.studies.services.projections import Projected, projection_for
from suikei.studies.towns.case import TownRequest
from suikei.workbooks.needs import needs_book
from suikei.workbooks.needs.frame import Case

LAST_YEAR = 2050


@dataclass(frozen=True)
class NeedsRequest(TownRequest):
    """`plan` is the first year of the plan; by default that of the care plan after today's."""

    plan: int | None = None


def needs_workbook(request: NeedsRequest, output: Path, *, force: bool) -> list[str]:
    check_destination(output, (".xlsx",), request.paths, force=force)
    plan = request.plan or needs.next_plan(datetime.date.today().year)
    last = request.last or LAST_YEAR
    projected = projection_for(request, last)
    case = case_of(projected, plan, last)
    notes = [*projected.notes]
    if not request.plan:
        notes.append(t("services.default_plan", first=plan, last=case.plan_years[-1]))
    cautions = save_book(needs_book(case), output, force=force)
    late = case.people[..., needs.lower_bounds(case.top).index(LATE_ELDERLY.first) :]
    first, *_, final = late.sum(axis=(1, 2, 3))
    years = {"base": case.years[0], "year": case.years[-1]}
    headline = t("services.needs_headline", place=case.place, first=first, last=final, **years)
    return account([headline, case.basis], [*cautions, *notes], projected.report)


def case_of(projected: Projected, plan: int, last: int) -> Case:
    series, zones = projected.series, projected.zones
    years = needs.planning_years(plan, series.years[0], min(last, series.years[-1]))
    top = min(needs.TOP_AGE, series.ages.top) // needs.GROUPED * needs.GROUPED
    if len(years) < 2:
        raise InputError("services.no_years", first=series.years[0], last=series.years[-1])
    if top < LATE_ELDERLY.first:
        raise InputError("services.top_too_low", top=series.ages.top)
    groups = needs.in_planning_groups(series, years, projected.day)
    people = np.einsum("za,yasg->yzsg", zones.shares, groups)
    names = [name or t("services.no_district") for (name,) in zones.districts]
    return Case(
        projected.place,
        years,
        plan,
        names if zones.names(0) else (),
        top,
        people,
        projected.basis,
        grouped=series.ages.width > 1,
        ends_early=series.years[-1] < last,
        notes=without_flags(projected.notes),
        sources=projected.sources,
        # The workbook's years need not start at the base, so its first step says nothing.
        benchmarks=replace(projected.benchmarks, past_changes=(), newer=None),
    )
