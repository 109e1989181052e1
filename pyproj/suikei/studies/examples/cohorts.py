"""The ready-made annual, share, backtest and projection workbooks, all of 架空県."""

from suikei.evaluation.comparison import Comparison
from suikei.messages import t
from suikei.methods.registry import Inputs, find_method
from suikei.methods.share import THROUGH
from suikei.methods.share.gaps import Target
from suikei.studies import annual, project, share
from suikei.studies.examples.fictitious_prefecture import PREFECTURE, censuses, every_year
from suikei.workbooks.backtest import backtest_book
from suikei.workbooks.layout.book import Book
from suikei.workbooks.share import share_book

COMPARED = ("change-ratio", "share", "build-up")


def annual_inputs() -> Inputs:
    everyone = every_year().in_years(range(2020, 2026))
    return Inputs.between(everyone.select(everyone.areas[:1]), 2025, 2035)


def share_inputs() -> Inputs:
    counts, settings = censuses(), {THROUGH.name: Target(2025, 211_000)}
    control = counts.combined(PREFECTURE)
    return Inputs.between(
        counts, 2020, 2040, control=control, wanted=counts.areas[:1], settings=settings
    )


def comparison() -> Comparison:
    counts = censuses()
    inputs = Inputs.between(counts, 2010, 2020)
    runs = {name: find_method(name).run(inputs).projection.at(2020) for name in COMPARED}
    return Comparison.of(inputs.base, counts.at(2020), runs)


def _backtest() -> Book:
    titles = [project.method_title(find_method(name)) for name in COMPARED]
    return backtest_book(comparison(), titles, _sources())


def _projection() -> Book:
    counts, method = censuses(), find_method("change-ratio")
    result = method.run(Inputs.between(counts.select(counts.areas[:6]), 2020, 2050))
    return project.book_of(method, result, result.notes, _sources())


def _sources() -> list[str]:
    return [t("tables.fictitious")]


TEMPLATES = {
    "annual_fictitious.xlsx": lambda: annual.book_of(annual_inputs(), [], _sources())[0],
    "backtest_fictitious.xlsx": _backtest,
    "projection_fictitious.xlsx": _projection,
    "share_fictitious.xlsx": lambda: share_book(*share.start_of(share_inputs()), _sources()),
}
