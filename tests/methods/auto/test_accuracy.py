"""`auto` on the real censuses and registers. docs/auto-accuracy.md has all the figures."""

import numpy as np
import pytest

from suikei.evaluation.comparison import Comparison
from suikei.evaluation.learning import FIVE_YEARS, municipal_weights
from suikei.methods.auto.learned import MUNICIPALITIES, shipped
from suikei.methods.registry import Inputs, find_method
from suikei.model.places import NATION
from suikei.readers.load import read_data
from support.needs import shared

SMOOTHERS = ("average", "inoue", "bayes", "mixture")


@pytest.fixture(scope="module")
def census():
    return read_data([shared("data/census/municipalities_1980_2020.csv")]).history().series


@pytest.fixture(scope="module")
def ipss(census):
    published = read_data([shared("data/ipss/regional_2018_results.csv")]).projections[0]
    return published.history(census.areas).complete().at(2020)


def compare(series, base, last, names, outside=None, **rest):
    inputs = Inputs.between(series, base, last, **rest)
    runs = {name: find_method(name).run(inputs).projection.at(last) for name in names}
    return Comparison.of(inputs.base, series.at(last), runs | (outside or {}))


def test_it_beats_the_official_projection(census, ipss):
    control = read_data([shared("data/ipss/national_2017_1-9a.xls")]).timeline([NATION], 2015)
    found = compare(census, 2015, 2020, ["auto"], {"ipss": ipss}, control=control)
    assert len(found.base.areas) == 1681
    assert found.total("auto").mape < found.total("ipss").mape
    assert found.mean_cell_error("auto") <= 0.0445


@pytest.mark.parametrize(("base", "gain"), [(2010, 0.15), (2005, 0.1)])
def test_it_beats_change_ratios_further_ahead(census, ipss, base, gain):
    found = compare(census, base, 2020, ["auto", "change-ratio"], {"ipss": ipss})
    assert found.total("auto").mape <= (1 - gain) * found.total("change-ratio").mape


@pytest.mark.parametrize(
    ("city", "years"), [("yokohama", (2000, 2005, 2020)), ("hamamatsu", (2013, 2018, 2023))]
)
def test_it_beats_the_smoothers(city, years):
    towns = read_data([shared(f"data/register/{city}/{year}") for year in years]).history()
    found = compare(towns.complete().regrouped(FIVE_YEARS), *years[1:], ["auto", *SMOOTHERS])
    cells = {name: found.cell_errors(name).sum() for name in found.projections}
    assert cells["auto"] <= 0.95 * min(cells[name] for name in SMOOTHERS)
    assert found.total("auto").medape <= min(found.total(name).medape for name in SMOOTHERS)


@pytest.mark.parametrize("base", [2015, 2010, 2005])
def test_the_80_percent_range_covers_about_that(census, base):
    totals = find_method("auto").run(Inputs.between(census, base, 2020)).totals
    actual = census.at(2020).totals()
    inside = (totals["total_low80"][-1] <= actual) & (actual <= totals["total_high80"][-1])
    assert 0.75 <= inside.mean() <= 0.85


def test_no_municipality_runs_away_by_2070(census):
    projection = find_method("auto").run(Inputs.between(census, 2020, 2070)).projection
    assert (projection.counts >= 0).all()
    assert (projection.totals() <= 3 * projection.totals()[0]).all()


@pytest.mark.parametrize("code", ["07564", "07542", "07548"])
def test_a_village_alone_does_not_repeat_the_return_of_its_evacuees(census, code):
    village = census.select([area for area in census.areas if area.code == code])
    inputs = Inputs.between(village.in_years((2015, 2020)), 2020, 2070)
    before, base = inputs.history.totals()
    assert base > 3 * before
    assert (find_method().run(inputs).projection.totals() < 3 * base).all()


def test_the_shipped_weights_come_from_the_years_they_claim(census):
    again, saved = municipal_weights(census.until(2000)), shipped().known_in(MUNICIPALITIES, 2000)
    assert list(again.signals) == list(saved.signals)
    assert np.allclose([*again.signals.values()], [*saved.signals.values()], rtol=0, atol=0.0011)
