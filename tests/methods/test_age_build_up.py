"""Against 濱英彦's tables, and by hand."""

import numpy as np
import pytest

from suikei.methods import vital
from suikei.methods.build_up import step
from suikei.methods.registry import Inputs, find_method
from suikei.model.ages import Ages
from suikei.model.areas import Area
from suikei.model.population import Population
from suikei.model.vital import LifeTable
from support.cohorts import drifting


def test_survival_of_table_4():
    men_from_65 = np.array([364_159, 305_075, 233_160, 155_866, 115_554]) / 100_000
    assert vital.survival_ratios(men_from_65, 5)[1:] == pytest.approx(
        [0.83775, 0.76427, 0.66849, 0.42574], abs=1e-5
    )
    girls = np.array([495_015, 494_075, 493_655, 493_170]) / 100_000
    assert vital.survival_ratios(girls, 5)[:3] == pytest.approx(
        [0.99003, 0.9981, 0.99915], abs=1e-5
    )


def test_the_standard_table_has_the_official_life_expectancies():
    assert vital.standard_life_table().life_expectancy == pytest.approx([81.56, 87.71], abs=0.05)


def test_births_come_from_the_mean_of_women_at_both_ends():
    counts = np.array([[100.0, 300, 0], [200, 400, 0]])
    survival, migration = np.array([0.9, 1, 1]), np.array([0, 0.5, 0])
    end = step(counts, survival, migration, np.array([0, 0.1, 0]), 5)
    born = 5 * 0.1 * (400 + 300) / 2
    assert end[:, 0] == pytest.approx([0.9 * born * 105.5 / 205.5, 0.9 * born * 100 / 205.5])


def test_each_area_takes_its_own_tables_at_both_ends_and_none_from_later():
    def table(code, year, dying):
        return LifeTable.from_death_probabilities(Area(code, code), year, np.full((2, 99), dying))

    tables = [
        table("00000", 2015, 0.1),
        table("13000", 2010, 0.02),
        table("13000", 2015, 0.01),
        table("13000", 2020, 0.5),
    ]
    areas = (Area("13104", "新宿区"), Area("12217", "柏市"))
    survival, _ = vital.period_survival(
        tables, Population(areas, Ages(5, 90), np.ones((2, 2, 19)), 2015)
    )
    assert survival[:, 0, 4] == pytest.approx([(0.98**5 + 0.99**5) / 2, 0.9**5])


def run(history, **settings):
    return find_method("build-up").run(Inputs.between(history, 2020, 2040, settings=settings))


def test_the_living_follow_their_change_ratios_and_births_follow_the_tfr():
    history = drifting()
    low, high = (run(history, tfr=tfr).projection.counts[1] for tfr in (1.0, 2.0))
    before, now = history.counts[-2:]
    assert low[..., 5] == pytest.approx(now[..., 4] * now[..., 5] / before[..., 4])
    assert high[..., 0] == pytest.approx(2 * low[..., 0])


def test_a_level_population_implies_replacement_fertility():
    history = drifting(50)
    assert "2.0" in run(history).notes[3]
