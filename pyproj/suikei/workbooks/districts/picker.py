"""One town at a time: its trend, its pyramid and its rates."""

from suikei.messages import t
from suikei.methods.auto.ranges import ENDS
from suikei.methods.towns.summary import Summary
from suikei.model.population import sex_labels
from suikei.workbooks.by_sex import age_labels
from suikei.workbooks.districts import grid
from suikei.workbooks.districts.calculation import Projection
from suikei.workbooks.districts.figures import LiveFigures, figure_title
from suikei.workbooks.districts.inputs import Cohorts, Towns
from suikei.workbooks.districts.report import Ranges, Report
from suikei.workbooks.layout.age_charts import pyramid, stacked_bands
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.book import Book
from suikei.workbooks.layout.charts import Chart, Series
from suikei.workbooks.layout.formula import Expr, phrase
from suikei.workbooks.layout.functions import (
    IF,
    IFERROR,
    INDEX,
    ISNUMBER,
    MATCH,
    ROWS,
    picked_number,
)
from suikei.workbooks.layout.rules import Choice, Number
from suikei.workbooks.layout.sheet import Role, Sheet
from suikei.workbooks.layout.styles import (
    GREY,
    PERCENT,
    THREE_DECIMALS,
    UNSIGNED,
    Look,
    year_format,
)
from suikei.workbooks.layout.timeline import Timeline

COLUMNS = 8
_STACKED = ("children", "working_age", "elderly")


def fill_picker(
    book: Book,
    sheet: Sheet,
    report: Report,
    timeline: Timeline,
    towns: Towns,
    cohorts: Cohorts,
    projection: Projection,
    figures: LiveFigures,
) -> None:
    sheet.portrait = sheet.one_page = True
    book.show_cautions(sheet)
    summary, years = report.summary, timeline.years
    steady = ~report.ranges.shaken if report.ranges else 1
    largest = summary.names[int((summary.figures["total"][0] * steady).argmax())]
    label, note = t("districts.town"), t("districts.pick_note")
    town = sheet.setting("picked_town", label, largest, Choice(towns.names), span=3, note=note)
    label, last = t("districts.pyramid_year"), summary.years[-1]
    year = sheet.setting("picked_year", label, last, Choice(years), "", year_format(), span=3)
    number = sheet.cell(t("districts.town_number"), span=3)
    number.formula(picked_number(town, towns.names, towns.numbers))
    notice = sheet.space().styled(wrap=True, bold=True).merged()
    charts = sheet.space(21)

    sheet.heading(phrase("districts.trend_of", town=INDEX(towns.names.as_range, number)))
    trend_title = sheet.block(sheet.height - 1, 0, 1, 1)
    header = timeline.head(sheet, freeze=False)
    keys = [key for key in figures.columns if key != "half_elderly_year"]
    table = sheet.table([figure_title(key) for key in keys])
    trend = dict(zip(keys, table.named("picked_trend"), strict=True))
    for key, row in trend.items():
        row.formula(figures.by_year(key, number, header))
    trend["elderly_share"].styled(number=PERCENT)
    trend["total"].styled(bold=True)
    lines = []
    if report.ranges:
        factors = _range_factors(book, summary, report.ranges)
        bounds = sheet.table([t(f"districts.{key}") for key in ENDS])
        ends = LiveFigures(towns.names, years, dict(zip(ENDS, factors.columns(), strict=True)))
        for key, row in zip(ENDS, bounds.named("picked_ranges"), strict=True):
            row.formula(trend["total"] * ends.by_year(key, number, header))
        lines = [Series(r.labels, header, r, GREY, "line", "dash", 1.25) for r in bounds[1:-1]]
        sheet.paragraph(report.ranges.note, Look.NOTE)
        if report.ranges.shaken.any():
            shaken = INDEX(_shaken_towns(book, summary, report.ranges).as_range, number) > 0
            notice.formula(IF(shaken, t("districts.ranges_void"), ""))
            notice.highlight(notice.ne(""), Look.CHANGED)
    bands = [(trend[key].labels, trend[key]) for key in _STACKED]
    charts[:, :5].draw(stacked_bands(trend_title, header, bands, lines, t("tables.people")))
    charts[:, 5:].draw(_ages(sheet, report, years, year, number, towns, cohorts, projection))


def _range_factors(book: Book, summary: Summary, ranges: Ranges) -> Block:
    titles = [t(f"districts.{key}") for key in ENDS]
    sheet = grid.column_sheet(book, "ranges", Role.INPUT, titles, 18)
    table = grid.by_year(sheet, summary.names, summary.years).styled(number=THREE_DECIMALS)
    values = ranges.factors.reshape(table.height, -1)
    return table.input("range_factors", t("districts.sheet_ranges"), values, Number(0, 1000))


def _shaken_towns(book: Book, summary: Summary, ranges: Ranges) -> Block:
    sheet = grid.column_sheet(book, "shaken", Role.CALCULATION, [t("districts.shaken")], 24)
    return sheet.table(summary.names, columns=1).constant(1 * ranges.shaken)


def _ages(
    sheet: Sheet,
    report: Report,
    years: Block,
    year: Block,
    number: Block,
    towns: Towns,
    cohorts: Cohorts,
    projection: Projection,
) -> Chart:
    """The table by age, and the pyramid drawn from it."""
    sheet.heading(t("districts.by_age"), t("districts.by_age_note"))
    header = sheet.header([None] * COLUMNS).lines(2)
    table = sheet.table(age_labels(report.projection.ages), number=UNSIGNED, columns=COLUMNS)
    age = table.units.numbered()
    table[:, :4].named("picked_pyramid")
    table[:, 4:].styled(number=THREE_DECIMALS)

    def pick(block: Block, runs_before: Expr | int) -> Expr:
        return INDEX(block.as_range, runs_before * ROWS(towns.names.as_range) + number, age)

    earlier_years = IFERROR(MATCH(year, years.as_range, 0) - 1, 0)
    for sex, label in enumerate(sex_labels()):
        for first, when, runs in ((2, year, 2 * earlier_years + sex), (0, years[0, 0], sex)):
            people, name = pick(projection.people, runs), header[:, first + sex]
            # Males are negative, so that their bars run to the left.
            table[:, first + sex].formula(people if sex else -people)
            name.formula(phrase("districts.sex_in", sex=label, year=when))
        raw = pick(cohorts.raw, sex)
        header[:, 4 + 2 * sex : 6 + 2 * sex].write(
            [t("districts.raw_of", sex=label), t("districts.adopted_of", sex=label)]
        )
        table[:, 4 + 2 * sex].formula(IF(ISNUMBER(raw), raw, ""))
        table[:, 5 + 2 * sex].formula(pick(projection.adopted, sex))
    names, columns = ([cells[:, n] for n in (2, 3, 0, 1)] for cells in (header, table))
    return pyramid(t("districts.pyramid"), names, columns)
