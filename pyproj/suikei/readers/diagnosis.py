"""The real cause of a refusal, and whether the file is one that a run would miss."""

from collections.abc import Sequence

import numpy as np

from suikei.messages import t
from suikei.model.ages import AgeRange
from suikei.model.errors import InputError, Place, column_name, listing
from suikei.readers.facts.figures import Conflict
from suikei.readers.grids.grid import NUMBER, TEXT, Grid, position_of
from suikei.readers.tables.corrections import Headings, headings_of
from suikei.readers.tables.headers import find_headers
from suikei.readers.tables.overrides import Overrides
from suikei.readers.tables.survey import FEWEST_GROUPS, survey
from suikei.readers.words.labels import OPEN, Measure

_MOST_SHEETS, _LONGEST_RUN = 30, 400


class TableError(InputError):
    """A file that was opened, but whose tables could not be read.

    It is `of_our_subjects` if it has all ages, rates, moves or a recipe. Its `headings` show
    whether it belongs with files that were read.
    """

    def __init__(self, error: InputError, grids: Sequence[Grid], overrides: Overrides) -> None:
        surveys = list(map(survey, grids[:_MOST_SHEETS]))
        error = _real_cause(error, grids)
        self.key, self.place, self.cause = error.key, error.place, error.cause
        self.remedy = error.remedy + t("read.try_review")
        self.cause += "".join(
            t("review.applied_and_failed", name=r.name) for r in overrides.recipes
        )
        where = f"{self.place}: " if self.place else ""
        self.args = (t("model.error", place=where, cause=self.cause, remedy=self.remedy),)
        self.of_our_subjects = bool(overrides.recipes) or any(
            not words.others
            and (words.has_all_ages or words.measures - {Measure.POPULATION, Measure.HOUSEHOLDS})
            for words in surveys
        )
        self.headings = first_headings(grids)


def first_headings(grids: Sequence[Grid]) -> Headings:
    """Those of the first table, as far as the top of its sheet shows."""
    for grid in grids[:_MOST_SHEETS]:
        top = Grid(grid.place, grid.ids[:40], grid.texts, grid.kinds, grid.values)
        for header in find_headers(top) if top.ids.size else ():
            return headings_of(top, header)
    return ()


def _real_cause(error: InputError, grids: Sequence[Grid]) -> InputError:
    if isinstance(error, Conflict):
        return _what_tells_them_apart(error, grids) or error
    return _what_is_lacking(grids) or error if error.key == "read.no_table" else error


def _what_is_lacking(grids: Sequence[Grid]) -> InputError | None:
    surveys = {grid: survey(grid) for grid in grids[:_MOST_SHEETS]}
    grid = max(surveys, key=lambda each: (surveys[each].has_figures, len(surveys[each].ages)))
    words, place = surveys[grid], grid.place if len(grids) > 1 else Place(grid.place.file)
    if not words.has_figures:
        return None
    if words.others:
        return InputError("read.other_people", place, text=words.others[:40])
    if len(words.ages) >= FEWEST_GROUPS:
        return InputError(
            "read.unknown_headings" if words.has_all_ages else "read.other_subject", place
        )
    if len(words.ages) > 1:
        bands = listing(AgeRange(a, None if b == OPEN else b).label for a, b in words.ages)
        return InputError("read.age_bands", place, bands=bands)
    if words.has_sexes or words.names_population:
        return InputError("read.lacks_age" if words.has_sexes else "read.lacks_both", place)
    return None


def _what_tells_them_apart(conflict: Conflict, grids: Sequence[Grid]) -> InputError | None:
    """Two figures that were read as one thing mostly differ in a label that meant nothing to us."""
    first, second = conflict.cells
    if first.sheet != second.sheet:
        return InputError("read.same_sheets", second, other=first.sheet)
    grid = next(grid for grid in grids if grid.place.sheet == second.sheet)
    (above, left), (row, column) = (position_of(cell.cell or "") for cell in (first, second))
    if above == row:
        return InputError("read.same_columns", second, other=column_name(left))
    # A label that heads a run of rows stands beside the first of them.
    for back in range(min(above + 1, row + 1, abs(row - above), _LONGEST_RUN)):
        if len({(grid.cell_kinds[start - back] == NUMBER).any() for start in (above, row)}) > 1:
            break
        one, other = (_labels(grid, start - back, min(left, column)) for start in (above, row))
        for at in sorted(one.keys() | other.keys()):
            if one.get(at) and other.get(at) and one[at] != other[at]:
                texts = {"text": other[at][:40], "other": one[at][:40]}
                return InputError("read.same_labels", grid.at(row - back, at), **texts)
            if one.get(at) and not other.get(at):
                return InputError("read.no_label", grid.at(row - back, at), other=one[at][:40])
    return None


def _labels(grid: Grid, row: int, figure: int) -> dict[int, str]:
    """The words of a row, but for those among its figures."""
    kinds = grid.cell_kinds[row]
    stop = figure if (kinds == NUMBER).any() else len(kinds)
    return {
        column: grid.text(row, column) for column in np.flatnonzero(kinds[:stop] == TEXT).tolist()
    }
