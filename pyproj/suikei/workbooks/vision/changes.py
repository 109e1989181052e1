"""The list of assumptions that differ from the baseline, and the comparison behind it."""

from dataclasses import dataclass

from suikei.messages import t
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.formula import Expr, phrase
from suikei.workbooks.layout.functions import IF, INDEX, ISNUMBER, MATCH, ROUND, ROWS, count_where
from suikei.workbooks.layout.sheet import Role, Sheet
from suikei.workbooks.layout.styles import GENERAL, Look
from suikei.workbooks.vision.frame import PERIODS, Frame, Watched

LISTED, DECIMALS = 16, 5


@dataclass(frozen=True)
class Changes:
    count: Block
    first_labels: list[Block]


def draw(frame: Frame) -> Changes:
    watched = sorted(frame.watched, key=lambda rows: not rows.own)
    baseline, changed = _compare(frame, watched)
    running = changed.units.styled(look=Look.CALCULATED, align="right")
    running[0].formula(IF(count_where(changed[0].as_range.ne("")) > 0, 1, 0))
    running[1:].formula(running[:-1] + (count_where(changed[1:].each_row.ne("")) > 0))

    frame.workings.heading(t("vision.listed_rows"))
    # The rows hold years, people and rates alike, so no one number format could round them.
    digits = frame.workings.cell(t("vision.listed_digits")).constant(DECIMALS)
    places = frame.workings.table([""] * LISTED, number=GENERAL, columns=1)
    numbers = places.labels.numbered().styled(align="left")

    sheet, _ = frame.sheet("changes", Role.RESULT)
    sheet.one_page = True
    sheet.widths[0] = 58
    top = sheet.row(t("vision.changed_count"), t("vision.unit_rows"), GENERAL, bold=True)
    count = top[:, 0].formula(running[-1]).named("changed_assumptions")
    places.formula(IF(numbers <= count, MATCH(numbers, running.as_range, 0), 0))
    rest = phrase(
        "vision.more_changes", count=count - ROWS(places.as_range), sheet=changed.sheet.name
    )
    remark = IF(count.eq(0), t("vision.no_changes"), IF(count > ROWS(places.as_range), rest, ""))
    top[:, 1:].styled(align="left", wrap=True, indent=1, bold=False).merged().formula(remark)

    pairs = [_entry(sheet, place, baseline, changed, digits) for place in places]
    pairs[0].labels.through(pairs[-1]).named("changes")
    return Changes(count, [pair.labels[0] for pair in pairs])


def _compare(frame: Frame, watched: list[Watched]) -> tuple[Block, Block]:
    """Two sheets with the same rows: the baseline, and the figures that now differ from it."""
    labels = [label for rows in watched for label in rows.labels]
    first, second = (frame.sheet(key, Role.CALCULATION)[0] for key in ("baseline", "changed"))
    for sheet in (first, second):
        sheet.widths[0] = 58
    baseline = first.table(labels, number=GENERAL)
    changed = second.table(baseline.labels, number=GENERAL)
    start = 0
    for rows in watched:
        part = slice(start, start + len(rows.labels)), PERIODS[1] if rows.by_period else 0
        start += len(rows.labels)
        before = baseline[part].write(rows.baseline)
        if not isinstance(rows.baseline, Expr):
            before.styled(look=Look.CONSTANT).shortened()
        changed[part].formula(IF(rows.current.eq(before), "", rows.current)).known("")
    return baseline, changed


def _entry(sheet: Sheet, place: Block, baseline: Block, changed: Block, digits: Block) -> Block:
    """Two rows, empty unless there is a change to show."""
    pair = sheet.table(["", ""], number=GENERAL).styled(look=Look.PLAIN)
    now, before = pair
    shown = place > 0
    pair.labels.styled(look=Look.PLAIN)
    now.labels.formula(IF(shown, INDEX(baseline.labels.as_range, place), ""))
    for row, key in zip(pair, ("now", "before"), strict=True):
        row.units.formula(IF(shown, t(f"vision.{key}"), "")).styled(look=Look.PLAIN)

    def rounded(table: Block) -> Expr:
        figure = INDEX(table.each_column, place)
        return IF(ISNUMBER(figure), ROUND(figure, digits), figure & "")

    now.formula(IF(shown, rounded(changed), ""))
    before.formula(IF(now.eq(""), "", rounded(baseline)))
    whole = now.labels.through(now)
    whole.highlight(now.labels.ne(""), Look.CHANGED)
    return pair
