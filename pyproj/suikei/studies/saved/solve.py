"""The fertility, or the households a year, at which a vision's own scenario meets a target."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from suikei.files import check_output, write_atomically
from suikei.messages import t
from suikei.methods.vision.scenarios import filled, scenarios, tfr_paths
from suikei.model.errors import InputError, listing
from suikei.model.population import Flags
from suikei.model.vision import Plan
from suikei.saved.book import SavedBook
from suikei.saved.cells import position_of, set_value
from suikei.saved.document import Document
from suikei.saved.vision_book import read_vision
from suikei.workbooks.editing.calculation import recalculate
from suikei.workbooks.editing.freezing import remove_macros

Lever = Literal["tfr", "households"]
LEVERS: tuple[Lever, ...] = ("tfr", "households")
# The most that the workbook's inputs accept.
_HIGHEST = {"tfr": 5.0, "households": 100_000.0}
_DECIMALS = 6


@dataclass(frozen=True)
class Solution:
    """`entries` are what to type, by sheet and address."""

    value: float
    entries: dict[tuple[str, str], float | str]
    notes: list[str]


@dataclass(frozen=True)
class _Dial:
    """The plan for each value of one number between `limits`. `message` is a catalogue key."""

    plan_at: Callable[[float], Plan]
    limits: tuple[float, float]
    message: str


class Goal:
    """A vision workbook, read once for the questions that are asked of it."""

    def __init__(self, path: Path) -> None:
        self._book = SavedBook(path)
        self.vision, self._plan = read_vision(self._book)
        self.years = self.vision.years[1:]
        typed = zip(self.years, self._plan.target[1:], strict=True)
        self.targets = {year: float(target) for year, target in typed if not np.isnan(target)}

    def first_start(self, year: int) -> int:
        """The end of the first period that is not yet over, unless the target's is over too."""
        today = datetime.date.today().year
        return next((end for end in self.years if today <= end <= year), self.years[0])

    def solve(
        self,
        lever: Lever,
        year: int | None = None,
        target: float | None = None,
        start: int | None = None,
        household_type: int | None = None,
    ) -> Solution:
        """From the period that ends in `start` on. The rest of the plan is kept.

        A TFR path that was typed or chosen keeps its shape, and is raised or lowered. Households
        come on top of those typed: of one type, counted from 1, or else of each. Without a year
        or a target, they are the last that the workbook's target row holds.
        """
        from scipy.optimize import brentq

        year = year or max(self.targets, default=None)
        if year is None or (target is None and year not in self.targets):
            raise InputError("saved.no_target")
        wanted = self.targets[year] if target is None else target
        start = start or self.first_start(year)
        if year not in self.years or start not in self.years or start > year:
            raise InputError("saved.bad_years", years=listing(self.years, most=50))
        changing = np.array(self.years) >= start
        dial = self._tfr(changing) if lever == "tfr" else self._households(changing, household_type)

        def total(plan: Plan) -> float:
            return float(scenarios(self.vision, plan)["own"].population.at(year).totals()[0])

        low, high = (total(dial.plan_at(value)) for value in dial.limits)
        if wanted < low and lever == "households":
            raise InputError("saved.already_met", year=year, now=low, target=wanted)
        if not low <= wanted <= high:
            reach = {"low": low, "high": high, "most": _HIGHEST[lever], "year": year}
            raise InputError("saved.out_of_reach", lever=t(f"saved.lever_{lever}"), **reach)
        value = round(brentq(lambda x: total(dial.plan_at(x)) - wanted, *dial.limits), _DECIMALS)
        fields = {"year": year, "target": wanted, "now": total(self._plan), "value": value}
        period, plan = start - self.vision.ages.width, dial.plan_at(value)
        fields |= {"start": period, "last": plan.tfr[self.years.index(year)]}
        kind = t(f"vision.household_{household_type}") if household_type else ""
        notes = [t("saved.gap", **fields), t(dial.message, kind=kind, **fields)]
        if start < datetime.date.today().year:
            notes.append(t("saved.already_past", start=period, end=start))
        return Solution(value, self._entries(lever, plan), notes)

    def _tfr(self, changing: Flags) -> _Dial:
        """Earlier periods are typed as they stand, or the line to new figures would move them."""
        paths = tfr_paths(self.vision, self._plan)
        now = paths[self._plan.tfr_choice]
        shaped = not np.allclose(now, paths["pattern1"])
        shape = now if shaped else np.zeros(now.shape)
        earlier = now.copy()
        if np.isnan(self._plan.tfr[0]) and now[0] == paths["pattern1"][0]:
            earlier[0] = np.nan  # a blank first period is pattern 1's anyway

        def plan_at(value: float) -> Plan:
            tfr = np.where(changing, shape + value, earlier)
            return replace(self._plan, tfr_choice="typed", tfr=tfr)

        limits = -shape[changing].min(), _HIGHEST["tfr"] - shape[changing].max()
        return _Dial(plan_at, limits, "saved.solved_path" if shaped else "saved.solved_tfr")

    def _households(self, changing: Flags, household_type: int | None) -> _Dial:
        typed, now = self._plan.households, filled(self.vision, self._plan).households
        kinds = np.arange(1, typed.shape[1] + 1)
        added = kinds == (household_type or kinds)
        # Between typed periods, the earlier ones lie on a line that must not move.
        earlier = np.where(added & (now != 0).any(axis=0), now, typed)

        def plan_at(value: float) -> Plan:
            households = np.where(changing[:, None] & added, now + value, earlier)
            return replace(self._plan, households=households)

        message = "saved.solved_one_type" if household_type else "saved.solved_households"
        return _Dial(plan_at, (0, _HIGHEST["households"] - max(now.max(), 0)), message)

    def _entries(self, lever: Lever, plan: Plan) -> dict[tuple[str, str], float | str]:
        """Only the cells that must change."""
        entries: dict[tuple[str, str], float | str] = {}
        name, values = "households_own", plan.households.T
        if lever == "tfr":
            name, values = "tfr_own_typed", plan.tfr[None]
            if self._plan.tfr_choice != "typed":
                ((choice,),) = self._book.cells("tfr_choice")
                entries[choice.sheet, choice.address] = self._book.filled("tfr_choices")[0]
        for cells, row in zip(self._book.cells(name, values.shape), values, strict=True):
            for cell, value in zip(cells, row, strict=True):
                if not np.isnan(value) and value != cell.value:
                    entries[cell.sheet, cell.address] = float(value)
        return entries


def write_solution(path: Path, solution: Solution, output: Path, *, force: bool) -> None:
    """A copy of the workbook with the solution typed in."""
    check_output(output, (".xlsx",), force=force)
    document = Document.open(path)
    for (sheet, address), value in solution.entries.items():
        set_value(document.sheets[sheet].cell(position_of(address)), value)
    remove_macros(document)
    recalculate(document)
    write_atomically(output, document.to_bytes())
