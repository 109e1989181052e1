from dataclasses import replace

import numpy as np
import pytest

from suikei.evaluation.fit_ranges import fit_spreads
from suikei.evaluation.fit_weights import Lesson, Loss, fit_weights
from suikei.methods.auto.ranges import factors_of
from support.cohorts import series


@pytest.mark.parametrize("add_up", [False, True])
def test_planted_weights_are_found_despite_disasters(add_up):
    random = np.random.default_rng(0)
    signals = random.normal(0, 0.2, (6, 800, 2, 2))
    planted = np.repeat([[0.6, -0.3], [0.2, 0.1]], 3, axis=0)
    expected = np.full(signals.shape[:-1], 500.0)
    actual = random.poisson(expected * np.exp(np.einsum("aisk,ak->ais", signals, planted))) * 1.0
    actual[:, :8] *= 0.2
    lesson = Lesson(2015, ("a", "b"), signals, expected, actual, np.full(800, 1 / 6000 / 800))
    found = fit_weights([lesson], (0, 15), 5, add_up, Loss()).signals
    assert pytest.approx(planted[::3], abs=0.02) == np.array([found["a"], found["b"]]).T


def test_planted_errors_give_their_ranges():
    random = np.random.default_rng(0)
    people = 10 ** random.uniform(2.5, 6, 4000)
    projection = series([np.outer(people, np.ones(19)) / 38] * 3, (2000, 2005, 2010))

    def deviation(people, years):
        return 0.2 * people**-0.25 * years / 5

    trials = []
    for years in (5, 10):
        errors = np.exp(random.normal(0, deviation(people, years)))[:, None, None]
        projected = projection.at(2000 + years)
        trials.append((projection, replace(projected, counts=projected.counts * errors), None))
    sizes = np.array([1e3, 1e4, 3e5])
    low95, _, high80, _ = factors_of(fit_spreads(trials)["total"], sizes, 10).ends
    assert np.log(high80) == pytest.approx(1.2816 * deviation(sizes, 10), rel=0.1)
    assert np.log(low95) == pytest.approx(-1.96 * deviation(sizes, 10), rel=0.1)
