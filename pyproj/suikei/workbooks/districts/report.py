"""Everything that a districts workbook shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from suikei.methods.towns.households import HouseholdModel
from suikei.methods.towns.smoothed_rates import TownRates
from suikei.methods.towns.summary import Summary
from suikei.model.boundaries import Outlines
from suikei.model.population import Flags, Floats, PopulationSeries
from suikei.model.town_plans import TownPlans


@dataclass(frozen=True, eq=False)
class Backtest:
    """`errors` are (actual - projected) / actual for each town's total."""

    method: str
    base: int
    target: int
    errors: Floats


@dataclass(frozen=True, eq=False)
class Ranges:
    """`factors` on each total are year x area x (lower 95%, lower 80%, upper 80%, upper 95%).

    They do not hold for the towns that are `shaken`.
    """

    factors: Floats
    shaken: Flags
    note: str


@dataclass(frozen=True, eq=False)
class Report:
    """`method` is a title. `members` holds the codes that were joined into the towns at some rows.

    A workbook calculates from `rates` unless `values_only` gives a reason. Its towns are scaled to
    `targets` (later year x sex x age), where there are any.
    """

    place: str
    method: str
    projection: PopulationSeries
    summary: Summary
    plans: TownPlans
    rates: TownRates | None = None
    targets: Floats | None = None
    households: HouseholdModel | None = None
    ranges: Ranges | None = None
    outlines: Outlines | None = None
    backtest: Backtest | None = None
    values_only: str | None = None
    members: Mapping[int, Sequence[str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
