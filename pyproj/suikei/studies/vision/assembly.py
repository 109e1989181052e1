"""Puts one area's vision together from the evidence: base, rates, past and benchmarks."""

import datetime
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from suikei.messages import as_warning, is_warning, t
from suikei.methods import component
from suikei.methods.cautions import GROWTH_YEARS, carried_on, doubts_of, odd_structure
from suikei.methods.recovery import in_ages_of, on_register_footing
from suikei.methods.vision.scenarios import recommended
from suikei.model.areas import Area
from suikei.model.benchmarks import Benchmarks, Doubt
from suikei.model.dataset import Dataset
from suikei.model.errors import InputError
from suikei.model.vision import HORIZON, Vision
from suikei.readers.own_files import sample_data
from suikei.readers.recognition import together
from suikei.studies.inputs.benchmarks import benchmarks_for
from suikei.studies.inputs.evidence import Base, Evidence, Footing
from suikei.studies.inputs.official import STEP
from suikei.studies.inputs.registers import last_day
from suikei.studies.vision.conversion import calibrated
from suikei.studies.vision.past import with_past
from suikei.studies.vision.review import review_of
from suikei.studies.vision.sources import Made, credit_of, edition_for, pattern1_from


def vision_from(
    data: Dataset,
    area: Area,
    year: int | None = None,
    footing: Footing | None = None,
    as_of: datetime.date | None = None,
) -> Made:
    """The notes say what was chosen and why. The warnings among them go into the workbook."""
    evidence, notes = evidence_for(data, area)
    base = evidence.base(year, footing)
    made = (_on_register if base.footing == "register" else _complete)(
        evidence, base, last_day(year, as_of)
    )
    history = base.counts.history([area], until=base.year)
    benchmarks = benchmarks_for(evidence.data, base, history)
    doubts = (*benchmarks.doubts, *made.vision.benchmarks.doubts, *_doubts_on_pattern1(made.vision))
    doubts += _doubts_on_recommended(made.vision, benchmarks)
    notes = [*base.notes, *notes, *made.notes]
    sources = (*made.vision.sources, *base.notes, *filter(is_warning, notes))
    vision = replace(made.vision, benchmarks=replace(benchmarks, doubts=doubts), sources=sources)
    return Made(replace(vision, review=review_of(evidence, base, as_of)), tuple(notes))


def evidence_for(data: Dataset, area: Area) -> tuple[Evidence, list[str]]:
    """With IPSS's figures from the sample, where the files have neither those nor a past."""
    evidence = Evidence(data, [area], official_bases=True)
    bases = evidence.bases()
    years = [[year for year, each in bases if each in (footing, None)] for _, footing in bases]
    has_past = any(max(found) - min(found) >= STEP - 1 for found in years)
    if bases and not has_past and edition_for(evidence, bases[0][0]) is None:
        sample = replace(evidence, data=together([data, sample_data()]))
        if edition_for(sample, bases[0][0]):
            return sample, [t("vision_data.sample_rates")]
    return evidence, []


def _complete(evidence: Evidence, base: Base, until: datetime.date | None) -> Made:
    made = with_past(base, pattern1_from(evidence, base), evidence.data, until)
    return replace(made, vision=calibrated(made.vision, evidence.data))


def _on_register(evidence: Evidence, base: Base, until: datetime.date | None) -> Made:
    """IPSS's rates, corrected; else the register's own past; else the census's, corrected."""
    census, earlier = evidence.census_before(base.year), None
    with suppress(InputError):
        counted_on = base.counts.history(evidence.areas, years=[base.year]).days[-1]
        earlier = _complete(evidence, census, until or counted_on) if census else None
    if earlier and earlier.vision.basis != "trend":
        return _moved(earlier, evidence, base)
    edition = edition_for(evidence, base.year)
    unusable = edition and InputError("evidence.uncorrectable", year=edition.rates.base_year)
    notes = [as_warning(f"{unusable.cause}{unusable.remedy}")] if unusable else []
    counted = base.counts.history(evidence.areas, until=base.year).series.years
    if earlier and counted[0] > base.year - STEP:
        made = _moved(earlier, evidence, base)
    else:
        try:
            made = _complete(evidence, base, until)
        except InputError as error:
            raise (unusable or error) from None
        if earlier:
            first, censuses = made.vision.past[0].year, (*earlier.vision.past, earlier.vision.base)
            past = (*(count for count in censuses if count.year < first), *made.vision.past)
            sources = (*made.vision.sources, t("vision_data.census_past", year=first))
            made = replace(made, vision=replace(made.vision, past=past, sources=sources))
    return replace(made, notes=(*made.notes, *notes))


def _moved(made: Made, evidence: Evidence, base: Base) -> Made:
    """A vision from a census, with its base and each set of rates put on a later register."""
    vision = made.vision
    history = base.counts.history(evidence.areas, years=[base.year])
    count = replace(history.series.at(base.year), date=history.days[-1])
    like = component.project(vision.base, vision.held_baseline).population.at(vision.years[1])
    start = in_ages_of(count, vision.baseline, like)
    rates = {
        key: on_register_footing(given, vision.base, start)
        for key, given in {"pattern1": vision.baseline, **vision.alternatives}.items()
    }
    credit = t(
        "vision_data.rebased_credit", base=credit_of(history), rates=_rates_credit(made, evidence)
    )
    remarks = (t("evidence.corrected"), t("vision_data.census_past", year=base.year))
    moved = replace(
        vision,
        base=start,
        baseline=rates.pop("pattern1"),
        alternatives={key: r.held_until(base.year + HORIZON) for key, r in rates.items()},
        basis="trend" if vision.basis == "trend" else "rebased",
        sources=(credit, *vision.sources[1:], *remarks),
        official={},
        past=tuple(p for p in (*vision.past, vision.base) if p.year < base.year),
    )
    return Made(moved, (*made.notes, *history.notes))


def _rates_credit(made: Made, evidence: Evidence) -> str:
    edition = made.vision.basis != "trend" and edition_for(evidence, made.vision.base.year)
    return edition.credit if edition else made.vision.sources[0]


def _doubts_on_pattern1(vision: Vision) -> Iterator[Doubt]:
    """IPSS answers for its own projection, so only others are judged."""
    if vision.basis not in ("trend", "rebased"):
        return
    subject, row = t("vision.short_pattern1"), GROWTH_YEARS // STEP
    held = component.project(vision.base, vision.held_baseline).population
    yield from odd_structure(subject, held)
    if vision.basis == "trend" and vision.ranges:
        by_auto, *_ = recommended(vision, vision.ranges)
        totals = held.totals()[[0, row], 0], by_auto.totals()[row, 0]
        factors = vision.ranges.factors["total"][:, row]
        yield from carried_on(subject, vision.years[row], *totals, factors)


def _doubts_on_recommended(vision: Vision, benchmarks: Benchmarks) -> tuple[Doubt, ...]:
    """Its first step rests on the counts themselves, so only where it ends up is judged."""
    if vision.ranges is None:
        return ()
    totals = recommended(vision, vision.ranges)[0].totals()
    subject = t("cautions.as_made", subject=t("vision.short_auto"))
    published = Benchmarks(published=benchmarks.published)
    return tuple(doubts_of(published, vision.years, totals[:, 0], subject))
