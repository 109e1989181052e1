"""Several projections of one year, scored on the same areas and ages."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Self

import numpy as np

from suikei.evaluation.metrics import Scores
from suikei.messages import t
from suikei.model.ages import ELDERLY, THREE_BANDS, AgeRange, shared_ages
from suikei.model.errors import InputError
from suikei.model.population import SEXES, Flags, Floats, Population, sex_labels

# Lower bounds of the classes of base population, which span towns and cities.
SIZES = (0, 100, 1_000, 10_000, 100_000)


@dataclass(frozen=True)
class Breakdown:
    """Scores of one part. `by` is total, band, size, cell or sex_age; `key` is ASCII."""

    by: str
    key: str
    label: str
    scores: Scores


@dataclass(frozen=True, eq=False)
class Comparison:
    base: Population
    actual: Population
    projections: Mapping[str, Population]

    @classmethod
    def of(
        cls, base: Population, actual: Population, projections: Mapping[str, Population]
    ) -> Self:
        """On the areas that all of them have, in the finest ages that all can give."""
        everything = [base, actual, *projections.values()]
        codes = set.intersection(*({area.code for area in p.areas} for p in everything))
        if not codes:
            raise InputError("evaluation.no_common_areas", year=actual.year)
        areas = [area for area in base.areas if area.code in codes]
        ages = shared_ages(population.ages for population in everything)
        base, actual, *aligned = (p.select(areas).regrouped(ages) for p in everything)
        if not ((base.totals() > 0) & (actual.totals() > 0)).any():
            raise InputError("evaluation.no_common_areas", year=actual.year)
        return cls(base, actual, dict(zip(projections, aligned, strict=True)))

    @cached_property
    def inhabited(self) -> Flags:
        return self.base.totals() > 0

    @property
    def bands(self) -> list[AgeRange]:
        return list(THREE_BANDS) if ELDERLY.first <= self.actual.ages.top else []

    def ranking(self) -> list[str]:
        """Names, by the MAPE of totals, best first."""
        return sorted(self.projections, key=lambda name: self.total(name).mape)

    def total(self, name: str) -> Scores:
        return Scores.of(self.actual.totals(), self.projections[name].totals(), self.inhabited)

    def cell_errors(self, name: str) -> Floats:
        """By area, the sum of absolute errors over its sexes and ages."""
        return np.asarray(abs(self.actual.counts - self.projections[name].counts).sum(axis=(1, 2)))

    def mean_cell_error(self, name: str) -> float:
        """The mean of `cell_errors` over each area's population."""
        totals = self.actual.totals()
        kept = self.inhabited & (totals > 0)
        return float((self.cell_errors(name)[kept] / totals[kept]).mean()) if kept.any() else np.nan

    def breakdowns(self, name: str) -> Iterator[Breakdown]:
        actual, projected, inhabited = self.actual, self.projections[name], self.inhabited
        yield Breakdown("total", "all", t("evaluation.total"), self.total(name))
        for band in self.bands:
            scores = Scores.of(actual.totals(band), projected.totals(band), inhabited)
            yield Breakdown("band", _key(band.first, band.last), band.label, scores)
        for key, label, rows in self.sizes():
            scores = Scores.of(actual.totals()[rows], projected.totals()[rows], inhabited[rows])
            yield Breakdown("size", key, label, scores)
        cells = np.repeat(inhabited, actual.counts[0].size)
        scores = Scores.of(actual.counts.ravel(), projected.counts.ravel(), cells)
        yield Breakdown("cell", "all", t("evaluation.cells"), scores)
        for sex, (code, sex_label) in enumerate(zip(SEXES, sex_labels(), strict=True)):
            for age, group in enumerate(actual.ages.groups):
                cell = np.s_[:, sex, age]
                scores = Scores.of(actual.counts[cell], projected.counts[cell], inhabited)
                key = f"{code} {_key(group.first, group.last)}"
                yield Breakdown("sex_age", key, f"{sex_label} {group.label}", scores)

    def sizes(self) -> Iterator[tuple[str, str, Flags]]:
        """The key, label and areas of each class of size that has any."""
        totals = self.base.totals().round(6)
        for low, high in zip_longest(SIZES, SIZES[1:]):
            rows = (totals >= low) & (totals < (high or np.inf))
            if not rows.any():
                continue
            if high is None:
                yield _key(low, None), t("evaluation.size_open", low=low), rows
            else:
                yield _key(low, high - 1), t("evaluation.size", low=low, high=high - 1), rows


def _key(first: int, last: int | None) -> str:
    # Not 5-9, which a spreadsheet would take for a date.
    return f"{first}_plus" if last is None else f"{first}_to_{last}"
