"""80% and 95% ranges from past errors, by size of area, horizon and what is known of the area."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from suikei.messages import t
from suikei.methods.auto.learned import MUNICIPALITIES, SINGLE_AREA, TOWNS, Spread, shipped
from suikei.methods.auto.past import Past, between, log_ratio
from suikei.methods.auto.register_growth import Surprises
from suikei.methods.auto.single_area import national_rates
from suikei.methods.cohort import runs_of_areas, total
from suikei.methods.ratios import divide
from suikei.methods.registry import Result
from suikei.model.ages import CHILDREN, ELDERLY, LATE_ELDERLY, WORKING_AGE, AgeRange, Ages
from suikei.model.areas import Area, positions
from suikei.model.population import Flags, Floats, PopulationSeries

BANDS = {
    None: "total",
    CHILDREN: "age_0_to_14",
    WORKING_AGE: "age_15_to_64",
    ELDERLY: "age_65_plus",
    LATE_ELDERLY: "age_75_plus",
}
ENDS = ("low95", "low80", "high80", "high95")
# Populations below which errors may grow faster as areas get smaller.
BENDS = (1_500, 30_000)
# The 80% bound of the error that large cities shared in each census period from 1985 to 2015. No
# register foretells it, and the three periods with registers are too few to show it.
SHARED_ERROR = 0.005
# A range that reaches this multiple of the projection already says that nothing is known.
WIDEST = 10
# The least, the usual and the most: of the share aged 20-39, and of net migration in five years.
YOUNG, UNREST = (0.15, 0.25, 0.4), (0.02, 0.05, 0.3)


@dataclass(frozen=True, eq=False)
class Situation:
    """What makes each area easier or harder to foresee than the usual one of its size.

    `young` and `unrest` are logarithms against the usual. `register` runs from 0, with none, to 1,
    and has measured `years_known` after the base. With `on_register`, it is also the base.
    """

    young: Floats
    unrest: Floats
    register: Floats
    years_known: Floats
    on_register: bool = False

    @classmethod
    def of(cls, past: Past, surprises: Surprises | None = None, *, towns: bool = False) -> Self:
        young = total(past.base, between(past.ages, 20, 40)) / np.maximum(total(past.base), 1)
        rates = national_rates(past.ages, np.array(past.ends, dtype=float))[:, 0, :, 1:]
        survivors = np.einsum("pisa,psa->pi", past.exposure[..., 1:], rates)[..., None, None]
        moved = abs(log_ratio(total(past.people, np.s_[1:]), survivors, 50))
        unrest = past.mean(moved, 0.5) * np.sqrt(5 / past.ages.width) + UNREST[0]
        young, unrest = (
            np.log(np.clip(values.ravel(), least, most) / usual)
            for values, (least, usual, most) in ((young, YOUNG), (unrest, UNREST))
        )
        # Municipalities' young have dwindled with the years, and their errors have not.
        young *= towns
        if surprises is None:
            return cls(young, unrest, 0 * young, 0 * young)
        register = surprises.weight, surprises.years_known, surprises.registers.is_base
        return cls(young, unrest, *register)

    def of_areas(self, rows: slice | Sequence[int]) -> Self:
        names = ("young", "unrest", "register", "years_known")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})

    def terms(self, people: Floats, years: Floats) -> list[Floats]:
        """What the logarithm of the errors' scale is linear in, beside size and horizon."""
        known = np.sqrt(np.minimum(self.years_known / years, 1))
        evidence = [self.register + 0 * known, known, known**2]
        # A register knows nothing of a census's own errors, which large cities have too.
        size = np.log10(people) - 4
        evidence += [self.register * size + 0 * known, known * size]
        return [self.young, self.unrest, *evidence, *(self.on_register * e for e in evidence)]


@dataclass(frozen=True, eq=False)
class Factors:
    """What to multiply a projected figure by, and whether backtests covered that horizon.

    `ends` has one more axis in front, for `ENDS`.
    """

    ends: Floats
    tested: Flags


def factors(
    population: ArrayLike,
    horizon: ArrayLike,
    band: AgeRange | None = None,
    *,
    towns: bool = False,
    alone: bool = False,
    situation: Situation | None = None,
) -> Factors:
    """`population` is the area's total in the base year, and `horizon` is in years.

    With `alone`, for a municipality that was projected with no other area and no control.
    """
    spread = shipped().spreads[_kind(towns, alone)][BANDS[band]]
    return factors_of(spread, population, horizon, situation)


def factors_of(
    spread: Spread, population: ArrayLike, horizon: ArrayLike, situation: Situation | None = None
) -> Factors:
    people, years = np.asarray(population, float), np.asarray(horizon, float)
    shortest, longest = spread.years
    seen = np.clip(people, spread.people[0], spread.people[1]), np.maximum(years, shortest)
    known = _terms(*seen)
    # Below the shortest horizon that was tested, errors shrink as those of a random walk.
    logarithm = sum(term * weight for term, weight in zip(known, spread.coefficients, strict=True))
    if situation:
        pairs = zip(situation.terms(*seen), spread.adjustments, strict=True)
        logarithm = np.add(logarithm, sum(term * weight for term, weight in pairs))
    shared = SHARED_ERROR * situation.register if situation and not situation.on_register else 0
    scale = np.hypot(np.exp(logarithm), shared) * np.sqrt(np.minimum(years / shortest, 1))
    ends = np.multiply.outer(spread.quantiles, scale)
    np.clip(np.exp(ends, out=ends), 1 / WIDEST, WIDEST, out=ends)
    tested = (years == 0) | ((years >= shortest) & (years <= longest))
    return Factors(ends, np.broadcast_to(tested, scale.shape))


def terms(people: Floats, years: Floats) -> Floats:
    """What the logarithm of the errors' scale is linear in, on a new last axis."""
    return np.stack(np.broadcast_arrays(*_terms(people, years)), axis=-1)


def _terms(people: Floats, years: Floats) -> list[Floats]:
    size, time = np.log10(people) - 4, np.log(years / 5)
    bends = [np.maximum(np.log10(bend / people), 0) for bend in BENDS]
    return [np.ones(size.shape), size, *bends, time, size * time]


def bands_in(ages: Ages) -> list[AgeRange | None]:
    def fits(band: AgeRange) -> bool:
        return {band.first, 0 if band.last is None else band.last + 1} <= set(ages.lower_bounds)

    return [band for band in BANDS if band is None or fits(band)]


def columns(
    projection: PopulationSeries,
    kind: str,
    situation: Situation,
    unscaled: PopulationSeries | None = None,
) -> dict[str, Floats]:
    """Year x area, for each band and end of a range; and 1 where the horizon was tested.

    `unscaled` is what the register gave before a control overruled it. No register can mend the
    control's own error, so the gap between the two counts as one more.
    """
    horizon = (np.array(projection.years) - projection.years[0])[:, None]
    bands, spreads = bands_in(projection.ages), shipped().spreads[kind]
    ends = np.empty((len(bands), len(ENDS), *projection.counts.shape[:2]))
    for run in runs_of_areas(len(projection.areas)):
        part = replace(projection, areas=projection.areas[run], counts=projection.counts[:, run])
        population = part.counts[0].sum(axis=(1, 2))
        for band, of_band in zip(bands, ends, strict=True):
            found = factors_of(spreads[BANDS[band]], population, horizon, situation.of_areas(run))
            spread, totals = found.ends, part.totals(band)
            if unscaled:
                gap = log_ratio(totals, unscaled.totals(band)[:, run], 1)
                spread = spread ** np.hypot(1, divide(gap, np.log(spread[ENDS.index("high80")]), 0))
            of_band[..., run] = np.clip(spread, 1 / WIDEST, WIDEST) * totals
    names = (f"{BANDS[band]}_{end}" for band in bands for end in ENDS)
    tested = np.broadcast_to(found.tested[:, :1].astype(float), ends.shape[2:])
    return dict(zip(names, ends.reshape(-1, *tested.shape), strict=True)) | {"range_tested": tested}


def factors_in(result: Result, area: Area, band: AgeRange | None) -> Floats:
    """`ENDS` x year: the factors behind one area's `columns`."""
    row = positions([area], result.projection.areas)[0]
    ends = np.array([result.totals[f"{BANDS[band]}_{end}"][:, row] for end in ENDS])
    return divide(ends, result.projection.totals(band)[:, row], 1)


def labels() -> dict[str, str]:
    """What each of `columns` is called on a sheet."""
    ends = (t("auto.low95"), t("auto.low80"), t("auto.high80"), t("auto.high95"))
    return {
        f"{name}_{end}": f"{band.label if band else t('tables.total')} {label}"
        for band, name in BANDS.items()
        for end, label in zip(ENDS, ends, strict=True)
    } | {"range_tested": t("auto.tested")}


def note(horizon: int, towns: bool = False) -> str:
    """The caption of ranges that reach this many years ahead."""
    shortest, longest = shipped().spreads[_kind(towns, False)][BANDS[None]].years
    source = t("auto.ranges_towns") if towns else t("auto.ranges_municipalities")
    key = "auto.ranges_tested" if shortest <= horizon <= longest else "auto.ranges_untested"
    return t(key, source=source, shortest=shortest, longest=longest)


def _kind(towns: bool, alone: bool) -> str:
    return TOWNS if towns else SINGLE_AREA if alone else MUNICIPALITIES
