"""Buttons that work on the open workbook: check, solve, compare, rebuild and export."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from suikei.excel.button import Button, Group, buttons
from suikei.excel.desk import Desk
from suikei.messages import language, t
from suikei.methods.settings import number
from suikei.model.errors import InputError

_LISTED = 4


class _Beside(Desk):
    """Never saves over the open workbook, of which a study sees only a temporary copy."""

    @classmethod
    def of(cls, desk: Desk) -> "_Beside":
        return cls(desk.spreadsheet, desk.dialogs, desk.data_list)

    def output(self, name: str) -> Path:
        output = super().output(name)
        if output.name.casefold() == (self.spreadsheet.book_name() or "").casefold():
            raise InputError("studies.output_is_input")
        return output


def _check(desk: Desk) -> None:
    from suikei.studies.saved.check import check

    with desk.open_book() as book, desk.working():
        report = check(book)
    desk.dialogs.tell("\n".join(report.lines(_LISTED)), warning=not report.passed)


def _solve(desk: Desk) -> None:
    from suikei.studies.saved.solve import LEVERS, Goal

    with desk.open_book() as book, desk.working():
        goal = Goal(book)
    lever = desk.choose(t("saved.ask_lever"), LEVERS, lambda key: t(f"saved.lever_{key}"))
    year = desk.choose(t("saved.ask_year"), goal.years)
    typed = f"{goal.targets[year]:.0f}" if year in goal.targets else ""
    target = desk.ask(t("saved.ask_target", year=year), number(0), typed)
    start = desk.choose(t("saved.ask_start"), [y for y in goal.years if y <= year])
    with desk.working():
        solution = goal.solve(lever, year, target, start)
    cells = list(solution.entries)
    question = t("saved.ask_write", sheet=cells[0][0], first=cells[0][1], last=cells[-1][1])
    if desk.confirm("\n".join([*solution.notes, "", question])):
        desk.spreadsheet.write(solution.entries)


def _compare(desk: Desk) -> None:
    from suikei.studies.saved.compare import compare

    with desk.open_book() as book:
        others = desk.files(t("saved.pick_scenarios"))
        _Beside.of(desk).save(f"{t('saved.comparison')}.xlsx", partial(compare, [book, *others]))


@dataclass(frozen=True)
class _Drafting(Desk):
    """Lets a button that makes a workbook ask its questions, and keeps what it writes."""

    draft: Path
    notes: list[str] = field(default_factory=list)

    def output(self, name: str) -> Path:
        return self.draft

    def finish(self, notes: Iterable[str], written: Path | None = None) -> None:
        self.notes.extend(notes)


def _rebuild(desk: Desk) -> None:
    from suikei.studies.saved.rebuild import kind_and_language, rebuild

    with desk.open_book() as book:
        kind, code = kind_and_language(book)
        maker = next((b for b in buttons().values() if b.twin == f"workbook {kind}"), None)
        if maker is None:
            raise InputError("handoff.not_rebuilt", kind=kind)
        draft = book.with_name(f"new-{book.stem}.xlsx")
        drafting = _Drafting(desk.spreadsheet, desk.dialogs, desk.data_list, draft)
        with language(code):
            maker.run(drafting)
        output = _Beside.of(desk).output(t("handoff.rebuilt_name", name=book.stem) + ".xlsx")
        with desk.working():
            notes = rebuild(book, draft, output, force=True)
    desk.finish([*notes, *drafting.notes], output)


def _export(desk: Desk) -> None:
    from suikei.studies.saved.export import export

    with desk.open_book() as book:
        forms = {"copy": ".xlsx", "values": ".xlsx", "csv": ".csv"}
        form = desk.choose(t("handoff.ask_form"), list(forms), lambda key: t(f"handoff.form_{key}"))
        name = t("handoff.copy_name" if form == "copy" else "handoff.values_name", name=book.stem)
        _Beside.of(desk).save(name + forms[form], partial(export, book, values=form != "copy"))


BUTTONS = (
    Button("check", "saved.check_button", _check, "check", Group.ANALYSE, "ErrorChecking", 30),
    Button("solve", "saved.solve_button", _solve, "solve", Group.ANALYSE, "Calculator", 40),
    Button(
        "compare", "saved.compare_button", _compare, "compare", Group.ANALYSE, "ChartInsert", 50
    ),
    Button(
        "rebuild", "handoff.rebuild_button", _rebuild, "rebuild", Group.HAND_OFF, "RefreshAll", 10
    ),
    Button("export", "handoff.export_button", _export, "export", Group.HAND_OFF, "FileSaveAs", 20),
)
