"""Whether a study steps by one year or by five, and the history that goes with that."""

from collections.abc import Sequence

from suikei.messages import t
from suikei.methods import intercensal
from suikei.methods.registry import Method
from suikei.model.ages import Ages
from suikei.model.errors import InputError
from suikei.model.population import PopulationSeries

GROUPED = 5
# Annual steps learn from this many past years at most, unless more periods are asked for.
RECENT_YEARS = 10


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


def stepped(history: PopulationSeries, step: int) -> tuple[PopulationSeries, list[str]]:
    """The history in groups as wide as a step, with a note if years had to be filled in."""
    ages, years = history.ages, history.years
    if ages.width > step:
        raise InputError("project.no_single_years", width=ages.width)
    if ages.width < step:
        return history.regrouped(Ages.up_to(step, ages.top)), []
    if step == 1 and len(years) > 1 and 1 < years[-1] - years[-2] <= intercensal.LONGEST_GAP:
        return intercensal.filled(history), [t("project.filled", start=years[-2], end=years[-1])]
    return history, []
