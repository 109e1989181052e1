"""Gathers the analysis of the past (人口の現状分析) from whatever the files hold."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from suikei.messages import t
from suikei.methods.vision.past_migration import net_migrants
from suikei.model.ages import ELDERLY, THREE_BANDS, Ages
from suikei.model.areas import Area
from suikei.model.dataset import Dataset
from suikei.model.errors import InputError
from suikei.model.history import History, history_of
from suikei.model.places import TOKYO_WARDS, Group, codes_of, level, prefecture_of
from suikei.model.population import PopulationSeries
from suikei.model.records import Record
from suikei.model.vision import MIGRANT_AGES, PastFigures, Review
from suikei.studies.inputs.evidence import Base, Evidence
from suikei.studies.inputs.official import STEP, TOP_AGE, survival_for
from suikei.studies.vision import statistics
from suikei.studies.vision.sources import credit_of

# Older censuses close their ages too low for the pyramid and for migration.
_DETAILED_YEARS = 40
_LIKE_SIZE = 10
# An area that changed by this factor in five years was evacuated or resettled, and is no peer.
_UPHEAVAL = 2


def review_of(evidence: Evidence, base: Base, as_of: datetime.date | None = None) -> Review:
    """Counts later than the base are shown too, since nothing is projected from these figures."""
    data, (area,) = evidence.data, evidence.areas
    review = statistics.published(data, area, as_of)
    census = evidence.census_before(datetime.MAXYEAR)
    for counts in filter(None, (census, base)):
        records = [r for r in counts.counts.observed if not r.source.foresees and evidence.holds(r)]
        with suppress(InputError):
            if (records := _at_steps(records)) and records[0].year < records[-1].year:
                return _with_counts(review, data, area, records)
    return review


def _at_steps(records: list[Record]) -> list[Record]:
    """From the earliest. Of a yearly register, every fifth year back from the latest."""
    records = sorted(records, key=lambda record: record.year)
    stepped = [r for r in records if (records[-1].year - r.year) % STEP == 0]
    return stepped if len({record.year for record in stepped}) > 1 else records


def _with_counts(review: Review, data: Dataset, area: Area, records: list[Record]) -> Review:
    history = history_of([area], records, data.changes)
    series, credit = history.series, credit_of(history)
    if len(series.years) < 2:
        return review
    values = np.array([series.totals(band)[:, 0] for band in THREE_BANDS])
    japanese = any(source.japanese_only for source in history.sources)
    note = t("vision_review.allocated") + t("vision_review.japanese") * japanese
    bands = PastFigures(values, credit, series.years, note=note)

    since = series.years[-1] - _DETAILED_YEARS
    if series.years[0] < since <= series.years[-2]:
        series = history_of([area], [r for r in records if r.year >= since], data.changes).series
    series = series.regrouped(Ages.up_to(STEP, min(series.ages.top, TOP_AGE)))
    neighbours, like_size = _peers(data, area, history, records)
    return replace(
        review,
        bands=bands,
        pyramids=(series.at(series.years[0]), series.at(series.years[-1])),
        migration=_migration(data, area, series, credit),
        neighbours=neighbours,
        like_size=like_size,
    )


def _migration(
    data: Dataset, area: Area, series: PopulationSeries, credit: str
) -> PastFigures | None:
    ends = tuple(year for year in series.years if year - STEP in series.years)
    if not ends or series.ages.top <= MIGRANT_AGES[-1].first:
        return None
    columns = []
    for year in ends:
        survival, _ = survival_for(data, area, series.ages, [year])
        start, end = (series.at(each).counts[0] for each in (year - STEP, year))
        columns.append(net_migrants(start, end, survival[0, 0])[:, : len(MIGRANT_AGES)].ravel())
    credit = t("vision_review.migration_credit", source=credit)
    return PastFigures(np.column_stack(columns), credit, ends, note=t("vision_review.migration"))


def _peers(
    data: Dataset, area: Area, own: History, records: Sequence[Record]
) -> tuple[PastFigures | None, PastFigures | None]:
    """Those of the same prefecture, and those nearest in size anywhere, in the last five years."""
    last, kind = own.series.years[-1], "municipality" if isinstance(area, Group) else level(area)
    if last - STEP not in own.series.years or kind not in ("municipality", "prefecture"):
        return None, None
    records = [record for record in records if record.year in (last - STEP, last)]
    found = _sizes(tuple(record for record in records if record.year == last), kind)
    sizes = {code: pair for code, pair in found.items() if code not in codes_of(area)}
    size, prefecture = own.series.totals()[-1, 0], prefecture_of(area)
    nearest = sorted(sizes.values(), key=lambda pair: max(pair[1], size) / min(pair[1], size or 1))
    like = [other for other, _ in nearest[: 2 * _LIKE_SIZE]]
    around = [
        o for o, _ in sizes.values() if kind == "prefecture" or prefecture_of(o) == prefecture
    ]
    history = history_of([area, *dict.fromkeys([*like, *around])], records, data.changes)
    return (
        _compared(history.select([area, *around]), f"neighbours_{kind}"),
        _compared(history.select([area, *like]), f"like_size_{kind}", _LIKE_SIZE),
    )


@lru_cache(maxsize=1)
def _sizes(records: tuple[Record, ...], kind: str) -> dict[str, tuple[Area, float]]:
    """The inhabited areas of one level and their people, which a batch's workbooks share."""
    return {
        area.code: (area, total)
        for record in records
        for part in (record.subtotals, record.population)
        for area, total in zip(part.areas, part.totals().tolist(), strict=True)
        if total and level(area) == kind and area.code != TOKYO_WARDS.code
    }


def _compared(history: History, key: str, most: int | None = None) -> PastFigures | None:
    """The first area, then the `most` that follow it, from the largest."""
    series = history.series
    earlier, later = totals = series.totals()
    steady = np.maximum(earlier, later) < _UPHEAVAL * np.minimum(earlier, later)
    others = (np.flatnonzero(steady[1:]) + 1)[:most].tolist()
    if not (others and totals[:, 0].all()):
        return None
    rows = [0, *sorted(others, key=lambda row: -later[row])]
    first, last = series.years
    note = t(f"vision_review.{key}", year=last)
    if not steady[1 : others[-1] if most else None].all():
        note += t("vision_review.upheaval", times=_UPHEAVAL)
    return PastFigures(
        np.array([earlier, later, series.totals(ELDERLY)[-1]])[:, rows],
        credit_of(history),
        names=tuple(
            series.areas[r].full_name if most and r else series.areas[r].name for r in rows
        ),
        period=t("vision_review.period", first=first, last=last),
        note=note,
    )
