import openpyxl
import pytest

from suikei.model.areas import Area
from suikei.model.errors import InputError
from suikei.model.town_index import TownIndex
from suikei.model.town_plans import Development
from suikei.readers.town_tables import read_town_tables

AREAS = [
    Area("04101001001", "旭ケ丘一丁目", "04101"),
    Area("041010020", "本町", "04101"),
    Area("041020020", "本町", "04102"),
    Area("041020030", "港", "04102"),
    Area("04101", "架空市東区"),
    Area("04102", "架空市西区"),
]
INDEX = TownIndex(AREAS[:3], {"041020020": ("041020020", "041020030")}, {a.code: a for a in AREAS})


@pytest.fixture
def read(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "表.csv").write_text(text, encoding=encoding)
        return read_town_tables([tmp_path / "表.csv"], INDEX)

    return run


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_a_table_of_towns_as_staff_type_it(read, encoding):
    plans, notes = read(
        "学区の表,,,,,,,\n\n区,町名,小学校区,住宅数（戸）,人口上限,寮・施設,属性:地価,備考\n"
        ',旭ヶ丘１丁目,北小,"１,２００",-,○,-3,済\n東区,本町,南小,,900,なし,5\n,,,,,,,\n',
        encoding,
    )
    assert plans.districts == {0: "北小", 1: "南小"}
    assert (plans.dwellings, plans.caps) == ({0: 1200}, {1: 900})
    assert (plans.institutions, plans.attributes) == ({0: True, 1: False}, {"地価": {0: -3, 1: 5}})
    assert "備考" in notes[0]


def test_codes_that_lost_a_zero_and_the_parts_of_a_joined_town(read):
    plans, _ = read("コード,世帯数\n4101001001,10\n41020020,20\n41020030,3\n")
    assert plans.households == {0: 10, 2: 23}


def test_each_sheet_is_told_by_its_headings(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "開発": [
            ("町丁目", "入居年", "戸数", "型"),
            ("港", "令和10年度", "80戸", "単身"),
            ("港", 2031, 5),
        ],
        "率": [("年齢", "世帯主率"), ("20～64歳", "45%"), ("65歳以上", 0.6)],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "表.xlsx")
    plans, notes = read_town_tables([tmp_path / "表.xlsx"], INDEX)
    assert plans.developments == (
        Development(2, 2028, 80, "single"),
        Development(2, 2031, 5, "family"),
    )
    assert (plans.headship[1, [19, 20, 64, 100]].tolist(), notes) == ([0, 0.45, 0.45, 0.6], [])


@pytest.mark.parametrize(
    ("text", "key", "cell"),
    [
        ("町丁目,地区\n旭が丘,北\n", "town_unknown", "A2"),
        ("町丁目,地区\n本町,北\n", "town_ambiguous", "A2"),
        ("町丁目,地区\n港,北\n港,南\n", "town_twice", "B3"),
        ("町丁目,上限\n港,たくさん\n", "bad_cell", "B2"),
        ("町丁目,上限\n港,3.500\n", "bad_cell", "B2"),
        ("町丁目,入居年,戸数\n港,2030,１．２００戸\n", "bad_cell", "C2"),
        ("町丁目,上限\n港,-5\n", "bad_cell", "B2"),
        ("町丁目,入居年,戸数\n港,,50\n", "blank_cell", "B2"),
        ("町丁目,入居年,戸数,型\n港,2030,50,学生\n", "bad_cell", "D2"),
        ("町丁目,小学校区,中学校区\n港,北,南\n", "two_columns", "C1"),
        ("性別,年齢,世帯主率\n男,20歳以上,45\n", "bad_cell", "C2"),
        ("性別,年齢,世帯主率\n男,20歳以上,0.5\n", "ages_missing", None),
        ("年齢,世帯主率\n20歳以上,0.5\n65歳以上,0.6\n", "ages_overlap", "A3"),
        ("町丁目,人口\n港,5\n", "no_table", None),
    ],
)
def test_a_slip_is_refused_at_its_cell(read, text, key, cell):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert (refusal.value.key, refusal.value.place.cell) == (f"town_files.{key}", cell)
