"""IPSS's four 2023 workbooks, built to their layout from the sample for want of the originals."""

import json

import numpy as np

from support.layouts import age_labels
from support.needs import ROOT

SAMPLE = json.loads((ROOT / "pyproj/suikei/sample/ipss2023_four_municipalities.json").read_bytes())
KEYS = ["コード", "市などの別", "都道府県", "市区町村", "年"]
NOTE = ["", "", "", "", "", "市などの別：a＝都道府県，0＝政令市の区（東京23区を含む），1＝政令市"]
LABELS = age_labels(top=95)
COHORTS = [f"{a}→{b}" for a, b in zip([*LABELS[:-2], "90歳以上"], LABELS[1:], strict=True)]


def ipss_rows(cells_of):
    return [
        [
            int(area["code"]),
            2,
            area["prefName"],
            area["name"],
            *cells_of(area, period, 2020 + 5 * n),
        ]
        for area in SAMPLE
        for n, period in enumerate(area["assumptions"])
    ]


def rate_sheet(title, field, withheld=None):
    def cells(area, period, year):
        rates = [*period[field]["M"], "", *period[field]["F"]]
        return [
            f"{year}年→{year + 5}年",
            *(r if area["name"] != withheld else "***" for r in rates),
        ]

    header = [[*KEYS, "男", *[""] * 19, "女"], [*[""] * 5, *COHORTS, "", *COHORTS]]
    return {"Sheet1": [[title], NOTE, [], *header, *ipss_rows(cells)]}


def ipss_workbooks(withheld=None, titles=("将来の生残率", "将来の純移動率")):
    births = ipss_rows(lambda _, p, year: [f"{year + 5}年", p["cwr"], p["sexRatio"]])
    births_header = [
        ["将来の子ども女性比および0-4歳性比"],
        NOTE,
        [],
        [*KEYS, "子ども女性比", "0-4歳性比"],
        [],
    ]
    results = [["男女・年齢（5歳）階級別の推計結果"], NOTE, []]
    results.append([*KEYS, *(text for sex in ("男女計", "男", "女") for text in (sex, *[""] * 21))])
    results.append([*[""] * 5, *["総数", *LABELS[:-1], "95歳～", ""] * 3])
    for area in SAMPLE:
        men, women = area["base"]["M"], area["base"]["F"]
        lines = (np.add(men, women).tolist(), men, women)
        figures = [cell for line in lines for cell in (sum(line), *line, "")]
        results.append([int(area["code"]), 2, area["prefName"], area["name"], "2020年", *figures])
    return {
        "a.xlsx": {"Sheet1": results},
        "b.xlsx": rate_sheet(titles[0], "surv"),
        "c.xlsx": rate_sheet(titles[1], "mig", withheld),
        "d.xlsx": {"Sheet1": births_header + births},
    }
