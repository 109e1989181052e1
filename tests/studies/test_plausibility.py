"""A seeded part of `tests/benchmarks/plausibility.py`, and the places where it found faults."""

import numpy as np
import pytest

from suikei.messages import t
from support.plausibility import FILES, KINDS, Defaults, Run, breaches


@pytest.fixture(scope="module")
def defaults():
    return Defaults(FILES["censuses alone"])


@pytest.mark.parametrize("kind", KINDS)
def test_no_breach_lacks_a_caution(defaults, kind):
    judged = {area: defaults.judged(kind, area) for area in defaults.sample(30)}
    assert all(run for run, _ in judged.values())
    assert not [area for area, (run, rules) in judged.items() if rules and not run.cautions]
    assert sum(bool(run.cautions) for run, _ in judged.values()) <= 10


@pytest.mark.parametrize(
    ("kind", "name", "rule", "caution"),
    [
        ("trend", "占冠村", "far from IPSS", "far_apart"),
        ("trend", "三島村", "far from IPSS", "village"),
        ("trend", "南三陸町", "far from IPSS", "shock"),
        ("share", "玄海町", "sexes drift apart", "sex_ratio"),
        ("share", "姫島村", "share of the elderly", "elderly"),
        ("vision", "東成瀬村", "sexes drift apart", "sex_ratio"),
    ],
)
def test_a_breach_reaches_the_workbook_as_a_caution(defaults, tmp_path, kind, name, rule, caution):
    area = defaults.data.find(name)
    run, broken = defaults.judged(kind, area)
    assert rule in broken
    assert t(f"cautions.{caution}_topic") in [doubt.topic for doubt in run.cautions]
    totals, cautions = defaults.workbook(kind, area, tmp_path / "out.xlsx")
    assert totals[-1] == pytest.approx(run.totals[-1], abs=1)
    assert cautions >= len(run.cautions)


def test_the_rules_catch_a_shrinking_city_that_grows():
    past = np.array([14_791, 13_001, 10_922, 8_843, 7_334])  # 夕張市
    run = Run((2020, 2025), np.array([7_334, 7_911]), None, [])
    assert list(breaches(run, past, {})) == [
        "long decline turns to growth",
        "first step leaves the past",
    ]


def test_the_recommended_line_is_cautioned_where_it_runs_away(defaults):
    def cautions(name):
        doubts = defaults.vision(defaults.data.find(name)).cautions
        return [doubt.topic for doubt in doubts if doubt.text.startswith(t("vision.short_auto"))]

    assert (cautions("中央区"), cautions("酒田市")) == ([t("cautions.growth_topic")], [])
