"""The yearly follow-up of a vision: one page on how the counts have moved against the plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from suikei.messages import t
from suikei.methods.vision.follow_up import FollowUp
from suikei.model.ages import LATE_ELDERLY, AgeRange
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.book import Book
from suikei.workbooks.layout.charts import Axis, Chart, Series
from suikei.workbooks.layout.formula import phrase
from suikei.workbooks.layout.functions import (
    ABS,
    IF,
    INDEX,
    MATCH,
    MAX,
    SUM,
    SUMIF,
    TEXT,
    N,
    ratio,
)
from suikei.workbooks.layout.guide import finish, usual_sections
from suikei.workbooks.layout.rules import Number
from suikei.workbooks.layout.sheet import Role, Sheet, standard_widths
from suikei.workbooks.layout.styles import (
    BLUE,
    CHANGE,
    FOUR_DECIMALS,
    GREY,
    PEOPLE,
    PERCENT,
    SIGNED_PERCENT,
    TWO_DECIMALS,
    VERMILION,
    year_format,
)

KIND, FORMAT = "followup", 1
BANDS = (
    *(AgeRange(*ends) for ends in ((0, 4), (5, 14), (15, 24), (25, 39), (40, 64), (65, 74))),
    LATE_ELDERLY,
)
CAUSES = ("births", "deaths", "moves")
YEARS_SHOWN = 5
# A gap within this part of the population is on the plan. Small places need more, for chance.
TOLERANCE = 0.005
# Over fewer years than this, the gap's pace is mostly chance.
SHORT = 1.9


@dataclass(frozen=True)
class Captions:
    """`first` and `last` name the two counts, and `footing` says how they are compared."""

    area: str
    scenario: str
    first: str
    last: str
    footing: str
    notes: Sequence[str]
    sources: Sequence[str]


@dataclass(frozen=True, eq=False)
class _Figures:
    """`people` has a row for each of `BANDS`: the two counts, then the plan on their days."""

    people: Block
    events: Block
    scale: Block
    span: Block
    years: Block
    outlook: Block


def tolerance_for(found: FollowUp) -> float:
    return round(max(TOLERANCE, float(found.counted[0].sum()) ** -0.5), 3)


def follow_up_book(found: FollowUp, captions: Captions) -> Book:
    book = Book(KIND, FORMAT, t("followup.title", area=captions.area))
    widths = standard_widths(YEARS_SHOWN, width=12.5, label=27)
    page = book.sheet(t("followup.page"), Role.SUMMARY, captions.footing, widths, book.title)
    page.portrait = page.one_page = True
    settings = book.sheet(
        t("followup.settings"), Role.INPUT, t("followup.settings_purpose"), widths
    )
    label, note = t("followup.tolerance"), t("followup.tolerance_note")
    tolerance = settings.setting(
        "tolerance", label, tolerance_for(found), Number(0, 1), "", PERCENT, note=note
    )
    figures = _figures(book, found, captions, widths)

    page.heading(t("followup.verdict", scenario=captions.scenario))
    verdict, reason = (page.space().styled(wrap=True, bold=True).merged() for _ in range(2))
    book.show_cautions(page)
    causes, total = _causes(page, figures, found, captions)
    bands = _ages(page, figures)
    years, outlook = _outlook(page, figures, total[:, 3])

    gap, part = total[:, 2].named("gap"), total[:, 3].named("gap_share")
    said = {"people": TEXT(ABS(gap), PEOPLE), "part": TEXT(ABS(part), PERCENT)}
    near, far = (
        IF(gap > 0, *(phrase(f"followup.{how}{side}", **said) for side in ("above", "below")))
        for how in ("slightly_", "")
    )
    verdict.formula(IF(ABS(part) <= tolerance, near, far))
    verdict.named("verdict").lines(2)
    cause, age = (
        INDEX(rows.labels.as_range, MATCH(MAX(rows[:, 4].as_range), rows[:, 4].as_range, 0))
        for rows in (causes, bands)
    )
    reason.formula(phrase("followup.reason", cause=cause, ages=age))
    _charts(page, bands, years, outlook)

    unbalanced = N(ABS(SUM(bands[:, 2].as_range) - SUM(causes[:, 2].as_range)) > 1)
    book.check(t("followup.check_sums"), unbalanced, t("followup.check_sums_remedy"))
    if found.times[1] - found.times[0] < SHORT:
        book.caution(t("followup.short_topic"), t("followup.short"))
    method = [t("followup.method"), t("followup.method_events"), t("followup.method_outlook")]
    sections = usual_sections(t("followup.use"), method, captions.notes)
    return finish(book, sections, sources=captions.sources)


def _figures(book: Book, found: FollowUp, captions: Captions, widths: Sequence[float]) -> _Figures:
    sheet = book.sheet(
        t("followup.figures"), Role.CALCULATION, t("followup.figures_purpose"), widths
    )
    people_unit = t("tables.people")
    sheet.heading(
        t("followup.people"), t("followup.counts", first=captions.first, last=captions.last)
    )
    sheet.header(
        [t(f"followup.{kind}_{end}") for kind in ("count", "plan") for end in ("first", "last")]
    )
    both = np.concatenate([found.counted, found.planned])
    people = sheet.table([band.label for band in BANDS], people_unit, columns=4)
    people.constant([both[..., found.ages.span(band)].sum(axis=(1, 2)) for band in BANDS])
    scale = sheet.cell(t("followup.scale"), t("tables.times"), FOUR_DECIMALS)
    scale.formula(ratio(SUM(people[:, 0].as_range), SUM(people[:, 2].as_range)))
    span = sheet.cell(t("followup.span"), t("followup.years"), TWO_DECIMALS)
    span.constant(found.times[1] - found.times[0])

    sheet.heading(t("followup.events"))
    sheet.header([t("followup.planned"), t("followup.actual")])
    events = sheet.table([t("followup.births"), t("followup.deaths")], people_unit, columns=2)
    events.constant(np.column_stack([found.planned_events(*found.times), found.actual_events]))

    sheet.heading(t("followup.outlook"))
    outlook, plan = found.outlook(), found.plan.population
    shown = outlook.years[:YEARS_SHOWN]
    years = sheet.header(shown, number=year_format())
    labels = [t("followup.plan"), t("followup.hereafter_planned"), t("followup.years_ahead")]
    rows = sheet.table(labels, columns=len(shown))
    ahead = np.maximum(np.array(shown) - plan.years[0] - found.times[1], 0)
    rows.constant([*(series.in_years(shown).totals()[:, 0] for series in (plan, outlook)), ahead])
    rows[2].styled(number=TWO_DECIMALS)
    return _Figures(people, events, scale, span, years, rows)


def _compared(page: Sheet, labels: Sequence[str], part: str) -> Block:
    """Planned and actual changes, which the caller fills, and then their gap in three forms."""
    page.header([t(f"followup.{name}") for name in ("planned", "actual", "gap", part, "weight")])
    rows = page.table(labels, t("tables.people"), CHANGE)
    rows[:, 2].formula(rows[:, 1] - rows[:, 0]).styled(bold=True)
    rows[:, 3].styled(number=SIGNED_PERCENT)
    sizes = SUMIF(rows[:, 2].as_range, ">0") - SUMIF(rows[:, 2].as_range, "<0")
    rows[:, 4].formula(ratio(ABS(rows[:, 2]), sizes)).styled(number=PERCENT)
    return rows


def _causes(
    page: Sheet, figures: _Figures, found: FollowUp, captions: Captions
) -> tuple[Block, Block]:
    source = t("followup.from_ages")
    if found.recorded_years:
        span = found.times[1] - found.times[0]
        source = t("followup.from_record", years=found.recorded_years, span=span)
    page.heading(t("followup.causes", first=captions.first, last=captions.last), source)
    rows = _compared(page, [t(f"followup.{cause}") for cause in CAUSES], "part")
    total = page.row(t("followup.change"), t("tables.people"), CHANGE, bold=True, columns=4)
    first, last, plan_first, plan_last = (SUM(c.as_range) for c in figures.people.columns())
    total[:, 0].formula((plan_last - plan_first) * figures.scale)
    total[:, 1].formula(last - first)
    total[:, 2].formula(total[:, 1] - total[:, 0])
    total[:, 3].formula(ratio(total[:, 2], first + total[:, 0])).styled(number=SIGNED_PERCENT)
    (planned_births, births), (planned_deaths, deaths) = (row.columns() for row in figures.events)
    rows[0, 0].formula(planned_births * figures.scale)
    rows[0, 1].formula(births)
    rows[1, 0].formula(0 - planned_deaths * figures.scale)
    rows[1, 1].formula(0 - deaths)
    rows[2, :2].formula(total[:, :2] - rows[0, :2] - rows[1, :2])
    rows[:, 3].formula(ratio(rows[:, 2], first + total[:, 0]))
    rows[:, 2].named("gap_by_cause")
    return rows, total


def _ages(page: Sheet, figures: _Figures) -> Block:
    page.heading(t("followup.ages"))
    rows = _compared(page, [band.label for band in BANDS], "part_of_ages")
    first, last, plan_first, plan_last = figures.people.columns()
    rows[:, 0].formula((plan_last - plan_first) * figures.scale)
    rows[:, 1].formula(last - first)
    rows[:, 3].formula(ratio(rows[:, 2], first + rows[:, 0]))
    rows[:, 2].named("gap_by_age")
    return rows


def _outlook(page: Sheet, figures: _Figures, part: Block) -> tuple[Block, Block]:
    page.heading(t("followup.outlook"))
    years = page.header(figures.years, number=year_format()).named("years")
    labels = [t(f"followup.{name}") for name in ("plan", "hereafter_planned", "gap_goes_on")]
    rows = page.table(labels, t("tables.people"), columns=years.width)
    rows[:2].formula(figures.outlook[:2])
    rows[2].formula(rows[1] * (1 + part) ** (figures.outlook[2] / figures.span))
    for row, name in zip(rows, ("total_plan", "total_updated", "total_gap_goes_on"), strict=True):
        row.named(name)
    return years, rows


def _charts(page: Sheet, bands: Block, years: Block, outlook: Block) -> None:
    page.space()
    room, people = page.space(13), t("tables.people")
    gaps = Series(page.headers[1][:, 2], bands.labels, bands[:, 2], BLUE)
    axis = Axis(people, CHANGE)
    room[:, :3].draw(Chart("bar", t("followup.chart_ages"), [gaps], y=axis, legend="none"))
    looks = zip(outlook, (GREY, BLUE, VERMILION), strict=True)
    lines = [Series(row.labels, years, row, colour) for row, colour in looks]
    room[:, 3:].draw(Chart("line", t("followup.outlook"), lines, Axis(number="0"), Axis(people)))
