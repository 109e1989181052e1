"""A finished book, written as an xlsx file with its values."""

import datetime
import io
import math
import re
import struct
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from suikei.gc_pause import gc_paused
from suikei.messages import t
from suikei.workbooks.layout.book import Book
from suikei.workbooks.layout.charts import Chart
from suikei.workbooks.layout.contents import Position, Value
from suikei.workbooks.layout.formula import Cells
from suikei.workbooks.layout.rules import Choice, Input, Number
from suikei.workbooks.layout.sheet import FIRST_DATA_COLUMN, TAB_ORDER, Sheet
from suikei.workbooks.layout.styles import (
    BLUE,
    FONT,
    FONT_SIZE,
    GREEN,
    GREY,
    LOOKS,
    NAVY,
    PINK,
    VERMILION,
    Style,
)
from suikei.workbooks.xlsx import baseline, pages
from suikei.workbooks.xlsx.calculate import Shown, calculating
from suikei.workbooks.xlsx.polish import polished
from suikei.workbooks.xlsx.write_chart import native_chart

Formats = Callable[[Style], Any]

_PLAIN = Style()
_TAB_COLOURS = dict(
    zip(TAB_ORDER, (NAVY, VERMILION, PINK, "#F2C200", BLUE, GREEN, GREY), strict=True)
)
_BASE_FONT = {
    "font_name": FONT,
    "font_size": FONT_SIZE,
    "font_family": 3,
    "font_charset": 128,
    "font_scheme": "none",
}
# Charts stay selectable, so that staff can copy them into a report.
_ALLOWED_WHEN_PROTECTED = dict.fromkeys(
    ("objects", "format_cells", "format_columns", "format_rows"), True
)
# A fixed date keeps the file the same for the same figures.
_CREATED = datetime.datetime(2020, 10, 1, tzinfo=datetime.UTC)
_A4_PAPER = 9
_DRAWING_INSET = 3
_PICTURE = re.compile(
    rb"<xdr:twoCellAnchor[^>]*>(?P<start><xdr:from>(?:(?!<xdr:to>).)*)<xdr:to>(?:(?!</xdr:to>).)*"
    rb'</xdr:to>(?P<picture><xdr:pic>.*?<a:ext (?P<size>cx="\d+" cy="\d+")/>.*?)'
    rb"</xdr:twoCellAnchor>",
    re.DOTALL,
)
# What fits beside the page number: letters, and UTF-8 bytes, of which a kanji takes three.
_FOOTER_LETTERS, _FOOTER_BYTES = 80, 150


def xlsx_bytes(book: Book) -> bytes:
    return written(book)[0]


@gc_paused()
def written(book: Book) -> tuple[bytes, Shown]:
    """The file, and the values in it."""
    with calculating(book) as shown:
        workbook = _new_workbook(book)
        formats = cache(lambda style: workbook.add_format(style.properties()))
        for sheet in book.sheets:
            _write_fixed(workbook, sheet, formats)
        _write_names_and_rules(workbook, book)
    for sheet, worksheet in zip(book.sheets, workbook.worksheets(), strict=True):
        printed = pages.pages_of(sheet, shown[sheet.name])
        _set_up(worksheet, printed)
        _set_up_printing(worksheet, printed)
        _write_the_rest(worksheet, sheet, printed.sheet.merges, shown[sheet.name], formats)
        _write_drawings(workbook, worksheet, printed, shown)
    workbook.close()
    return polished({name: _sized(name, part) for name, part in workbook.parts.items()}), shown


def _new_workbook(book: Book) -> Any:
    from suikei.workbooks.xlsx.quick import QuickWorkbook  # loaded while the engine works

    options = {"in_memory": True, "default_format_properties": _BASE_FONT}
    workbook = QuickWorkbook(io.BytesIO(), options)
    workbook.set_properties({"title": book.title, "author": "suikei", "created": _CREATED})
    for name, text in baseline.properties_of(book).items():
        workbook.set_custom_property(name, text)
    workbook.set_size(2400, 1400)
    workbook.set_tab_ratio(85)
    return workbook


def _write_names_and_rules(workbook: Any, book: Book) -> None:
    for entry in book.inputs:
        worksheet = workbook.get_worksheet_by_name(entry.cells.sheet_name)
        if worksheet.data_validation(*entry.cells.bounds, _validation(entry)):
            raise ValueError(f"the validation of {entry.name} was refused")
    for name, cells in book.names.items():
        workbook.define_name(name, f"={cells.address}")


def _sized(name: str, part: bytes) -> bytes:
    """Pictures get a size of their own. Between two cells, they would stretch with the columns."""
    if not name.startswith("xl/drawings/drawing"):
        return part
    anchor = rb"<xdr:oneCellAnchor>\g<start><xdr:ext \g<size>/>\g<picture></xdr:oneCellAnchor>"
    return _PICTURE.sub(anchor, part)


def _set_up(worksheet: Any, printed: pages.Pages) -> None:
    sheet = printed.sheet
    worksheet.set_tab_color(_TAB_COLOURS[sheet.role])
    worksheet.hide_gridlines(2)
    worksheet.protect(options=_ALLOWED_WHEN_PROTECTED)
    for column, width in enumerate(printed.columns.widths):
        worksheet.set_column_pixels(column, column, width)
    # With the usual default, a height of 15 points would be left out for Excel to choose.
    worksheet.set_default_row(16.5)
    for row, height in enumerate(printed.heights):
        worksheet.set_row_pixels(row, height)
    if sheet.frozen[0]:
        worksheet.freeze_panes(*sheet.frozen)


def _set_up_printing(worksheet: Any, printed: pages.Pages) -> None:
    sheet = printed.sheet
    alone = sheet.one_page and not printed.row_breaks
    worksheet.set_paper(_A4_PAPER)
    if not printed.columns.portrait:
        worksheet.set_landscape()
    margins = (printed.side_margin, printed.side_margin, pages.TOP_MARGIN, pages.BOTTOM_MARGIN)
    worksheet.set_margins(*(int(pixels / 0.96) / 100 for pixels in margins))
    worksheet.center_horizontally()
    bottoms, rights = (
        [*printed.row_breaks, sheet.height],
        [*printed.columns.breaks, len(sheet.widths)],
    )
    first_only = sheet.most_pages is not None and len(bottoms) * len(rights) > sheet.most_pages
    last = 0 if first_only else -1
    worksheet.print_area(0, 0, bottoms[last] - 1, rights[last] - 1)
    if printed.titles:
        worksheet.repeat_rows(printed.titles[0], printed.titles[-1])
    worksheet.set_h_pagebreaks(printed.row_breaks)
    if printed.columns.breaks:
        # Excel would ignore these breaks in a sheet fitted to a number of pages across.
        worksheet.set_print_scale(int(100 * printed.scale))
        worksheet.set_v_pagebreaks(printed.columns.breaks)
        worksheet.repeat_columns(0, FIRST_DATA_COLUMN - 1)
        worksheet.print_across()
    else:
        worksheet.fit_to_pages(1, 1 if alone else 0)
    # The footer shrinks with the sheet, so it starts larger.
    font = f'&{math.ceil(8 / printed.scale)}&"{FONT},Regular"'
    fitting = sheet.book.footer[:_FOOTER_LETTERS].encode()[:_FOOTER_BYTES]
    title = fitting.decode(errors="ignore").replace("&", "&&")
    page = t("layout.first_page_only") if first_only else "&P / &N"
    numbering = "" if alone else f"&R{font}&A  {page}"
    worksheet.set_footer((f"&L{font}{title}" if title else "") + numbering)


def _unsettled(sheet: Sheet) -> set[Position]:
    """The cells that wait for the calculation, or for the page breaks that follow from it."""
    return {*sheet.formulas, *sheet.links, *(at for m in sheet.merges for at in m.positions())}


def _write_fixed(workbook: Any, sheet: Sheet, formats: Formats) -> None:
    worksheet, values, styles = workbook.add_worksheet(sheet.name), sheet.values, sheet.styles
    fixed = sorted((styles.keys() | values.keys()) - _unsettled(sheet))
    worksheet.write_cells(
        (*at, None, values.get(at), formats(styles.get(at, _PLAIN))) for at in fixed
    )
    _write_highlights(workbook, worksheet, sheet)


def _write_the_rest(
    worksheet: Any,
    sheet: Sheet,
    merges: Sequence[Cells],
    shown: Mapping[Position, Value],
    formats: Formats,
) -> None:
    styles, formulas = dict(sheet.styles), sheet.formulas
    for merge in merges:
        style = styles.get((merge.top, merge.left), _PLAIN)
        worksheet.merge_range(*merge.bounds, "", formats(style))
        styles.update(dict.fromkeys(merge.positions(), style))
    for position, target in sheet.links.items():
        worksheet.write_url(*position, "internal:" + target.address.replace("$", ""))
    worksheet.write_cells(
        (*at, formulas.get(at), shown.get(at), formats(styles.get(at, _PLAIN)))
        for at in sorted(_unsettled(sheet))
    )


def _write_highlights(workbook: Any, worksheet: Any, sheet: Sheet) -> None:
    for block, condition, look in sheet.highlights:
        colours = {key: value for key, value in LOOKS[look].items() if key.endswith("color")}
        rule = {"type": "formula", "criteria": condition, "format": workbook.add_format(colours)}
        worksheet.conditional_format(*block.bounds, rule)


def _write_drawings(workbook: Any, worksheet: Any, printed: pages.Pages, shown: Shown) -> None:
    for block, drawing in printed.sheet.drawings:
        top, left, bottom, right = block.bounds
        width = sum(printed.columns.widths[left : right + 1]) - 2 * _DRAWING_INSET
        height = sum(printed.heights[top : bottom + 1]) - 2 * _DRAWING_INSET
        placing = {"x_offset": _DRAWING_INSET, "y_offset": _DRAWING_INSET, "object_position": 1}
        if isinstance(drawing, Chart):
            chart = native_chart(workbook, drawing, shown)
            chart.set_size({"width": width, "height": height})
            worksheet.insert_chart(top, left, chart, placing)
            continue
        png_width, png_height = struct.unpack(">II", drawing.png[16:24])
        scale = min(width / png_width, height / png_height)
        image = {"image_data": io.BytesIO(drawing.png), "description": drawing.description}
        scaling = {"x_scale": scale, "y_scale": scale}
        worksheet.insert_image(top, left, "picture.png", placing | image | scaling)


def _validation(entry: Input) -> dict[str, Any]:
    rule = entry.rule
    if isinstance(rule, Choice):
        options = {"validate": "list", "source": f"={rule.options.address}"}
        return options | {"error_message": t("layout.must_choose")}
    if isinstance(rule, Number):
        kind = "integer" if rule.whole else "decimal"
        bounds = {"low": f"{rule.low:,.10g}", "high": f"{rule.high:,.10g}"}
        return {
            "validate": kind,
            "criteria": "between",
            "minimum": rule.low,
            "maximum": rule.high,
            "error_message": t(f"layout.must_be_{kind}", **bounds),
        }
    message = t("layout.must_be_short", longest=rule.longest)
    return {"validate": "length", "criteria": "<=", "value": rule.longest, "error_message": message}
