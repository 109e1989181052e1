"""The one error that users are shown."""

from collections.abc import Iterable
from dataclasses import dataclass

from suikei.messages import t


@dataclass(frozen=True)
class Place:
    """Where in the user's files something is."""

    file: str
    sheet: str | None = None
    cell: str | None = None

    def __str__(self) -> str:
        parts = [self.file]
        if self.sheet:
            parts.append(t("model.sheet", sheet=self.sheet))
        if self.cell:
            parts.append(t("model.cell", cell=self.cell))
        return ", ".join(parts)


class InputError(Exception):
    """Something the user can put right. Any other exception is a bug.

    The catalogue gives the cause under `key` and the remedy under `key` + `_remedy`.
    """

    def __init__(self, key: str, place: Place | None = None, /, **fields: object) -> None:
        self.key = key
        self.place = place
        self.cause = t(key, **fields)
        self.remedy = t(f"{key}_remedy", **fields)
        where = f"{place}: " if place else ""
        super().__init__(t("model.error", place=where, cause=self.cause, remedy=self.remedy))


def listing(items: Iterable[object], most: int = 12) -> str:
    """Items for a message, cut short with a count of the rest."""
    texts = [str(item) for item in items]
    if len(texts) > most:
        texts[most:] = [t("model.and_more", count=len(texts) - most)]
    return t("model.list_separator").join(texts)


def column_name(column: int) -> str:
    """A spreadsheet's letters for the column of this number, from 0."""
    rest, letter = divmod(column, 26)
    return (column_name(rest - 1) if rest else "") + chr(ord("A") + letter)
