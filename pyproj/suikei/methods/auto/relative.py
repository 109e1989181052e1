"""Areas projected on their parent's rates, times factors from weighted signals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from suikei.methods.auto.past import Past, exposure, mothers
from suikei.methods.auto.signals import (
    Parents,
    Signals,
    among_siblings,
    cohort_size_signals,
    persistent_signals,
)
from suikei.methods.cohort import advance, runs_of_areas
from suikei.methods.control import Rows
from suikei.methods.ratios import divide
from suikei.model.ages import Ages
from suikei.model.population import Floats


@dataclass(frozen=True, eq=False)
class Weights:
    """For each signal, a weight for the ages from each of `ages`, learned up to `year`."""

    year: int
    ages: Sequence[int]
    signals: Mapping[str, Sequence[float]]

    def rows(self, ages: Ages) -> Rows:
        return np.searchsorted(self.ages, ages.lower_bounds, side="right") - 1

    def applied(self, signals: Signals, ages: Ages, start: Floats) -> Floats:
        """`start` plus the weighted signals."""
        rows, score = self.rows(ages), start.copy()
        for name, signal in signals:
            score += signal * np.array(self.signals[name])[rows]
        return score


def project(past: Past, parents: Parents, weights: Weights, add_up: bool) -> Floats:
    """Year x area x sex x age. With `add_up`, the areas share out their parent's people."""
    runs = project_in_runs(past, parents, weights, add_up)
    return np.concatenate([counts for _, counts in runs], axis=1)


def project_in_runs(
    past: Past, parents: Parents, weights: Weights, add_up: bool
) -> Iterator[tuple[slice, Floats]]:
    """The same, a run of areas at a time."""
    ages, totals = past.ages, parents.counts
    rates = divide(totals[1:], exposure(totals[:-1], totals[1:], ages), 0)
    siblings = [
        (n, np.broadcast_to(s, (len(past.base), 1, 1))) for n, s in among_siblings(past, parents)
    ]

    def shared_out(people: Floats, step: int) -> Floats:
        if not add_up:
            return people
        return people * divide(totals[step + 1], parents.added(people), 1)[parents.rows]

    # Areas that share out a total must step together.
    for run in [np.s_[:]] if add_up else runs_of_areas(len(past.base)):
        own = parents.of_areas(run)
        signals = chain(
            persistent_signals(past.of_areas(run), own), ((n, s[run]) for n, s in siblings)
        )
        score = weights.applied(signals, ages, np.zeros(past.base[run].shape))
        counts = np.empty((len(totals), *score.shape))
        counts[0] = past.base[run]
        for step, start in enumerate(counts[:-1]):
            factors = np.exp(weights.applied(cohort_size_signals(start, own, step), ages, score))
            factors *= rates[step, own.rows]
            people = shared_out(advance(start, factors[..., 1:]), step)
            people[..., 0] = factors[..., 0] * mothers(people, ages)
            counts[step + 1] = shared_out(people, step)
        yield run, counts
