"""IPSS's figures among the files: the count that they start from, and the rates behind them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from suikei.methods.recovery import recovered_rates
from suikei.methods.vital import period_survival
from suikei.model.ages import Ages
from suikei.model.assumptions import Assumptions, ipss_mothers
from suikei.model.dataset import Dataset, Projection
from suikei.model.errors import InputError
from suikei.model.population import Population
from suikei.model.records import Source
from suikei.studies.inputs.steps import GROUPED


def on_published_base(data: Dataset, base: int | None, queries: Sequence[str]) -> Dataset | None:
    """The data with no count but the one that IPSS started from, which has its ages and areas.

    None where there is no such count of the base year, or it lacks an area that is asked for.
    """
    years = {rates.base_year for rates in data.assumptions}
    years |= {projection.records[0].year for projection in _results(data)}
    starts = (projection.records[0] for projection in data.projections)
    paired = tuple(r for r in starts if r.year in years and base in (None, r.year))
    with suppress(InputError):
        areas = [data.find(query) for query in queries]
        published = replace(data, observed=paired)
        if paired and (not areas or published.history(areas).known[-1].all()):
            return published
    return None


def with_projections_bases(data: Dataset, base: int | None) -> Dataset:
    """A projection starts from a count, which serves where the files have no other for its year."""
    bases = [projection.records[0] for projection in data.projections]
    if counted := {record.year for record in data.observed}:
        bases = [record for record in bases if record.year == base and base not in counted]
    return replace(data, observed=(*data.observed, *bases))


def assumption_tables(data: Dataset, base: int) -> Assumptions | None:
    known = [rates for rates in data.assumptions if rates.base_year <= base]
    return max(known, key=lambda rates: (rates.base_year, len(rates.areas)), default=None)


def recovered_assumptions(data: Dataset, base: Population) -> tuple[Assumptions, Source] | None:
    """From the newest results up to the base, unless the files have tables that are as new."""
    tables = assumption_tables(data, base.year)
    for projection in _results(data):
        if (tables.base_year if tables else 0) < projection.records[0].year <= base.year:
            with suppress(InputError):
                return _recovered(data, projection, base), projection.source
    return None


def _results(data: Dataset) -> list[Projection]:
    """The newest first."""
    official = (projection for projection in data.projections if projection.source.edition)
    return sorted(official, key=lambda projection: -projection.records[0].year)


def _recovered(data: Dataset, projection: Projection, base: Population) -> Assumptions:
    series = projection.history(base.areas).complete()
    first, last = series.years[0], series.years[-1]
    ages = Ages.up_to(GROUPED, min(series.ages.top, base.ages.top))
    results = series.in_years(range(first, last + 1, GROUPED)).regrouped(ages)
    survival = period_survival(data.life_tables, results.at(first))[0][..., 1:]
    return recovered_rates(results, survival, ipss_mothers(first))
