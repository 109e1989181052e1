"""Everything that `auto` learns, from censuses and registers up to `LAST_YEAR`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from suikei.evaluation.fit_correction import ALONE, AMONG_OTHERS, WITH_CONTROL, Case, fit_correction
from suikei.evaluation.fit_ranges import Trial, fit_spreads
from suikei.evaluation.fit_weights import Lesson, Loss, fit_weights
from suikei.methods.auto import levels, relative, single_area
from suikei.methods.auto.correction import Correction, corrected
from suikei.methods.auto.learned import (
    ANNUAL,
    CENSUS,
    MUNICIPALITIES,
    REGISTER,
    RURAL,
    SINGLE_AREA,
    TOWNS,
    URBAN,
    Learned,
)
from suikei.methods.auto.oldest import split_oldest
from suikei.methods.auto.past import Past
from suikei.methods.auto.ranges import Situation
from suikei.methods.auto.relative import Weights
from suikei.methods.auto.signals import Parents
from suikei.methods.control import Rows
from suikei.methods.registers import Registers
from suikei.model.ages import Ages
from suikei.model.population import PopulationSeries

# Later years are kept for testing.
LAST_YEAR = 2015
FIVE_YEARS = Ages(5, 90)
# Single years share weights, except where school, college and work begin.
ANNUAL_STARTS = (0, 1, 6, 13, 18, 19, 20, 22, 23, 24, 25, 30, 35, 40, 50, 60, 70, 80, 90)
# How much a census period counts against the next.
DECAY = 0.6
# Weights from before the first year rest on the land boom alone. Corrections need two periods.
FIRST_WEIGHTS, FIRST_CORRECTIONS = 2000, 2010
# In each set of weights for towns, the villages together count this much against the city.
VILLAGES, LARGEST_VILLAGE = {URBAN: 0, TOWNS: 0.5, RURAL: 2}, 8_000
# The ranges are learned with the register known up to these years after the base, and without it.
LEADS = (0.1, 1.1, 2.6, 4.1)


@dataclass(frozen=True, eq=False)
class Material:
    """Counts to learn from, with the registers around each year that serves as a base."""

    series: PopulationSeries
    registers: Mapping[int, Registers]

    def in_steps(self, base: int) -> PopulationSeries:
        years = [year for year in self.series.years if (year - base) % 5 == 0]
        top = min(self.series.ages.top, FIVE_YEARS.top)
        return self.series.in_years(years).regrouped(Ages(5, top))


def learn(census: Material, register: Material, towns: Material) -> Learned:
    """The first two have every municipality. `towns` are one city's, by year and year of age."""
    last = census.series.years[-1]
    years = range(FIRST_WEIGHTS, last + 1, 5)
    weights = {
        MUNICIPALITIES: [municipal_weights(census.series.until(year)) for year in years],
        **{kind: [found] for kind, found in town_weights(towns.series, census.series).items()},
        ANNUAL: [annual_weights(towns.series)],
    }
    learned = Learned(weights, {})
    corrections: dict[str, list[Correction]] = {}
    for kind, material in ((CENSUS, census), (REGISTER, register)):
        cases = list(_cases(material, learned, MUNICIPALITIES))
        corrections[kind] = [fit_correction(cases, y) for y in years if y >= FIRST_CORRECTIONS]
    cases = list(_cases(towns, learned, URBAN))
    corrections[TOWNS] = [fit_correction(cases, last, corrections[REGISTER][-1].common)]
    learned = replace(learned, corrections=corrections)
    spreads = {
        MUNICIPALITIES: [*_trials(census, learned), *_trials(register, learned)],
        SINGLE_AREA: [
            *_lone_trials(census, learned, CENSUS),
            *_lone_trials(register, learned, REGISTER),
        ],
        TOWNS: list(_town_trials(towns, learned)),
    }
    return replace(learned, spreads={kind: fit_spreads(found) for kind, found in spreads.items()})


def municipal_weights(census: PopulationSeries) -> Weights:
    """Each period is learned twice, as users have one period before it or several."""
    nation, last = np.zeros(len(census.areas), dtype=np.intp), census.years[-1]
    lessons = [
        Lesson.of(
            census.in_years(range(first, end + 1, 5)), nation, DECAY ** ((last - end) / 5 + 1)
        )
        for end in census.years[2:]
        for first in (census.years[0], end - 10)
    ]
    return fit_weights(lessons, FIVE_YEARS.lower_bounds, 5, add_up=True, loss=Loss())


def town_weights(register: PopulationSeries, census: PopulationSeries) -> dict[str, Weights]:
    """From the city's towns, also within their wards, and from villages within prefectures.

    The villages stand in for rural towns, whose differences last longer than those in a city.
    """
    register, (first, *_, last) = register.regrouped(FIVE_YEARS), register.years
    spans = [range(start, start + 11, 5) for start in range(first, last - 9)]
    spans += [range(start, start + 16, 5) for start in range(first, last - 14)]
    wards = _numbered([area.parent or "" for area in register.areas])
    urban = [
        _larger_counting_more(Lesson.of(register.in_years(span), rows))
        for span in spans
        for rows in (wards, 0 * wards)
    ]
    small = census.at(last - 15).totals() < LARGEST_VILLAGE
    villages = census.select(list(compress(census.areas, small)))
    prefectures = _numbered([area.prefecture or "" for area in villages.areas])
    rural = [
        Lesson.of(villages.in_years((end - 10, end - 5, end)), prefectures)
        for end in census.years[-3:]
    ]
    found = {}
    for kind, share in VILLAGES.items():
        times = share * len(urban) / len(rural)
        lessons = urban + [replace(r, importance=r.importance * times) for r in rural if times]
        found[kind] = fit_weights(
            lessons, FIVE_YEARS.lower_bounds, 5, add_up=False, loss=Loss(totals=1)
        )
    return found


def _larger_counting_more(lesson: Lesson) -> Lesson:
    """Halfway between errors in people and as shares, which the least towns' chance would rule."""
    size = lesson.importance**-0.5
    return replace(lesson, importance=lesson.importance * size / size.mean())


def annual_weights(register: PopulationSeries) -> Weights:
    """From the last ten years, seen in turn with one, three and all years before them."""
    city, years = np.zeros(len(register.areas), dtype=np.intp), register.years
    lessons = [
        Lesson.of(register.in_years(range(end - 1 - (1, 3, len(years))[end % 3], end + 1)), city)
        for end in years[-10:]
    ]
    return fit_weights(lessons, ANNUAL_STARTS, 1, add_up=False, loss=Loss())


def _cases(material: Material, learned: Learned, kind: str) -> Iterator[Case]:
    """Each base's projections from the history alone, in each setting that users have."""
    for base, registers in material.registers.items():
        actual = split_oldest(material.in_steps(base))
        history, years = actual.until(base), actual.ages.years_between(base, actual.years[-1])
        past, whole = Past.of(history), np.zeros(len(actual.areas), dtype=np.intp)
        sums = actual.in_years(years).counts.sum(axis=1, keepdims=True)
        parents, weights = Parents.of(past.summed(whole), whole, sums), learned.known_in(kind, base)
        runs = {AMONG_OTHERS: relative.project(past, parents, weights, kind == MUNICIPALITIES)}
        if kind == MUNICIPALITIES:
            part = replace(parents, exhaustive=False)
            runs[WITH_CONTROL] = relative.project(past, part, weights, add_up=False)
            runs[ALONE] = single_area.project(past, years)
        for setting, counts in runs.items():
            yield Case(levels.path_of(history, years, counts), base, registers, actual, setting)


def _known(registers: Registers) -> Iterator[Registers | None]:
    """Without a register, a base is taken for a census."""
    if not registers.is_base:
        yield None
    yield from (registers.on_days(registers.times < lead) for lead in LEADS)


def _trials(material: Material, learned: Learned) -> Iterator[Trial]:
    """Projections with no control, on the weights that each base year had."""
    for base, registers in material.registers.items():
        series = material.in_steps(base)
        years = series.ages.years_between(base, series.years[-1])
        for known in _known(registers):
            found = levels.project(series.until(base), years, None, learned, known)
            yield from ((found.projection, series.at(y), found.situation) for y in years[1:])


def _lone_trials(material: Material, learned: Learned, footing: str) -> Iterator[Trial]:
    """The same, of each area alone."""
    for case in _cases(material, learned, MUNICIPALITIES):
        if case.setting != ALONE:
            continue
        past, correction = (
            Past.of(case.actual.until(case.base)),
            learned.correction_in(footing, case.base),
        )
        for known in _known(case.registers):
            projection = case.path.in_years(y for y in case.path.years if y >= case.base)
            surprises = replace(case.surprises(), registers=known) if known else None
            if surprises:
                counts = corrected(surprises, correction, with_parent=False)
                projection = replace(projection, counts=counts)
            situation = Situation.of(past, surprises)
            yield from ((projection, case.actual.at(y), situation) for y in projection.years[1:])


def _town_trials(towns: Material, learned: Learned) -> Iterator[Trial]:
    """Of the last year only: errors have fallen as building has slowed."""
    last = towns.series.years[-1]
    for horizon in (1, 2, 3, 5, 10):
        base = last - horizon
        series = towns.series if horizon < 5 else towns.in_steps(base)
        years = series.ages.years_between(base, last)
        for known in [None, *(_known(towns.registers[base]) if horizon >= 5 else ())]:
            found = levels.project(series.until(base), years, None, learned, known)
            yield found.projection, series.at(last), found.situation


def _numbered(names: Sequence[str]) -> Rows:
    return np.unique(names, return_inverse=True)[1]
