"""What a study tells its user: the result, then warnings, assumptions and what was read."""

from collections.abc import Iterable, Sequence

from suikei.messages import is_warning, t
from suikei.model.population import PopulationSeries
from suikei.model.records import Source


def account(result: Sequence[str], notes: Iterable[str], reading: Iterable[str] = ()) -> list[str]:
    lines, assumed = list(result), list[str]()
    for note in notes:
        (lines if is_warning(note) else assumed).append(note)
    for heading, part in (("account.assumed", assumed), ("account.read", list(reading))):
        if part:
            lines += ["", t(heading), *(f"  {line}" for line in part)]
    return lines


def credits(sources: Iterable[Source]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(source.credit for source in sources))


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
