"""From a municipality's name to its vision: fetch what the folder lacks, then write the book."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from suikei.files import make_folder, safe_name
from suikei.messages import as_warning, t
from suikei.model.errors import InputError, Place
from suikei.readers.grids.documents import documents
from suikei.readers.load import read_document
from suikei.readers.recognition import Reading
from suikei.readers.tables.overrides import Overrides
from suikei.studies.data.addresses import Address, addresses, own_table
from suikei.studies.data.coverage import lacking
from suikei.studies.data.download import Announce, Fetched, fetch
from suikei.studies.data.file_names import is_taken, unused_name
from suikei.studies.data.links import is_page_of_links, write_page
from suikei.studies.destination import check_destination
from suikei.studies.vision import sample_vision, write_vision

TIMEOUT = 15
Progress = Callable[[Sequence[Any]], Iterable[Any]]


@dataclass(frozen=True)
class Gathered:
    """`data` is the folder, unless it plainly has nobody by age. `page` lists what it lacks."""

    data: tuple[Path, ...]
    page: Path | None
    lines: tuple[str, ...]


def start(
    query: str,
    folder: Path,
    output: Path | None = None,
    *,
    offline: bool = False,
    timeout: float = TIMEOUT,
    force: bool = False,
    announce: Announce = str,
    progress: Progress = iter,
) -> tuple[list[str], Path]:
    """Returns the account and the workbook. Without `output`, it takes a name that is free."""
    if output is None:
        name = query.replace("＝", "=").partition("=")[0].strip()
        output = Path(safe_name(t("start.vision_name", area=name)))
        output = output if force else unused_name(output)
    check_destination(output, (".xlsx",), [folder], force=force)
    gathered = gather(
        folder,
        output.parent,
        may_connect=lambda _: not offline,
        timeout=timeout,
        announce=announce,
        progress=progress,
    )
    announce(t("start.writing"))
    return vision_of(query, gathered, output, force=force), output


def gather(
    folder: Path,
    page_folder: Path,
    *,
    may_connect: Callable[[Sequence[Address]], bool],
    timeout: float = TIMEOUT,
    announce: Announce = str,
    progress: Progress = iter,
) -> Gathered:
    """`may_connect` is asked only if there is something to fetch."""
    table = addresses()
    readings, unread = _readings(folder, progress)
    wanted, fetched = [a for a in lacking(table, readings) if a.file], Fetched()
    try:
        make_folder(folder)
    except InputError as error:
        fetched.failed = dict.fromkeys(wanted, error)
    else:
        if wanted and may_connect(wanted):
            fetched = fetch(wanted, folder, timeout=timeout, announce=announce)
    readings += fetched.saved.values()

    lines = [t("addresses.own_used", path=path)] if (path := own_table()) else []
    lines += [t("start.fetched", count=len(fetched.saved), folder=folder)] * bool(fetched.saved)
    lines += fetched.failures()
    page = None
    if missing := len(wanted) - len(fetched.saved):
        try:
            page = _page_in(page_folder, lacking(table, readings), folder)
        except InputError:
            page = _page_in(Path(tempfile.gettempdir()), lacking(table, readings), folder)
        lines.append(t("start.see_page", count=missing, page=page, folder=folder))
    else:
        lines.append(t("start.complete", folder=folder))
    has_people = any(r.data.observed or r.data.projections or r.part for r in readings)
    # A file that was carried over and cannot be read must be named, which the vision does.
    return Gathered((folder,) if has_people or unread else (), page, tuple(lines))


def vision_of(query: str, gathered: Gathered, output: Path, *, force: bool) -> list[str]:
    """From what there is. With no files, that is the sample, which has four municipalities."""
    told = "\n".join(gathered.lines)
    if not gathered.data:
        try:
            sample_vision(query)
        except InputError as error:
            raise InputError("start.no_data", area=query, gathered=told) from error
    try:
        lines = write_vision(query, output, data=gathered.data, force=force)
    except InputError as error:
        if error.key == "model.area_ambiguous":  # more files would not help
            raise
        advice = {"cause": error.cause, "remedy": error.remedy, "gathered": told}
        raise InputError("start.no_vision", error.place, **advice) from error
    lines.append("")
    if not gathered.data:
        lines.append(as_warning(t("start.made_from_sample")))
    elif gathered.page:
        lines.append(as_warning(t("start.made_from_part")))
    return [*lines, *gathered.lines]


def write_links(
    folder: Path, page: Path, *, force: bool = False, progress: Progress = iter
) -> list[str]:
    """The page of links to what the folder lacks. Nothing is fetched."""
    missing = lacking(addresses(), _readings(folder, progress)[0])
    write_page(missing, folder, page, force=force)
    return [t("start.links_written", count=sum(bool(a.file) for a in missing), folder=folder)]


def _page_in(place: Path, missing: Sequence[Address], folder: Path) -> Path:
    page = place / t("start.page_name")
    page = page if is_page_of_links(page) else unused_name(page)
    write_page(missing, folder, page, force=False)
    return page


def _readings(folder: Path, progress: Progress) -> tuple[list[Reading], int]:
    """Those of the files that can be read, and how many cannot."""
    if not is_taken(folder):
        return [], 0
    if not folder.is_dir():
        raise InputError("start.not_a_folder", Place(str(folder)))
    try:
        found = [each for each in documents([folder]) if not is_page_of_links(Path(each.path))]
    except InputError as error:
        if error.key != "read.empty_folder":
            raise
        found = []
    readings = []
    for document in progress(found):
        with suppress(InputError):
            readings.append(read_document(document, Overrides()))
    return readings, len(found) - len(readings)
