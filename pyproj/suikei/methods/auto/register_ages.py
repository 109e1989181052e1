"""What the register's ages say that a projection from the history alone does not know.

The gap is the logarithm of the register over the path, by sex and age, on a day of a count. A gap
that stays is a difference in who is counted. One that moves is news, or the census's noise.
"""

from dataclasses import replace

import numpy as np

from suikei.methods import intercensal
from suikei.methods.auto.past import both, limited, log_ratio
from suikei.methods.auto.register_growth import STEP
from suikei.methods.auto.signals import smallness
from suikei.methods.cohort import total
from suikei.methods.registers import Registers
from suikei.model.population import Floats, PopulationSeries

# People, as in `log_ratio`, and the most that a gap or its change counts for.
PRIOR, LIMIT = 30, 0.4
# A count stands for the base date within this many years of it.
NEAR_BASE = 1


def age_signals(
    path: PopulationSeries, base: int, registers: Registers
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """For the first step, area x sex x age at its end: those of each area, and of their sum."""
    times = registers.times
    days = np.flatnonzero(registers.has_ages & (times < STEP + 0.5) & (times > -2 * STEP))
    if not len(days) or times[days[-1]] < -STEP / 2:
        return {}, {}
    newest = int(days[-1])
    earlier = days[:-1][registers.japanese_only[days[:-1]] == registers.japanese_only[newest]]

    def nearest(time: float) -> int:
        return int(earlier[abs(times[earlier] - time).argmin()]) if len(earlier) else newest

    lead = max(times[newest], 0)
    start = nearest(0) if times[nearest(0)] > -NEAR_BASE and lead > NEAR_BASE / 4 else newest
    chosen = [newest, start, nearest(times[newest] - STEP), nearest(times[newest] - 2)]
    counted = registers.counts[chosen]
    on_path = {day: on_day(path, base, registers.base_date, times[day]) for day in set(chosen)}
    expected = np.array([on_path[day] for day in chosen])
    expected = replace(path, counts=expected, years=(0, 1, 2, 3)).regrouped(registers.ages).counts
    usable = (total(counted) > 0) & (total(expected) > 0)
    counted, expected = (np.where(usable & usable[0], part, 0) for part in (counted, expected))
    always = usable.all(axis=0)
    summed = [(part * always).sum(axis=1, keepdims=True) for part in (counted, expected)]
    rows = path.ages.rows_in(registers.ages)
    return (
        _signals(counted, expected, times[chosen], rows),
        _signals(summed[0], summed[1], times[chosen], rows),
    )


def _signals(
    counted: Floats, expected: Floats, times: Floats, rows: list[int]
) -> dict[str, Floats]:
    """From the newest count, that of the base date, and those five and two years before it."""
    passed = np.clip(times[0] / STEP, 0, 1)
    unmeasured = np.clip(times[1] / STEP, 0, 1)
    gaps = log_ratio(both(counted), both(expected), PRIOR)[..., rows]
    by_sex = log_ratio(counted, expected, PRIOR)[..., rows]
    known = total(counted) > 0
    since, change, _ = limited(by_sex[0] - by_sex[1:], LIMIT) * known[1:]
    _, change_both, turn_both = limited(gaps[0] - gaps[1:], LIMIT) * known[1:]
    turn_both *= 2 / max(times[0] - times[3], 2)
    # Against the gap at all ages, which only says who is counted.
    levels = limited(by_sex - log_ratio(total(counted), total(expected), PRIOR), LIMIT)
    level, at_base, a_step_ago, _ = levels * known
    to_come = 1 - passed
    return {
        "since": passed * since,
        "since_lasting": to_come * since,
        "since_cohort": to_come * _of_cohort(since),
        "change": to_come * change,
        "change_cohort": to_come * _of_cohort(change),
        "change_both": to_come * change_both,
        "change_cohort_both": to_come * _of_cohort(change_both),
        "turn": to_come * turn_both,
        "turn_cohort": to_come * _of_cohort(turn_both),
        "level_cohort": to_come * (_of_cohort(level) - level),
        "level": unmeasured * level,
        "level_passed": passed * level,
        "level_lasting": to_come * level,
        "cohort_at_base": _of_cohort(at_base),
        "cohort_at_base_if_small": _of_cohort(at_base) * smallness(expected[0]),
        "cohort_earlier": to_come * _of_cohort(_of_cohort(both(a_step_ago) / 2)),
    }


def _of_cohort(values: Floats) -> Floats:
    """At each age, the figure of the group a step younger. The youngest keeps its own."""
    return np.concatenate([values[..., :1], values[..., :-1]], axis=-1)


def on_day(path: PopulationSeries, base: int, base_date: float, time: float) -> Floats:
    """The path's people this many years from the base, whose date is a year with a fraction."""
    known = np.array(path.years) - base
    row = int(np.clip(np.searchsorted(known, time) - 1, 0, len(known) - 2))
    start, end, gap = path.counts[row], path.counts[row + 1], known[row + 1] - known[row]
    date = base_date + known[row]
    return intercensal.estimated(start, end, path.ages, date, gap, time - known[row])
