"""Each cohort's share against its age."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

from suikei.messages import t
from suikei.model.population import SEX_NAMES, sex_labels
from suikei.workbooks import by_sex
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.charts import Axis, Chart, Series
from suikei.workbooks.layout.sheet import Role
from suikei.workbooks.layout.styles import PALETTE
from suikei.workbooks.share.calculation import Case, Past
from suikei.workbooks.share.frame import Frame

CHART_ROWS = 26
COLOURS = (*PALETTE, "#8C564B", "#7B3FA0", "#9A9A00", "#000000")


def draw(frame: Frame, past: Past, case: Case) -> None:
    """大江's figures 5-6 and 5-7. The open age group is no one cohort, and is left out."""
    ages, base = frame.ages, frame.future_years[0]
    closed = ages.lower_bounds[:-1]
    sheet = frame.sheet("share_book.paths_sheet", Role.RESULT, len(closed))
    sheet.widths = [16, 3, *[6.5 + frame.decimals] * len(closed)]
    born = range(base - closed[-1], frame.future_years[-1], ages.width)
    half = len(born) // 2
    chart_titles = by_sex.titles(t("share_book.shares"))
    places = []
    for title in chart_titles:
        sheet.heading(title, t("share_book.paths_note"))
        place = sheet.space(CHART_ROWS)
        middle = 1 + len(closed) // 2
        places.append((place[:, :middle], place[:, middle:]))

    for sex, title in enumerate(chart_titles):
        sheet.heading(title, t("share_book.paths_table_note"))
        header = sheet.header([None] * len(closed), t("tables.age"), t("share_book.age_format"))
        for column, cell in enumerate(header.columns()):
            cell.formula(frame.lower_bounds[column])
        table = sheet.table([frame.cohort_label(year) for year in born], number=frame.share_format)
        table.named(f"cohort_shares_{SEX_NAMES[sex]}")
        paths = [
            _path(frame, header, row, year, past.shares[sex], case.shares[sex])
            for row, year in zip(table, born, strict=True)
        ]
        for place, group in zip(places[sex], (slice(half), slice(half, None)), strict=True):
            series = [
                replace(part, colour=colour)
                for path, colour in zip(paths[group], cycle(COLOURS), strict=False)
                for part in path
            ]
            first, last = born[group][0] - ages.width + 1, born[group][-1]
            name = t("share_book.paths_title", sex=sex_labels()[sex], first=first, last=last)
            across = Axis(t("share_book.age_axis"), "0", 0, closed[-1], 2 * ages.width)
            upright = Axis(number=f"0.{'0' * (frame.decimals - 1)}%", low=frame.share_floor)
            place.draw(Chart("scatter", name, series, across, upright, legend="right"))


def _path(
    frame: Frame, ages: Block, row: Block, born: int, past: Block, future: Block
) -> list[Series]:
    """Fill a cohort's row, and give its observed part and its projected part as series."""

    def points(years: Sequence[int]) -> dict[int, int]:
        """The cohort's age group, by the column of each year in which it is in a closed one."""
        groups = ((year - born) // frame.ages.width for year in years)
        return {column: age for column, age in enumerate(groups) if 0 <= age < row.width}

    def line(groups: dict[int, int], **look: Any) -> Series:
        span = slice(min(groups.values()), max(groups.values()) + 1)
        return Series(row.labels, ages[:, span], row[:, span], width=1.5, **look)

    observed, projected = points(frame.past_years), points(frame.future_years)
    for column, age in observed.items():
        row[:, age].formula(past[age, column]).styled(bold=True)
    for column in projected.keys() - {0}:
        row[:, projected[column]].formula(future[projected[column], column])
    parts = [line(observed, marker="circle", marker_size=3)] if observed else []
    if len(projected) > 1:
        parts.append(line(projected, line="dash", in_legend=not observed))
    return parts
