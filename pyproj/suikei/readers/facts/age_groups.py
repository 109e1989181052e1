"""Which of a table's age groups count everybody once."""

from collections.abc import Sequence

import numpy as np

from suikei.model.ages import AgeRange, Ages
from suikei.model.errors import InputError, listing
from suikei.model.population import Floats
from suikei.readers.facts.figures import Facts, present
from suikei.readers.tables.survey import FEWEST_GROUPS, spans_all_ages
from suikei.readers.words.labels import ALL_AGES, BOTH_SEXES, OPEN, UNKNOWN_AGE, age_bounds

# From the first age a table may leave out ages that nobody has; from the second it may stop
# without saying "and over".
_VERY_OLD, _NEARLY_NOBODY = 85, 95
_LOWEST_TOP = 65


def require_ages(facts: Facts) -> None:
    figures = facts.figures
    groups = set(present(figures.age) if len(figures) else ()) - {ALL_AGES, UNKNOWN_AGE}
    if len(groups) >= FEWEST_GROUPS:
        return
    if len(groups) > 1:
        bounds = sorted(map(age_bounds, groups))
        bands = listing(AgeRange(a, None if b == OPEN else b).label for a, b in bounds)
        raise InputError("read.age_bands", facts.place, bands=bands)
    sexed = (figures.sex != BOTH_SEXES).any()
    raise InputError("read.lacks_age" if sexed else "read.lacks_both", facts.place)


def partition(facts: Facts, codes: Sequence[int], values: Floats) -> list[int]:
    """The narrowest groups that cover every age once; broader ones are subtotals."""
    bounds = {i: age_bounds(c) for i, c in enumerate(codes) if c not in (ALL_AGES, UNKNOWN_AGE)}
    given = ~np.isnan(values)
    sexes = slice(2) if given[:, :2, list(bounds)].any() else slice(None)
    by_sex, filled = values[:, sexes], np.asarray(given[:, sexes].any(axis=1))
    in_use = np.asarray(filled.any(axis=0))
    bounds = {i: pair for i, pair in bounds.items() if in_use[i]}
    _require_all_ages(facts, codes, values, list(bounds.values()))
    # One area may stop at 70+ where the others go on to 80+.
    top = OPEN
    for index, first in ((i, first) for i, (first, last) in bounds.items() if last == OPEN):
        finer = [i for i, (start, _) in bounds.items() if start >= first and i != index]
        younger = [i for i, (_, end) in bounds.items() if end < first]
        if finer and younger:
            alone = ~filled[:, finer].any(axis=1) & filled[:, younger].sum(axis=1).astype(bool)
            if (alone & (np.nan_to_num(by_sex[..., index]).sum(axis=1) > 0)).any():
                top = min(top, first)
    groups: list[int] = []
    age = 0
    while age <= OPEN:
        starting = [i for i, (first, _) in bounds.items() if first == age]
        later = [first for first, _ in bounds.values() if first > age]
        if age == top:
            return _with_open_group(groups, age, bounds, values)
        if starting:
            groups.append(min(starting, key=lambda index: bounds[index][1]))
            age = bounds[groups[-1]][1] + 1
        elif age >= _VERY_OLD and later:
            age = min(later)
        elif age >= _NEARLY_NOBODY or (age >= _VERY_OLD and _is_tail(by_sex, groups)):
            break
        else:
            raise InputError("read.age_gap", facts.place, age=AgeRange(age, age).label)
    return groups


def _require_all_ages(
    facts: Facts, codes: Sequence[int], values: Floats, bounds: list[tuple[int, int]]
) -> None:
    """A table of adults or of children is about something else, unless its total has others."""
    if not bounds or spans_all_ages(bounds):
        return
    first, last = min(bounds)[0], max(end for _, end in bounds)
    total = np.nansum(values[..., codes.index(ALL_AGES)]) if ALL_AGES in codes else 0
    if np.nansum(values) - total >= 0.95 * total:
        ages = AgeRange(first, None if last == OPEN else last)
        raise InputError("read.some_ages", facts.place, ages=ages.label)


def _is_tail(values: Floats, groups: list[int]) -> bool:
    return bool(np.nansum(values[..., groups[-1]]) < 0.001 * np.nansum(values[..., groups]))


def _with_open_group(
    groups: list[int], top: int, bounds: dict[int, tuple[int, int]], values: Floats
) -> list[int]:
    """Fills the open group, for the areas that lack it, from their finer groups."""
    open_group = next(i for i, pair in bounds.items() if pair == (top, OPEN))
    rest = np.zeros(values.shape[:2])
    reached = np.full(values.shape[:2], top)
    for index, (first, last) in sorted(bounds.items(), key=lambda item: item[1]):
        fits = (reached == first) & ~np.isnan(values[..., index])
        rest += np.where(fits, values[..., index], 0)
        reached = np.where(fits, last + 1, reached)
    values[..., open_group] = np.where(reached > top, rest, np.nan)
    return [*groups, open_group]


def regrouping(facts: Facts, firsts: Sequence[int]) -> tuple[Ages, list[int]]:
    """Single years if the file has them throughout, or else five-year groups."""
    for width in (1, 5):
        wanted = range(0, firsts[-1] + 1, width)
        missing = next((age for age in wanted if age not in firsts), None)
        top = wanted[-1] if missing is None else missing - width
        if top >= (_LOWEST_TOP if missing is None else _VERY_OLD - 5):
            return Ages(width, top), [firsts.index(age) for age in range(0, top + 1, width)]
    raise InputError("read.coarse_ages", facts.place)
