"""The needs workbook: made from each kind of projection, edited, and recalculated."""

import numpy as np
import pytest

from suikei.cli import main
from suikei.model.ages import AgeRange
from suikei.saved.book import SavedBook
from suikei.studies.engines.needs import expected
from suikei.studies.services.needs import NeedsRequest, case_of
from suikei.studies.services.projections import projection_for
from support.books import Named, edited, input_names
from support.cohorts import drifting, tidy_csv
from support.dialogs import pressed
from support.needs import ROOT, shared
from support.office import recalculated
from support.workbook_rules import error_cells

TEMPLATES = ROOT / "workbook_templates"
TEMPLATE, VISION = TEMPLATES / "needs_fictitious.xlsx", TEMPLATES / "vision_sample.xlsx"
BANDS = {"care": 14, "dementia": 12, "childcare": 6, "after_school": 6, "employed": 30}
# Invented counts for 柏市: men from 65-69 to 90+ and at 40-64, then women, by level.
CERTIFIED = np.outer([2, 4, 9, 14, 15, 9, 1, 2, 5, 14, 28, 33, 27, 1], [15, 14, 21, 17, 13, 12, 8])


def seeded_edits():
    random = np.random.default_rng(18)

    def sometimes(values):
        return np.where(random.random(np.shape(values)) < 0.6, values, np.nan)

    edits = {"population": random.uniform(100, 900, (140, 13))}
    for key, bands in (BANDS | {"own_a": 6, "own_b": 6}).items():
        edits |= {
            f"{key}_year": int(random.integers(2024, 2027)),
            f"{key}_earlier_year": int(random.integers(2020, 2024)),
            f"{key}_course": "据え置く" if key == "dementia" else "傾向を延ばす",
            f"{key}_until": int(random.integers(2028, 2038)),
            f"{key}_counts": sometimes(random.integers(0, 40, (bands, 7 if key == "care" else 1))),
            f"{key}_earlier_counts": sometimes(random.integers(0, 90, bands)),
            f"{key}_targets": sometimes(sometimes(random.random(bands))),
        }
        if key != "care":
            edits[f"{key}_rates"] = sometimes(random.random(bands))
        if key not in BANDS:
            edits |= {
                f"{key}_name": f"健診{key}",
                f"{key}_sex": ["男", "女", None, "女", None, None],
                f"{key}_first_age": [40, 18, None, 90, 3, None],
                f"{key}_last_age": [74, 39, 14, None, 3, None],
            }
    return edits


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("needs")
    sample = folder / "sample.xlsx"
    assert main(["workbook", "needs", "柏市", "--plan", "2027", "-o", str(sample)]) == 0
    undated = {"care_counts": 5000, "dementia_rates": [0.01] + [None] * 11}
    paths = {
        "seeded": edited(TEMPLATE, folder / "seeded.xlsx", seeded_edits()),
        "care": edited(sample, folder / "care.xlsx", {"care_year": 2025, "care_counts": CERTIFIED}),
        "mistakes": edited(sample, folder / "mistakes.xlsx", undated),
    }
    return dict(zip(paths, recalculated(*paths.values()), strict=True)) | {"empty": sample}


def test_seeded_edits_of_every_input_give_the_engines_figures(books):
    assert seeded_edits().keys() == input_names(TEMPLATE)
    shown = Named(books["seeded"])
    assert (shown["checks_ok"], error_cells(books["seeded"])) == (True, [])
    for name, values in expected(SavedBook(books["seeded"])).items():
        np.testing.assert_allclose(
            shown.numbers(name).ravel(), values.ravel(), 0, 1e-6, err_msg=name
        )


def test_the_samples_care_equals_a_hand_calculation_and_gives_its_counts_back(books):
    shown, vision = Named(books["care"]), Named(VISION)
    assert shown["years"] == [*range(2020, 2031), 2035, 2040, 2045, 2050]

    def people(year):
        rows = []
        for sex in ("male", "female"):
            ages = vision.numbers(f"population_pattern1_{sex}")[:, vision["years"].index(year)]
            rows += [*ages[13:18], ages[18:].sum(), ages[8:13].sum()]
        return np.array(rows)

    levels = dict(zip(shown["years"], shown.numbers("care_levels").T, strict=True))
    assert levels[2025] == pytest.approx(CERTIFIED.sum(axis=0))
    assert levels[2040] == pytest.approx(people(2040) / people(2025) @ CERTIFIED)
    groups = shown.numbers("population")[:, shown["years"].index(2027)].reshape(2, -1)
    in_2027 = np.concatenate([[*ages[-6:], ages[-11:-6].sum()] for ages in groups])
    assert levels[2027] == pytest.approx(in_2027 / people(2025) @ CERTIFIED)
    assert shown["care_summary"] == pytest.approx(shown["care_total"][7:])
    assert (shown["checks_ok"], shown["cautions"]) == (True, 0)


def test_no_rate_is_shipped_and_mistakes_show(books):
    empty, mistaken = Named(books["empty"]), Named(books["mistakes"])
    assert {cell for key in BANDS for cell in empty[f"{key}_summary"]} == {"－"}
    assert (empty["checks_ok"], empty["cautions"]) == (True, 1)
    assert (mistaken["checks_ok"], mistaken["cautions"]) == (False, 2)


def test_a_rebuild_keeps_the_counts(books, suikei, tmp_path):
    result = suikei("rebuild", books["care"], books["empty"], "-o", tmp_path / "new.xlsx")
    assert result.status == 0, result.err
    new, old = (Named(path)["care_total"] for path in (tmp_path / "new.xlsx", books["care"]))
    assert new == pytest.approx(old)


def case_for(*files, **chosen):
    return case_of(projection_for(NeedsRequest(files, **chosen), 2050), 2027, 2050)


def test_a_districts_workbook_gives_its_districts_or_those_of_a_table(tmp_path):
    path = TEMPLATES / "districts_fictitious.xlsx"
    towns, case = Named(path).numbers("town_totals")[:, -1], case_for(path)
    assert (case.place, len(case.districts)) == ("架空市", 3)
    assert case.people[-1, 0].sum() == pytest.approx(towns[:8].sum())
    (table := tmp_path / "圏域.csv").write_text(
        "町丁目,日常生活圏域,割合\n北山町1丁目,北,0.25\n北山町1丁目,南,0.75\n", "utf-8"
    )
    case = case_for(path, tables=[table])
    assert case.districts == ["北", "南", "圏域の指定なし"]
    by_hand = [0.25 * towns[0], 0.75 * towns[0], towns[1:].sum()]
    assert case.people[-1].sum(axis=(1, 2)) == pytest.approx(by_hand)


def test_ipss_results_are_used_as_published():
    case = case_for(shared("data/ipss/regional_2018_results.csv"), within="北海道")
    assert (case.years[-1], case.ends_early) == (2045, True)
    assert case.people[-1].sum() == pytest.approx(4_004_973)


def test_counts_are_projected_and_keep_their_past_years(tmp_path):
    register = drifting(areas=3, years=(2022, 2023, 2024), width=1, size=100)
    (data := tmp_path / "住基.csv").write_bytes(tidy_csv(register))
    case = case_for(data)
    assert (case.years[0], case.years[-1], case.grouped) == (2022, 2050, False)
    assert case.people[:3, ..., 3].sum(axis=(1, 2)) == pytest.approx(
        register.totals(AgeRange(3, 3)).sum(axis=1)
    )


@pytest.mark.parametrize("more", [["柏市"], ["--base", 2020], ["--scenario", "best"]])
def test_a_choice_that_a_vision_cannot_follow_is_refused(suikei, tmp_path, more):
    result = suikei("workbook", "needs", "--data", VISION, *more, "-o", tmp_path / "介護.xlsx")
    assert (result.status, list(tmp_path.iterdir())) == (2, [])


def test_the_button_takes_a_visions_scenario(tmp_path):
    pressed(
        "needs", tmp_path, True, [VISION], "シミュレーション2", output := tmp_path / "介護.xlsx"
    )
    totals = Named(output).numbers("population").sum(axis=0)
    assert totals[0] == pytest.approx(Named(VISION)["total_sim2"][0])
    assert totals[-1] == pytest.approx(Named(VISION)["total_sim2"][6])
