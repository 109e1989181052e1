"""Write the tables of docs/auto-accuracy.md again, from ../shared/data. Needs suikei installed."""

import datetime
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from suikei.evaluation.comparison import Comparison
from suikei.evaluation.learning import FIVE_YEARS
from suikei.evaluation.metrics import mae
from suikei.files import write_atomically
from suikei.methods import intercensal
from suikei.methods.auto import districts, levels, ranges
from suikei.methods.auto.learned import MUNICIPALITIES, TOWNS, Learned, shipped
from suikei.methods.birth_years import date_of
from suikei.methods.registry import Inputs, Result, find_method
from suikei.methods.towns import smoothed_rates
from suikei.model.ages import Ages
from suikei.model.areas import Area
from suikei.model.places import NATION
from suikei.model.population import Floats, Population, PopulationSeries
from suikei.readers.load import read_data
from suikei.studies.inputs import Prepared, Request, prepare
from suikei.studies.inputs.evidence import Footing
from suikei.studies.inputs.registers import registers_for
from suikei.studies.inputs.steps import stepped

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared/data"
PAGE = ROOT / "docs/auto-accuracy.md"

CENSUS = ("census/municipalities_1980_2020.csv", "census/municipal_changes.json")
CONTROL = "ipss/national_2017_1-9a.xls"
# The file of 2020 does not add up.
ARIDAGAWA = ("20190403", "20210430", "20220430", "20240630")
SMOOTHERS = ("average", "inoue", "bayes", "mixture")
SIZES = (0, 100, 1_000, 10_000, 100_000, np.inf)
Row = Sequence[str]


def run(name: str, series: PopulationSeries, base: int, last: int, **rest: object) -> Result:
    return find_method(name).run(Inputs.between(series, base, last, **rest))


def national(file: str, base: int) -> PopulationSeries:
    return read_data([DATA / "ipss" / file]).timeline([NATION], base)


def register(city: str, years: Iterable[int]) -> PopulationSeries:
    return read_data([DATA / f"register/{city}/{year}" for year in years]).history().complete()


def in_groups(census: PopulationSeries, digits: int, **rest: object) -> Population:
    """2020 from 2015, where each run is given only the areas whose codes begin alike."""
    groups = groupby(census.areas, lambda area: area.code[:digits])
    parts = [run("auto", census.select(list(g)), 2015, 2020, **rest).projection for _, g in groups]
    return replace(census.at(2020), counts=np.concatenate([part.counts[-1] for part in parts]))


def municipal_rows(
    base: Population, actual: Population, runs: Mapping[str, Population]
) -> Iterator[Row]:
    comparison = Comparison.of(base, actual, runs)
    for name in runs:
        scores = comparison.total(name)
        figures = (scores.mape, scores.medape, comparison.mean_cell_error(name))
        yield f"{base.year}", name, *(f"{figure:.2%}" for figure in figures)


def municipalities(census: PopulationSeries, ipss: Population) -> Iterator[Row]:
    yield "Base", "Projection of 2020", "MAPE", "MedAPE", "Mean cell error"
    control, actual = national("national_2017_1-9a.xls", 2015), census.at(2020).select(ipss.areas)

    def to_2020(name: str, series: PopulationSeries, base: int, **rest: object) -> Population:
        return run(name, series, base, 2020, **rest).projection.at(2020)

    covered, two = census.select(ipss.areas), census.in_years((2010, 2015))
    runs = {
        "IPSS 2018": ipss,
        "`change-ratio`, control": to_2020("change-ratio", census, 2015, control=control),
        "**`auto`, control**": to_2020("auto", census, 2015, control=control),
        "`auto`, control, two censuses only": to_2020("auto", two, 2015, control=control),
        "`auto`, control, one municipality at a time": in_groups(covered, 5, control=control),
        "`change-ratio`": to_2020("change-ratio", census, 2015),
        "`auto`": to_2020("auto", census, 2015),
        "`auto`, one prefecture at a time": in_groups(covered, 2),
        "`auto`, one municipality at a time": in_groups(covered, 5),
    }
    yield from municipal_rows(census.at(2015), actual, runs)
    for base in (2010, 2005):
        runs = {f"`{name}`": to_2020(name, census, base) for name in ("change-ratio", "auto")}
        yield from municipal_rows(census.at(base), actual, runs)


def prepared(files: Sequence[str], base: int, target: int, **choices: Any) -> Prepared:
    """As `suikei backtest` prepares a run of `auto`."""
    request = Request([DATA / name for name in files], base, target, **choices)
    return prepare(request, [find_method()], read_until=target)


@cache
def with_register(as_of: int | None, base: int = 2015, footing: Footing = "census") -> Prepared:
    """To 2020, with the register up to January of `as_of`. The census of 2015 has the control."""
    files = [*CENSUS[footing == "register" :], "register/japanese"]
    control = [DATA / CONTROL] if (base, footing) == (2015, "census") else []
    day = datetime.date(as_of, 1, 1) if as_of else None
    choices = {"as_of": day, "control": control, "footing": footing, "level": "municipality"}
    return prepared(files, base, 2020, **choices)


def each_alone(inputs: Inputs, areas: Sequence[Area]) -> Population:
    """The last year, where each run is given one area's history and registers."""
    runs = (replace(inputs, history=inputs.history.select([area])) for area in areas)
    counts = [find_method().run(each).projection.counts[-1] for each in runs]
    return Population(tuple(areas), inputs.history.ages, np.concatenate(counts), inputs.years[-1])


def registers_table(areas: Sequence[Area]) -> Iterator[Row]:
    yield "Base", "Projection of 2020", "MAPE", "MedAPE", "Mean cell error"

    def rows(found: Prepared, runs: Mapping[str, Inputs | Population]) -> Iterator[Row]:
        ends = {
            name: find_method().run(given).projection.at(2020)
            if isinstance(given, Inputs)
            else given
            for name, given in runs.items()
        }
        codes = {area.code for area in areas}
        actual = found.history.series.at(2020)
        actual = actual.select([area for area in actual.areas if area.code in codes])
        for base, *row in municipal_rows(found.inputs.base, actual, ends):
            yield f"{found.base.footing} {base}", *row

    def in_years(inputs: Inputs, *years: int) -> Inputs:
        known = inputs.registers
        return replace(
            inputs, registers=known and known.on_days(np.isin([d.year for d in known.days], years))
        )

    runs: dict[str, Inputs | Population] = {
        f"Register to January {year}": with_register(year).inputs for year in range(2015, 2021)
    }
    runs["To January 2016, one municipality at a time"] = each_alone(
        with_register(2016).inputs, areas
    )
    files = [*CENSUS, "register/japanese", "register/dynamics"]
    for year in (2016, 2018):
        found = prepared(
            files, 2015, 2020, as_of=datetime.date(year, 1, 1), control=[DATA / CONTROL]
        )
        runs[f"To January {year}, with the totals of all residents"] = found.inputs
    runs["The registers of 2018 and 2020 only"] = in_years(with_register(2020).inputs, 2018, 2020)
    runs["That of 2020 only"] = in_years(with_register(2020).inputs, 2020)
    yield from rows(with_register(2016), runs)
    for base, footing in ((2010, "census"), (2015, "register"), (2010, "register")):
        found = with_register(None, base, footing)
        runs = {"Every fifth year": replace(found.inputs, registers=None)}
        runs = {"No register": runs["Every fifth year"]} if footing == "census" else runs
        runs["Register to the base date"] = found.inputs
        if footing == "census":
            runs["Register to March 2011"] = with_register(2012, base).inputs
        yield from rows(found, runs)


def yearly_towns() -> Prepared:
    return prepared(
        [f"register/yokohama/{year}" for year in (*range(2000, 2016), 2020)], 2015, 2020
    )


def other_town_rows(three_dates: PopulationSeries, yearly: Prepared) -> Iterator[Row]:
    """横浜 from every year, on the towns of the test from two; and a rural town on uneven dates."""
    inputs, actual = yearly.inputs, three_dates.at(2020)
    runs = {
        "`auto`, every fifth year": find_method().run(replace(inputs, registers=None)).projection,
        "`auto`, every year": find_method().run(inputs).projection,
    }
    same = [
        a
        for a in actual.areas
        if a in set(inputs.history.areas) and a.code not in yearly.history.members
    ]
    yield from scored_towns(
        "横浜, 2000-2015 to 2020",
        three_dates.at(2015).select(same),
        actual,
        runs | {"`auto`, 2010 and 2015": run("auto", three_dates, 2015, 2020).projection},
    )

    data = read_data(DATA / f"register/aridagawa/{name}.csv" for name in ARIDAGAWA)
    history = data.history()
    series = stepped(history, 5, 2022)[0]
    inputs = Inputs.between(series, 2022, 2027)
    registers = registers_for(data, history, 2022, None)
    runs = {}
    for name in (*SMOOTHERS, "auto"):
        first, last = find_method(name).run(replace(inputs, registers=registers)).projection.counts
        elapsed = (history.days[-1] - history.records[2022].day).days / 365.25
        date = date_of(2022, history.records[2022].day)
        counts = intercensal.estimated(first, last, series.ages, date, 5, elapsed)
        runs[f"`{name}`"] = replace(series, counts=counts[None], years=(2024,))
    yield from scored_towns(
        "有田川町, 2019-2022 to 2024", series.at(2022), history.series.at(2024), runs
    )


def town_rows(label: str, series: PopulationSeries) -> Iterator[Row]:
    """The series has the two years that are given, then the year that is scored."""
    base, last = series.years[-2:]
    inputs = Inputs.between(series, base, last)
    runs = {f"`{name}`": find_method(name).run(inputs).projection for name in (*SMOOTHERS, "auto")}
    runs["`auto`, one set of rates"] = smoothed_rates.project(districts.town_rates(inputs))
    if base < shipped().known_in(TOWNS, base).year:
        earlier = Learned(dict.fromkeys(shipped().weights, shipped().weights[MUNICIPALITIES]), {})
        found = levels.project(inputs.history, inputs.years, None, earlier)
        runs[f"`auto` on the municipal weights of {base}"] = found.projection
    yield from scored_towns(label, series.at(base), series.at(last), runs)


def scored_towns(
    label: str, base: Population, actual: Population, runs: Mapping[str, PopulationSeries]
) -> Iterator[Row]:
    ends = {name: projection.at(actual.year) for name, projection in runs.items()}
    comparison = Comparison.of(base, actual, ends)
    title = f"{label} ({len(base.areas):,} towns)"
    for name, projected in comparison.projections.items():
        cells = mae(comparison.actual.counts.ravel(), projected.counts.ravel())
        yield title, name, f"{cells:.2f}", f"{comparison.total(name).medape:.2%}"
        title = ""


def town_table(
    cases: Mapping[str, PopulationSeries], annual: PopulationSeries, yearly: Prepared
) -> Iterator[Row]:
    yield "Test", "Method", "Cell MAE", "MedAPE of totals"
    for label, series in cases.items():
        yield from town_rows(label, series)
    runs = {f"`{name}`": run(name, annual, 2015, 2020).projection for name in ("mixture", "auto")}
    yield from scored_towns("横浜, yearly 2010-15 to 2020", annual.at(2015), annual.at(2020), runs)
    yield from other_town_rows(next(iter(cases.values())), yearly)


def coverage_row(
    label: str, series: PopulationSeries, result: Result, areas: Sequence[Area]
) -> Row:
    base, last = (result.projection.years[end] for end in (0, -1))
    actual, people = series.at(last), series.at(base).totals()
    scored = np.isin([a.code for a in series.areas], [a.code for a in areas]) & (people > 0)

    def within(counted: Floats, name: str, percent: int, which: object = True) -> str:
        low, high = (result.totals[f"{name}_{end}{percent}"][-1] for end in ("low", "high"))
        inside = ((low <= counted) & (counted <= high))[scored & np.asarray(which)]
        few = f" of {len(inside)}" if len(inside) < 50 else ""
        return f"{inside.mean():.0%}{few}" if len(inside) else ""

    classes = np.searchsorted(SIZES, people, side="right")
    return (
        label,
        within(actual.totals(), "total", 80),
        *(within(actual.totals(), "total", 80, classes == n) for n in range(1, len(SIZES))),
        *(within(actual.totals(band), name, 80) for band, name in ranges.BANDS.items() if band),
        within(actual.totals(), "total", 95),
    )


def coverage(
    census: PopulationSeries, areas: Sequence[Area], cases: Mapping[str, PopulationSeries]
) -> Iterator[Row]:
    sizes = ("Under 100", "100-999", "1,000-9,999", "10,000-99,999", "100,000+")
    yield "Test", "80%: all", *sizes, "Ages 0-14", "15-64", "65+", "75+", "95%: all"
    result = run("auto", census, 2015, 2020, control=national("national_2017_1-9a.xls", 2015))
    yield coverage_row("Municipalities, 2015 to 2020, control", census, result, areas)
    for base in (2015, 2010, 2005):
        result = run("auto", census, base, 2020)
        yield coverage_row(f"Municipalities, {base} to 2020", census, result, areas)
    known = {f"register to January {year}": with_register(year) for year in (2016, 2018, 2020)}
    known["register to register"] = with_register(None, 2015, "register")
    for label, found in known.items():
        result = find_method().run(found.inputs)
        yield coverage_row(f"2015 to 2020, {label}", found.history.series, result, areas)
    for label, series in cases.items():
        yield coverage_row(label, series, run("auto", series, *series.years[-2:]), series.areas)


def far_future(census: PopulationSeries) -> Iterator[Row]:
    yield "2020 to 2070", "Japan, millions", "Least multiple of the base", "Greatest"
    control = national("national_2023_single_year.csv", 2020)
    for label, given in (("No control", None), ("2023 national projection", control)):
        first, last = run("auto", census, 2020, 2070, control=given).projection.totals()[[0, -1]]
        rows = np.flatnonzero(first)
        order = rows[np.argsort(last[rows] / first[rows])]
        ends = (f"{last[r] / first[r]:.2f} ({census.areas[r].name})" for r in order[[0, -1]])
        yield label, f"{last.sum() / 1e6:.1f}", *ends


def tables() -> dict[str, Iterator[Row]]:
    census = read_data([DATA / "census/municipalities_1980_2020.csv"]).history().series
    published = read_data([DATA / "ipss/regional_2018_results.csv"]).projections[0]
    ipss = published.history(census.areas)
    covered = ipss.complete().at(2020)
    cases = {
        "横浜, 2010 and 2015 to 2020": register("yokohama", (2010, 2015, 2020)),
        "横浜, 2000 and 2005 to 2020": register("yokohama", (2000, 2005, 2020)),
        "浜松, 2013 and 2018 to 2023": register("hamamatsu", (2013, 2018, 2023)),
    }
    cases = {label: series.regrouped(FIVE_YEARS) for label, series in cases.items()}
    annual = register("yokohama", (*range(2010, 2016), 2020)).regrouped(Ages(1, 90))
    return {
        "municipalities": municipalities(census, covered),
        "registers": registers_table(covered.areas),
        "towns": town_table(cases, annual, yearly_towns()),
        "ranges": coverage(census, covered.areas, cases),
        "far": far_future(census),
    }


def markdown(rows: Iterable[Row]) -> str:
    header, *body = rows
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *body))


if __name__ == "__main__":
    text = PAGE.read_text(encoding="utf-8")
    for key, rows in tables().items():
        text = re.sub(rf"(<!-- {key} -->\n\n)(\|.*\n)*", rf"\g<1>{markdown(rows)}", text)
    write_atomically(PAGE, text.encode())
    print(PAGE.relative_to(ROOT))
