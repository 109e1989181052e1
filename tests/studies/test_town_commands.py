"""The town commands and buttons, from files to files."""

import csv
import json
from collections import Counter

import numpy as np
import pytest

from suikei.messages import t
from suikei.methods.towns import households
from suikei.methods.vision.scenarios import scenarios
from suikei.model.areas import Area
from suikei.model.population import PopulationSeries
from suikei.model.town_plans import by_town
from suikei.readers.load import read_data
from suikei.saved.book import SavedBook
from suikei.saved.cells import position_of, set_value
from suikei.saved.vision_book import open_vision
from suikei.studies.examples.fictitious_towns import fictitious_case
from suikei.studies.services.coverage import Coverage
from suikei.studies.towns.case import TownRequest, load_case
from suikei.workbooks.editing.calculation import recalculate
from suikei.writers.geojson import geojson_bytes
from support.books import Named, edited
from support.cohorts import tidy_csv
from support.dialogs import pressed
from support.needs import ROOT, shared
from support.office import recalculated

PLANS = "町丁目,地区,入居年,戸数\n本町一丁目,中央,2024,100\n本町二丁目,中央,2099,5\n"
CENSUSES = {
    "大阪府": ("003_27.csv", "tblT001082C27.csv"),
    "宮城県": ("003_04.csv", "tblT001082C04.txt"),
}


def census(prefecture):
    return [
        part for name in CENSUSES[prefecture] for part in ("--data", shared(f"data/towns/{name}"))
    ]


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def by_year(path, column="total"):
    sums = Counter()
    for row in rows_of(path):
        assert float(row[column]) >= 0
        sums[int(row["year"])] += float(row[column])
    return sums


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, case = tmp_path_factory.mktemp("架空市"), fictitious_case()
    contents = {
        "towns.csv": tidy_csv(case.inputs.history),
        "city.csv": tidy_csv(case.inputs.control),
        "towns.geojson": geojson_bytes(case.outlines, [{"name": name} for name in case.labels]),
        "plans.csv": PLANS.encode(),
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture(scope="module")
def vision(files):
    """柏市's vision with higher fertility, three invented towns that make it up, and its result."""
    template = ROOT / "workbook_templates" / "vision_sample.xlsx"
    (book,) = recalculated(edited(template, files / "vision.xlsx", {"tfr_own_typed": 2.5}))
    expected = scenarios(*open_vision(book))["own"].population
    counts = expected.counts[[0, 0]] * np.array([0.2, 0.3, 0.5])[:, None, None]
    areas = tuple(Area(f"12217990{n}", f"架空{n}丁目", "12217") for n in (1, 2, 3))
    towns = files / "kashiwa.csv"
    towns.write_bytes(tidy_csv(PopulationSeries(areas, expected.ages, counts, (2015, 2020))))
    return book, towns, expected


@pytest.mark.parametrize(("prefecture", "people"), [("大阪府", 8_837_685), ("宮城県", 2_301_996)])
def test_a_prefecture_runs_to_2050_with_everyone(suikei, tmp_path, prefecture, people):
    out = tmp_path / "towns.csv"
    assert (
        suikei("towns", "project", *census(prefecture), "--method", "mixture", "-o", out).status
        == 0
    )
    totals = by_year(out)
    assert totals[2020] == pytest.approx(people, abs=0.5)
    assert 0.6 * people < totals[2050] < people


def test_the_household_regression_fits_sumida():
    request = TownRequest(
        [shared("data/towns/003_13.csv")],
        within="墨田区",
        boundaries=[shared("data/boundaries/towns_2015_13.geojson")],
    )
    case, _ = load_case(request)
    base = case.inputs.base.select([case.inputs.base.areas[row] for row in case.rows])
    counted = by_town(case.plans.select(case.rows).households, len(case.rows))
    assert (len(counted), counted.sum()) == (104, 130_862)
    assert households.regression(base, counted).r_squared == pytest.approx(0.992, abs=0.001)


def test_a_city_is_mapped_and_scaled_to_ipss(suikei, tmp_path):
    out, shapes = tmp_path / "吹田.geojson", shared("data/boundaries/r2ka27205.shp")
    control = ["--control", shared("data/ipss/regional_2018_results.csv")]
    options = ["--method", "allocation", "--boundaries", shapes, *control, "-o", out]
    assert suikei("towns", "project", "吹田市", *census("大阪府"), *options).status == 0
    features = json.loads(out.read_bytes())["features"]
    assert all(feature["geometry"] for feature in features)
    towns = [feature["properties"] for feature in features]
    assert sum(town["total_2020"] for town in towns) == pytest.approx(385_567, abs=0.1)
    assert sum(town["households_2020"] for town in towns) == pytest.approx(180_099, abs=1)
    assert any(town["backtest_error"] for town in towns)


@pytest.mark.parametrize("method", ["auto", "inoue", "allocation"])
def test_a_development_adds_people_within_the_citys_total(suikei, files, tmp_path, method):
    def run(name, *more):
        given = ["--data", files / "towns.csv", "--control", files / "city.csv", "--method", method]
        result = suikei("towns", "project", *given, *more, "-o", tmp_path / name)
        people = {(r["name"], r["year"]): float(r["total"]) for r in rows_of(tmp_path / name)}
        return result.out, people["本町一丁目", "2025"]

    _, before = run("plain.csv")
    said, after = run("planned.csv", "--table", files / "plans.csv")
    # Scaling to the city takes a little away, or adds a little.
    assert after - before == pytest.approx(300, rel=0.15)
    assert "住宅開発1件は使いませんでした" in said
    assert by_year(tmp_path / "planned.csv") == pytest.approx(
        by_year(files / "city.csv", "population")
    )


def test_headship_rates_rise_unless_they_are_held(suikei, files, tmp_path):
    def run(name, *more):
        given = ["--data", files / "towns.csv", "--method", "average", "--households", "headship"]
        assert suikei("towns", "project", *given, *more, "-o", tmp_path / name).status == 0
        return by_year(tmp_path / name, "households")

    rising, held = run("rising.csv"), run("held.csv", "--headship-change", 0)
    assert [rising[y] / held[y] for y in (2020, 2025)] == pytest.approx([1, 1.03], abs=0.001)


def test_districts_ages_and_flagged_rates_as_csv(suikei, files, tmp_path):
    given = ["--data", files / "towns.csv", "--table", files / "plans.csv", "--method", "mixture"]
    for rows in ("towns", "districts", "ages", "flagged"):
        suikei("towns", "project", *given, "--rows", rows, "-o", tmp_path / f"{rows}.csv")
    central = [row for row in rows_of(tmp_path / "towns.csv") if row["district"] == "中央"]
    assert by_year(tmp_path / "districts.csv").total() == pytest.approx(
        sum(float(row["total"]) for row in central)
    )
    assert by_year(tmp_path / "ages.csv", "population") == pytest.approx(
        by_year(tmp_path / "towns.csv")
    )
    flagged = Counter(row["name"] for row in rows_of(tmp_path / "flagged.csv"))
    assert [name for name in flagged if flagged[name] > 1] == ["学園町二丁目", "駅前町二丁目"]


def test_the_buttons_make_a_table_and_a_workbook_whose_edits_reach_the_maps(
    suikei, files, tmp_path
):
    data, shapes = [files / "towns.csv"], files / "towns.geojson"
    table, book = tmp_path / "表.csv", tmp_path / "町丁目別.xlsx"
    pressed("town_table", tmp_path, data, table)
    assert suikei("towns", "table", "--data", *data, "-o", table).status == 2
    table.write_bytes(table.read_bytes().replace("一丁目,,,".encode(), "一丁目,北,,".encode()))
    script = pressed(
        "districts", tmp_path, data, "混合", False, True, [table], True, [shapes], False, book
    )
    assert script.opened == [book]
    assert Named(book)["districts"][0] == "北"
    assert not any(str(files) in text for text in Named(book).texts())

    (fresh,) = recalculated(edited(book, tmp_path / "edited.xlsx", {"overrides": 0}))
    for name in ("map.geojson", "map.xlsx"):
        assert (
            suikei("towns", "map", fresh, "--boundaries", shapes, "-o", tmp_path / name).status == 0
        )
    first = json.loads((tmp_path / "map.geojson").read_bytes())["features"][0]
    assert first["geometry"] == json.loads(shapes.read_bytes())["features"][0]["geometry"]
    assert (first["properties"]["change"], Named(tmp_path / "map.xlsx")["town_totals"][0][1]) == (
        -1,
        0,
    )


@pytest.mark.parametrize(
    ("more", "said"),
    [
        (["-o", "a.geojson"], "--boundaries"),
        (["--rows", "districts", "-o", "a.csv"], "--table"),
        (["--rows", "flagged", "--method", "bayes", "-o", "a.csv"], "mixture"),
        (["--method", "change-ratio", "--table", "plans.csv", "-o", "a.csv"], "allocation"),
        (["--households", "regression", "-o", "a.csv"], "世帯数"),
        (["--households", "headship", "--headship-change", "nan", "-o", "a.csv"], "5%まで"),
        (["--base", "2010", "-o", "a.csv"], "2005"),
        (["-o", "towns.csv"], "towns.csv"),
    ],
)
def test_what_cannot_be_done_is_explained(suikei, files, monkeypatch, more, said):
    monkeypatch.chdir(files)
    result = suikei("towns", "project", "--data", "towns.csv", *more)
    assert (result.status, said in result.err, list(files.glob("a.*"))) == (2, True, [])


@pytest.mark.parametrize("method", ["mixture", "allocation", "change-ratio"])
def test_any_method_follows_an_edited_scenario_by_sex_and_age(suikei, vision, tmp_path, method):
    book, towns, expected = vision
    given = ["--method", method, "--control", book, "--scenario", "own", "-o", tmp_path / "a.csv"]
    assert suikei("towns", "project", "--data", towns, "--rows", "ages", *given).status == 0
    found = read_data([tmp_path / "a.csv"]).history(until=2100).series
    assert found.counts.sum(axis=1) == pytest.approx(expected.regrouped(found.ages).counts[:7, 0])


def test_the_button_asks_for_the_scenario(vision, tmp_path):
    book, towns, _ = vision
    out = tmp_path / "a.xlsx"
    pressed("districts", tmp_path, [towns], "混合", True, [book], False, False, "パターン1", out)
    assert Named(out).numbers("total") == pytest.approx(Named(book).numbers("total_pattern1")[:7])


@pytest.mark.parametrize("method", ["auto", "mixture"])
def test_the_notes_of_one_city_name_no_town_of_another(suikei, tmp_path, method):
    arguments = ["吹田市", *census("大阪府"), "--method", method, "-o", tmp_path / "out.csv"]
    notes = suikei("towns", "project", *arguments).out.partition("読んだファイル")[0]
    assert "江坂町" in notes
    assert not any(town in notes for town in ("緑地公園", "鷺洲", "竹島", "土生町"))


@pytest.mark.parametrize(("workbook", "column"), [("schools", "primary"), ("needs", "care")])
def test_the_blank_table_has_the_columns_that_its_workbook_reads(
    suikei, files, tmp_path, workbook, column
):
    towns, table = files / "towns.csv", tmp_path / "表.csv"
    assert suikei("towns", "table", "--data", towns, "--for", workbook, "-o", table).status == 0
    table.write_bytes(table.read_bytes().replace("一丁目,".encode(), "一丁目,北".encode()))
    data = read_data([towns])
    found = Coverage.of(data, data.history(), None, [table], [(column,)])
    assert list(found.zones.names(0)) == ["北"]


def test_a_new_estate_is_said_to_have_no_range_and_a_low_sum_is_cautioned(suikei, tmp_path):
    path = tmp_path / "箕面.xlsx"
    done = suikei("workbook", "districts", "箕面市", *census("大阪府"), "-o", path)
    assert "全体を1つの地域として推計した" in done.out

    book = SavedBook(path)
    ((picked,),) = book.cells("picked_town")
    sheet = book.document.sheets[picked.sheet]

    def is_void():
        return t("districts.ranges_void") in (sheet.value((row, 0)) for row in range(12))

    assert not is_void()
    set_value(sheet.cell(position_of(picked.address)), "森町北二丁目")
    recalculate(book.document)
    assert is_void()
