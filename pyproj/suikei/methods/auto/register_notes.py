"""Two sentences for the user: which registers were used, and what they changed."""

from functools import lru_cache

import numpy as np

from suikei.messages import t
from suikei.methods.auto.levels import Levels
from suikei.methods.control import scale_to_control
from suikei.methods.ratios import divide
from suikei.methods.registers import EVERYONE
from suikei.methods.registry import Inputs
from suikei.model.ages import THREE_BANDS
from suikei.model.population import PopulationSeries


def register_notes(inputs: Inputs, found: Levels) -> tuple[str, ...]:
    """Of the wanted areas, in the first step. There are none where the register lacks them."""
    if found.registers is None or found.uncorrected is None:
        return ()
    registers = found.registers.select(inputs.wanted or found.registers.areas)
    registers = registers.without_empty_days()
    if not registers.days:
        return ()

    with_foreign = np.isfinite(registers.totals[EVERYONE]).any()
    used = t(
        "auto.register_used" if len(registers.days) > 1 else "auto.register_used_once",
        first=registers.days[0].year,
        year=registers.days[-1].year,
        month=registers.days[-1].month,
        count=len(registers.days),
        whom="" if with_foreign else t("auto.register_of_japanese"),
    )
    before, after = (
        inputs.shown(_first_step(projection, inputs.control))
        for projection in (found.uncorrected, found.projection)
    )
    return used, _change(before, after)


@lru_cache(maxsize=2)  # the workbooks of a batch share one fit
def _first_step(projection: PopulationSeries, control: PopulationSeries | None) -> PopulationSeries:
    projection = projection.until(projection.years[1])
    return scale_to_control(projection, control)[0] if control else projection


def _change(before: PopulationSeries, after: PopulationSeries) -> str:
    year, (old, new) = after.years[-1], (series.totals()[-1] for series in (before, after))
    change = divide(new - old, old, 0)
    if len(change) > 1:
        most = int(abs(new - old).argmax())
        name, mean = after.areas[most].name, abs(change).mean()
        return t("auto.register_changed_areas", year=year, mean=mean, area=name, most=change[most])
    bands = THREE_BANDS if after.ages.top >= THREE_BANDS[-1].first else THREE_BANDS[:1]
    by_band = {b: divide(after.totals(b), before.totals(b), 1)[-1, 0] - 1 for b in bands}
    band = max(by_band, key=lambda each: abs(by_band[each]))
    return t(
        "auto.register_raised" if change[0] >= 0 else "auto.register_lowered",
        year=year,
        people=abs(new - old)[0],
        change=abs(change[0]),
        ages=band.label,
        most=by_band[band],
    )
