"""People by area, sex and age: at one date, and over several years."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from suikei.messages import t
from suikei.model.ages import AgeRange, Ages, shared_ages
from suikei.model.areas import Area, positions
from suikei.model.errors import InputError, listing

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

SEXES = ("M", "F")
SEX_NAMES = ("male", "female")
MALE, FEMALE = 0, 1


def sex_labels() -> tuple[str, str]:
    return t("model.male"), t("model.female")


def require_shape(name: str, values: Floats, shape: tuple[int, ...]) -> None:
    if values.shape != shape:
        raise ValueError(f"{name} has shape {values.shape}, not {shape}")


@dataclass(frozen=True, eq=False)
class _Counts:
    """An array whose last three axes are area, sex and age, with their labels."""

    areas: tuple[Area, ...]
    ages: Ages
    counts: Floats

    def totals(self, ages: AgeRange | None = None) -> Floats:
        """Both sexes together, of all ages or of some."""
        span = self.ages.span(ages) if ages else slice(None)
        return np.asarray(np.einsum("...sa->...", self.counts[..., span]))

    def select(self, areas: Sequence[Area]) -> Self:
        """These areas, matched by code, in the order given."""
        if tuple(areas) == self.areas:
            return self
        rows = positions(areas, self.areas)
        return replace(self, areas=tuple(areas), counts=self.counts[..., rows, :, :])

    def combined(self, area: Area) -> Self:
        """All areas added up as one."""
        return replace(self, areas=(area,), counts=self.counts.sum(axis=-3, keepdims=True))

    def regrouped(self, ages: Ages) -> Self:
        """The same people in wider groups, or under a lower top age."""
        self.ages.span(ages.groups[0])  # refuses groups that these cannot make
        last = self.ages.span(AgeRange(ages.top)).start
        if ages.width == self.ages.width:  # several times as quick as the general way
            counts = self.counts[..., : last + 1].copy()
            counts[..., last] = np.einsum("...a->...", self.counts[..., last:])
            return replace(self, ages=ages, counts=counts)
        starts = range(0, last + 1, ages.width // self.ages.width)
        return replace(self, ages=ages, counts=np.add.reduceat(self.counts, starts, axis=-1))


@dataclass(frozen=True, eq=False)
class Population(_Counts):
    """`counts` is area x sex x age. `date` is the day of the count, where that is known."""

    year: int
    date: datetime.date | None = None

    def __post_init__(self) -> None:
        require_shape("counts", self.counts, (len(self.areas), len(SEXES), len(self.ages)))


@dataclass(frozen=True, eq=False)
class PopulationSeries(_Counts):
    """`counts` is year x area x sex x age: a history or a projection of the same areas."""

    years: tuple[int, ...]

    def __post_init__(self) -> None:
        shape = (len(self.years), len(self.areas), len(SEXES), len(self.ages))
        require_shape("counts", self.counts, shape)
        if list(self.years) != sorted(set(self.years)):
            raise ValueError(f"years {self.years} do not ascend")

    @classmethod
    def of(cls, populations: Sequence[Population]) -> Self:
        """Stack populations of the same areas, in the finest age groups that they share."""
        ordered = sorted(populations, key=lambda population: population.year)
        areas = ordered[-1].areas
        if any({a.code for a in p.areas} != {a.code for a in areas} for p in ordered):
            raise ValueError("the populations cover different areas")
        ages = shared_ages(population.ages for population in ordered)
        counts = np.stack([p.select(areas).regrouped(ages).counts for p in ordered])
        return cls(areas, ages, counts, tuple(population.year for population in ordered))

    def at(self, year: int) -> Population:
        return Population(self.areas, self.ages, self.counts[self._index(year)], year)

    def until(self, year: int) -> Self:
        """The series cut off after this year, which it must hold."""
        stop = self._index(year) + 1
        return replace(self, years=self.years[:stop], counts=self.counts[:stop])

    def in_years(self, years: Iterable[int]) -> Self:
        """The series in those of these years that it has."""
        kept = tuple(sorted(set(years).intersection(self.years)))
        if kept == self.years:
            return self
        return replace(self, years=kept, counts=self.counts[np.isin(self.years, kept)])

    def _index(self, year: int) -> int:
        if year not in self.years:
            raise InputError("model.year_missing", year=year, years=listing(self.years, most=30))
        return self.years.index(year)
