"""The manual's examples run, its links lead somewhere, and it names every command."""

import re
import shlex
import shutil
import zipfile

import click
import openpyxl
import pytest

from suikei.cli import commands
from support.needs import ROOT, shared

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
AOBA = {
    f"{year}/aoba.csv": f"register/yokohama/{year}/aoba{year % 100}09.csv" for year in (2020, 2021)
}
# Each real file, and the names under which examples use it.
STAND_INS = {
    "census/municipalities_1980_2020.csv": (
        "census.csv 国勢調査.csv downloads/census.csv data/census.csv"
    ),
    "census/prefectures_2020_single_year.xlsx": "prefectures.xlsx 人口.xlsx",
    "ipss/national_2017_1-9a.xls": "national.xls 全国推計.xls",
    "ipss/regional_2018_results.csv": (
        "ipss2018.csv 社人研2018.csv downloads/ipss.csv 新しいデータ/ipss.csv"
    ),
    "ipss/regional_2023_kekkahyo1.xlsx": "ipss.xlsx 社人研.xlsx",
    "migration/in_out_prefectures_2025.csv": "flows.csv 転入転出.csv",
    "migration/od_prefectures_2025.csv": "od.csv OD表.csv",
    "register/national/age_2025.xlsx": "downloads/register.xlsx 住基2025.xlsx",
    "register/hamamatsu/2013/jinkousu_areaage_h25-10-01_hamakitaku.xls": "データ/2013.xls",
    "register/hamamatsu/2018/jinkousu_areaage_h30-10-01_hamakitaku.xlsx": "データ/町丁別人口.xlsx",
    "towns/003_27.csv": "2015.csv",
    "towns/tblT001082C27.csv": "2020.csv",
    **{source: f"register/{name} 住基人口/{name}" for name, source in AOBA.items()},
}


def examples(page):
    for block in re.findall(r"```\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        for line in block.replace("\\\n", " ").splitlines():
            if line.startswith("suikei "):
                yield shlex.split(line.replace("\\", "/"), comments=True)[1:]


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    folder = tmp_path_factory.mktemp("downloads")
    for source, names in STAND_INS.items():
        for name in names.split():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(shared(f"data/{source}"), folder / name)
    with zipfile.ZipFile(folder / "r2ka27205.zip", "w") as archive:
        for part in shared("data/boundaries").glob("r2ka27205.*"):
            archive.write(part, part.name)
    export = openpyxl.Workbook()
    export.active.title = "抽出"
    for row in (["架空市"], ["TIKU", "KBN", "NINZU", None, "MEMO"], [None, None, "1", "2"]):
        export.active.append(row)
    for age in range(0, 91, 5):
        export.active.append(["架空町", f"{age}～{age + 4}" if age < 90 else "90～", 7, 8, 1])
    export.save(folder / "export.xlsx")
    return folder


def named(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if list(examples(page))], ids=named)
def test_examples_run(page, downloads, suikei, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(downloads, tmp_path / "work"))
    for arguments in examples(page):
        if arguments[:2] == ["data", "download"]:
            commands().commands["data"].commands["download"].make_context("", arguments[2:])
            continue
        if arguments[0] == "start" and "--offline" not in arguments:
            commands().commands["start"].make_context("", arguments[1:])
            continue
        result = suikei(*arguments)
        assert result.status == 0, f"{shlex.join(arguments)}\n{result.err}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_every_page_is_linked():
    reached = {PAGES[0]}
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = (page.parent / path).resolve() if path else page
            assert target.exists(), f"{named(page)} links to {path}"
            assert not anchor or anchor in anchors(target), f"{named(page)} links to #{anchor}"
            reached.add(target)
    assert reached >= set(PAGES)


def test_every_command_is_listed():
    def leaves(group):
        for name, command in group.commands.items():
            inner = leaves(command) if isinstance(command, click.Group) else [""]
            yield from (f"{name} {leaf}".strip() for leaf in inner)

    listed = (ROOT / "docs/commands.md").read_text("utf-8")
    assert [name for name in leaves(commands()) if f"`{name}`" not in listed] == []
