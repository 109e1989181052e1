"""Projecting and backtesting, from the open workbook as it stands or from data files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from suikei.excel.button import Button, Group
from suikei.excel.desk import Desk
from suikei.excel.questions import area_or_all, areas_in, years_in
from suikei.messages import t
from suikei.methods.settings import whole
from suikei.model import places, vision
from suikei.model.errors import InputError

if TYPE_CHECKING:
    from suikei.studies.inputs import Request


@contextmanager
def _source(desk: Desk) -> Iterator[tuple[list[Path], bool]]:
    """The files to work from, and whether they are one vision workbook."""
    from suikei.workbooks.editing.document import Document

    if (
        desk.choose(t("ribbon.ask_source"), ["book", "files"], lambda k: t(f"ribbon.from_{k}"))
        == "files"
    ):
        yield desk.data(), False
        return
    with desk.open_book() as book:
        kind = Document.open(book).value("suikei_kind")
        if kind not in (None, vision.KIND):
            raise InputError("ribbon.calculates_itself")
        yield [book], kind is not None


def _request(desk: Desk, files: Sequence[Path]) -> "Request":
    """For all the areas, those within a prefecture, or one."""
    from suikei.studies.inputs import Request

    area = area_or_all(desk, areas_in(desk, files))
    if area and places.level(area) == "prefecture":
        return Request(files, within=area.code)
    return Request(files, areas=[area.code] if area else [])


def _project(desk: Desk) -> None:
    from suikei.methods.registry import methods
    from suikei.studies.data.read import write_tidy
    from suikei.studies.project import project

    with _source(desk) as (files, is_vision):
        if is_vision:
            name = f"{files[0].stem}_{t('ribbon.projection_name')}.csv"
            desk.save(name, partial(write_tidy, files))
            return
        request, offered = _request(desk, files), list(methods().values())
        method = desk.choose(t("ribbon.ask_method"), offered, lambda m: f"{t(m.title)} ({m.name})")
        base = desk.choose(t("ribbon.ask_base"), years_in(files))
        last = desk.ask(t("ribbon.ask_last"), whole(base + 1, base + 200), base + 30)
        held = desk.confirm(t("ribbon.ask_control"))
        control = desk.files(t("ribbon.pick_control")) if held else []
        request = replace(request, base=base, last=last, control=control)
        study = partial(project, request, method.name)
        desk.save(_file_name(desk, t("ribbon.projection_name")), study)


def _backtest(desk: Desk) -> None:
    from suikei.studies.backtest import backtest
    from suikei.studies.data.read import write_tidy
    from suikei.studies.inputs import Request
    from suikei.studies.vision import open_vision

    with _source(desk) as (files, is_vision):
        outside, made_in = [], None
        if is_vision:
            book, files = files[0], desk.data()
            with desk.working(t("ribbon.reading")):
                made, _ = open_vision(book)
                request, made_in = Request(files, areas=[made.area.code]), made.base.year
                # Its own scenario can be scored only once a later year has been counted.
                if made_in < max(years_in(files), default=0):
                    outside = [book.with_suffix(".csv")]
                    write_tidy([book], outside[0])
        else:
            request = _request(desk, files)
        years = years_in(files)
        bases = [made_in] if outside and made_in else years[1:]
        base = desk.choose(t("ribbon.ask_past_base"), bases)
        target = desk.choose(t("ribbon.ask_target"), [year for year in years if year > base])
        output = desk.output(_file_name(desk, t("ribbon.backtest_name")))
        with desk.working():
            notes = backtest(
                replace(request, base=base, last=target), [], outside, output, force=True
            )
    unscored = [t("ribbon.own_not_scored", year=made_in)] if is_vision and not outside else []
    desk.finish([*unscored, *notes], output)


def _file_name(desk: Desk, name: str) -> str:
    suffix = desk.choose(t("ribbon.ask_form"), ["xlsx", "csv"], lambda s: t(f"ribbon.as_{s}"))
    return f"{name}.{suffix}"


BUTTONS = (
    Button(
        "project", "ribbon.project_button", _project, "project", Group.ANALYSE, "CalculateNow", 10
    ),
    Button("backtest", "ribbon.backtest_button", _backtest, "backtest", Group.ANALYSE, "Undo", 20),
)
