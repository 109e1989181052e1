"""`suikei solve`. That the answer meets the target in a real spreadsheet is in test_buttons."""

import pytest

from support.books import Named
from support.needs import ROOT
from support.workbook_rules import breaches

SAMPLE = ROOT / "workbook_templates" / "vision_sample.xlsx"


def test_the_copy_has_the_answer_typed_in_and_current_values_and_charts(suikei, tmp_path):
    output = tmp_path / "solved.xlsx"
    goal = ("--for", "households", "--year", 2025, "--population", 435_046.116 + 5 * 7 * 10)
    done = suikei("solve", SAMPLE, *goal, "-o", output)
    # Ten of each type are 70 people a year, and the young women among them have children.
    (households,) = set(Named(output).numbers("households_own").flat)
    assert 9 < households < 10
    assert f"{households:.2f}世帯" in done.out
    assert Named(output)["total_own"][1] == pytest.approx(goal[-1], abs=0.01)
    assert breaches(output) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "目標の年と人口"),
        (("--year", 2061, "--population", 1), "2060"),
        (("--year", 2030, "--population", 1, "--from", 2040), "変え始める年"),
        (("--year", 2030, "--population", 1, "--for", "households"), "増やさなくても"),
        (("--year", 2030, "--population", "nan"), "この範囲"),
    ],
)
def test_a_goal_that_cannot_be_solved_is_refused(suikei, arguments, cause):
    done = suikei("solve", SAMPLE, *arguments)
    assert (done.status, cause in done.err) == (2, True)
