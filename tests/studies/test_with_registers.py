"""Commands on the real censuses with the national register."""

import csv
import datetime

import pytest

from suikei.evaluation.comparison import Comparison
from suikei.methods.registry import find_method
from suikei.studies.inputs import Request, prepare
from support.books import Named
from support.needs import shared

CENSUS = "data/census/municipalities_1980_2020.csv"


def japanese(*names):
    return [shared(f"data/register/japanese/{name}nen.xls") for name in names]


def totals_in(path):
    found = {}
    with path.open(encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            found[int(row["year"])] = found.get(int(row["year"]), 0) + float(row["population"])
    return found


def test_the_register_cuts_the_error_and_later_counts_change_nothing():
    files = [shared(CENSUS), *japanese("1508ns", "1608na", "1708na", "1808ns")]

    def backtest(files, as_of):
        found = prepare(Request(files, 2015, 2020, as_of=as_of), [find_method()], read_until=2020)
        projected = find_method().run(found.inputs).projection.at(2020)
        actual = found.history.series.at(2020)
        actual = actual.select([area for area in actual.areas if area.prefecture != "福島県"])
        return Comparison.of(found.inputs.base, actual, {"auto": projected}).total("auto").mape

    day = datetime.date(2018, 1, 1)
    assert backtest(files, day) < 0.8 * backtest(files[:1], None)
    assert backtest([*files, *japanese("2008ns")], day) == backtest(files, day)


def test_a_lone_register_can_be_the_base_and_keeps_its_own_students(suikei, tmp_path):
    files, out = (
        [shared(CENSUS), shared("data/register/national/age_2025.xlsx")],
        tmp_path / "a.csv",
    )
    result = suikei("project", *files, "--footing", "register", "--area", "勝浦市", "-o", out)
    assert result.status == 0, result.err
    totals = totals_in(out)
    assert totals[2025] == pytest.approx(15_213)
    # The census's students, who are not on its register, must not seem to arrive.
    assert 0.85 < totals[2030] / totals[2025] < 0.92


def test_a_vision_says_what_the_register_changed(suikei, tmp_path):
    data = [shared(CENSUS), *(shared(f"data/register/national/age_{y}.xlsx") for y in (2023, 2025))]
    arguments = ["workbook", "vision", "珠洲市", *(f"--data={path}" for path in data)]
    newest = suikei(*arguments, "-o", tmp_path / "newest.xlsx")
    assert "2023年から2025年1月までの2時点" in newest.out
    assert (
        "時点の人口から" not in suikei(*arguments, "--base", 2020, "-o", tmp_path / "then.xlsx").out
    )
    # The earthquake of January 2024 came after the census.
    after, before = (
        Named(tmp_path / f"{name}.xlsx")["total_auto"][1] for name in ("newest", "then")
    )
    assert after < 0.93 * before


def test_districts_are_made_from_counts_on_uneven_dates(suikei, tmp_path):
    names = ("20190403", "20210430", "20230331")
    data = (f"--data={shared(f'data/register/aridagawa/{name}.csv')}" for name in names)
    result = suikei("workbook", "districts", *data, "--to", 2033, "-o", tmp_path / "towns.xlsx")
    assert result.status == 0, result.err
    assert "2018年の基準日の人口" in result.out


def care_book(suikei, folder, *files):
    data = (f"--data={shared(name)}" for name in files)
    result = suikei(
        "workbook",
        "needs",
        "鳥取市",
        *data,
        "--footing",
        "register",
        "--plan",
        2027,
        "-o",
        folder / "a.xlsx",
    )
    assert result.status == 0, result.err
    book = Named(folder / "a.xlsx")
    women = book.numbers("population").reshape(2, -1, len(book["years"]))[1]
    return book, dict(zip(book["years"], women[-6:].T, strict=True))


def test_care_on_the_register_shows_its_counts_and_ages_them_as_the_census_did(suikei, tmp_path):
    _, from_65 = care_book(suikei, tmp_path, CENSUS, "data/register/national")
    assert min(from_65) == 2023
    # Women of 70-74 and 75-79 went from 5,561 and 5,240 in 2015 to 5,268 and 4,791 in 2020.
    assert from_65[2030][2:4] / from_65[2025][1:3] == pytest.approx([0.947, 0.914], abs=0.02)


def test_two_years_of_the_register_alone_are_a_caution_on_the_sheet(suikei, tmp_path):
    book, _ = care_book(suikei, tmp_path, "data/register/national")
    assert any("2.0年分しかない" in str(text) for text in book["caution_texts"])
