"""Turns the user's files and choices into what a method is given.

A `Request` comes in, and `Prepared` inputs go out with notes of each default. Start at `prepare`.
"""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from suikei.messages import t
from suikei.methods.periods import PERIODS
from suikei.methods.registry import Inputs, Method
from suikei.methods.settings import parse_settings
from suikei.model.areas import Area
from suikei.model.benchmarks import Benchmarks
from suikei.model.dataset import Dataset, Scope
from suikei.model.errors import InputError, Place, listing
from suikei.model.flows import Flows, OriginDestination
from suikei.model.history import History
from suikei.model.population import PopulationSeries
from suikei.readers.load import read_data
from suikei.studies.account import credits
from suikei.studies.inputs.age_rates import given_rates
from suikei.studies.inputs.benchmarks import benchmarks_for
from suikei.studies.inputs.city_total import find, with_city_total
from suikei.studies.inputs.control import Control, control_for, vetted
from suikei.studies.inputs.evidence import Base, Evidence, Footing, known_on
from suikei.studies.inputs.official import assumption_tables, for_register, newest_edition
from suikei.studies.inputs.register_past import borrowed_past
from suikei.studies.inputs.registers import last_day, registers_for
from suikei.studies.inputs.scenario import scenario_control
from suikei.studies.inputs.scope import Selection
from suikei.studies.inputs.second_opinion import against_auto, against_whole, with_structure
from suikei.studies.inputs.steps import GROUPED, default_step, doubts_among, stepped, useful_years

Moves = TypeVar("Moves", Flows, OriginDestination)

# Years projected where none is asked for, by the length of a step.
HORIZONS = {1: 10, 5: 30}


@dataclass(frozen=True)
class Request:
    """What the user chose; None and empty mean the default. `settings` are as typed."""

    files: Sequence[Path]
    base: int | None = None
    last: int | None = None
    areas: Sequence[str] = ()
    within: str | None = None
    level: Scope | None = None
    step: int | None = None
    control: Sequence[Path] = ()
    parent: str | None = None
    scenario: str | None = field(default=None, kw_only=True)
    as_of: datetime.date | None = field(default=None, kw_only=True)
    footing: Footing | None = field(default=None, kw_only=True)
    flows: Sequence[Path] = ()
    od: Path | None = None
    rates: Path | None = field(default=None, kw_only=True)
    settings: Mapping[str, str] = field(default_factory=dict)
    progress: Callable[[Sequence[Any]], Iterable[Any]] = iter

    @property
    def paths(self) -> list[Path]:
        """All that is read."""
        return [*self.files, *self.control, *self.flows, *filter(None, [self.od, self.rates])]


@dataclass(frozen=True, eq=False)
class Prepared:
    """`history` is as read, of the same areas as `inputs.history`. `sources` are credits.

    `report` says what the files held. It names paths, so only `remarks` belong in a workbook.
    """

    inputs: Inputs
    data: Dataset
    history: History
    report: tuple[str, ...]
    remarks: tuple[str, ...]
    sources: tuple[str, ...]
    base: Base

    def benchmarks(self, areas: Sequence[Area] = ()) -> Benchmarks:
        """For the sum of these areas, of the wanted ones, or else of all."""
        counted = {area.code for area in self.history.series.areas}
        # A method may report areas of its own making, such as the rest of the nation.
        shown = [area for area in areas or self.inputs.wanted if area.code in counted]
        if not shown or len(shown) < len(areas):
            shown = list(self.history.series.areas)
        return benchmarks_for(self.data, self.base, self.history.select(shown))

    def benchmarks_of(self, projection: PopulationSeries, *, by_auto: bool = False) -> Benchmarks:
        """With the doubts that this projection itself raises."""
        benchmarks = with_structure(self.benchmarks(projection.areas), projection)
        if by_auto or len(projection.areas) > 1:
            return against_whole(benchmarks, self.inputs, projection)
        with suppress(InputError):  # the area may be of the method's own making
            history, totals = self.history.select(projection.areas), projection.totals()[:, 0]
            return against_auto(benchmarks, history, projection.years, totals)
        return benchmarks


def prepare(
    request: Request,
    methods: Sequence[Method],
    *,
    horizon: int | None = None,
    read_until: int | None = None,
    needs_control: bool = False,
    with_context: bool = False,
) -> Prepared:
    """With `read_until`, the areas and `history` are that later year's; `inputs` end at the base.

    With `needs_control`, one is looked for among the files if none is given.
    With `with_context`, the areas outside `request.within` are kept too.
    """
    settings = parse_settings((s for method in methods for s in method.settings), request.settings)
    age_rates, unused_columns = given_rates(request.rates, methods)
    if request.base and request.last and request.last <= request.base:
        raise InputError("project.backwards", base=request.base, last=request.last)
    data = read_data(request.files, progress=request.progress)
    data, notes = with_city_total(data, *request.areas, request.within, request.parent)
    if not read_until:  # a backtest needs its target year, and keeps it from the methods itself
        data = known_on(data, request.as_of, request.base)
    published = all(method.uses_assumptions for method in methods)
    within = None if with_context else request.within
    named, outer = [find(data, query) for query in request.areas], request.within
    evidence = Evidence(data, named, find(data, outer) if outer else None, request.level, published)
    chosen = evidence.base(
        request.base,
        request.footing,
        step=request.step,
        needs_past=all(method.needs_past for method in methods),
        target=read_until,
    )
    base, counts = chosen.year, chosen.counts
    if published and not (read_until or notes):
        counts = _on_official_base(counts, chosen, named)
    years = sorted({record.year for record in counts.observed})
    if years and (absent := {base, read_until} - {None, *years}):
        raise InputError("model.year_missing", year=listing(absent), years=listing(years, most=30))
    scope = Selection(request.areas, within, request.level, read_until or base)
    history, wanted = scope.history(counts)
    observed = history.series.until(base)
    if within:
        notes.append(t("project.within", area=find(data, within).name, count=len(observed.areas)))
    notes += chosen.notes

    control = _control(request, data, observed.areas, wanted, base, needed=needs_control)
    notes += control.notes
    if control.series:
        reported = wanted or _reported(data, request.within, observed.areas, base)
        notes += vetted(control.series, observed.at(base), reported, chosen=bool(request.parent))
    assumptions, recovered = assumption_tables(data, base), None
    sources = [*control.credits]
    uses_assumptions = any(method.uses_assumptions for method in methods)
    if uses_assumptions and (edition := newest_edition(data, observed.areas, base)):
        rates = edition.rates
        if chosen.footing == "register":
            count = replace(observed.at(base), date=history.records[base].day)
            rates = for_register(edition, replace(evidence, official_bases=False), count)
            notes += [t("evidence.corrected")] * published
        assumptions, recovered = (assumptions, rates) if edition.survival else (rates, None)
        sources += [edition.credit] * published
    widths = [rates.ages.width for rates in (assumptions, recovered) if published and rates]
    if control.series and any(method.uses_control for method in methods):
        widths.append(control.series.ages.width)
    step = request.step or max([default_step(observed, request.last, methods), *widths])
    if observed.ages.width == 1 and not request.step and GROUPED not in widths:
        notes.append(t("project.default_step", step=step, other=GROUPED if step == 1 else 1))

    kept = useful_years(observed.years, step, settings.get(PERIODS.name))
    if len(kept) < len(observed.years) or (read_until and history.series.years[-2] != base):
        records = (r for r in counts.observed if r.year in (*kept, read_until))
        history, wanted = scope.history(replace(counts, observed=tuple(records)))
    observed, filled = stepped(history, step, base)
    needs_past = chosen.footing == "register" and any(method.needs_past for method in methods)
    if needs_past and step == GROUPED and (past := borrowed_past(evidence, history, base)):
        observed, filled, sources = past[0], [past[1]], [*sources, *past[2]]
    if any(method.needs_past for method in methods):
        chosen = replace(chosen, doubts=(*chosen.doubts, *doubts_among(filled)))
    last = request.last or _default_last(base, step, horizon or HORIZONS[step], control.series)
    notes += [*filled, *([] if request.last else [t("project.default_last", last=last)])]

    registers = None
    if step == GROUPED and any(method.uses_registers for method in methods):
        registers = registers_for(data, history, base, last_day(request.base, request.as_of))
        sources += registers.credits if registers else ()

    inputs = Inputs.between(
        observed,
        base,
        last,
        control=control.series,
        assumptions=assumptions,
        recovered=recovered,
        registers=registers,
        flows=_moves(data, request.flows, "--flows", base, lambda found: found.flows),
        od=_moves(data, [request.od] if request.od else [], "--od", base, lambda found: found.od),
        life_tables=data.life_tables,
        fertility=data.fertility,
        total_fertility=data.total_fertility,
        settings=settings,
        wanted=wanted,
        age_rates=age_rates,
    )
    return Prepared(
        inputs,
        data,
        history,
        report=tuple(dict.fromkeys([*data.notes, *control.report])),
        remarks=(*history.notes, *notes, *unused_columns),
        sources=tuple(dict.fromkeys([*credits(history.sources), *sources])),
        base=chosen,
    )


def _on_official_base(data: Dataset, base: Base, named: Sequence[Area]) -> Dataset:
    """In IPSS's base year, its own count has the ages and areas that its rates were made for."""
    editions = {rates.base_year for rates in data.assumptions}
    editions |= {p.records[0].year for p in data.projections if p.source.edition}
    starts = (projection.records[0] for projection in data.projections)
    own = tuple(r for r in starts if r.year == base.year and Evidence(data, named).holds(r))
    official = own and base.year in editions and base.footing != "register"
    return replace(data, observed=own) if official else data


def _control(
    request: Request,
    data: Dataset,
    areas: Sequence[Area],
    wanted: Sequence[Area],
    base: int,
    *,
    needed: bool,
) -> Control:
    if scenario := scenario_control(request.control, request.scenario):
        series, credit = scenario
        return Control(series, (credit,), (credit,))
    if not (request.control or request.parent or needed):
        return Control()
    given = read_data(request.control) if request.control else data
    return control_for(given, data, areas, wanted, base, request.parent)


def _reported(
    data: Dataset, within: str | None, areas: Sequence[Area], base: int
) -> Sequence[Area]:
    return (within and data.areas("finest", find(data, within), base)) or areas


def _default_last(base: int, step: int, horizon: int, control: PopulationSeries | None) -> int:
    span = min(horizon, control.years[-1] - base) if control else horizon
    return base + max(1, span // step) * step


def _moves(
    data: Dataset,
    paths: Sequence[Path],
    flag: str,
    base: int,
    kind: Callable[[Dataset], Sequence[Moves]],
) -> Moves | None:
    """The latest in the files named for them; else the latest among the files, up to the base."""
    if not paths:
        found = [moves for moves in kind(data) if (moves.year or base) <= base]
    elif not (found := list(kind(read_data(paths)))):
        raise InputError("project.no_moves", Place(listing(paths)), flag=flag)
    return max(found, key=lambda moves: moves.year or base, default=None)
