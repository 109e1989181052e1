"""Learning how far the register's signals correct a projection, from periods whose end is known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from suikei.evaluation.fit_ranges import quantile_regression
from suikei.evaluation.fit_weights import Lesson, Loss, fit_weights
from suikei.methods.auto.correction import GROWTH, Correction
from suikei.methods.auto.register_ages import age_signals
from suikei.methods.auto.register_growth import STEP, Surprises
from suikei.methods.auto.relative import Weights
from suikei.methods.cohort import total
from suikei.methods.registers import Registers
from suikei.model.population import Flags, Floats, PopulationSeries

AGE_STARTS = (0, 5, 10, 15, 20, 25, 30, 35, 40, 50, 60, 70, 80, 85)
# The signals by age are small, so the usual penalty would flatten their weights.
AGES_LOSS = Loss(smoothness=4e-4)
# A penalty on the weights of the totals' signals, several of which say nearly the same.
RIDGE = 1e-5
# Errors of totals below this count as if they were this large.
LEAST_ERROR = 0.002
AMONG_OTHERS, WITH_CONTROL, ALONE = "among others", "with control", "alone"


@dataclass(frozen=True, eq=False)
class Case:
    """A projection that knew nothing of the registers, and what was then counted.

    Unless the `setting` is `ALONE`, it followed the true sum of the areas.
    """

    path: PopulationSeries
    base: int
    registers: Registers
    actual: PopulationSeries
    setting: str

    def surprises(self, kept: Flags | None = None) -> Surprises:
        """From the registers of some days, or of all."""
        registers = self.registers if kept is None else self.registers.on_days(kept)
        path = self.path
        if self.setting != AMONG_OTHERS:  # no area knows of its neighbours
            path = replace(path, areas=tuple(replace(a, parent=a.code) for a in path.areas))
        return Surprises(path, self.base, registers)

    def ends_by(self, year: int, step: int) -> bool:
        return self.base + step * STEP <= min(year, self.actual.years[-1])

    def scored(self, step: int) -> Flags:
        years = range(self.base - STEP, self.base + step * STEP + 1, STEP)
        return np.asarray((self.actual.in_years(years).totals() > 0).all(axis=0))

    def error(self, step: int) -> Floats:
        """The logarithm of the actual growth over the projected, in one step."""
        years = (self.base + (step - 1) * STEP, self.base + step * STEP)
        actual, projected = (s.in_years(years).totals() + 1 for s in (self.actual, self.path))
        return np.asarray(np.diff(np.log(actual / projected), axis=0)[0])


def subsets(registers: Registers) -> Iterator[Flags]:
    """The days that an office may have: each newest count with all before it, or with few."""
    times = registers.times
    leads = times[(times > (-0.1 if registers.is_base else -1)) & (times < STEP - 0.25)]
    in_history = registers.is_base & (times < 0.1) & (times.round() % STEP == 0)
    for number, lead in enumerate([leads[0], leads[int(not registers.is_base)], *leads]):
        yield times <= lead
        if number >= 2:
            back = ((5,), (1, 2, 3), (2,), (), (2,), ())[(number - 2) % 6]
            yield in_history | np.isin(np.round(lead - times), (0, *back)) & (times <= lead)


def fit_correction(cases: Sequence[Case], year: int, common: Weights | None = None) -> Correction:
    """From the steps that end by this year. `common` serves where the cases are all of one city."""
    first, later = (
        _fit_growth([case for case in cases if case.ends_by(year, step)], step) for step in (1, 2)
    )
    empty = Weights(year, (), {})
    found = Correction(year, first, later, empty, empty)
    cases = [case for case in cases if case.ends_by(year, 1)]
    own = _fit_ages([case for case in cases if case.setting == AMONG_OTHERS], found, centred=True)
    lone = [case for case in cases if case.setting == WITH_CONTROL]
    return replace(found, own=own, common=common or _fit_ages(lone, found, centred=False))


def _fit_growth(cases: Sequence[Case], step: int) -> dict[str, float]:
    """A median regression. Each case's own level is left out, but for their mean."""
    blocks, errors = [], []
    levels = np.eye(len(cases)) / 100
    parented = np.array([case.setting != ALONE for case in cases])
    levels[np.ix_(parented, parented)] -= 1 / 100 / parented.sum()
    for number, (case, level) in enumerate(zip(cases, levels, strict=True)):
        for turn, kept in enumerate(subsets(case.registers)):
            signals = case.surprises(kept).signals(step, with_parent=case.setting != ALONE)
            # Each area is seen in every other subset, which halves the work.
            rows = case.scored(step) & ((np.arange(len(case.path.areas)) + turn + number) % 2 == 0)
            known = np.column_stack(list(signals.values()))[rows]
            blocks.append(np.hstack([known, np.tile(level, (len(known), 1))]))
            errors.append(case.error(step)[rows])
    found = quantile_regression(
        np.vstack(blocks), np.concatenate(errors), 0.5, least=LEAST_ERROR, ridge=RIDGE, rounds=12
    )
    return dict(zip(signals, (found.round(3) + 0.0).tolist(), strict=False))


def _fit_ages(cases: Sequence[Case], growth: Correction, *, centred: bool) -> Weights:
    lessons = []
    for number, case in enumerate(cases):
        days = list(subsets(case.registers))
        # The cases share out the subsets, so that more of them cost no more.
        every = max(1, len(cases) // 2)
        lessons += [_lesson(case, kept, growth, centred) for kept in days[number % every :: every]]
    return fit_weights(lessons, AGE_STARTS, STEP, add_up=False, loss=AGES_LOSS, iterations=4)


def _lesson(case: Case, kept: Flags, weights: Correction, centred: bool) -> Lesson:
    surprises, end = case.surprises(kept), case.base + STEP
    growth = weights.growth(surprises, 1, with_parent=True)
    own, common = age_signals(case.path, case.base, surprises.registers)
    signals = {name: own[name] - centred * common[name] for name in own} | {GROWTH: growth}
    actual = case.actual.at(end).counts
    size = np.maximum(total(actual), total(case.path.at(case.base).counts)).ravel() + 50
    expected = case.path.at(end).counts * np.exp(growth)
    return Lesson.by_area(end, signals, expected, actual, case.scored(1) / size / len(size))
