"""Finds the reasons why a projected total may mislead, although its arithmetic holds.

`workbooks.benchmarks` has the same rules as formulas. Totals are by year, or year x area.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from suikei.messages import t
from suikei.methods.ratios import divide
from suikei.model.ages import ELDERLY
from suikei.model.benchmarks import Benchmarks, Doubt
from suikei.model.population import Flags, Floats, PopulationSeries

PERIOD = 5
# Limits, as fractions of the population. Each but the last two is widened by `chance`.
FIRST_STEP = 0.04  # beyond the range of the past periods' changes
NEWER_COUNT = 0.03
PUBLISHED_GAP, PUBLISHED_GAP_A_YEAR = 0.05, 0.005
SHOCK = 0.08  # between the last period's change and that of those before it
GROWTH, GROWTH_YEARS = 0.5, 30
UNKNOWN_AGES = 0.05
# A register and a census of one day are within this of each other in nearly every municipality.
FOOTINGS_DIFFER = 0.05
# A total that changes by this factor in one period has been through a shock, whatever came before.
UPHEAVAL = 1.5
# A shock counts for less once a period has passed, so it must have been this much larger.
EARLIER_SHOCK = 1.5
# From the middle of the 80% range, for a total outside it; twice this for one inside.
FAR_FROM_RECOMMENDED = 0.2
APART_FROM_WHOLE = 0.05  # the towns' sum, from their projection as one area
# Within `GROWTH_YEARS`: the factor by which men to women may move, and the share of the elderly.
SEX_RATIO_DRIFT, MOST_ELDERLY = 1.4, 0.75
# In a smaller place, a few households move those two, and any trend.
VILLAGE = 1_000


def chance(people: Any) -> Floats:
    """The fraction by which a population of this size moves in five years for no lasting reason."""
    return np.asarray(1 / np.sqrt(np.maximum(people, 1)))


def doubt(rule: str, **fields: object) -> Doubt:
    return Doubt(t(f"cautions.{rule}_topic"), t(f"cautions.{rule}", **fields))


def doubts_of(
    benchmarks: Benchmarks, years: Sequence[int], totals: Floats, subject: str
) -> list[Doubt]:
    """Every caution on one run of totals, which starts at the base year."""
    found = _broken_rules(benchmarks, np.array(years), totals) if totals[0] > 0 else ()
    return [*benchmarks.doubts, *(doubt(rule, subject=subject, **shown) for rule, shown in found)]


def _broken_rules(
    benchmarks: Benchmarks, years: Floats, totals: Floats
) -> Iterator[tuple[str, dict[str, object]]]:
    noise, elapsed = chance(totals[0]), years - years[0]
    if past := benchmarks.past_changes:
        first = (totals[1] / totals[0] - 1) * PERIOD / elapsed[1]
        if max(min(past) - first, first - max(past)) > FIRST_STEP + noise:
            yield "first_step", {"first": f"{first:+.1%}", "past": f"{past[-1]:+.1%}"}
    if (newer := benchmarks.newer) and newer.end <= years[-1]:
        start, end = np.interp([newer.start, newer.end], years, totals)
        gap = divide(end, start, 0) / (1 + newer.change) - 1
        if abs(gap) > NEWER_COUNT + newer.allowance + noise:
            yield "newer_count", {"count": newer.label, "gap": f"{gap:+.1%}"}
    gaps = np.nan_to_num(divide(totals, benchmarks.published_in(years.tolist())) - 1)
    excess = abs(gaps) - (PUBLISHED_GAP + PUBLISHED_GAP_A_YEAR * elapsed + noise)
    if excess.max() > 0:
        worst = excess.argmax()
        yield "published_gap", {"year": years[worst], "gap": f"{gaps[worst]:+.1%}"}
    if (growth := totals[elapsed <= GROWTH_YEARS].max() / totals[0] - 1) > GROWTH:
        yield "growth", {"growth": f"{growth:+.1%}"}


def carried_on(
    subject: str, year: int, ends: Floats, recommended: float, factors: Floats
) -> Iterator[Doubt]:
    """Carrying on a recent change can go where the backtests say that few areas do.

    `ends` are the totals at the base and in `year`. `factors` are the ends of the 95% and 80%
    ranges over `recommended`, from the lowest.
    """
    ratio = float(divide(ends[1], recommended, 1))
    inside = factors[1] <= ratio <= factors[2]
    if abs(ratio - 1) > FAR_FROM_RECOMMENDED * (2 if inside else 1):
        yield doubt("far_apart", subject=subject, year=year, gap=ratio - 1)
    elif 0 < ends[0] < VILLAGE:
        yield doubt("village", subject=subject, people=ends[0])


def apart_from_whole(year: int, summed: float, whole: float) -> Iterator[Doubt]:
    """Towns' sum runs low, since nobody can name those that will be built up."""
    gap = float(divide(summed, whole, 1)) - 1
    if abs(gap) > APART_FROM_WHOLE + chance(whole):
        yield doubt("apart_from_whole", year=year, whole=whole, gap=gap)


def odd_structure(subject: str, projection: PopulationSeries) -> Iterator[Doubt]:
    """Of the areas' sum: a workforce of men that keeps coming, or a place with only the old."""
    row = sum(year - projection.years[0] <= GROWTH_YEARS for year in projection.years) - 1
    men, women = projection.counts[[0, row]].sum(axis=(1, 3)).T
    if men[0] + women[0] < VILLAGE or not (men.all() and women.all()):
        return
    year, (before, after) = projection.years[row], 100 * men / women
    if max(before / after, after / before) > SEX_RATIO_DRIFT:
        yield doubt("sex_ratio", subject=subject, year=year, before=before, after=after)
    if projection.ages.top >= ELDERLY.first:
        share = projection.totals(ELDERLY)[row].sum() / (men[1] + women[1])
        if share > MOST_ELDERLY:
            yield doubt("elderly", subject=subject, year=year, share=share)


def past_changes(years: Sequence[int], totals: Floats, periods: int) -> Floats:
    """Period x area: the change in each five years up to the last year, the latest last.

    `totals` is NaN where there is no count. Each period runs between the counts nearest its ends.
    """
    rows = [len(years) - 1]
    while rows[0] and len(rows) <= periods:
        rows.insert(0, int(np.abs(np.array(years[: rows[0]]) + PERIOD - years[rows[0]]).argmin()))
    ends, lengths = totals[rows], np.diff(np.array(years)[rows])[:, None]
    from_nobody = np.where(ends[1:] > 0, np.inf, np.where(ends[1:] == 0, 1, np.nan))
    return np.asarray(divide(ends[1:], ends[:-1], from_nobody) ** (PERIOD / lengths) - 1)


def shocked(years: Sequence[int], totals: Floats, *, towns: bool) -> Flags:
    """By area, whether a disaster, a return or an estate shows in its last two periods.

    Towns move far more than municipalities, so only an upheaval in their last period counts.
    """
    if years[-1] - years[0] < PERIOD:  # stretched to a period, one busy year would be a shock
        years, totals = (0, PERIOD), totals[[0, -1]]
    changes = past_changes(years, totals, 1 if towns else 4)
    recent = 1 + changes[-2:]
    found = ((recent > UPHEAVAL) | (recent < 1 / UPHEAVAL)).any(axis=0)
    for row, limit in ((-1, SHOCK), (-2, SHOCK * EARLIER_SHOCK)):
        if len(before := changes[:row]):
            # Beyond every earlier period, so that a boom that merely ends is no shock.
            low, high = np.fmin.reduce(before), np.fmax.reduce(before)
            beyond = np.fmax(low - changes[row], changes[row] - high)
            found |= beyond > limit + chance(np.nan_to_num(totals[-1]))
    return np.asarray(found)
