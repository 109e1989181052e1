"""Tables that come in pairs, one for each sex."""

from collections.abc import Sequence

from suikei.messages import t
from suikei.model.ages import FOUR_BANDS, Ages
from suikei.model.population import SEX_NAMES, Floats, sex_labels
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.formula import Cells, Expr
from suikei.workbooks.layout.functions import SUM
from suikei.workbooks.layout.rules import Number
from suikei.workbooks.layout.sheet import Sheet
from suikei.workbooks.layout.styles import PEOPLE

Pair = Sequence[Block]

HEADCOUNT = Number(0, 200_000_000)
# A table of more rows runs past its heading's page or screen, so each row names its sex.
LONG = 40


def age_labels(ages: Ages) -> list[str]:
    return [group.label for group in ages.groups]


def transition_labels(ages: Ages) -> list[str]:
    return [t("tables.transition", start=a.label, end=b.label) for a, b in ages.transitions]


def titles(title: str) -> list[str]:
    return [t("tables.by_sex", title=title, sex=sex) for sex in sex_labels()]


def tables(
    sheet: Sheet,
    title: str,
    labels: Sequence[str] | Cells,
    unit: str = "",
    number: str = PEOPLE,
    *,
    note: str | Expr | None = None,
) -> Pair:
    """Two empty tables, each under its heading. The note stands above the first."""
    pair = []
    rows = labels.height if isinstance(labels, Cells) else len(labels)
    for sex, heading, remark in zip(sex_labels(), titles(title), (note, None), strict=True):
        sheet.heading(heading, remark)
        pair.append(sheet.table(labels, sex if rows > LONG else unit, number))
    return pair


def counts_input(sheet: Sheet, name: str, title: str, ages: Ages, counts: Floats) -> Pair:
    """Editable populations, from year x sex x age."""
    pair = tables(sheet, title, age_labels(ages), t("tables.people"))
    for sex, (block, label) in enumerate(zip(pair, titles(title), strict=True)):
        block.input(f"{name}_{SEX_NAMES[sex]}", label, counts[:, sex].T, HEADCOUNT)
    return pair


def named(pair: Pair, name: str) -> Pair:
    return [block.named(f"{name}_{suffix}") for block, suffix in zip(pair, SEX_NAMES, strict=True)]


def total(pair: Sequence[Cells], rows: slice = slice(None)) -> Expr:
    """Both sexes of these rows, for each column."""
    return SUM(*(block[rows].each_column for block in pair))


def band_rows(sheet: Sheet, ages: Ages, unit: str) -> Block:
    """An empty row for each age band that these ages reach, for `fill_bands`."""
    return sheet.table([b.label for b in FOUR_BANDS if b.first <= ages.top], unit)


def fill_bands(rows: Block, pair: Pair, ages: Ages) -> None:
    for row, band in zip(rows, FOUR_BANDS, strict=False):
        row.formula(total(pair, ages.span(band)))


def sex_major(values: Floats) -> Floats:
    """Area x sex x age as rows: the males of every area, then the females."""
    return values.transpose(1, 0, 2).reshape(-1, values.shape[-1])
