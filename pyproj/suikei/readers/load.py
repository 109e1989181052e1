"""The way in: paths to a data set."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from suikei.gc_pause import gc_paused
from suikei.messages import t
from suikei.model.dataset import Dataset
from suikei.model.errors import InputError, Place, listing
from suikei.model.records import AreaChange
from suikei.model.succession import renumbered_areas
from suikei.readers import cache
from suikei.readers.ahead import parsing_ahead
from suikei.readers.comparison import far_apart
from suikei.readers.diagnosis import TableError
from suikei.readers.facts.figures import Facts, Figures
from suikei.readers.grids.documents import Document, documents
from suikei.readers.merging import merged
from suikei.readers.own_files import own_workbook
from suikei.readers.recognition import (
    Reading,
    interpret,
    is_half,
    nationality_of,
    recognise,
    together,
)
from suikei.readers.review.finding import tables_and_recipes
from suikei.readers.subjects.ipss_rates import assumptions
from suikei.readers.summary import describe, report
from suikei.readers.tables.overrides import Overrides
from suikei.readers.words.area_keys import AreaKey

Told = Callable[[Document], object]

# A folder may hold files that are no concern of ours. A fault in any other stops the reading,
# since the rest would pass for the whole.
_OF_NO_USE = (
    "read.no_table", "read.other_subject", "read.other_people", "read.some_ages",
    "read.wrong_type", "read.own_workbook", "read.no_year", "read.unknown_headings",
    "read.lacks_sex", "read.lacks_age", "read.lacks_both", "read.age_bands", "read.coarse_ages",
    "read.one_direction", "read.only_foreign",
)  # fmt: skip
# These are a kind of table that we cannot read as often as they are damage.
_UNCLEAR = (
    "read.ambiguous", "read.same_labels", "read.same_columns", "read.same_sheets", "read.no_label",
)  # fmt: skip


def read_data(
    paths: Iterable[Path],
    *,
    year: int | None = None,
    overrides: Overrides | None = None,
    progress: Callable[[Sequence[Document]], Iterable[Document]] = iter,
) -> Dataset:
    """Everything in these files, folders and archives. `year` dates the files that have none."""
    overrides = overrides or Overrides(year)
    tables, recipes = tables_and_recipes(list(documents(paths)))
    overrides = replace(overrides, recipes=tuple(recipes))
    with parsing_ahead(tables, overrides, read_document) as missed:
        return read_documents(progress(tables), overrides, missed)


def read_documents(tables: Iterable[Document], overrides: Overrides, missed: Told = id) -> Dataset:
    readings: dict[str, Reading] = {}
    passed_over: list[InputError] = []
    named = False
    for document in tables:
        with _passing_over(passed_over, unless=document.named):
            readings[str(document.path)] = reading = read_document(document, overrides, missed)
            named |= document.named and reading.part is not None
    _refuse_missing_parts(readings.values(), passed_over)
    for names in list(_parts_by_date(readings)):
        parts = [readings.pop(name) for name in names]
        with _passing_over(passed_over, unless=named):
            notes = list(dict.fromkeys(note for part in parts for note in part.remarks))
            whole = interpret(_as_one([p.part for p in parts if p.part]), notes)
            guesses = dict.fromkeys(guess for part in parts for guess in part.guesses)
            readings[listing(names)] = replace(whole, guesses=tuple(guesses))
    if passed_over and not readings:
        raise passed_over[0]
    data = _combined(readings)
    skipped = [t("report.skipped", file=e.place, cause=e.cause) for e in passed_over]
    return replace(data, notes=(*data.notes, *skipped))


def _refuse_missing_parts(readings: Iterable[Reading], passed_over: Sequence[InputError]) -> None:
    """A faulty file with the headings of a population that was read is another ward or year."""
    headings = {each.headings for each in readings if each.data.observed or each.data.totals}
    for error in passed_over:
        own = error.headings if isinstance(error, TableError) else ()
        if own and own in headings and error.key not in _OF_NO_USE:
            raise error


@contextmanager
def _passing_over(errors: list[InputError], *, unless: bool) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        unrelated = isinstance(error, TableError) and not error.of_our_subjects
        if unless or not (unrelated or error.key in (*_OF_NO_USE, *_UNCLEAR)):
            raise
        errors.append(error)


def read_document(document: Document, overrides: Overrides, missed: Told = id) -> Reading:
    """`missed` is told of a document that is large enough for the cache, and not in it."""
    content = document.read()

    def parse() -> Reading:
        if len(content) >= cache.SMALLEST_FILE:
            missed(document)
        return recognise(content, document.path, overrides)

    try:
        with gc_paused():
            return cache.cached(content, (str(document.path), overrides), parse)
    except InputError as error:
        # One that merely lies in the data folder is an earlier result, not an input.
        if error.key == "read.own_workbook" and document.named:
            return Reading(own_workbook(Path(document.path)))
        raise


@gc_paused()
def _combined(readings: dict[str, Reading]) -> Dataset:
    readings = {name: _with_future_marked(reading) for name, reading in readings.items()}
    data = together([reading.data for reading in readings.values()])
    notes = far_apart(data)
    observed = merged(data.observed, notes)
    if renumbered := renumbered_areas(observed, data.changes):
        pairs = listing((f"{old} → {new}" for old, new in renumbered), most=8)
        notes.append(t("report.matched_by_name", count=len(renumbered), areas=pairs))
    by_name = (AreaChange(old.code, new.code, by_name=True) for old, new in renumbered)
    rates = assumptions([table for each in readings.values() for table in each.rates], notes)
    lines = report(readings)
    lines += [
        t("report.files_joined", count=len(record.source.files), what=describe([record]))
        for record in observed
        if len(record.source.files) > 1
    ]
    return replace(
        data,
        observed=observed,
        changes=(*data.changes, *by_name),
        foreign=merged(data.foreign, []),
        assumptions=(*data.assumptions, *rates),
        notes=(*lines, *notes),
    )


def _with_future_marked(reading: Reading) -> Reading:
    """An earlier result, such as a projection's tidy table, looks just like a series of counts."""
    years = [record.year for record in reading.data.observed]
    if max(years, default=0) <= datetime.date.today().year:
        return reading
    marked = (replace(r, source=replace(r.source, foresees=True)) for r in reading.data.observed)
    note = t("report.foresees", first=min(years), last=max(years))
    data = replace(reading.data, observed=tuple(marked))
    return replace(reading, data=data, notes=(*reading.notes, note))


def _parts_by_date(readings: dict[str, Reading]) -> Iterable[list[str]]:
    """Files for men and for women, or for Japanese and foreign residents, are read as one."""
    by_date: dict[int, dict[str, Facts]] = defaultdict(dict)
    for name, reading in readings.items():
        if reading.part is not None:
            by_date[int(reading.part.figures.date.max())][name] = reading.part
    for parts in by_date.values():
        if names := [name for name, part in parts.items() if _has_a_rest(part, parts.values())]:
            yield names


def _has_a_rest(part: Facts, others: Iterable[Facts]) -> bool:
    """One nationality stands alone, unless the other is given for much the same areas."""
    own = set(part.keys)
    return is_half(part) or any(
        nationality_of(other) not in (None, nationality_of(part))
        and 3 * len(own.intersection(other.keys)) >= max(len(own), len(other.keys))
        for other in others
    )


def _as_one(parts: Sequence[Facts]) -> Facts:
    keys: dict[AreaKey, int] = {}
    sheets: list[Place] = []
    figures = []
    for part in parts:
        numbers = np.array([keys.setdefault(key, len(keys)) for key in part.keys], np.int32)
        own = part.figures
        figures.append(replace(own, area=numbers[own.area], sheet=own.sheet + len(sheets)))
        sheets += part.sheets
    return replace(
        parts[0],
        figures=Figures.joined(figures),
        keys=list(keys),
        sheets=sheets,
        doubted=any(part.doubted for part in parts),
        words={place: text for part in parts for place, text in part.words.items()},
    )
