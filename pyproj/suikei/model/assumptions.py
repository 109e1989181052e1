"""The rates of a cohort-component projection, in the form that IPSS publishes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from suikei.model.ages import AgeRange, Ages
from suikei.model.areas import Area, positions
from suikei.model.population import SEXES, Floats, require_shape


def ipss_mothers(base_year: int) -> AgeRange:
    """The ages in IPSS's child-woman ratio, which its 2023 edition (base 2020) narrowed."""
    return AgeRange(20, 44) if base_year >= 2020 else AgeRange(15, 49)


@dataclass(frozen=True, eq=False)
class Assumptions:
    """Rates for consecutive periods of `ages.width` years, the first starting in `base_year`.

    `survival` and `migration` are period x area x sex x `ages.transitions`, and are added.
    `child_woman_ratio` (the youngest group over women aged `mothers`, at the period's end) and
    `sex_ratio` (males per 100 females in the youngest group) are period x area.
    """

    areas: tuple[Area, ...]
    ages: Ages
    base_year: int
    mothers: AgeRange
    survival: Floats
    migration: Floats
    child_woman_ratio: Floats
    sex_ratio: Floats

    def __post_init__(self) -> None:
        by_area = (self.periods, len(self.areas))
        by_cohort = (*by_area, len(SEXES), len(self.ages) - 1)
        require_shape("survival", self.survival, by_cohort)
        require_shape("migration", self.migration, by_cohort)
        require_shape("child_woman_ratio", self.child_woman_ratio, by_area)
        require_shape("sex_ratio", self.sex_ratio, by_area)

    @property
    def periods(self) -> int:
        return len(self.survival)

    @property
    def years(self) -> tuple[int, ...]:
        """The base year, then the end of each period."""
        return tuple(self.base_year + step * self.ages.width for step in range(self.periods + 1))

    def select(self, areas: Sequence[Area]) -> Self:
        """These areas, matched by code, in the order given."""
        rows = positions(areas, self.areas)
        return self.mapped(lambda rates: rates[:, rows], areas=tuple(areas))

    def held_until(self, year: int) -> Self:
        """Rates up to this year, repeating the last period's where they run out."""
        periods = len(self.ages.years_between(self.base_year, year)) - 1
        rows = np.minimum(np.arange(periods), self.periods - 1)
        return self.mapped(lambda rates: rates[rows])

    def mapped(self, change: Callable[[Floats], Floats], **labels: Any) -> Self:
        """With every array changed alike along its first two axes, and with these new labels."""
        return replace(
            self,
            survival=change(self.survival),
            migration=change(self.migration),
            child_woman_ratio=change(self.child_woman_ratio),
            sex_ratio=change(self.sex_ratio),
            **labels,
        )
