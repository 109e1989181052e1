import datetime
from dataclasses import replace

import numpy as np
import pytest

from suikei.methods.intercensal import estimated
from suikei.methods.vital import life_table_survival, standard_life_table
from suikei.model.ages import Ages
from suikei.model.history import history_of
from suikei.model.records import Record, Source
from suikei.readers.load import read_data
from suikei.studies.inputs.steps import stepped
from support.cohorts import series
from support.needs import shared

FIVE = Ages(5, 90)


def stable(ages, growth=0.0, students=1.0):
    """Area x sex x age at any time, in a town whose every age grows by `growth` a year."""
    living = np.cumprod(life_table_survival(standard_life_table(), ages), axis=-1)
    at_college = np.isin(ages.lower_bounds, range(20, 25))
    people = 1000 * ages.width * living * np.where(at_college, students, 1)
    return lambda time: people[None] * np.exp(growth * time)


def history(town, ages, *days):
    times = [day.year + day.timetuple().tm_yday / 365 - 2020 for day in days]
    # On 31 March, two people in a thousand are between registers.
    found = [town(time) * (1 - 0.002 * (d.month == 3)) for time, d in zip(times, days, strict=True)]
    counted = series(found, [day.year for day in days], ages.width)
    source = Source("register", "", "", ())
    people = [replace(counted.at(day.year), date=day) for day in days]
    return history_of(counted.areas, [Record(source, p, p.select([])) for p in people])


def october(*years):
    return [datetime.date(year, 10, 1) for year in years]


def test_most_students_are_still_of_college_age_between_counts_ten_years_apart():
    town = stable(FIVE, students=2)
    # Following each cohort at an even pace would find only half as many aged 20-24.
    assert estimated(town(0), town(10), FIVE, 2010.75, 10, 5) == pytest.approx(town(5), rel=0.2)


@pytest.mark.parametrize("ages", [FIVE, Ages(1, 90)])
@pytest.mark.parametrize(("gap", "elapsed"), [(10, 5), (4, -1), (4.75, -0.25), (6, 1)])
def test_a_steady_decline_is_found_on_any_day(ages, gap, elapsed):
    town = stable(ages, growth=-0.02)
    found = estimated(town(0), town(gap), ages, 2010.75, gap, elapsed)
    assert found == pytest.approx(town(elapsed), rel=0.02)
    assert found.sum() == pytest.approx(town(elapsed).sum(), rel=0.003)


def test_the_baby_boom_stays_in_its_own_years():
    names = ("0504snen", "0704snen", "1004snen")
    data = read_data(shared(f"data/register/japanese/{name}.xls") for name in names)
    start, counted, end = data.history([data.find("東京都")]).series.counts
    found = estimated(start, end, Ages(5, 80), 2005.25, 5, 2)
    # Those born in 1947-49 were turning 60. Cut evenly, the two groups around them are 10% out.
    assert found[..., 10:14] == pytest.approx(counted[..., 10:14], rel=0.03)


def test_an_area_not_counted_at_the_start_stays_uncounted_between():
    town = stable(FIVE)
    assert not estimated(0 * town(0), town(10), FIVE, 2010.75, 10, 5).any()


@pytest.mark.parametrize(
    ("days", "years"),
    [
        (october(2010, 2020), (2010, 2015, 2020)),
        (october(*range(2017, 2022)), (2016, 2021)),
        (october(2009, 2011, 2014, 2016, 2020), (2010, 2015, 2020)),
        ([datetime.date(2013, 3, 31), datetime.date(2018, 1, 1)], (2013, 2018)),
    ],
)
def test_dates_as_offices_have_them_give_whole_steps(days, years):
    town = stable(FIVE, growth=-0.02)
    found, notes = stepped(history(town, FIVE, *days), 5)
    assert found.years == years
    totals = found.totals()[:, 0]
    assert totals[1:] / totals[:-1] == pytest.approx(np.exp(-0.1), abs=0.002)
    assert len(notes) == 1


def test_counts_a_step_apart_are_left_as_they_are():
    given = history(stable(FIVE, growth=0.01), FIVE, *october(2010, 2015, 2020))
    found, notes = stepped(given, 5)
    assert np.array_equal(found.counts, given.series.counts)
    assert not notes


def test_two_years_are_stretched_with_a_warning_and_one_is_not():
    town = stable(FIVE)
    found, notes = stepped(history(town, FIVE, *october(2018, 2020)), 5)
    assert found.years == (2015, 2020)
    assert "2.0" in notes[-1]
    assert stepped(history(town, FIVE, *october(2019, 2020)), 5)[0].years == (2019, 2020)


def test_a_missing_year_is_filled_for_annual_steps():
    ages = Ages(1, 90)
    found, _ = stepped(history(stable(ages), ages, *october(2016, 2017, 2019, 2020)), 1)
    assert found.years == (2016, 2017, 2018, 2019, 2020)
