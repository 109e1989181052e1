"""The follow-up of a vision."""

from dataclasses import replace

import numpy as np
import pytest

from suikei.methods import component
from suikei.methods.vision.follow_up import Events, FollowUp
from suikei.methods.vision.scenarios import scenarios
from suikei.model.assumptions import Assumptions, ipss_mothers
from suikei.model.population import Population
from suikei.saved.vision_book import open_vision
from suikei.writers.tidy import tidy_parts
from support.books import Named, edited
from support.needs import ROOT, shared
from support.office import recalculated
from support.registers import AGES, CITIES

SAMPLE = ROOT / "workbook_templates/vision_sample.xlsx"
EXAMPLE = SAMPLE.with_name("followup_fictitious.xlsx")


def stationary():
    """1,000 of each sex and age, so 2,000 births and 2,000 deaths in five years, and no moves."""
    base = Population(CITIES[:1], AGES, np.full((1, 2, 19), 1000.0), 2020)
    survival = np.ones((4, 1, 2, 18))
    survival[..., -1] = 0.5
    by_period = np.full((4, 1), 0.4), np.full((4, 1), 100.0)
    rates = Assumptions(
        base.areas, AGES, 2020, ipss_mothers(2020), survival, 0 * survival, *by_period
    )
    return base, component.project(base, rates)


def changed(count, level=1.0, **by_group):
    counts = count.counts * level
    for name, people in by_group.items():
        counts[0, :, int(name[1:]) // 5] += people / 2
    return replace(count, counts=counts)


def test_a_register_at_another_level_is_on_the_plan():
    base, plan = stationary()
    found = FollowUp(plan, changed(base, 1.06), changed(base, 1.06), (0, 5))
    assert found.gap == pytest.approx(0)
    assert found.outlook().totals() == pytest.approx(38_000)


def test_without_a_record_the_ages_give_the_causes_and_the_gap_ages_with_its_cohort():
    base, plan = stationary()
    found = FollowUp(plan, base, changed(base, a0=-300, a50=-200, a80=100), (0, 5))
    assert found.actual_events == pytest.approx([2000 - 300, 2000 - 100])
    gaps = (found.outlook().counts[:2, 0] - 1000).sum(axis=1)
    assert gaps[0, [0, 10, 16]] == pytest.approx([-300, -200, 100], rel=0.01)
    assert gaps[1, [0, 1, 10, 11]] == pytest.approx([0, -300, 0, -200], abs=2)


def test_years_without_a_record_miss_the_plan_as_those_with_one():
    base, plan = stationary()
    events = [Events(-3, -2, 1, 1), Events(1, 2, 300, 440)]
    found = FollowUp(plan, base, base, (0, 2), events)
    assert found.planned_events(0, 2) == pytest.approx([800, 800])
    assert (found.recorded_years, *found.actual_events) == pytest.approx([1, 600, 880])


def test_a_later_census_is_held_against_the_plan_itself(suikei, tmp_path):
    plan = scenarios(*open_vision(SAMPLE))["own"].population.in_years([2025])
    census = tmp_path / "census.csv"
    census.write_bytes(b"".join(tidy_parts(replace(plan, counts=plan.counts * 0.98))))
    result = suikei("follow-up", SAMPLE, "--data", census, "-o", tmp_path / "page.xlsx")
    book = Named(tmp_path / "page.xlsx")
    assert book["gap_share"] == pytest.approx(-0.02)
    assert book["verdict"] in result.out
    assert book["total_updated"][:2] == pytest.approx(
        0.98 * book.numbers("total_plan")[:2], rel=1e-3
    )


def test_real_registers_and_their_record(suikei, tmp_path):
    folder, output = shared("data/register/national"), tmp_path / "page.xlsx"
    result = suikei("follow-up", SAMPLE, "--data", folder, "-o", output)
    assert "2023年1月～2025年1月" in result.out
    assert "水準ではなく" in result.out
    book = Named(output)
    assert np.sum(book["gap_by_cause"]) == pytest.approx(np.sum(book["gap_by_age"]))
    # IPSS (2023) did not foresee how far births would fall, nor how many would move to 柏市.
    births, _, moves = np.ravel(book["gap_by_cause"])
    assert births < 0 < moves


def test_a_lone_register_is_not_compared_with_a_census(suikei, tmp_path):
    lone, output = shared("data/register/national/age_2025.xlsx"), tmp_path / "page.xlsx"
    result = suikei("follow-up", SAMPLE, "--data", lone, "-o", output)
    assert (result.status, output.exists()) == (2, False)
    assert "2020年ごろ" in result.err
    early = suikei(
        "follow-up", SAMPLE, "--data", lone.parent, "--as-of", "2024-01-01", "-o", output
    )
    assert "2023年1月の人口と比べられる" in early.err


def test_the_verdict_follows_the_tolerance(tmp_path):
    assert "下回って" in Named(EXAMPLE)["verdict"]
    (lenient,) = recalculated(edited(EXAMPLE, tmp_path / "lenient.xlsx", {"tolerance": 0.2}))
    assert all(words in Named(lenient)["verdict"] for words in ("計画どおり", "下回って"))
