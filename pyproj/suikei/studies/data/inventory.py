"""What a folder holds, and where to get what it lacks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from suikei.messages import is_warning, t
from suikei.model.errors import InputError
from suikei.readers.grids.documents import Document, documents
from suikei.readers.load import read_document
from suikei.readers.recognition import Reading
from suikei.readers.review.finding import tables_and_recipes
from suikei.readers.subjects.proof import is_unverified
from suikei.readers.summary import holdings
from suikei.readers.tables.overrides import Overrides, Recipe
from suikei.studies.data.addresses import Address, addresses
from suikei.studies.data.coverage import lacking


def inventory(
    paths: Sequence[Path], progress: Callable[[Sequence[Document]], Iterable[Document]] = iter
) -> list[str]:
    """A file that cannot be read is listed with the reason, and stops nothing."""
    lines: list[str] = []
    readings: list[Reading] = []
    tables, recipes = _documents(paths, lines), list[Recipe]()
    try:
        tables, recipes = tables_and_recipes(tables)
    except InputError as error:
        lines += [t("data.unusable", place=error.place, cause=error.cause), f"  {error.remedy}"]
    lines += [t("review.listed", name=recipe.name, source=recipe.source) for recipe in recipes]
    for document in progress(tables):
        try:
            readings.append(read_document(document, Overrides(recipes=tuple(recipes))))
        except InputError as error:
            lines.append(t("data.unusable", place=error.place or document.path, cause=error.cause))
            lines.append(f"  {error.remedy}")
        else:
            lines += [f"{document.path}: {line}" for line in holdings(readings[-1])]
            lines += [f"  {n}" for n in readings[-1].notes if is_warning(n) or is_unverified(n)]
    missing = list(_hints(lacking(addresses(), readings)))
    return [*lines, "", t("data.missing" if missing else "data.complete"), *missing]


def _documents(paths: Sequence[Path], lines: list[str]) -> list[Document]:
    found: list[Document] = []
    for path in paths:
        try:
            found += documents([path])
        except InputError as error:
            if error.key != "read.empty_folder":
                raise
            lines.append(f"{path}: {error.cause}")
    return found


def _hints(missing: Sequence[Address]) -> Iterator[str]:
    if files := [address for address in missing if address.file]:
        yield t("data.get_files")
    yield from (f"  {address.title}: {address.file}" for address in files)
    for page in (address for address in missing if not address.file):
        yield t("data.get_page", title=page.title, adds=page.adds, url=page.url)
