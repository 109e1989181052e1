"""Error measures, after 仲宗根悠馬 (eq. 10-14 and 21-22). Each takes two vectors of equal length.

A measure that the figures do not define is NaN.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from suikei.methods.ratios import divide
from suikei.model.population import Flags, Floats

OUTLIER_AT = 3.0
# His classes are five points wide. There is one more below the first bound and above the last.
HISTOGRAM_BOUNDS = tuple(points / 100 for points in range(-30, 31, 5))
# An error that is on a bound must not leave it through binary rounding.
_DIGITS = 12


def r_squared(actual: Floats, projected: Floats) -> float:
    """The squared correlation (eq. 10), which does not see a bias that all areas share."""
    if len(actual) < 2 or not (np.ptp(actual) and np.ptp(projected)):
        return np.nan
    return float(np.corrcoef(actual, projected)[0, 1] ** 2)


def rmse(actual: Floats, projected: Floats) -> float:
    return float(np.sqrt(_mean((actual - projected) ** 2)))


def mae(actual: Floats, projected: Floats) -> float:
    return _mean(abs(actual - projected))


def relative_errors(actual: Floats, projected: Floats) -> Floats:
    """Eq. 11: positive where the projection is too low, and NaN where the actual is zero."""
    return divide(actual - projected, actual)


def mape(actual: Floats, projected: Floats) -> float:
    return _mean(abs(_defined_errors(actual, projected)))


def medape(actual: Floats, projected: Floats) -> float:
    errors = _defined_errors(actual, projected)
    return float(np.median(abs(errors))) if len(errors) else np.nan


def bias(actual: Floats, projected: Floats) -> float:
    """The mean of the signed relative errors."""
    return _mean(_defined_errors(actual, projected))


def share_within(actual: Floats, projected: Floats, bound: float) -> float:
    return _mean(abs(_defined_errors(actual, projected)).round(_DIGITS) <= bound)


def histogram(
    actual: Floats, projected: Floats, bounds: tuple[float, ...] = HISTOGRAM_BOUNDS
) -> NDArray[np.intp]:
    """Counts of relative errors in classes that include their lower bound."""
    classes = np.digitize(_defined_errors(actual, projected).round(_DIGITS), bounds)
    return np.bincount(classes, minlength=len(bounds) + 1)


def standardised_residuals(actual: Floats, projected: Floats) -> Floats:
    """Eq. 12-14: each residual, not centred, over the residuals' standard deviation."""
    residuals = actual - projected
    if len(residuals) < 2 or not np.ptp(residuals).round(9):
        return np.full(residuals.shape, np.nan)
    return np.asarray(residuals / residuals.std())


def outliers(actual: Floats, projected: Floats, at: float = OUTLIER_AT) -> Flags:
    return abs(standardised_residuals(actual, projected)) >= at


@dataclass(frozen=True)
class Scores:
    """Every measure. The relative ones are fractions, and leave out `left_out` of the `count`."""

    count: int
    left_out: int
    r_squared: float
    rmse: float
    mae: float
    mape: float
    medape: float
    bias: float
    within_5: float
    within_10: float
    outliers: int
    r_squared_without_outliers: float

    @classmethod
    def of(cls, actual: Floats, projected: Floats, inhabited: Flags | None = None) -> Self:
        """As in 仲宗根, relative errors also leave out areas not `inhabited` in the base year."""
        kept = actual != 0 if inhabited is None else inhabited & (actual != 0)
        relative = actual[kept], projected[kept]
        outlying = outliers(actual, projected)
        return cls(
            count=len(actual),
            left_out=int((~kept).sum()),
            r_squared=r_squared(actual, projected),
            rmse=rmse(actual, projected),
            mae=mae(actual, projected),
            mape=mape(*relative),
            medape=medape(*relative),
            bias=bias(*relative),
            within_5=share_within(*relative, 0.05),
            within_10=share_within(*relative, 0.10),
            outliers=int(outlying.sum()),
            r_squared_without_outliers=r_squared(actual[~outlying], projected[~outlying]),
        )


def _defined_errors(actual: Floats, projected: Floats) -> Floats:
    return np.asarray(relative_errors(actual, projected)[actual != 0])


def _mean(values: Floats | Flags) -> float:
    return float(values.mean()) if values.size else np.nan
