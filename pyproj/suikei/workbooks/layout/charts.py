"""Native charts, described by the cells that they follow."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from suikei.workbooks.layout.formula import Cells
from suikei.workbooks.layout.styles import PEOPLE

Kind = Literal["line", "scatter", "column", "bar", "area"]
Marker = Literal["none", "circle", "square", "diamond", "triangle"]


@dataclass(frozen=True)
class Series:
    """`categories` are the x values of a scatter chart.

    Only a cell with nothing in it leaves a gap: text is drawn as zero. A `kind` other than the
    chart's draws this series over the rest, such as a line over an area. `filled=False` makes a
    bar an outline, and an area the invisible floor of a fan.

    A legend cannot follow edits. So a series that may have nothing to draw has a `tag`: its name,
    or a space while it has nothing. If that is so at first, the series stays out of the legend, and
    shows its tag at its last point.
    """

    name: Cells
    categories: Cells
    values: Cells
    colour: str | None = None
    kind: Kind | None = None
    line: Literal["solid", "dash", "round_dot", "none"] = "solid"
    width: float = 2.0
    marker: Marker = "none"
    marker_size: int = 5
    filled: bool = True
    in_legend: bool = True
    tag: Cells | None = None


@dataclass(frozen=True)
class Axis:
    """`step` is the major unit, or on a category axis the number of categories to a label."""

    title: str | None = None
    number: str = PEOPLE
    low: float | None = None
    high: float | None = None
    step: float | None = None
    logarithmic: bool = False


@dataclass(frozen=True)
class Chart:
    """`x` is the category axis, also in a bar chart, where it stands upright."""

    kind: Kind
    title: str | Cells
    series: Sequence[Series]
    x: Axis = field(default_factory=Axis)
    y: Axis = field(default_factory=Axis)
    stacked: bool = False
    overlapping: bool = False
    gap: int = 50
    legend: Literal["bottom", "right", "none"] = "bottom"


@dataclass(frozen=True)
class Picture:
    """A PNG, for what no native chart can draw. It does not follow the cells."""

    png: bytes
    description: str
