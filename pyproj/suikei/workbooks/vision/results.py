"""Every scenario side by side, a table for each measure."""

from collections.abc import Callable
from dataclasses import dataclass

from suikei.messages import t
from suikei.model.ages import YOUNG_WOMEN
from suikei.model.population import FEMALE
from suikei.model.vision import AGE_BANDS
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.formula import Cells, Expr
from suikei.workbooks.layout.functions import IF, ISNUMBER, SUM, ratio
from suikei.workbooks.layout.sheet import Role
from suikei.workbooks.layout.styles import CHANGE, ONE_DECIMAL, PEOPLE, PERCENT, TWO_DECIMALS
from suikei.workbooks.vision.frame import NONE, PERIODS, Frame

BANDS = ("children", "working_age", "elderly")
MEASURES = {**AGE_BANDS, "young_women": YOUNG_WOMEN}


@dataclass(frozen=True)
class Projected:
    """A scenario's sheet. `counts` has a block for each sex."""

    counts: list[Block]
    total: Block
    natural: Block
    social: Block
    tfr: Block


@dataclass(frozen=True)
class Table:
    """A row for each scenario, by its key."""

    rows: Block
    keys: list[str]

    def __getitem__(self, key: str) -> Block:
        return self.rows[self.keys.index(key)]


@dataclass(frozen=True)
class Tables:
    total: Table
    index: Table
    target: Cells
    target_gap: Table
    measures: dict[str, Table]
    shares: dict[str, Table]
    tfr: Table


def draw(frame: Frame, projected: dict[str, Projected], target: Cells) -> Tables:
    sheet, _ = frame.sheet("results", Role.RESULT)
    labels = [frame.scenario_label(key) for key in frame.scenarios]

    def table(
        name: str, formula: Callable[[str], Expr], number: str = PEOPLE, *, by_period: bool = False
    ) -> Table:
        sheet.heading(t(f"vision.table_{name}"))
        unit = t("tables.people") if number in (PEOPLE, CHANGE) else ""
        rows = sheet.table(labels, unit, number)
        for key, row in zip(frame.scenarios, rows, strict=True):
            cells = row[PERIODS] if by_period else row
            cells.formula(formula(key)).named(f"{name}_{key}")
        return Table(rows, frame.scenarios)

    def measure(name: str) -> Table:
        ages = frame.vision.ages.span(MEASURES[name])
        sexes = slice(FEMALE, None) if name == "young_women" else slice(None)
        return table(
            name, lambda k: SUM(*(c[ages].each_column for c in projected[k].counts[sexes]))
        )

    def share(name: str) -> Table:
        return table(f"{name}_share", lambda k: ratio(measures[name][k], total[k], NONE), PERCENT)

    total = table("total", lambda k: projected[k].total)
    index = table("index", lambda k: ratio(100 * total[k], total[k][:, 0], NONE), ONE_DECIMAL)
    table("difference", lambda k: total[k] - total["pattern1"], CHANGE)
    gap = table("target_gap", lambda k: IF(ISNUMBER(target), total[k] - target, NONE), CHANGE)
    measures = {name: measure(name) for name in MEASURES}
    shares = {name: share(name) for name in AGE_BANDS}
    table("natural_change", lambda k: projected[k].natural, CHANGE, by_period=True)
    table("social_change", lambda k: projected[k].social, CHANGE, by_period=True)
    tfr = table("fertility", lambda k: projected[k].tfr, TWO_DECIMALS)
    return Tables(total, index, target, gap, measures, shares, tfr)
