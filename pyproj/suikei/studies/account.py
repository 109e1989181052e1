"""What a study tells its user: the result, then warnings, assumptions and what was read."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from suikei.messages import is_warning, t
from suikei.model.errors import listing
from suikei.model.places import is_official
from suikei.model.population import PopulationSeries
from suikei.model.records import Record, Source


def account(result: Sequence[str], notes: Iterable[str], reading: Iterable[str] = ()) -> list[str]:
    lines, assumed = list(result), list[str]()
    for note in dict.fromkeys(notes):
        (lines if is_warning(note) else assumed).append(note)
    for heading, part in (("account.assumed", assumed), ("account.read", list(reading))):
        if part:
            lines += ["", t(heading), *(f"  {line}" for line in part)]
    return lines


def credits(sources: Iterable[Source]) -> tuple[str, ...]:
    """Files that name no publisher are listed together, under the kind of count that they hold."""
    lines, unnamed = list[str](), dict[str, dict[str, None]]()
    for source in sources:
        names = [PurePath(file).name for file in source.files]
        counted = source.kind in ("census", "register", "other")
        if counted and source.credit.startswith(tuple(names)):
            unnamed.setdefault(source.kind, {}).update(dict.fromkeys(names))
        else:
            lines.append(source.credit)
    lines += [t(f"account.from_{kind}", files=listing(names, 3)) for kind, names in unnamed.items()]
    return tuple(dict.fromkeys(lines))


def boundaries_credit(path: PurePath) -> str:
    """e-Stat names its files by the census and the area, as in r2ka27205."""
    from_estat = re.search(r"(?i)(?<![a-z])[hr]\d\d?ka\d{2,5}|^A0020052\d{5}", path.name)
    return t("account.estat_boundaries") if from_estat else t("account.boundaries", file=path.name)


def name_of_whole(record: Record) -> str:
    """What to call all the areas of a count, after the largest that it names below a prefecture."""
    names = {}
    for area in record.population.areas:
        around = (c for c in record.ancestors(area.code) if c in record.areas or not c.isdecimal())
        *_, code = area.code, *(c for c in around if not (is_official(c) and c.endswith("000")))
        names[code] = record.areas[code].name if code in record.areas else code
    first, *others = names.values()
    if others:
        return t("tables.several_areas", first=first, count=len(names))
    return t("account.all_of", area=first)


def headline(projection: PopulationSeries, subject: str | None = None) -> str:
    """The total in the first and last years. The subject is the area, unless one is given."""
    first, last = projection.counts[0].sum(), projection.counts[-1].sum()
    areas, years = projection.areas, projection.years
    if subject is None:
        subject = areas[0].name if len(areas) == 1 else t("account.sum_of", count=len(areas))
    line = t(
        "account.headline", subject=subject, base=years[0], first=first, year=years[-1], last=last
    )
    return line + (t("account.change", change=last / first - 1) if first else "")
