"""Row heights. Excel does not fit them to merged cells, so they are worked out here."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

from suikei.workbooks.layout.contents import Position, Value
from suikei.workbooks.layout.sheet import Sheet
from suikei.workbooks.layout.styles import FONT_SIZE, LOOKS, Style

# Lengths are in pixels at 96 to the inch.
PADDING = 6
# Text as short as this, such as a year or an age group, is never wrapped to narrow a column.
_SHORT = 76
_TALLEST_ROW = 545
_INDENT = 12
_WORD = re.compile(r"[!-,.-~]+[- ]?|.[、。）」]*")


def column_pixels(width: float) -> int:
    return int(width * 7 + 0.5) + 5


@lru_cache(maxsize=1 << 13)
def text_pixels(text: str, style: Style) -> float:
    """A generous estimate for 游ゴシック."""
    ems = sum(map(_ems, text))
    bold = style.bold or LOOKS[style.look].get("bold", False)
    return ems * style.font_size * 96 / 72 * (1.04 if bold else 1)


def needed_pixels(text: str, style: Style) -> tuple[float, float]:
    """The width of a cell that shows this text on one line, and of one that wraps it."""
    least = whole = max(text_pixels(line, style) for line in text.split("\n"))
    if style.wrap and whole > _SHORT:
        least = max(text_pixels(word.strip(), style) for word in _WORD.findall(text))
    margins = PADDING + _INDENT * style.indent
    return whole + margins, least + margins


@cache
def _ems(character: str) -> float:
    if not character.isascii():
        return 1 if unicodedata.east_asian_width(character) in "WFA" else 0.6
    return 0.32 if character in " ,.:;'()ijlft" else 0.7 if character.isupper() else 0.57


def text_heights(sheet: Sheet, shown: Mapping[Position, Value], widths: Sequence[int]) -> list[int]:
    """What each row's text needs, or 0 where that is one ordinary line."""
    heights = [0] * sheet.height
    for row, lines in sheet.least_lines.items():
        heights[row] = _height(lines, FONT_SIZE)
    spans = {(merge.top, merge.left): merge.width for merge in sheet.merges}
    for (row, column), value in shown.items():
        style = sheet.styles.get((row, column))
        if isinstance(value, str) and style and style.wrap:
            span = spans.get((row, column), 1)
            room = sum(widths[column : column + span]) - PADDING - _INDENT * style.indent
            lines = sum(_lines(line, style, room) for line in value.split("\n"))
            if lines > 1 or style.font_size > FONT_SIZE:
                heights[row] = max(heights[row], _height(lines, style.font_size))
    return heights


def _lines(text: str, style: Style, room: float) -> int:
    if text_pixels(text, style) <= room:
        return 1
    lines, used = 1, 0.0
    for word in _WORD.findall(text):
        length = text_pixels(word, style) * 1.03
        if used and used + length > room:
            lines, used = lines + 1, 0
        lines += int(length // room)
        used += length % room
    return lines


def _height(lines: int, font_size: int) -> int:
    return min(_TALLEST_ROW, math.ceil(lines * font_size * 2.15))
