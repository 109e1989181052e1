"""A fan chart of 80% and 95% ranges."""

from collections.abc import Sequence
from dataclasses import replace

from suikei.messages import t
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.charts import Axis, Chart, Series
from suikei.workbooks.layout.formula import Cells
from suikei.workbooks.layout.sheet import Sheet

_OUTER, _INNER = "#F6E3EE", "#E8BFD6"


def fan(
    workings: Sheet, title: str | Cells, years: Cells, ends: Block, lines: Sequence[Series]
) -> Chart:
    """`ends` has a row for each of low 95%, low 80%, high 80% and high 95%.

    The fan is stacked areas, laid out on `workings`: an invisible floor, then each gap.
    """
    labels = [t("layout.range", percent=percent) for percent in (95, 80, 95)]
    lower, inner, upper = workings.table(labels, columns=ends.width).formula(ends[1:] - ends[:-1])
    series = [
        Series(ends[0].labels, years, ends[0], filled=False, in_legend=False),
        Series(lower.labels, years, lower, _OUTER),
        Series(inner.labels, years, inner, _INNER),
        Series(upper.labels, years, upper, _OUTER, in_legend=False),
        *(replace(line, kind="line") for line in lines),
    ]
    return Chart("area", title, series, Axis(number="0"), Axis(t("tables.people")), stacked=True)
