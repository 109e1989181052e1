"""Finding towns by the codes and names that other files use for them."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from suikei.model.areas import Area
from suikei.model.places import SUPPRESSED, TOWN_DIGITS, name_key


class TownIndex:
    """`members` gives the codes joined into an area, and `known` the area behind any code."""

    def __init__(
        self,
        towns: Sequence[Area],
        members: Mapping[str, Sequence[str]] | None = None,
        known: Mapping[str, Area] | None = None,
    ) -> None:
        members, known = members or {}, known or {}
        self.cities = [_city_of(town, known) for town in towns]
        self._towns, self._members, self._known = towns, members, known
        self.labels = self.labels_among(range(len(towns)))
        self.joined = {row for row, town in enumerate(towns) if town.code in members}

    @cached_property
    def _by_code(self) -> dict[str, int]:
        return {part.code: row for row, part in self._parts()}

    @cached_property
    def _by_name(self) -> dict[str, set[int]]:
        rows = defaultdict(set)
        for row, part in self._parts():
            for name in (part.code, part.name, self.cities[row] + part.name, self.labels[row]):
                rows[name_key(name)].add(row)
        return rows

    def _parts(self) -> Iterator[tuple[int, Area]]:
        for row, town in enumerate(self._towns):
            yield row, town
            for code in self._members.get(town.code, ()):
                yield row, self._known.get(code) or Area(code, code)

    def labels_among(self, rows: Sequence[int]) -> tuple[str, ...]:
        """Unique names, with the municipality or ward in front where there are several."""
        several = len({self.cities[row] for row in rows}) > 1
        pairs = ((self.cities[row] * several, self._towns[row].name) for row in rows)
        names = [name if name == city + SUPPRESSED else city + name for city, name in pairs]
        uses = Counter(name.casefold() for name in names)
        return tuple(
            name if uses[name.casefold()] == 1 else f"{name} ({self._towns[row].code})"
            for name, row in zip(names, rows, strict=True)
        )

    def find(self, code: str = "", name: str = "", city: str = "") -> list[int]:
        """The rows that could be meant. A code decides, if it is known."""
        if code.isdecimal() and len(code) >= TOWN_DIGITS - 1:
            code = code.zfill(len(code) + 1 - len(code) % 2)  # Excel drops a leading zero.
        for form in (code, code + "00", code[:TOWN_DIGITS]):
            if code and form in self._by_code:
                return [self._by_code[form]]
        wanted, around = name_key(name), name_key(city)
        ward = around.partition("市")[2]
        rows = (
            self._by_name.get(around + wanted)
            or (ward and self._by_name.get(ward + wanted))
            or {
                row
                for row in self._by_name.get(wanted, ())
                if _same_city(name_key(self.cities[row]), around)
            }
        )
        return sorted(rows) if wanted else []

    def near(self, name: str) -> list[str]:
        return difflib.get_close_matches(name, self.labels, n=5, cutoff=0.4) or [*self.labels[:5]]


def _city_of(town: Area, known: Mapping[str, Area]) -> str:
    parent = known.get(town.parent or "")
    return parent.name if parent else town.parent or ""


def _same_city(one: str, other: str) -> bool:
    """A ward may be written with its city, and either may be left out."""
    return one.endswith(other) or other.endswith(one)
