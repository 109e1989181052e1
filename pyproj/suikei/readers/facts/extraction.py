"""Tables to facts: captions, row labels and column headings applied to each figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from suikei.messages import t
from suikei.model.errors import InputError, Place, column_name
from suikei.model.population import FEMALE, MALE, Flags
from suikei.readers.facts.figures import Figures
from suikei.readers.facts.folded_ages import unfolded
from suikei.readers.facts.row_areas import RowAreas
from suikei.readers.facts.row_labels import row_labels, rows_in_use
from suikei.readers.grids.grid import DOTTED, EMPTY, NUMBER, TEXT, Grid, Indices, Ints
from suikei.readers.tables.alignment import holds_counts
from suikei.readers.tables.captions import Caption, counts_other_people
from suikei.readers.tables.columns import Panel
from suikei.readers.tables.segmentation import Table
from suikei.readers.words.area_keys import AreaKey, area_keys, clean_name
from suikei.readers.words.labels import (
    AGE_BASE,
    ALL_AGES,
    BOTH_SEXES,
    FACETS,
    UNSET,
    Label,
    Measure,
    Scope,
    fold,
)
from suikei.readers.words.place_names import TOTAL
from suikei.readers.words.roles import PLACE_ROLES, Role

_DEFAULTS = Label(BOTH_SEXES, ALL_AGES, UNSET, Measure.POPULATION, Scope.EVERYONE, 1)
_MOST_WORDS = 10_000


class Extractor:
    """Numbers the areas in the order in which they appear, across all tables.

    `unread` names what was left out, and `unread_counts` those of its columns that may be people.
    `assumed` are headings that mean nothing to us, over the only figures of their table.
    """

    def __init__(self, tables: Sequence[Table]) -> None:
        self.keys: dict[AreaKey, int] = {}
        self.unread: dict[str, None] = {}
        self.unread_counts: dict[str, None] = {}
        self.assumed: dict[str, None] = {}
        self.words: dict[Place, str] = {}
        self.rounding = 0
        self.row_areas = RowAreas(tables)

    def figures(self, table: Table) -> list[Figures]:
        rows = np.concatenate(table.rows)
        block = np.repeat(np.arange(len(table.rows)), [len(run) for run in table.rows])
        alignment = table.columns.alignment
        if alignment.shifted is not None:
            place = table.grid.at(table.header[-1], alignment.shifted)
            raise InputError("read.shifted", place, text=table.columns.headings[alignment.shifted])
        for column in alignment.unheaded:
            self.unread_counts[t("report.unheaded", column=column_name(column))] = None
        for column in [c for c in table.columns.ignored if c not in alignment.unheaded][:1]:
            self.unread[t("report.column", column=column_name(column))] = None
        parts = []
        for index, panel in enumerate(table.columns.panels):
            used = rows_in_use(table.grid, panel, rows)
            captions = [block_captions[index] for block_captions in table.captions]
            if used.any():
                parts += self._panel(table, panel, rows[used], block[used], captions)
        return parts

    def _panel(
        self, table: Table, panel: Panel, rows: Indices, block: Indices, captions: list[Caption]
    ) -> list[Figures]:
        grid = table.grid
        labels = row_labels(grid, panel, rows, block)
        self.unread |= dict.fromkeys(labels.not_understood)
        keys, position = self.row_areas.of(table, labels, block, captions)
        placed = any(role in PLACE_ROLES for role, _ in labels.areas)
        columns, across = self._columns(panel, keys if placed else [], grid.place)
        if not columns:
            return []
        for column, label in panel.figures.items():
            if label.rest and column not in columns:
                counts = holds_counts(grid, rows, column)
                (self.unread_counts if counts else self.unread)[label.rest] = None
        if any(caption.label.measure == Measure.OTHER for caption in captions):
            self.unread[t("report.other_figures")] = None
        context = [panel.label.over(caption.label).over(_DEFAULTS) for caption in captions]
        facets = _facets(list(columns.values()), labels.facets, _array(context)[block])
        row_ages = labels.facets[:, FACETS.index("age"), None]
        if panel.ages_to_a_row and (row_ages != UNSET).any():
            facets["age"] = unfolded(list(columns.values()), row_ages, panel.ages_to_a_row)
        ids = grid.ids[rows][:, list(columns)]
        kinds, values = grid.kinds[ids], grid.values[ids]
        wanted = (kinds != EMPTY) & (facets["measure"] != Measure.OTHER)
        wanted &= (facets["scope"] != Scope.PART) & (facets["age"] != UNSET)
        unit = facets.pop("unit")
        counted = facets["measure"] <= Measure.DEATHS
        dotted = _dotted(grid, ids, wanted & counted & (unit == 1))
        words = wanted & (kinds == TEXT)
        if words.any():
            spare = words & _may_be_spare(facets)
            for row, column in np.argwhere(spare)[:_MOST_WORDS].tolist():
                words[row, column] = False
                place = grid.at(int(rows[row]), list(columns)[column])
                self.words[place] = grid.texts[ids[row, column]][:40]
        for key, bad in (("read.not_a_number", words), ("read.dotted", dotted)):
            if bad.any():
                row, column = np.argwhere(bad)[0]
                place = grid.at(rows[row], list(columns)[column])
                raise InputError(key, place, text=grid.texts[ids[row, column]][:40])
        if unit.max() > 1:
            self.rounding = int(unit.max())
            values = values * np.where(counted, unit, 1)
        destinations: Any = UNSET
        if across and not placed:
            inner = area_keys([(Role.NAME, across)], len(across))
            outer = [key.names if self.row_areas.captions_differ else () for key in keys]
            areas = np.array(
                [
                    self._numbers([k._replace(names=(*path, *k.names)) for k in inner])
                    for path in outer
                ]
            )[position]
        else:
            areas = self._numbers(keys)[position, None]
            if across:
                destinations = self._numbers(area_keys([(Role.NAME, across)], len(across)))
        for column in panel.having(Role.DESTINATION)[-1:]:
            names = [grid.texts[index] for index in grid.ids[rows, column].tolist()]
            destinations = self._numbers(area_keys([(Role.NAME, names)], len(names)))[:, None]

        def flat(array: object, dtype: type) -> Any:
            return np.broadcast_to(np.asarray(array, dtype), wanted.shape)[wanted]

        return [
            Figures(
                values[wanted],
                kinds[wanted],
                flat(areas, np.int32),
                flat(destinations, np.int32),
                flat(facets["date"], np.int32),
                flat(facets["sex"], np.int8),
                flat(facets["age"], np.int32),
                flat(facets["measure"], np.int8),
                flat(facets["scope"], np.int8),
                flat(table.sheet, np.int16),
                flat(rows[:, None], np.int32),
                flat(list(columns), np.int16),
            )
        ]

    def _numbers(self, keys: Sequence[AreaKey]) -> Ints:
        return np.array([self.keys.setdefault(key, len(self.keys)) for key in keys], np.int32)

    def _columns(
        self, panel: Panel, rows: list[AreaKey], place: Place
    ) -> tuple[dict[int, Label], list[str]]:
        """The columns to read and, where each is an area, their names."""
        plain = {column: label for column, label in panel.figures.items() if not label.rest}
        named = {column: label for column, label in panel.figures.items() if label.rest}
        names = {clean_name(label.rest) for label in named.values()}
        if len(names) == 1 and not plain:
            if heading := counts_other_people(names):
                raise InputError("read.other_people", place, text=heading[:40])
            self.assumed |= dict.fromkeys(names)
            return named, []
        sexed = [any(label.sex != UNSET for label in part.values()) for part in (named, plain)]
        if rows:
            origins = {name for k in rows for name in (k.prefecture, k.municipality, *k.names)}
            are_areas = 2 * sum(fold(n).lstrip("0123456789_") in origins for n in names) > len(
                names
            )
        else:
            are_areas = len(named) > len(plain) and sexed[0] >= sexed[1]
        if not are_areas:
            return _needed(plain), []
        columns = {c: label for c, label in panel.figures.items() if label.rest or label.total}
        return columns, [label.rest or TOTAL for label in columns.values()]


def _may_be_spare(facets: dict[str, Ints]) -> Flags:
    """Broad age groups, and foreign residents beside all residents, may add nothing."""
    first, last = np.divmod(facets["age"], AGE_BASE)
    broad = (last - first >= 5) & (facets["age"] != ALL_AGES)
    foreign = (facets["scope"] == Scope.FOREIGN) & (facets["scope"] == Scope.EVERYONE).any()
    return np.asarray((broad | foreign) & (facets["measure"] == Measure.POPULATION))


def _dotted(grid: Grid, ids: Ints, counts: Flags) -> Flags:
    """The counts that have a dot, if it could mark thousands in every one. Rates are below 10."""
    used = np.zeros(len(grid.texts), dtype=bool)
    used[ids[counts]] = True
    numbers = np.flatnonzero(used & (grid.kinds == NUMBER))
    texts = grid.texts
    dotted = [index for index in numbers.tolist() if "." in texts[index] or "．" in texts[index]]
    if dotted and grid.values[numbers].max() >= 10 and all(DOTTED.match(texts[i]) for i in dotted):
        return counts & np.isin(ids, dotted)
    return np.zeros_like(counts)


def _needed(columns: dict[int, Label]) -> dict[int, Label]:
    """Beside all men and all women by age, their sums and the Japanese add nothing."""
    aged = {label for label in columns.values() if label.age != UNSET and label.scope == UNSET}
    if not {MALE, FEMALE} <= {label.sex for label in aged}:
        return columns
    apart = {(label.sex, label.age, label.date, label.measure) for label in aged}
    return {
        column: label
        for column, label in columns.items()
        if label.scope != Scope.JAPANESE
        if label.sex in (MALE, FEMALE)
        or not all((sex, label.age, label.date, label.measure) in apart for sex in (MALE, FEMALE))
    }


def _array(labels: Sequence[Label]) -> Ints:
    return np.array([label[: len(FACETS)] for label in labels], np.int32)


def _facets(columns: Sequence[Label], rows: Ints, context: Ints) -> dict[str, Ints]:
    """Row x column for each facet. A column's heading counts first, then the row, then captions."""
    heads, sides = _array(columns), np.where(rows == UNSET, context, rows)
    facets = {}
    for index, name in enumerate(FACETS):
        along, down = heads[None, :, index], sides[:, index, None]
        weak = along == UNSET
        if name == "date":  # A heading may give the month or year of a day that the title gives.
            for unit in (100, 10_000):
                weak = weak | ((along % unit == 0) & (along // unit == down // unit))
        if name == "measure":
            weak = weak | (down == Measure.OTHER)
            weak |= (along == Measure.COHORT_RATE) & (down != Measure.POPULATION)
        facets[name] = down if weak.all() else np.where(weak, down, along) if weak.any() else along
    return facets
