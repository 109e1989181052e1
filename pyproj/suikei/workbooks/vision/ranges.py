"""The recommended projection's 80% and 95% ranges, as tables and fans."""

from suikei.messages import t
from suikei.methods.auto.ranges import ENDS
from suikei.model.vision import Ranges
from suikei.workbooks.layout.charts import Series
from suikei.workbooks.layout.fan import fan
from suikei.workbooks.layout.sheet import Role
from suikei.workbooks.layout.styles import BLUE, GENERAL, PINK, THREE_DECIMALS, Look
from suikei.workbooks.vision.frame import Frame
from suikei.workbooks.vision.results import Tables


def draw(frame: Frame, ranges: Ranges, tables: Tables) -> None:
    sheet, years = frame.sheet("ranges", Role.RESULT)
    sheet.paragraph(ranges.caption, Look.NOTE)
    tested = sheet.row(t("vision.range_tested"), number=GENERAL).named("range_tested")
    tested.constant([t("vision.tested" if known else "vision.untested") for known in ranges.tested])
    labels = [t(f"auto.{end}") for end in ENDS]
    for name, factors in ranges.factors.items():
        title = t(f"vision.table_{name}")
        table = tables.total if name == "total" else tables.measures[name]
        frame.workings.heading(t("vision.range_factors", measure=title))
        times = frame.workings.table(labels, t("tables.times"), THREE_DECIMALS)
        sheet.heading(title)
        central = sheet.row(frame.scenario_label("auto"), t("tables.people"), bold=True)
        ends = sheet.table(labels, t("tables.people"), indent=1)
        ends.formula(central.formula(table["auto"]) * times.constant(factors))
        for row, end in zip(ends, ENDS, strict=True):
            row.named(f"{name}_auto_{end}")
        lines = [
            Series(table[key].labels, years, table[key], colour)
            for key, colour in (("auto", PINK), ("pattern1", BLUE))
        ]
        sheet.space(19).draw(fan(frame.workings, title, years, ends, lines))
