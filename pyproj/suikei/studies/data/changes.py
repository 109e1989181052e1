"""The table in which staff say what became of areas that changed."""

from collections.abc import Sequence
from itertools import compress
from pathlib import Path

from suikei.files import write_atomically
from suikei.messages import t
from suikei.readers.load import read_data
from suikei.studies.account import account
from suikei.studies.destination import check_form
from suikei.writers.tidy import csv_parts


def write_changes(paths: Sequence[Path], output: Path, *, force: bool = False) -> list[str]:
    """A table to fill in: the areas that vanished, and below them those that appeared."""
    check_form(output, paths, force=force)
    data = read_data(paths)
    history = data.history()
    appeared = list(compress(history.series.areas, history.known.sum(axis=0) < len(history.known)))
    rows = [[area.code, "", "", area.name] for area in history.unmatched]
    rows += [["", area.code, "", area.name] for area in appeared]
    write_atomically(output, csv_parts(t("data.changes_header").split(","), rows))
    return account(
        [t("data.changes", old=len(history.unmatched), new=len(appeared))], [], data.notes
    )
