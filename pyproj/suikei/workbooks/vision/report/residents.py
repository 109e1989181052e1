"""Foreign residents, households and workers."""

import numpy as np

from suikei.messages import t
from suikei.model.vision import PastFigures
from suikei.workbooks.by_sex import HEADCOUNT
from suikei.workbooks.layout.charts import Axis, Chart, Series
from suikei.workbooks.layout.functions import COUNT, SUM, ratio
from suikei.workbooks.layout.styles import NAVY, PEOPLE, PERCENT
from suikei.workbooks.vision import charts
from suikei.workbooks.vision.drafting import HOUSEHOLDS, PERSONS, SHARE, Unit, joined
from suikei.workbooks.vision.report.paper import Paper
from suikei.workbooks.vision.report.past_tables import PastTable, PastTables, fill

_FOOTINGS = ("census", "register")
# More columns than this leave no room for a figure over each.
_MOST_PRINTED = 11


def foreign(paper: Paper, past: PastTables) -> None:
    _on_both_footings(paper, past, "foreign", past.review.foreign, PERSONS)


def households(paper: Paper, past: PastTables) -> None:
    _on_both_footings(paper, past, "households", past.review.households, HOUSEHOLDS)


def _on_both_footings(
    paper: Paper, past: PastTables, key: str, given: PastFigures | None, unit: Unit
) -> None:
    """A census and a register count differently, so neither is compared with the other."""
    draft, labels = paper.draft, [t(f"vision_past.row_{footing}") for footing in _FOOTINGS]
    table = past.by_year(key, given, labels, past.censuses(6), t(f"vision_past.unit_{unit.key}"))
    fill(table, HEADCOUNT)
    table.heads.named(f"years_{key}")
    draft.sheet.heading(t(f"vision_past.{key}"))
    sentences = [
        draft.history(
            t(f"vision_report.{key}_by", count=label), draft.span(table.heads, row), row, unit
        )
        for label, row in zip(labels, table.cells, strict=True)
    ]
    if paper.opens(table, key, COUNT(table.cells.as_range) > 0, joined(*sentences)) and given:
        paper.figures([_footings_chart(paper, table, given)], table.source, table.note)


def _footings_chart(paper: Paper, table: PastTable, given: PastFigures) -> Chart:
    """The table's years are evenly spaced, so that columns keep time on a true scale."""
    title, rows = paper.title(table.key), list(table.cells)
    # Two columns in one year leave no room for their figures either.
    if table.heads.width > _MOST_PRINTED or np.isfinite(given.values).all(axis=0).any():
        lines = charts.marked_lines([row.labels for row in rows], table.heads, rows)
        return Chart("scatter", title, lines, table.across, Axis(low=0))
    series = [
        Series(row.labels, table.heads, row, colour, figures=PEOPLE)
        for row, colour in zip(rows, (NAVY, charts.AMBER), strict=True)
    ]
    return Chart("column", title, series, Axis(number="0"), Axis(low=0), overlapping=True, gap=120)


def workers(paper: Paper, past: PastTables) -> None:
    draft, sheet, unit = paper.draft, past.years_sheet, t("tables.people")
    labels = [t(f"vision_past.row_{sector}") for sector in ("primary", "secondary", "tertiary")]
    table = past.by_year("workers", past.review.workers, labels, past.censuses(6), unit)
    fill(table, HEADCOUNT)
    years, sectors = table.heads.named("years_workers"), table.cells
    total = sheet.row(t("vision.total"), unit, columns=years.width, bold=True)
    total.formula(SUM(sectors.each_column))
    tertiary = sheet.row(t("vision_past.row_tertiary_share"), number=PERCENT, columns=years.width)
    tertiary.formula(ratio(sectors[-1], total))

    draft.sheet.heading(t("vision_past.workers"))
    span = draft.span(years, sectors)
    text = joined(
        draft.history(t("vision_report.workers"), span, total),
        draft.history(tertiary.labels, span, tertiary, SHARE),
    )
    if paper.opens(table, "workers", span.count > 0, text):
        series = [
            Series(row.labels, years, row, colour, figures=PEOPLE)
            for row, colour in zip(sectors, charts.FILLS, strict=True)
        ]
        chart = Chart("column", paper.title("workers"), series, Axis(number="0"), Axis(low=0))
        paper.figures([chart], table.source, t("vision_report.workers_note"))
