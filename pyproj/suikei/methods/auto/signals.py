"""What sets an area apart from its parent. Each signal broadcasts to area x sex x age.

Nearly all are logarithms of a count over what the parent's rates or age structure would give, so
they are 0 for an area that is like its parent, and near 0 for one too small to tell.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from suikei.methods.auto.past import Past, between, both, limited, log_ratio
from suikei.methods.cohort import advance, runs_of_areas, total
from suikei.methods.control import Rows, sum_by_holder
from suikei.methods.ratios import divide
from suikei.model.population import FEMALE, MALE, Floats

Signals = Iterator[tuple[str, Floats]]

# How much a period counts against the one five years after it.
DECAY = 0.75
# People, as in `log_ratio`: behind a change, a count, a band of ages, an area and a large area.
CHANGE, COUNT, BAND, AREA, LARGE_AREA = 20, 10, 50, 200, 5_000
COHORTS = np.s_[1:]
BY_SEX = np.array([[1.0], [-1.0]])


@dataclass(frozen=True, eq=False)
class Parents:
    """`rows` gives each area's parent, whose projection is `counts` (year x parent x sex x age).

    `rates` are the parents' in each past period. With `exhaustive`, the areas add up to them.
    """

    rows: Rows
    rates: Floats
    counts: Floats
    exhaustive: bool = True

    @classmethod
    def of(cls, summed: Past, rows: Rows, counts: Floats) -> "Parents":
        return cls(rows, divide(summed.people, summed.exposure, 0), counts)

    def of_areas(self, run: slice | Rows) -> "Parents":
        return replace(self, rows=self.rows[run])

    def added(self, values: Floats) -> Floats:
        return sum_by_holder(values, self.rows, self.counts.shape[1])

    def standardised(self, people: Floats, step: int) -> Floats:
        """As many people as these, in the parent's sexes and ages after this many steps."""
        shares = divide(self.counts[step], total(self.counts[step]), 0)
        return np.asarray(total(people) * shares[self.rows])


def persistent_signals(past: Past, parents: Parents) -> Signals:
    """The signals that are read once, from the past and the base year."""
    ages = past.ages
    expected = past.exposure * parents.rates[:, parents.rows]
    observed, predicted = total(past.people, COHORTS), total(expected, COHORTS)
    levels = log_ratio(observed, predicted, AREA)
    yield "growth", limited(levels[-1], past.usual_growth)
    yield (
        "growth_if_large",
        limited(log_ratio(observed[-1], predicted[-1], LARGE_AREA), past.usual_growth),
    )
    yield "long_growth", past.mean(limited(levels, past.usual_growth), DECAY)
    seen, children = past.people[-1], np.s_[:1]
    births = log_ratio(total(seen, children), total(expected[-1], children), BAND)
    yield "births", limited(births, 0.5)
    yield "births_if_high", np.maximum(limited(births, 0.5), 0)

    # With each period's growth taken out, a disaster or an estate leaves only its age pattern.
    expected *= np.exp(levels)
    long = log_ratio(past.pooled(past.people, DECAY), past.pooled(expected, DECAY), CHANGE)
    long, usual = limited(long, 1), expected[-1]
    latest = limited(log_ratio(seen, usual, CHANGE), 1)
    yield "long_change", long
    yield "change_by_sex", latest
    yield "change", limited(log_ratio(both(seen), both(usual), CHANGE), 1)
    near = [_with_neighbours(both(part), ages.width) for part in (seen, usual)]
    yield "change_nearby", limited(log_ratio(near[0], near[1], CHANGE), 1)
    yield "cohort_change", a_step_younger(latest)
    yield "long_change_younger", a_step_younger(long)
    young, working = between(ages, 20, 40), between(ages, 20, 65)
    yield "young_change", limited(log_ratio(total(seen, young), total(usual, young), BAND), 0.3)
    by_sex = log_ratio(seen[..., working].sum(axis=-1), usual[..., working].sum(axis=-1), BAND)
    men = limited(by_sex[:, MALE] - by_sex[:, FEMALE], 0.5)[:, None, None]
    yield "men_change", men
    yield "men_change_by_sex", men * BY_SEX

    base, standardised = past.base, parents.standardised(past.base, 0)
    places = log_ratio(base, standardised, COUNT)
    yield "places", places
    yield "places_if_many", np.maximum(places, 0)
    yield "places_if_small", places * smallness(base)
    yield "places_both", log_ratio(both(base), both(standardised), COUNT)
    youth, old = (
        log_ratio(total(base, band), total(standardised, band), CHANGE)
        for band in (young, between(ages, 65))
    )
    yield from {"young": youth, "young_by_sex": youth * BY_SEX, "old": old}.items()


def among_siblings(past: Past, parents: Parents) -> Signals:
    """The signals that set an area against the others that make up its parent, if they do."""
    if not parents.exhaustive:
        return
    people = total(past.base)

    def typical(values: Floats) -> Floats:
        return divide(parents.added(people * values), parents.added(people), 0)[parents.rows]

    size = np.log(people + BAND)
    yield "size", (size - typical(size)) / 10
    # Where a few towns made the city grow, the rest fell behind it, and will again.
    predicted = [
        total(past.exposure[-1, run] * parents.rates[-1, parents.rows[run]], COHORTS)
        for run in runs_of_areas(len(people))
    ]
    growth = log_ratio(total(past.people[-1], COHORTS), np.concatenate(predicted), AREA)
    yield "typical_growth", 5 * typical(limited(growth, past.usual_growth / 2))
    yield "constant", np.full((1, 1, 1), 0.1)


def cohort_size_signals(people: Floats, parents: Parents, step: int) -> Signals:
    """The signals that are read at each step: a cohort that is unusually large tends to thin."""
    own, standardised = (
        advance(part, np.ones(1)) for part in (people, parents.standardised(people, step))
    )
    cohort, together = (
        log_ratio(own, standardised, COUNT),
        log_ratio(both(own), both(standardised), COUNT),
    )
    yield "cohort", cohort
    yield "cohort_if_small", cohort * smallness(people)
    yield "cohort_both", together
    yield "next_cohort", a_step_younger(together)


def smallness(people: Floats) -> Floats:
    """By area, from 0 for the largest to 1 for the smallest."""
    return LARGE_AREA / (total(people) + LARGE_AREA)


def a_step_younger(signal: Floats) -> Floats:
    """At each age, the signal of the group below."""
    younger = np.zeros(signal.shape)
    younger[..., 1:] = signal[..., :-1]
    return younger


def _with_neighbours(counts: Floats, width: int) -> Floats:
    """Each cohort with the one on either side; single years with two on either side."""
    for _ in range(1 if width > 1 else 2):
        wider = counts.copy()
        wider[..., 2:] += counts[..., 1:-1]
        wider[..., 1:-1] += counts[..., 2:]
        counts = wider
    return counts
