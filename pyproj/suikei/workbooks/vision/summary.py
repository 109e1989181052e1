"""The one page for a council paper."""

from dataclasses import dataclass

from suikei.messages import t
from suikei.model.population import sex_labels
from suikei.model.vision import Criteria, Vision
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.charts import Chart
from suikei.workbooks.layout.formula import Expr, phrase
from suikei.workbooks.layout.functions import CHOOSE, IF, INDEX, MATCH
from suikei.workbooks.layout.rules import Choice
from suikei.workbooks.layout.sheet import Role, Sheet
from suikei.workbooks.layout.styles import (
    CHANGE,
    GENERAL,
    ONE_DECIMAL,
    PEOPLE,
    PERCENT,
    TWO_DECIMALS,
    Look,
    year_format,
)
from suikei.workbooks.vision import charts
from suikei.workbooks.vision.changes import Changes
from suikei.workbooks.vision.findings import Findings
from suikei.workbooks.vision.frame import Frame

NAMED_CHANGES = 3


@dataclass(frozen=True)
class Page:
    """The page's parts from the top down, reserved first because other sheets follow `scenario`."""

    sheet: Sheet
    title: Block
    headline: Block
    table: Block
    totals_chart: Block
    scenario: Block
    year: Block
    age_charts: Block


def start(frame: Frame) -> Page:
    name, purpose = t("vision.sheet_summary"), t("vision.purpose_summary")
    sheet = frame.book.bare_sheet(name, Role.SUMMARY, purpose, [40, *[11.5] * 7])
    sheet.portrait = sheet.one_page = True
    title = sheet.space()
    frame.book.status_cells.append(title[:, -2:].styled(align="center").merged())
    headline = sheet.space().styled(wrap=True).merged().lines(3)
    table = sheet.space(2 + len(frame.scenarios))
    totals_chart = sheet.space(21)
    pickers = sheet.space().styled(align="right")
    pickers[0, 0].write(t("vision.pick_scenario"))
    pickers[0, 5:7].merged().write(t("vision.pick_year"))
    scenario = pickers[0, 1:5].styled(align="left").merged()
    year = pickers[0, 7].styled(number=year_format())
    heading = title[:, :-2].styled(look=Look.TITLE, wrap=True).merged()
    return Page(sheet, heading, headline, table, totals_chart, scenario, year, sheet.space(16))


def draw(page: Page, found: Findings, changes: Changes) -> None:
    frame, draft, trend = found.frame, found.draft, found.trend
    vision, labels = frame.vision, found.tables.total.rows.labels
    draft.sheet.heading(page.sheet.name)
    page.scenario.input(
        "shown_scenario", t("vision.shown_scenario"), frame.scenario_label("own"), Choice(labels)
    )
    judged = vision.base.year + Criteria.judged_after
    page.year.input("shown_year", t("vision.shown_year"), judged, Choice(frame.years))
    page.title.formula(phrase("vision.title", area=found.base.area))
    page.headline.formula(found.message)
    _table(page.table, found)

    title = found.chart_title(t("vision.chart_totals"))
    page.totals_chart.draw(
        charts.with_true_ticks(frame, charts.totals_chart(found, title, frame.scenarios))
    )
    shown = INDEX(trend.totals.titles[:, 1:].as_range, trend.scenario_number)
    title = found.chart_title(phrase("vision.chart_structure", scenario=shown))
    page.age_charts[:, :3].draw(charts.with_true_ticks(frame, charts.structure_chart(found, title)))
    page.age_charts[:, 3:].draw(_pyramid(found, page.year, shown))

    sheet = page.sheet
    sheet.paragraph(phrase("vision.summary_verdicts", year=found.verdicts.year), Look.HEADING)
    for name, verdict in found.verdicts.by_name.items():
        row = sheet.space().styled(look=Look.LABEL, wrap=True)
        named = phrase("vision.verdict", name=t(f"vision.{name}"), value=verdict.value)
        row[0, 0].styled(bold=True).formula(named)
        row[0, 1:].merged().formula(found.meanings[name]).lines(1 + (name == "council_class"))
    frame.book.show_cautions(sheet)
    sheet.paragraph(_changes(changes), Look.NOTE).lines(2)
    if "auto" in frame.scenarios:
        sheet.paragraph(_which_to_quote(vision), Look.NOTE)
    if vision.basis != "blank":
        note = "summary_rounding" if vision.basis == "ipss" else f"rates_from_{vision.basis}"
        sheet.paragraph(t(f"vision.{note}"), Look.NOTE)
    sheet.paragraph(phrase("vision.summary_source", source=found.base.source), Look.NOTE)


def _which_to_quote(vision: Vision) -> str:
    """With IPSS's own total, if pattern 1 is not that."""
    published = vision.benchmarks.published
    if vision.basis == "ipss" or not published:
        return t("vision.which_to_quote")
    year = max(published)
    return t("vision.which_to_quote") + t("vision.newest_total", year=year, total=published[year])


def _table(area: Block, found: Findings) -> None:
    """The own scenario moves to the top once it is edited."""
    frame, tables, last = found.frame, found.tables, found.last_year
    count, own = len(frame.scenarios), frame.scenarios.index("own") + 1
    labels = tables.total.rows.labels
    order = found.draft.sheet.table([t("sentences.row_order")] * count, number=GENERAL, columns=3)
    usual, led, shown = order.columns()
    usual.numbered()
    led.constant([own, *(number for number in range(1, count + 1) if number != own)])
    shown.formula(IF(found.edited, led, usual))

    columns: list[tuple[str | None, Block, Expr, str]] = [
        (None, tables.total.rows, frame.years[:, 0], PEOPLE),
        (None, tables.total.rows, found.verdicts.year, PEOPLE),
        (None, tables.total.rows, last, PEOPLE),
        ("index", tables.index.rows, last, ONE_DECIMAL),
        ("ageing", tables.shares["elderly"].rows, last, PERCENT),
        ("tfr", tables.tfr.rows, last, TWO_DECIMALS),
        ("gap", tables.target_gap.rows, IF(found.has_target, found.goal_year, last), CHANGE),
    ]
    area[:2].styled(look=Look.HEADER, align="right", wrap=True)
    area[0, 0].write(t("vision.summary_corner")).styled(align="left")
    area[2:, 0].formula(INDEX(labels.as_range, shown)).styled(look=Look.LABEL, wrap=True)
    for column, (key, rows, year, number) in zip(area[:, 1:].columns(), columns, strict=True):
        column[0].formula(year).styled(number=year_format())
        column[1].write(t(f"vision.column_{key}") if key else frame.timeline.era_of(column[0]))
        figures = INDEX(rows.as_range, shown, MATCH(column[0], frame.years.as_range, 0))
        column[2:].formula(figures).styled(look=Look.CALCULATED, number=number, align="right")
    area[2, 1:].styled(bold=True)


def _pyramid(found: Findings, year: Block, scenario: Expr) -> Chart:
    frame, work = found.frame, found.frame.workings
    work.heading(t("vision.pyramid"), t("vision.pyramid_note"))
    names = work.header([*sex_labels(), None, None])
    names[:, 2:].formula(phrase("vision.outline", sex=names[:, :2], year=frame.years[:, 0]))
    table = work.table(frame.age_labels, t("tables.people"), columns=4).named("pyramid")
    column = work.cell(t("vision.choice_number")).formula(MATCH(year, frame.years.as_range, 0))
    for sex in range(len(sex_labels())):
        counts = [each.counts[sex] for each in found.projected.values()]
        chosen = CHOOSE(found.trend.scenario_number, *(INDEX(c.each_row, column) for c in counts))
        table[:, sex].formula(chosen if sex else -chosen)
        table[:, 2 + sex].formula(counts[0][:, 0] if sex else -counts[0][:, 0])
    title = found.chart_title(phrase("vision.chart_pyramid", scenario=scenario, year=year))
    return charts.pyramid(found.draft, title, names, table)


def _changes(changes: Changes) -> Expr:
    first, *others = changes.first_labels[:NAMED_CHANGES]
    named: Expr = first
    for label in others:
        named &= IF(label.eq(""), "", t("model.list_separator") & label)
    named &= IF(changes.first_labels[NAMED_CHANGES].eq(""), "", t("vision.and_others"))
    listed = phrase("vision.summary_changes", count=changes.count, names=named)
    return IF(changes.count.eq(0), t("vision.no_changes"), listed)
