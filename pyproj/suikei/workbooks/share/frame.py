"""What the sheets of the share workbook have in common: years, ages, cohorts and formats."""

import math
from dataclasses import dataclass

from suikei.messages import t
from suikei.methods.ratios import divide
from suikei.methods.share.extension import Births, Extension
from suikei.methods.share.gaps import Gaps, Target
from suikei.workbooks.dated import Dated
from suikei.workbooks.layout.book import Book
from suikei.workbooks.layout.formula import phrase
from suikei.workbooks.layout.styles import GENERAL


@dataclass(frozen=True, eq=False)
class Start:
    """What the inputs hold at first. The history is of one area, in evenly spaced years.

    `births` has the child-woman way and the way by rates; `way` is the one in use.
    """

    extension: Extension
    gaps: Gaps
    target: Target | None
    births: tuple[Births, Births]
    way: int


class Frame(Dated):
    def __init__(self, book: Book, start: Start) -> None:
        family = start.extension.family
        super().__init__(book, family.history, family.future.years)
        # Four or five digits of a share, however small the area is beside its parent.
        size = family.history.counts[-1].sum() / family.past.counts[-1].sum()
        self.decimals = min(7, max(2, 3 - math.floor(math.log10(100 * size))))
        self.share_format = f"0.{'0' * self.decimals}%"
        # Where the charts of shares start: a little below the lowest, to leave room for edits.
        projected = start.extension.project(start.gaps.adjustments).counts
        # Only the cohorts that are in a closed age group in the base year are drawn.
        observed = [shares[..., : -1 - back] for back, shares in enumerate(family.shares[::-1])]
        drawn = [*observed, divide(projected, family.future.counts, 1)[..., :-1]]
        lowest = min(shares.min(initial=1) for shares in drawn)
        step = 10 ** math.floor(math.log10(size) - 0.5)
        self.share_floor = round(math.floor(0.9 * lowest / step) * step, 12)

        ends = self.timeline.years
        self.lists.heading(t("share_book.period"))
        self.periods = self.lists.row(t("share_book.period"), number=GENERAL, columns=ends.width)
        self.periods[:, 1:].formula(phrase("methods.period", start=ends[:, :-1], end=ends[:, 1:]))
        self.periods.styled(wrap=True)

    def cohort_label(self, last_birth_year: int) -> str:
        first = last_birth_year - self.ages.width + 1
        return t("share_book.cohort", first=first, last=f"{last_birth_year % 100:02}")
