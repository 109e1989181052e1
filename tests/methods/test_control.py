import numpy as np
import pytest

from suikei.methods.control import control_in, holders, scale_to_control
from suikei.methods.registry import Inputs, find_method
from suikei.model.ages import Ages
from suikei.model.areas import Area
from suikei.model.errors import InputError
from support.cohorts import as_parent, drifting, series

PROJECTION = series([[[10, 20], [30, 20]], [[10, 10], [30, 10]]], (2020, 2025))


def control(base, later=(80, 10)):
    return series([[base], [later]], (2020, 2025), names=["架空県"])


@pytest.mark.parametrize(
    ("code", "parent", "controls", "row"),
    [
        ("12217001001", None, ["00000", "12000", "12217"], 2),
        ("12217", None, ["00000", "12000", "13000"], 1),
        ("13104", None, ["12217"], -1),
        ("14101001001", "14101", ["14100"], 0),
        ("青葉区あかね台", "青葉区", ["旭区", "青葉区"], 1),
        ("青葉区あかね台", "青葉区", ["14100"], 0),
    ],
)
def test_the_smallest_holder_is_found(code, parent, controls, row):
    assert holders([Area(code, code, parent)], [Area(c, c) for c in controls]).tolist() == [row]


def test_areas_that_cover_the_control_add_up_to_it():
    scaled, _ = scale_to_control(PROJECTION, control((40, 40)))
    assert scaled.counts[:, :, 0].tolist() == [[[10, 20], [30, 20]], [[20, 5], [60, 5]]]


def test_nearly_the_whole_keeps_its_proportion():
    scaled, _ = scale_to_control(PROJECTION, control((41, 41)))
    assert scaled.counts[1, :, 0].sum(axis=0) == pytest.approx(np.array([80, 10]) * 40 / 41)


def test_a_part_of_the_control_is_left_alone_with_a_note():
    scaled, notes = scale_to_control(PROJECTION, control((400, 400)))
    assert scaled is PROJECTION
    assert "調整はしていません" in notes[0]


def test_single_years_are_scaled_to_groups_and_years_between():
    history = drifting(3, range(2015, 2021), width=1, top=100)
    parent = as_parent(history.regrouped(Ages(5, 90)), 2025, growth=0.9)
    result = find_method("change-ratio").run(Inputs.between(history, 2020, 2025, control=parent))
    sums = result.projection.regrouped(parent.ages).counts.sum(axis=1)
    assert sums[1] == pytest.approx(0.98 * sums[0])


def test_a_control_of_future_years_alone_is_met():
    future = series([[[41, 20]]], (2025,), names=["架空県"])
    assert scale_to_control(PROJECTION, future)[0].counts[1].sum() == pytest.approx(122)


def test_a_control_that_ends_early_is_refused():
    with pytest.raises(InputError, match="2030"):
        control_in(PROJECTION, (2020, 2025, 2030))
