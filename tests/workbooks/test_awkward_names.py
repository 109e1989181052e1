"""Whatever areas are called, every kind of workbook shows the names and gives the same figures."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from suikei.evaluation.comparison import Comparison
from suikei.methods.multiregional.comparison import compare_models
from suikei.methods.registry import Inputs, find_method
from suikei.model.areas import Area
from suikei.model.town_plans import Development, TownPlans
from suikei.studies import annual, share
from suikei.studies.examples import fictitious_prefecture
from suikei.studies.examples import regions as regions_example
from suikei.studies.examples import trend as trend_example
from suikei.studies.examples.cohorts import annual_inputs
from suikei.studies.towns.report import Case, town_report
from suikei.studies.vision import sample_vision
from suikei.workbooks.backtest import backtest_book
from suikei.workbooks.districts import districts_book, maps_book
from suikei.workbooks.projection import projection_book
from suikei.workbooks.regions import regions_book
from suikei.workbooks.share import share_book
from suikei.workbooks.trend import trend_book
from suikei.workbooks.vision import vision_book
from support.books import calculate, save
from support.office import recalculated
from support.workbook_rules import breaches

# As a pattern, the first would match the second as well.
AWKWARD = ["a*b?", "a'b!", "=1+1", "@x", "𠮷" + "漢" * 39]
PLAIN = ["甲地", "乙地", "丙地", "丁地", "戊地"]


def areas(names):
    return tuple(Area(name, name) for name in names)


def one(names):
    """For the kinds that have one area: a name with everything in it."""
    return "=1+1 " + "&".join(names)


def renamed(holder, names):
    return replace(holder, areas=areas(names))


def towns(names):
    censuses = fictitious_prefecture.censuses()
    return renamed(censuses.select(censuses.areas[: len(names)]), names)


def projected(names):
    inputs = Inputs.between(towns(names), 2020, 2025)
    return find_method("change-ratio").run(inputs).projection


def report(names):
    inputs, rows = Inputs.between(towns(names), 2020, 2025), range(len(names))
    developments = (Development(0, 2023, 100, "family"), Development(2, 2023, 50, "family"))
    plans = TownPlans(developments=developments, districts={row: names[row % 3] for row in rows})
    return town_report(
        Case(one(names), inputs, find_method("bayes"), names, rows, plans, "headship")
    )


def vision(names):
    sample = sample_vision("柏市")
    return vision_book(replace(sample, base=renamed(sample.base, [one(names)])))


def share_of_one(names):
    history = towns([one(names), names[1]])
    control = history.combined(Area(names[2], names[2]))
    inputs = Inputs.between(history, 1995, 2005, control=control, wanted=history.areas[:1])
    return share_book(*share.start_of(inputs), ["-"])


def annual_of_one(names):
    history = renamed(annual_inputs().history, [one(names)])
    return annual.book_of(Inputs.between(history, 2021, 2022), [], ["-"])[0]


def backtest(names):
    history, guess = towns(names), projected(names).at(2025)
    methods = {names[0]: guess, names[1]: replace(guess, counts=1.1 * guess.counts)}
    return backtest_book(Comparison.of(history.at(2020), history.at(2025), methods), [], ["-"])


def regions(names):
    given = regions_example.example_inputs()
    history, flows, od = (renamed(part, names) for part in (given.history, given.flows, given.od))
    inputs = Inputs.between(history, 2020, 2025, flows=flows, od=od)
    return regions_book(compare_models(inputs), ["-"])


def trend(names):
    case = trend_example.example_case()
    neighbours = dict(zip(names, case.neighbours.values(), strict=False))
    return trend_book(replace(case, name=one(names), parent_name=names[2], neighbours=neighbours))


def maps(names):
    square = np.array([[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]]) / 100 + (150, 35)
    return maps_book(report(names).summary, {0: [[square]]}, ["-"])


KINDS = {
    "vision": vision,
    "share": share_of_one,
    "annual": annual_of_one,
    "backtest": backtest,
    "projection": lambda names: projection_book(projected(names), {}, "-", [], ["-"]),
    "districts": lambda names: districts_book(replace(report(names), sources=("-",))),
    "maps": maps,
    "regions": regions,
    "trend": trend,
}


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    stored = [save(build(AWKWARD), folder / f"{kind}.xlsx") for kind, build in KINDS.items()]
    return dict(zip(KINDS, zip(stored, recalculated(*stored), strict=True), strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_names_stay_text_and_change_no_figure(kind, paths):
    stored, fresh = paths[kind]
    assert breaches(stored) == []
    book, expected = openpyxl.load_workbook(fresh, data_only=True), calculate(KINDS[kind](PLAIN))
    assert book.sheetnames == list(expected)
    found, wanted = [], []
    for sheet, cells in expected.items():
        for (row, column), value in cells.items():
            shown = book[sheet].cell(row + 1, column + 1).value
            if isinstance(value, str):
                assert (shown or "") == _with_awkward_names(value), (sheet, row, column)
            else:
                found.append(shown)
                wanted.append(value)
    np.testing.assert_allclose(np.array(found, float), np.array(wanted, float), 1e-9, 1e-6)
    assert any(PLAIN[0] in str(value) for cells in expected.values() for value in cells.values())


def _with_awkward_names(text):
    for plain, awkward in zip(PLAIN, AWKWARD, strict=True):
        text = text.replace(plain, awkward)
    return text
