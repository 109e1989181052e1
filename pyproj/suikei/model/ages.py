"""Age groups, and ranges of ages taken from them."""

from collections.abc import Iterable
from dataclasses import dataclass

from suikei.messages import t
from suikei.model.errors import InputError


@dataclass(frozen=True)
class AgeRange:
    """Completed years from `first` to `last`, both included; open-ended without `last`."""

    first: int
    last: int | None = None

    @property
    def label(self) -> str:
        if self.last is None:
            return t("model.age_open", first=self.first)
        if self.last == self.first:
            return t("model.age_single", first=self.first)
        return t("model.age_closed", first=self.first, last=self.last)


@dataclass(frozen=True)
class Ages:
    """Groups of `width` years from 0, the last open from `top`. The width is also the time step."""

    width: int
    top: int

    def __post_init__(self) -> None:
        if self.width < 1 or self.top < self.width or self.top % self.width:
            raise ValueError(f"no age groups have width {self.width} and top {self.top}")

    @classmethod
    def up_to(cls, width: int, top: int) -> "Ages":
        """With the highest top age, not above this one, that the width allows."""
        return cls(width, top // width * width)

    def __len__(self) -> int:
        return self.top // self.width + 1

    @property
    def lower_bounds(self) -> range:
        return range(0, self.top + 1, self.width)

    @property
    def groups(self) -> list[AgeRange]:
        closed = [AgeRange(age, age + self.width - 1) for age in self.lower_bounds[:-1]]
        return [*closed, AgeRange(self.top)]

    @property
    def transitions(self) -> list[tuple[AgeRange, AgeRange]]:
        """Each cohort's ages before and after one step; the last starts from two groups."""
        groups = self.groups
        origins = [*groups[:-2], AgeRange(groups[-2].first)]
        return list(zip(origins, groups[1:], strict=True))

    def span(self, ages: AgeRange) -> slice:
        """The groups that make up exactly these ages."""
        bounds = [ages.first] if ages.last is None else [ages.first, ages.last + 1]
        if any(bound not in self.lower_bounds for bound in bounds):
            raise InputError(
                "model.ages_do_not_fit", wanted=ages.label, width=self.width, top=self.top
            )
        stop = len(self) if ages.last is None else (ages.last + 1) // self.width
        return slice(ages.first // self.width, stop)

    def rows_in(self, wider: "Ages") -> list[int]:
        """For each group, which of the wider ones holds it."""
        return [min(age, wider.top) // wider.width for age in self.lower_bounds]

    def years_between(self, base: int, last: int) -> tuple[int, ...]:
        """The years of a projection from `base` to `last`, both included."""
        if last <= base or (last - base) % self.width:
            example = base + max(1, round((last - base) / self.width)) * self.width
            raise InputError(
                "model.year_off_step", year=last, base=base, width=self.width, example=example
            )
        return tuple(range(base, last + 1, self.width))


def shared_ages(all_ages: Iterable[Ages]) -> Ages:
    """The finest groups that can be made from every one of these."""
    distinct = set(all_ages)
    return Ages.up_to(max(ages.width for ages in distinct), min(ages.top for ages in distinct))


# Nearly every published table runs at least to this age.
USUAL_TOP = 85
CHILDREN = AgeRange(0, 14)
WORKING_AGE = AgeRange(15, 64)
ELDERLY = AgeRange(65)
LATE_ELDERLY = AgeRange(75)
YOUNG_WOMEN = AgeRange(20, 39)
THREE_BANDS = (CHILDREN, WORKING_AGE, ELDERLY)
FOUR_BANDS = (*THREE_BANDS, LATE_ELDERLY)
