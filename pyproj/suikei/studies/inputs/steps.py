"""Whether a study steps by one year or by five, and the history that goes with that."""

import datetime
from collections.abc import Iterable, Sequence

import numpy as np

from suikei.messages import as_warning, is_warning, t
from suikei.methods import intercensal
from suikei.methods.birth_years import date_of
from suikei.methods.registers import in_transit
from suikei.methods.registry import Method
from suikei.model.ages import Ages
from suikei.model.benchmarks import Doubt
from suikei.model.errors import InputError, listing
from suikei.model.history import History
from suikei.model.population import Floats, Population, PopulationSeries

GROUPED = 5
# Annual steps learn from this many past years at most, unless more periods are asked for.
RECENT_YEARS = 10
# How many years before the base are estimated where they were not counted, by the step.
FILLED_YEARS = {1: RECENT_YEARS, GROUPED: 25}
# In years: counts this close are of the same day, and those this far apart say too little.
SAME_DAY, LONGEST_GAP = 0.1, 11
# The counts must span this part of a step. To go back over `FAR_BACK` years more earns a warning.
LEAST_OF_STEP, FAR_BACK = 0.35, 1.5
# An earlier period is used only if it starts within this many years of the first count.
EARLIER_START = 0.5


def default_step(history: PopulationSeries, last: int | None, methods: Sequence[Method]) -> int:
    """Five years where the dates allow, unless the counts are annual and the methods suit that."""
    if history.ages.width > 1:
        return history.ages.width
    years, base = history.years, history.years[-1]
    suited = all(method.suits_annual_steps for method in methods)
    if (suited and base - 1 in years) or ((last or base) - base) % GROUPED:
        return 1
    return GROUPED if base - GROUPED in years or (len(years) == 1 and not suited) else 1


def useful_years(years: Sequence[int], step: int, periods: int | None) -> list[int]:
    """Of years that end at the base. Each one more can only join towns or lower the top age."""
    base = years[-1]
    if base - step not in years:
        return list(years)
    if step == 1:
        return [year for year in years if year >= base - max(RECENT_YEARS, periods or 0)]
    return [year for year in years if (base - year) % step == 0]


def stepped(
    history: History, step: int, base: int | None = None
) -> tuple[PopulationSeries, list[str]]:
    """The history up to `base`, or to its end, in groups and periods as long as a step.

    Where no count falls a whole number of steps before the base, the population of that day is
    estimated from the counts on either side, and a note says so. Counts that cannot give the last
    step are left as they are, for the method to refuse.
    """
    series = history.series.until(base or history.series.years[-1])
    if series.ages.width > step:
        raise InputError("project.no_single_years", width=series.ages.width)
    ages, base = Ages.up_to(step, series.ages.top), series.years[-1]
    days = _days_of(history, series.years)
    times = np.add(series.years, [day.timetuple().tm_yday / 365 if day else 0 for day in days])
    times -= times[-1]
    counts, estimated, notes = {}, {}, []
    for back in range(0, base - series.years[0] + step + 1, step):
        nearest = int(abs(times + back).argmin())
        if abs(times[nearest] + back) <= SAME_DAY:
            counts[base - back] = series.at(series.years[nearest]).regrouped(ages).counts
        elif back <= FILLED_YEARS[step] and (pair := _counts_around(times, -back, step)):
            first, last = pair
            gap, elapsed = times[last] - times[first], -back - times[first]
            start, end = (
                series.counts[row] * (1 + in_transit(days[row]) - in_transit(days[-1]))
                for row in pair
            )
            date = date_of(series.years[first], days[first])
            people = intercensal.estimated(start, end, series.ages, date, gap, elapsed)
            found = Population(series.areas, series.ages, people, base - back)
            counts[base - back] = found.regrouped(ages).counts
            estimated[base - back] = (series.years[first], series.years[last])
            if elapsed < -FAR_BACK:
                notes.append(t("steps.short_interval", years=gap, step=step))
        elif base - back in series.years:
            counts[base - back] = series.at(base - back).regrouped(ages).counts
    if base - step not in counts:
        return series.regrouped(ages), []
    if estimated:
        used = listing(sorted({year for pair in estimated.values() for year in pair}))
        notes.insert(0, t("steps.estimated", years=listing(sorted(estimated), most=10), used=used))
    years = tuple(sorted(counts))
    return PopulationSeries(series.areas, ages, np.array([counts[y] for y in years]), years), notes


def doubts_among(notes: Iterable[str]) -> tuple[Doubt, ...]:
    """The warnings among the notes of `stepped`, as cautions that a workbook shows and counts."""
    texts = (note.removeprefix(as_warning("")) for note in notes if is_warning(note))
    return tuple(Doubt(t("steps.short_interval_topic"), text) for text in texts)


def _days_of(history: History, years: Sequence[int]) -> list[datetime.date | None]:
    """A count without a date is taken to be of the same day of the year as the last with one."""
    dates = [history.records[y].population.date if y in history.records else None for y in years]
    last = next(filter(None, reversed(dates)), None)
    return [date or last for date in dates]


def _counts_around(times: Floats, wanted: float, step: int) -> tuple[int, int] | None:
    """The two counts to estimate a day from. Before the first count, only a little can be said."""
    if wanted > times[0]:
        first = int(np.searchsorted(times, wanted)) - 1
        return (first, first + 1) if times[first + 1] - times[first] < LONGEST_GAP else None
    if times[0] - wanted > (1 - LEAST_OF_STEP) * step or len(times) < 2:
        return None
    if wanted < -step and times[0] - wanted > EARLIER_START:
        return None
    last = 1 + int(abs(times[1:] - wanted - step).argmin())
    return (0, last) if times[last] - times[0] < LONGEST_GAP else None
