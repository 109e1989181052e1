"""Rates times people, against hand calculations."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from suikei.methods.services import needs
from suikei.readers.load import read_data
from support.cohorts import series
from support.needs import shared

YEARS = [2022, 2024, 2026, 2029, 2035]
POPULATION = np.array([1000, 1000, 1200, 1500, 2000.0])[:, None, None]
BLANK = np.array([np.nan])
HELD = needs.Evidence(2026, np.array([[240.0]]), BLANK, 2022, np.array([160.0]), BLANK, False, 2029)


@pytest.mark.parametrize(
    ("changes", "rates"),
    [
        ({}, [0.16, 0.18, 0.2, 0.2, 0.2]),
        ({"follows_trend": True}, [0.16, 0.18, 0.2, 0.23, 0.23]),
        ({"targets": np.array([0.11]), "until": 2035}, [0.16, 0.18, 0.2, 0.17, 0.11]),
        ({"counts": BLANK[None], "rates": np.array([0.3]), "earlier_counts": BLANK}, [0.3] * 5),
        ({"earlier_counts": np.array([600.0]), "follows_trend": True}, [0.6, 0.4, 0.2, 0, 0]),
    ],
)
def test_rates_pass_through_the_counts_and_go_on_as_chosen(changes, rates):
    users = needs.project(POPULATION, YEARS, replace(HELD, **changes))
    assert users.rates[:, 0] == pytest.approx(rates)


def test_the_change_is_split_between_population_and_rates():
    users = needs.project(POPULATION, YEARS, replace(HELD, follows_trend=True))
    assert users.people[-1].sum() == pytest.approx(460)
    assert (users.population_part[-1], users.rate_part[-1]) == pytest.approx((160, 60))


def test_the_years_are_those_of_the_next_plan_and_every_fifth():
    assert [needs.next_plan(year) for year in (2023, 2024, 2026, 2027)] == [2024, 2027, 2027, 2030]
    assert needs.planning_years(2027, 2025, 2050) == [*range(2025, 2031), 2035, 2040, 2045, 2050]


def test_five_year_groups_are_split_evenly_and_totals_between_are_on_a_line():
    given = series([[[50] * 20], [[100] * 20]], (2020, 2025))
    base, between = needs.in_planning_groups(given, [2020, 2022])
    assert base[0, 0].tolist() == pytest.approx([10] * 20 + [50] * 14 + [100])
    assert between.sum() == pytest.approx(1.4 * base.sum())


def test_years_between_follow_the_baby_boom_into_old_age():
    names = ("1508ns", "1708na", "2008ns")
    data = read_data(shared(f"data/register/japanese/{name}nen.xls") for name in names)
    counted, day = data.history([data.find("大阪府")]).series, datetime.date(2015, 1, 1)
    found, actual = (
        needs.in_planning_groups(known, [2017], day)[..., -6:]
        for known in (counted.in_years([2015, 2020]), counted)
    )
    # On a straight line, those aged 70-74 would be 12% too many.
    assert found == pytest.approx(actual, rel=0.04)
