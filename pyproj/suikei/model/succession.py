"""Which of a later year's areas each area of an earlier year became."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, pairwise
from weakref import WeakKeyDictionary

from suikei.model.areas import Area
from suikei.model.places import BLOCK_DIGITS, TOWN_DIGITS, is_official, level, name_key
from suikei.model.records import AreaChange, Record

# Later codes, each with its share of the people; None where an area was split in unknown shares.
Heirs = dict[str, float | None]

_BLOCK = re.compile(r"(.+?)町?\d+丁目?")
# An area that kept its boundaries changes by no more than this, and this for each year.
_DRIFT, _YEARLY = 0.03, 0.03
_SPELLINGS: WeakKeyDictionary[Record, dict[str, str]] = WeakKeyDictionary()


def successors(
    earlier: Record, later: Record, changes: Sequence[AreaChange], *, towns: bool = True
) -> dict[str, Heirs]:
    """Heirs by code, for the areas of `earlier` that are not simply the same code in `later`.

    A table of changes decides first. Towns then go by name, because their codes get reused. An
    area with no heirs has a code that now belongs to another.
    """
    if earlier is later:
        return {}
    renamed = _same_towns(earlier, later) if towns else {}
    changes = [change for change in changes if not change.by_name or change.old in earlier.areas]
    # A table of towns has the municipality that was renumbered among its subtotals.
    by_name = {change.old for change in changes if change.by_name and not towns}
    listed = [area for area in earlier.subtotals.areas if area.code in by_name]
    listed += earlier.population.areas if changes else ()
    if any(towns or is_official(area.code) for area in listed):
        table = _Table(changes, earlier, later)
        changed = {table.before.get(spelling) for spelling in table.by_old}
        areas = (a for a in listed if a.code in changed and (towns or is_official(a.code)))
        renamed |= {area.code: heirs for area in areas if (heirs := table.heirs(area))}
    return renamed


def renumbered_areas(
    records: Sequence[Record], changes: Sequence[AreaChange]
) -> list[tuple[Area, Area]]:
    """Towns that became cities and wards with a new code, each before and after.

    They keep their name and prefecture from one count to the next, and about their size.
    """
    listed = {change.old for change in changes}
    own = {record: _coded_areas(record) for record in records} if len(records) > 1 else {}
    pairs: dict[str, tuple[Area, Area]] = {}
    for of_register in (True, False):
        series = [r for r in own if own[r] and (r.source.kind == "register") == of_register]
        for earlier, later in pairwise(sorted(series, key=lambda record: record.day)):
            if earlier.day == later.day or own[later].keys() <= own[earlier].keys():
                continue
            gone = [a for code, a in own[earlier].items() if code not in own[later]]
            gone = [area for area in gone if listed.isdisjoint((area.code, area.name))]
            new = [area for code, area in own[later].items() if code not in own[earlier]]
            for old, heir in _same_names(gone, new, earlier, later):
                pairs[old.code] = old, heir
    return list(pairs.values())


def _coded_areas(record: Record) -> dict[str, Area]:
    areas = chain(record.subtotals.areas, record.population.areas)
    return {area.code: area for area in areas if len(area.code) == 5 and is_official(area.code)}


def _same_names(
    gone: Sequence[Area], new: Sequence[Area], earlier: Record, later: Record
) -> Iterator[tuple[Area, Area]]:
    def stem(area: Area) -> tuple[str, str]:
        name = name_key(area.name)
        return area.code[:2], name[:-1] if name.endswith(("市", "町", "村")) else name

    homes = {area.code[:2] for area in gone}
    heirs = _unique((area for area in new if area.code[:2] in homes), stem)
    homes = {home for home, _ in map(stem, heirs.values())}
    gone = [area for area in gone if area.code[:2] in homes]
    # Where others have vanished too, a new city may have taken them in.
    merging = {a.code[:2] for a in gone if stem(a) not in heirs and level(a) != "ward"}
    for key, old in _unique(gone, stem).items():
        if (heir := heirs.get(key)) is None:
            continue
        # A later table of only a few municipalities does not show that the others are gone.
        covers = (r.counts_of(f"{old.code[:2]}000") is not None for r in (earlier, later))
        if old.code[:2] in merging and level(old) != "ward" and list(covers) != [True, False]:
            continue
        before = _people(earlier, old)
        after = _people(later, heir)
        if abs(after - before) <= (_DRIFT + _YEARLY * (later.year - earlier.year)) * before:
            yield old, heir


def _people(record: Record, area: Area) -> float:
    counts = record.counts_of(area.code)
    return 0 if counts is None else float(counts.sum())


def _same_towns(earlier: Record, later: Record) -> dict[str, Heirs]:
    old, new = (
        {area.code: area for area in record.population.areas if not is_official(area.code)}
        for record in (earlier, later)
    )
    for code in [code for code, area in old.items() if code in new and new[code] == area]:
        del old[code], new[code]
    heirs: dict[str, Heirs] = {}

    def match(key: Callable[[Area], Hashable]) -> None:
        found = _unique(new.values(), key)
        for label, area in _unique(old.values(), key).items():
            if label in found:
                heirs[area.code] = {found[label].code: 1.0}
                del old[area.code], new[found[label].code]

    match(_label)
    match(lambda area: area.code)
    # Wards are redrawn and municipalities merge, while their towns keep their names.
    match(lambda area: name_key(area.name) if _orphan(area, earlier, later) else id(area))
    taken = {code for found in heirs.values() for code in found}
    heirs |= {code: {} for code in old if code in taken}
    heirs |= _nested(old, new)
    placed = {code for found in heirs.values() for code in found}
    loose = [a for c, a in old.items() if not heirs.get(c)] + [
        new[c] for c in new if c not in placed
    ]
    heirs |= _namesakes({_label(area) for area in loose}, earlier, later, heirs, set(old))
    return {code: found for code, found in heirs.items() if found != {code: 1.0}}


def _label(area: Area) -> tuple[str | None, str]:
    return area.parent, name_key(area.name)


def _namesakes(
    labels: set[tuple[str | None, str]],
    earlier: Record,
    later: Record,
    heirs: dict[str, Heirs],
    unmatched: set[str],
) -> dict[str, Heirs]:
    """The census may list one town as several of the same name; then they go together."""
    old: dict[Hashable, list[str]] = defaultdict(list)
    new: dict[Hashable, list[str]] = defaultdict(list)
    for record, codes in ((earlier, old), (later, new)):
        for area in record.population.areas if labels else ():
            if _label(area) in labels:
                codes[_label(area)].append(area.code)
    found: dict[str, Heirs] = {}
    for label, olds in old.items():
        own = (heirs.get(code, [] if code in unmatched else [code]) for code in olds)
        targets = dict.fromkeys([*chain.from_iterable(own), *new[label]])
        share: float | None = None if len(targets) > 1 else 1.0
        for code in olds if targets else ():
            found[code] = dict.fromkeys(targets, share)
    return found


def _orphan(area: Area, earlier: Record, later: Record) -> bool:
    return not (area.parent and earlier.rows_in(area.parent) and later.rows_in(area.parent))


def _nested(old: dict[str, Area], new: dict[str, Area]) -> dict[str, Heirs]:
    """A town that is whole in one year and divided into 丁目 in the other."""

    def blocks_in_towns(blocks: dict[str, Area], towns: dict[str, Area]) -> list[tuple[str, str]]:
        whole = _unique(towns.values(), lambda a: (a.parent, name_key(a.name).removesuffix("町")))
        pairs = []
        for block in blocks.values():
            name = name_key(block.name)
            town = towns.get(block.code[:TOWN_DIGITS]) if len(block.code) == BLOCK_DIGITS else None
            if not (town and name.startswith(name_key(town.name))):
                stem = _BLOCK.fullmatch(name)
                town = whole.get((block.parent, stem[1])) if stem else None
            pairs += [(block.code, town.code)] if town else []
        return pairs

    heirs: dict[str, Heirs] = defaultdict(dict)
    for block, town in blocks_in_towns(old, new):
        heirs[block][town] = 1.0
    for block, town in blocks_in_towns(new, old):
        heirs[town][block] = None
    return heirs


def _unique(areas: Iterable[Area], key: Callable[[Area], Hashable]) -> dict[Hashable, Area]:
    labelled = [(key(area), area) for area in areas]
    counts = Counter(label for label, _ in labelled)
    return {label: area for label, area in labelled if counts[label] == 1}


class _Table:
    """The changes that took effect between two records."""

    def __init__(self, changes: Sequence[AreaChange], earlier: Record, later: Record) -> None:
        self.by_old: dict[str, list[AreaChange]] = defaultdict(list)
        since, until = earlier.day, later.day
        for change in changes:
            if change.by_name and (change.old in later.areas or change.new not in later.areas):
                continue
            if change.date is None or since < change.date <= until:
                self.by_old[name_key(change.old)].append(change)
        self.before, self.after = (_codes(r) if self.by_old else {} for r in (earlier, later))

    def heirs(self, area: Area) -> Heirs:
        spellings = (name_key(area.code), name_key(area.name))
        for spelling in spellings:
            if spelling in self.by_old and self.before.get(spelling) == area.code:
                return self._follow(spelling, datetime.date.min, frozenset())
        return {}

    def _follow(self, old: str, since: datetime.date, seen: frozenset[str]) -> Heirs:
        pending = [c for c in self.by_old.get(old, ()) if not c.date or c.date >= since]
        first = min((change.date or since for change in pending), default=since)
        step = {name_key(c.new): c for c in pending if (c.date or since) == first}
        # An undated split has already happened where the earlier year has all the parts.
        done = len(step) > 1 and all(new in self.before and not c.date for new, c in step.items())
        if not step or done or old in seen:
            return {self.after.get(old, old): 1.0}
        heirs: Heirs = {}
        for new, change in step.items():
            share = 1.0 if len(step) == 1 else change.share
            for code, part in self._follow(new, first, seen | {old}).items():
                held = heirs.get(code, 0.0)
                if share is None or part is None or held is None:
                    heirs[code] = None
                else:
                    heirs[code] = held + share * part
        return heirs


def _codes(record: Record) -> dict[str, str]:
    """Each area's code under every spelling that means it alone."""
    if record not in _SPELLINGS:
        names = _unique(record.areas.values(), lambda area: name_key(area.name))
        _SPELLINGS[record] = {
            **{str(name): area.code for name, area in names.items()},
            **{name_key(code): code for code in (*record.areas, *record.merged)},
        }
    return _SPELLINGS[record]
