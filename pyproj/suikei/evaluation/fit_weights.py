"""Learning the weights of `auto` from past periods whose outcome is known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from suikei.methods.auto.oldest import split_oldest
from suikei.methods.auto.past import Past
from suikei.methods.auto.relative import Weights
from suikei.methods.auto.signals import (
    Parents,
    among_siblings,
    cohort_size_signals,
    persistent_signals,
)
from suikei.methods.cohort import total
from suikei.methods.control import Rows
from suikei.model.population import Floats, PopulationSeries

# Penalties on the weights; that on their differences between ages is less where the young move.
RIDGE, YOUNG_ROWS, YOUNG_SLACK = 3e-5, 5, 0.2
ITERATIONS = 8


@dataclass(frozen=True)
class Loss:
    """An error in an area's total counts `totals` times one in a cell.

    `smoothness` is the penalty on differences between the weights of neighbouring ages.
    """

    totals: float = 2
    smoothness: float = 2e-3


@dataclass(frozen=True, eq=False)
class Lesson:
    """The signals at the start of one period, and what came of them.

    Arrays are age x area x sex, and `signals` has one more axis. `expected` is what the parent's
    actual rates give, and `importance` is by area.
    """

    year: int
    names: tuple[str, ...]
    signals: Floats
    expected: Floats
    actual: Floats
    importance: Floats

    @classmethod
    def of(cls, series: PopulationSeries, rows: Rows, importance: float = 1) -> "Lesson":
        """The series' last period, seen from the years before it; `rows` numbers the parents."""
        series = split_oldest(series)
        past = Past.of(series.until(series.years[-2]))
        summed = past.summed(rows)
        parents = Parents.of(summed, rows, summed.base[None])
        signals = dict(
            [
                *persistent_signals(past, parents),
                *among_siblings(past, parents),
                *cohort_size_signals(past.base, parents, 0),
            ]
        )
        outcome = Past.of(series).latest(1)
        rates = Parents.of(outcome.summed(rows), rows, parents.counts).rates[0, rows]
        actual = outcome.people[0]
        size = np.maximum(total(actual), total(past.base)).ravel() + 50
        expected = outcome.exposure[0] * rates
        return cls.by_area(
            series.years[-1], signals, expected, actual, importance / size / len(size)
        )

    @classmethod
    def by_area(
        cls,
        year: int,
        signals: Mapping[str, Floats],
        expected: Floats,
        actual: Floats,
        importance: Floats,
    ) -> "Lesson":
        """From arrays that broadcast to area x sex x age."""

        def by_age(values: Floats) -> Floats:
            return np.broadcast_to(values, actual.shape).transpose(2, 0, 1).copy()

        stacked = np.stack([by_age(signal) for signal in signals.values()], axis=-1)
        return cls(year, tuple(signals), stacked, by_age(expected), by_age(actual), importance)


def fit_weights(
    lessons: Sequence[Lesson],
    starts: Sequence[int],
    width: int,
    add_up: bool,
    loss: Loss,
    iterations: int = ITERATIONS,
) -> Weights:
    """The weights with the least absolute errors in cells and totals, as shares of each area.

    Gauss-Newton steps on reweighted squares. The ages from each of `starts` share a weight. With
    `add_up`, the areas of a lesson have one parent, whose people they share out.
    """
    names, ages = lessons[0].names, np.arange(len(lessons[0].actual)) * width
    member = np.eye(len(starts))[np.searchsorted(starts, ages, side="right") - 1]
    steps = np.diff(np.eye(len(starts)), axis=0)[1:]  # Births are not smoothed with migration.
    steps[:YOUNG_ROWS] *= YOUNG_SLACK
    penalty = np.kron(
        loss.smoothness * steps.T @ steps + RIDGE * np.eye(len(starts)), np.eye(len(names))
    )
    weights = np.zeros((len(starts), len(names)))
    for _ in range(iterations):
        parts = [
            _normal_equations(lesson, weights, member, width, add_up, loss) for lesson in lessons
        ]
        curvature, slope = (np.mean(part, axis=0) for part in zip(*parts, strict=True))
        change = np.linalg.solve(curvature + penalty, slope - penalty @ weights.ravel())
        weights += change.reshape(weights.shape)
    table = dict(zip(names, (weights.T.round(3) + 0.0).tolist(), strict=True))
    return Weights(max(lesson.year for lesson in lessons), list(starts), table)


def _normal_equations(
    lesson: Lesson, weights: Floats, member: Floats, width: int, add_up: bool, loss: Loss
) -> tuple[Floats, Floats]:
    from scipy.linalg import block_diag

    signals, actual = lesson.signals, lesson.actual
    ages, areas, _, count = signals.shape
    fitted = lesson.expected * np.exp(np.einsum("aisk,ak->ais", signals, member @ weights))
    if add_up:
        shares = fitted / fitted.sum(axis=1, keepdims=True)
        fitted = shares * actual.sum(axis=1, keepdims=True)
        signals = signals - np.einsum("ais,aisk->ask", shares, signals)[:, None]
    slopes, errors = fitted[..., None] * signals, actual - fitted

    # The floors keep errors near zero from taking all the weight.
    pull = lesson.importance[:, None] / np.maximum(abs(errors), 0.02 * fitted + 0.5)
    pulled = (slopes * pull[..., None]).reshape(ages, -1, count).transpose(0, 2, 1)
    blocks = np.tensordot(member.T, pulled @ slopes.reshape(ages, -1, count), 1)
    slope = (member.T @ (pulled @ errors.reshape(ages, -1, 1))[..., 0]).ravel()

    by_area = np.tensordot(member.T, slopes[:, :, 0] + slopes[:, :, 1], 1)
    by_area = by_area.transpose(1, 0, 2).reshape(areas, -1)
    missed, floor = errors.sum(axis=(0, 2)), 0.0008 * width * actual.sum(axis=(0, 2)) + 1
    pulled = by_area.T * (loss.totals * lesson.importance / np.maximum(abs(missed), floor))
    return block_diag(*blocks) + pulled @ by_area, slope + pulled @ missed
