"""A vision's pattern 1, from the best that the user's files allow."""

from dataclasses import dataclass, replace
from itertools import compress

from suikei.messages import t
from suikei.methods import component
from suikei.methods.auto.oldest import with_open_group_ageing
from suikei.methods.change_ratio import observed_rates
from suikei.methods.published import FADING, OWN_PAST, faded, greatest_growth
from suikei.methods.recovery import recovered_rates, starting_in
from suikei.methods.registry import RUNAWAY
from suikei.methods.vision.unknown_ages import (
    EARLIER_PERIODS,
    weight_of_last_period,
    with_earlier_migration,
)
from suikei.methods.vital import NATIONAL_IMPROVEMENT
from suikei.model.ages import LATE_ELDERLY, Ages, shared_ages
from suikei.model.areas import Area
from suikei.model.assumptions import Assumptions
from suikei.model.benchmarks import Benchmarks
from suikei.model.errors import InputError, listing
from suikei.model.history import History
from suikei.model.places import Group, codes_of
from suikei.model.population import PopulationSeries
from suikei.model.vision import HORIZON, Basis, Vision
from suikei.studies.account import credits
from suikei.studies.inputs.benchmarks import published_totals
from suikei.studies.inputs.evidence import Base, Evidence
from suikei.studies.inputs.official import STEP, TOP_AGE, Edition, newest_edition, survival_for
from suikei.studies.inputs.steps import doubts_among, stepped


@dataclass(frozen=True)
class Made:
    vision: Vision
    notes: tuple[str, ...] = ()


def pattern1_from(evidence: Evidence, base: Base) -> Made:
    """IPSS's rates where the base is a census, and otherwise the area's own past."""
    (area,) = evidence.areas
    edition = None if base.footing == "register" else edition_for(evidence, base.year)
    if edition is None:
        made = _on_own_past(area, base)
    elif (own := edition.results) and (own.years[0], own.areas) == (base.year, (area,)):
        made = _as_published(evidence, edition, own)
    else:
        made = _on_count(area, base, edition)
    if not made.vision.base.counts.any():
        raise InputError("vision_data.nobody", area=area, year=base.year)
    return made


def edition_for(evidence: Evidence, year: int) -> Edition | None:
    """IPSS's tables of assumptions have a group's members, and not the group."""
    (area,) = evidence.areas
    own = newest_edition(evidence.data, [area], year)
    if isinstance(area, Group):
        members = [Area(code, code) for code in area.members]
        parts = newest_edition(evidence.data, members, year)
        complete = parts and len(parts.rates.areas) == len(members)
        if parts and complete and (own is None or parts.rates.base_year > own.rates.base_year):
            return parts
    return own


def _as_published(evidence: Evidence, edition: Edition, results: PopulationSeries) -> Made:
    years, totals = results.years, results.totals()[:, 0].tolist()
    official = dict(zip(years, totals, strict=True))
    if len(years) == 1:
        published, _ = published_totals(evidence.data, evidence.areas)
        official = published if min(published, default=None) == years[0] else official
    del official[years[0]]
    sources = (t("vision_data.credit", source=edition.credit), *_recovered(edition))
    basis: Basis = "recovered" if edition.survival else "ipss"
    vision = Vision(results.at(years[0]), edition.rates, basis, sources, official)
    return Made(vision, () if edition.survival else (t("vision_data.tables"),))


def _on_count(area: Area, base: Base, edition: Edition) -> Made:
    history = base.counts.history(edition.rates.areas, years=[base.year])
    if not history.known.all():
        raise InputError("dataset.no_population_for", areas=area)
    count = history.series.at(base.year)
    start, rates = edition.fitted(count), starting_in(edition.rates, base.year)
    if len(start.areas) > 1:
        summed = component.project(start, rates).population.combined(area)
        survival = rates.survival.mean(axis=1, keepdims=True)
        start, rates = summed.at(base.year), recovered_rates(summed, survival, rates.mothers)
    notes = list(history.notes)
    if count.ages.top < start.ages.top:
        notes.append(t("vision_data.split_top", top=count.ages.top))
    credit = t("vision_data.rebased_credit", base=credit_of(history), rates=edition.credit)
    return Made(Vision(start, rates, "rebased", (credit, *_recovered(edition))), tuple(notes))


def _recovered(edition: Edition) -> list[str]:
    return [t("vision_data.recovered", survival=edition.survival)] if edition.survival else []


def _on_own_past(area: Area, base: Base) -> Made:
    year = base.year
    counted = base.counts.history([area], until=year).series.years
    first = max((y for y in counted if y <= year - STEP), default=counted[0])
    history = base.counts.history([area], years=range(first, year + 1))
    for each, total in zip(history.series.years, history.series.totals()[:, 0], strict=True):
        if not total:
            raise InputError("vision_data.nobody", area=area, year=each)
    series, filled = in_steps(history)
    series = series.in_years([year - STEP, year])
    if len(series.years) < 2:
        wanted = year - STEP if year in counted else year
        raise InputError("vision_data.one_date", area=area, years=listing(counted), wanted=wanted)

    survival, note = survival_for(base.counts, area, series.ages, [year])
    rates = observed_rates(series, year + HORIZON, OWN_PAST, survival[0])
    method = t("vision_data.trend", survival=note, percent=100 * NATIONAL_IMPROVEMENT)
    rates, steadied = _steadied(rates, history, base)
    method += steadied
    if (times := greatest_growth(series.at(year), rates)[0]) > RUNAWAY:
        rates = faded(rates)
        method += t("vision_data.faded", times=times, percent=100 * (1 - FADING))
    if (aged := with_open_group_ageing(rates, series)) is not rates:
        rates, method = aged, method + t("vision_data.open_group", top=series.ages.top)
    if greatest_growth(series.at(year), rates)[0] > RUNAWAY:
        raise InputError("vision_data.runaway", area=area, start=first, end=year, times=times)
    credit = t("vision_data.trend_credit", source=credit_of(history), start=first, end=year)
    vision = Vision(series.at(year), rates, "trend", (credit, method))
    vision = replace(vision, benchmarks=Benchmarks(doubts=doubts_among(filled)))
    return Made(vision, (*history.notes, *filled))


def _steadied(rates: Assumptions, last: History, base: Base) -> tuple[Assumptions, str]:
    """With earlier periods' migration, where the share of unknown ages changed in the last."""
    (area,), totals = last.series.areas, last.series.totals()[:, 0]
    before, after = (
        sum(map(last.records[last.series.years[row]].unknown_ages_in, codes_of(area))) / totals[row]
        for row in (0, -1)
    )
    if (weight := weight_of_last_period(after - before)) == 1:
        return rates, ""
    years = range(base.year - STEP * (EARLIER_PERIODS + 1), base.year + 1, STEP)
    series = base.counts.history([area], years=years).series
    counted = compress(series.years[:-1], series.totals()[:-1, 0])
    earlier = series.in_years(counted)
    consecutive = earlier.years == tuple(years)[-1 - len(earlier.years) : -1]
    if len(earlier.years) < 2 or not consecutive:
        return rates, ""
    shares = {"before": before, "after": after, "weight": weight, "first": earlier.years[0]}
    mixed = with_earlier_migration(
        rates, earlier.regrouped(shared_ages([series.ages, rates.ages])), weight
    )
    return mixed, t("vision_data.unknown_changed", **shares)


def in_steps(history: History) -> tuple[PopulationSeries, list[str]]:
    """In the vision's ages and in five-year steps, with a note if dates had to be filled in."""
    series, notes = stepped(history, STEP)
    ages = Ages.up_to(STEP, min(series.ages.top, TOP_AGE))
    ages.span(LATE_ELDERLY)  # refuses a top age below 75, which the results need
    return series.regrouped(ages), notes


def credit_of(history: History) -> str:
    return listing(credits(history.sources), most=3)
