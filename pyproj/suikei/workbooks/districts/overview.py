"""The summary: all the towns together, and how many of them grow, shrink and age."""

from suikei.messages import t
from suikei.methods.towns.summary import HALF
from suikei.workbooks.districts import grid
from suikei.workbooks.districts.figures import figure_title
from suikei.workbooks.districts.results import Tables
from suikei.workbooks.layout.age_charts import stacked_bands
from suikei.workbooks.layout.book import Book
from suikei.workbooks.layout.formula import phrase
from suikei.workbooks.layout.functions import COUNTIF, TEXT, count_where, ratio
from suikei.workbooks.layout.sheet import Role, standard_widths
from suikei.workbooks.layout.styles import PEOPLE, PERCENT, SIGNED_PERCENT, Look
from suikei.workbooks.layout.timeline import Timeline

CHART_ROWS, LEAST_COLUMNS = 17, 7
_BANDS = ("children", "working_age", "elderly")
# Of the last year's population to the base year's.
_CLASSES = {"easing": 1.0, "falling": 0.8, "halved": 0.5}


def overview_sheet(book: Book, timeline: Timeline, tables: Tables) -> None:
    figures = tables.figures
    widths = standard_widths(max(timeline.years.width, LEAST_COLUMNS), 11.5, grid.NAME_WIDTH)
    name, purpose = t("districts.sheet_overview"), t("districts.about_overview")
    sheet = book.sheet(name, Role.SUMMARY, purpose, widths)
    sheet.portrait = True
    message = sheet.space().styled(wrap=True, bold=True).merged().lines(2)
    book.show_cautions(sheet)

    sheet.heading(t("districts.towns_together"))
    chart, people = sheet.space(CHART_ROWS), t("tables.people")
    years = timeline.head(sheet, freeze=False)
    total = sheet.row(t("districts.total"), people, bold=True).formula(tables.sum)
    bands = sheet.table([figure_title(key) for key in _BANDS], people)
    for key, row in zip(_BANDS, bands, strict=True):
        row.write(figures.summed(key, years))
    sheet.row(t("districts.elderly_share"), number=PERCENT).formula(ratio(bands[-1], total, ""))
    if "households" in figures:
        sheet.row(t("districts.households")).write(figures.summed("households", years))
    parts = [(row.labels, row) for row in bands]
    chart.draw(stacked_bands(t("districts.by_band"), years, parts, unit=people))

    sheet.heading(t("districts.towns_counted"), t("districts.towns_counted_note"))
    timeline.head(sheet, freeze=False)
    later, base = tables.totals[:, 1:].each_column, tables.totals[:, 0].as_range
    fewer = sheet.table([t(f"districts.class_{key}") for key in _CLASSES])
    bounds = fewer.units.constant(list(_CLASSES.values())).styled(number="0%")
    fewer[:, 1:].formula(count_where(later < bounds * base))
    more = sheet.row(t("districts.class_growing"))
    more[:, 1:].formula(count_where(later > base))
    aged = sheet.row(t("districts.class_aged"))
    half = aged.units.constant(HALF).styled(number="0%")
    aged.formula(COUNTIF(tables.elderly_share.each_column, ">=" & half))
    sheet.paragraph(t("districts.caution_text"), Look.NOTE)

    first, last = total[:, 0], total[:, -1]
    message.formula(
        phrase(
            "districts.message",
            base=years[:, 0],
            first=TEXT(first, PEOPLE),
            year=years[:, -1],
            last=TEXT(last, PEOPLE),
            change=TEXT(ratio(last, first, 1) - 1, SIGNED_PERCENT),
            count=COUNTIF(base, ">0"),
            fewer=fewer[0, -1],
            more=more[:, -1],
        )
    )
