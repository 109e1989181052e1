"""Tables with a row for each sex and region, and a column for each age group."""

from collections.abc import Sequence
from dataclasses import dataclass

from suikei.messages import t
from suikei.model.ages import Ages
from suikei.model.population import sex_labels
from suikei.workbooks.layout.block import Block
from suikei.workbooks.layout.book import Book
from suikei.workbooks.layout.formula import Expr
from suikei.workbooks.layout.functions import SUM
from suikei.workbooks.layout.sheet import Role, Sheet, standard_widths
from suikei.workbooks.layout.styles import PEOPLE

_MOST_ROWS_TURNED = 32


@dataclass(frozen=True)
class Grid:
    """Males of all regions come first, so that a sum over regions is one range."""

    book: Book
    names: Sequence[str]
    ages: Ages

    def plain_sheet(self, key: str, role: Role, widths: Sequence[float]) -> Sheet:
        name, purpose = t(f"regions_book.{key}"), t(f"regions_book.{key}_purpose")
        return self._upright_if_long(self.book.sheet(name, role, purpose, widths))

    def sheet(self, name: str, role: Role, purpose: str, extra: Sequence[str] = ()) -> Sheet:
        """Headed by the age groups, then by the titles of any further columns."""
        widths = standard_widths(len(self.ages) + len(extra), width=10.5, label=20)
        sheet = self._upright_if_long(self.book.sheet(name, role, purpose, widths))
        sheet.frozen_header(
            [*(group.label for group in self.ages.groups), *extra], t("regions_book.region")
        )
        return sheet

    def table(
        self,
        sheet: Sheet,
        heading: str | Expr,
        note: str | None = None,
        number: str = PEOPLE,
        extra: int = 0,
    ) -> Block:
        sheet.heading(heading, note)
        columns = len(self.ages) + extra
        males, females = (
            sheet.table(self.names, sex, number, columns=columns) for sex in sex_labels()
        )
        return males.through(females)

    def sexes(self, table: Block) -> tuple[Block, Block]:
        return table[: len(self.names)], table[len(self.names) :]

    def both_sexes(self, table: Block) -> Expr:
        """Each region's sum over the table's columns."""
        return SUM(*(sex.each_row for sex in self.sexes(table)))

    def sex_rows(self, sheet: Sheet, label: str) -> Block:
        males, females = (
            sheet.row(label, sex, columns=len(self.ages), bold=True) for sex in sex_labels()
        )
        return males.through(females)

    def _upright_if_long(self, sheet: Sheet) -> Sheet:
        """So that each table is printed whole, under its heading."""
        sheet.portrait = len(self.names) > _MOST_ROWS_TURNED
        return sheet
