"""Importing files."""

from functools import partial

from suikei.excel.button import Button, Group
from suikei.excel.desk import Desk
from suikei.messages import t


def _import(desk: Desk) -> None:
    from suikei.studies.data.inventory import inventory
    from suikei.studies.data.read import write_tidy

    paths, known = desk.files(t("ribbon.pick_data")), desk.imported()
    if set(known) - set(paths) and desk.confirm(t("ribbon.add_to_imported", count=len(known))):
        paths = list(dict.fromkeys([*known, *paths]))
    with desk.working(t("ribbon.reading")):
        lines = inventory(paths, desk.counting)
    desk.remember(paths)
    desk.finish(lines)
    if desk.confirm(t("ribbon.offer_tidy")):
        desk.save(f"{t('ribbon.tidy_name')}.csv", partial(write_tidy, paths))


BUTTONS = (Button("import", "ribbon.import_button", _import, "read", Group.DATA, "FileOpen", 10),)
