import numpy as np
import pytest

from suikei.methods.auto import ranges
from suikei.methods.auto.learned import Spread
from suikei.model.ages import ELDERLY
from support.com import call

LOW95, HIGH80 = map(ranges.ENDS.index, ("low95", "high80"))


def test_factors_by_hand():
    spread = Spread([np.log(0.02), np.log(0.5), 0, 0, 1, 0], [-2, -1, 1, 3], [1e3, 1e5], [5, 15])
    found = ranges.factors_of(spread, [1e4, 1e5, 1e7, 0, 1e4, 1e4], [5, 10, 20, 5, 1.25, 0])
    assert np.log(found.ends[HIGH80]) == pytest.approx([0.02, 0.02, 0.04, 0.04, 0.01, 0])
    assert np.log(found.ends[LOW95][0]) == pytest.approx(-0.04)
    assert found.tested.tolist() == [True, True, False, True, False, True]


@pytest.mark.parametrize("kind", [{}, {"alone": True}, {"towns": True}])
@pytest.mark.parametrize("band", ranges.BANDS)
def test_ranges_nest_and_widen_with_time(kind, band):
    found = ranges.factors([[600], [5_000], [300_000]], [1, 5, 10, 20], band, **kind)
    ends = found.ends
    assert (np.diff(ends, axis=0) > 0).all()
    assert (np.diff(found.ends[HIGH80], axis=1) > 0).all()
    assert (found.ends[HIGH80][0] > found.ends[HIGH80][1]).all()


def test_the_worksheet_function_takes_a_band_and_a_kind():
    found = ranges.factors(3_000, 10, ELDERLY, towns=True)
    (row,) = call("POP_RANGE", 900, 3_000, 10, "65+", "town")
    assert row[:4] == pytest.approx(900 * found.ends)
    assert row[4] is True
