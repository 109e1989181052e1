"""The functions on real figures, laid out as people have them, against the engine."""

import numpy as np
import pytest

from suikei.evaluation.metrics import Scores
from suikei.excel.function import transposed
from suikei.methods import component, vital
from suikei.methods.registry import Inputs, find_method
from suikei.model.ages import Ages
from suikei.studies.examples import fictitious_prefecture
from suikei.studies.vision import sample_vision
from support.cohorts import tidy_csv
from support.com import MISSING, call

KASHIWA = sample_vision("柏市")
BASE, RATES = KASHIWA.base.counts[0], KASHIWA.baseline
LABELS = [group.label for group in KASHIWA.ages.groups]
CENSUSES = fictitious_prefecture.censuses()


def rows(array):
    return np.asarray(array).T.tolist()


def stacked(rates):
    return rates[:, 0].reshape(len(rates), -1).T.tolist()


def test_the_component_function_gives_ipss_own_totals():
    mothers = f"{RATES.mothers.first}～{RATES.mothers.last}"
    given = [rows(BASE), stacked(RATES.survival), stacked(RATES.migration)]
    births, boys = RATES.child_woman_ratio[:, 0].tolist(), RATES.sex_ratio[:, 0].tolist()
    engine = component.project(KASHIWA.base, RATES).population
    for periods, (year, official) in enumerate(KASHIWA.official.items(), 1):
        result = np.array(call("POP_COMPONENT", *given, births, periods, boys, mothers))
        np.testing.assert_allclose(result.T, engine.at(year).counts[0], rtol=1e-12)
        assert result.sum() == pytest.approx(official, abs=5)


def table_with(header, labels, *columns):
    return [header, *([label, *values] for label, *values in zip(labels, *columns, strict=True))]


MALES, FEMALES, BOTH = BASE[0].tolist(), BASE[1].tolist(), BASE.sum(axis=0).tolist()
LAYOUTS = {
    "labels": table_with(["年齢", "男", "女"], LABELS, MALES, FEMALES),
    "blank corner, ages as numbers": table_with([None, "M", "F"], range(0, 100, 5), MALES, FEMALES),
    "women first": table_with(["", "女性", "男性"], LABELS, FEMALES, MALES),
    "units in headings": table_with(["", "女（人）", "男（人）"], LABELS, FEMALES, MALES),
    "women first, in compounds": table_with(["", "女性人口", "男性人口"], LABELS, FEMALES, MALES),
    "totals": table_with(
        ["", "総数", "男", "女"],
        ["総　数", *LABELS],
        *([sum(column), *column] for column in (BOTH, MALES, FEMALES)),
    ),
    "text": [[f"{m:,.0f}人", f"{f:,.0f}"] for m, f in zip(MALES, FEMALES, strict=True)],
}


@pytest.mark.parametrize("turn", [list, transposed], ids=["down", "across"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_population_is_read_however_it_is_laid_out(layout, turn):
    assert call("POP_AGE_BAND", turn(LAYOUTS[layout]), 20, 39, "女") == [[BASE[1, 4:8].sum()]]


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        ([[sum(MALES), sum(FEMALES)], *rows(BASE)], "総数の行"),
        ([*LAYOUTS["labels"], ["不詳", 5, 6]], "不詳"),
        ([LAYOUTS["labels"][0], *LAYOUTS["labels"][2:]], "0歳から"),
        ([["0～4歳", None, None], *LAYOUTS["labels"][2:]], "1行2列目が空白"),
        (rows([BOTH, MALES, FEMALES]), "男と女の2列"),
        (table_with(["", "総数", "男"], LABELS, BOTH, MALES), "男と女の2列"),
        (table_with(["", 2015, 2020], LABELS, BOTH, BOTH), "男と女の2列"),
        (table_with(["", "男", "男"], LABELS, MALES, MALES), "男と女の2列"),
        ("#RANGE", "列全体"),
    ],
)
def test_a_population_that_could_be_misread_is_refused(cells, problem):
    ((message,),) = call("POP_AGE_BAND", cells, 0)
    assert message.startswith("#入力 人口(population): ")
    assert problem in message


def test_survival_from_a_single_year_life_table_equals_the_engines():
    table = vital.standard_life_table()
    result = call("POP_SURVIVAL", rows(table.person_years * 100_000))
    np.testing.assert_allclose(
        np.array(result).T, vital.life_table_survival(table, Ages(5, 90))[:, 1:]
    )


def tidy_cells(series):
    """As Excel shows the CSV: numbers for whatever looks like one."""
    lines = tidy_csv(series).decode("utf-8-sig").splitlines()
    return [
        [float(c) if c.replace(".", "").isdigit() else c for c in line.split(",")] for line in lines
    ]


@pytest.mark.parametrize("method", ["change-ratio", "share", "mixture", MISSING])
def test_any_method_runs_on_the_tidy_table_as_in_the_engine(method):
    name = None if method == MISSING else method
    engine = find_method(name).run(Inputs.between(CENSUSES, 2010, 2020)).projection.at(2020)
    cells = tidy_cells(CENSUSES)
    result = call("POP_PROJECT", cells, 2010, 2020, method)
    assert result[0][:3] == [CENSUSES.areas[0].name, "男", 0]
    np.testing.assert_allclose([row[3] for row in result], engine.counts.ravel(), rtol=1e-6)
    scores = Scores.of(CENSUSES.at(2020).totals(), engine.totals())
    found = dict(call("POP_BACKTEST", cells, 2010, 2020, method))
    assert (found["MAPE"], found["RMSE"]) == pytest.approx((scores.mape, scores.rmse), rel=1e-5)


def with_last_age(cells, age):
    return [*cells[:-1], [*cells[-1][:4], age, *cells[-1][5:]]]


@pytest.mark.parametrize(
    ("change", "rest", "start"),
    [
        (lambda cells: cells[:-1], (2010, 2020), "人口の表(table)"),
        (lambda cells: [*cells, cells[-1]], (2010, 2020), "人口の表(table)"),
        (lambda cells: with_last_age(cells, 1e15), (2010, 2020), "人口の表(table)"),
        (lambda cells: with_last_age(cells, -1), (2010, 2020), "人口の表(table)"),
        (list, (2011, 2021), "基準年(base_year)"),
        (list, (2010, 2012), "目標年(target_year)"),
        (list, (2010, 2020, "magic"), "手法(method)"),
        (list, (2010, 2020, "share", MISSING, "periods=x"), "設定(settings)"),
    ],
)
def test_a_refusal_names_the_argument_at_fault(change, rest, start):
    ((message,),) = call("POP_PROJECT", change(tidy_cells(CENSUSES)), *rest)
    assert message.startswith(f"#入力 {start}: ")


def test_an_array_formula_gets_its_result_the_way_it_was_entered():
    pair = ([100, 200], [90, 100])
    assert call("POP_ERROR_RATES", *pair, entered=(2, 1)) == [[0.1], [0.5]]
    assert call("POP_ERROR_RATES", *pair, entered=(1, 2)) == [[0.1, 0.5]]
    assert call("POP_ERROR_RATES", [pair[0]], [pair[1]]) == [[0.1, 0.5]]
    assert call("POP_ERROR_RATES", [pair[0]], [pair[1]], entered=(2, 1)) == [[0.1], [0.5]]


def test_an_undefined_measure_is_a_message_and_not_a_blank():
    assert "計算できません" in call("POP_MAPE", [0, 0], [1, 2])[0][0]
    assert call("POP_MAE", [1, None], [1, 2], language="en")[0][0].startswith(
        "#INPUT Actual (actual)"
    )
