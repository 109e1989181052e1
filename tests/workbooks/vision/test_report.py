"""The report and the summary as they are written. `test_recalculation` has their sentences."""

import re
import zipfile
from dataclasses import replace

import pytest

from suikei.model.benchmarks import Doubt
from suikei.workbooks.vision import vision_book
from suikei.workbooks.xlsx.pages import pages_of
from support import report_sentences as sentences
from support.books import Named, calculate
from support.needs import ROOT
from support.visions import with_every_part

SAMPLE, BLANK = (ROOT / "workbook_templates" / f"vision_{n}.xlsx" for n in ("sample", "blank"))


class Written:
    def __init__(self, vision, **typed):
        self.book = vision_book(vision)
        for name, (column, value) in typed.items():
            cells = self.book.names[name]
            self.book.contents[cells.sheet_name].values[cells.top, cells.left + column] = value
        self.shown = calculate(self.book)
        self.summary, self.report = self.book.sheets[1:3]

    def values(self, cells):
        return [self.shown[cells.sheet_name].get(position) for position in cells.positions()]

    def texts(self, sheet):
        return [v for _, v in sorted(self.shown[sheet.name].items()) if isinstance(v, str)]


@pytest.fixture(scope="module")
def full():
    vision = with_every_part()
    doubts = (Doubt("架空", "架空の注意です。" * 10),) * 4
    cautious = replace(vision, benchmarks=replace(vision.benchmarks, doubts=doubts))
    return Written(cautious, target_population=(4, 12_000))


def test_figures_and_tables_are_numbered_in_the_order_of_a_vision(full):
    titles = [full.values(chart.title)[0] for _, chart in full.report.drawings]
    assert [title.split()[:2] for title in titles] == [[f"図{n}", "勝浦市"] for n in range(1, 29)]
    texts = full.texts(full.report)
    assert [text[:2] for text in texts if re.match(r"表\d", text)] == ["表1", "表2", "表3", "表4"]
    chapters = [text[4:] for text in texts if re.match(r"第\d章", text)]
    assert chapters == ["人口の現状分析", "将来人口の推計と分析", "人口の将来展望"]


def test_each_figure_has_its_source_under_it_on_the_same_page(full):
    shown = full.shown[full.report.name]
    breaks = pages_of(full.report, shown).row_breaks
    for place, _ in full.report.drawings:
        assert shown[place.top + place.height, 0].startswith("出典: ")
    assert set(breaks) <= set(full.report.section_starts)


def test_the_report_has_cautions_but_no_input_or_badge(full):
    assert "架空の注意です。" in "".join(full.texts(full.report))
    marked = [*(entry.cells for entry in full.book.inputs), *full.book.status_cells]
    assert full.report.name not in {cells.sheet_name for cells in marked}


def test_lines_differ_without_their_colours(full):
    for _, chart in (*full.summary.drawings, *full.report.drawings):
        lines = [s for s in chart.series if chart.kind == "scatter" and not s.named_at]
        looks = [(s.line, s.marker, s.width > 3) for s in lines]
        assert len(set(looks)) == len(looks), full.values(chart.title)


def test_a_target_is_printed_and_drawn(full):
    assert "目標人口（12,000人）を" in full.texts(full.summary)[2]
    *_, points, key = full.summary.drawings[0][1].series
    drawn = zip(full.values(points.categories), full.values(points.values), strict=True)
    assert [(year, people) for year, people in drawn if people >= 0] == [(2040, 12_000)]
    assert full.values(key.name) == ["◆ 目標人口（2040年に12,000人）"]


def test_the_summary_keeps_to_one_page_with_many_cautions(full):
    assert pages_of(full.summary, full.shown[full.summary.name]).row_breaks == []


def test_uneven_years_are_drawn_on_a_true_scale():
    vision = with_every_part()
    uneven = replace(vision, past=(vision.past[0], replace(vision.past[-1], year=2018)))
    assert [chart.kind for _, chart in vision_book(uneven).sheets[1].drawings][:2] == [
        "scatter"
    ] * 2


def test_until_it_is_edited_pattern_1_leads():
    summary = Named(SAMPLE).workbook["概要"]
    assert summary["A2"].value.startswith(
        "パターン1（社人研推計準拠）では、総人口は2020年の426,468人から"
    )
    assert "目標" not in summary["A2"].value
    assert summary["A5"].value == "パターン1（社人研推計準拠）"


@pytest.mark.parametrize("path", [SAMPLE, BLANK], ids=["sample", "blank"])
def test_a_part_without_data_names_its_file_and_has_no_chart(path):
    printed = sentences.printed(Named(path))
    assert "住民基本台帳に基づく人口、人口動態及び世帯数" in printed["出生・死亡の推移"]
    assert sum("加えて作り直すか" in text for text in printed.values()) == 12
    with zipfile.ZipFile(path) as archive:
        charts = [archive.read(name).decode() for name in archive.namelist() if "/chart" in name]
    assert sum("図" in chart for chart in charts) == 9
    assert not any("現状のデータ" in chart for chart in charts)


def test_the_report_says_when_a_check_fails(full):
    failing = Written(with_every_part(), births_counted=(0, -1))
    assert "誤りがあります" in "".join(failing.texts(failing.report))
    assert "誤りがあります" not in "".join(full.texts(full.report))
