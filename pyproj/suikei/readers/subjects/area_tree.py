"""Area keys to a tree, as far as codes and names show how they nest."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from suikei.model import places
from suikei.model.areas import PREFECTURES, Area
from suikei.model.places import is_official, parent_code
from suikei.readers.words.area_keys import AreaKey, Standing
from suikei.readers.words.place_names import standard_area, total_of

WHOLE_AREA = "全域"

_SUB_COUNT = re.compile(r"[#＃]|[(（]?(?:うち|再掲|内数|内[)）])|.*[(（]再掲[)）]|[(（]旧")
_GROUPING = re.compile(
    r".*(?:市部|郡部|町村部|郡|支庁|振興局|島しょ部?|島嶼部?|圏|大都市計?|人口集中地区|DID.*|[市町村郡]計)|[(（]旧.*"
)
_COUNTY = re.compile(r".+?(?:郡|支庁)(.+[町村])")


@dataclass(eq=False, slots=True)
class Node:
    """`row` is where the area's own figures are, if it has any. `code` is empty until named."""

    name: str
    code: str = ""
    row: int | None = None
    parent: "Node | None" = None
    children: list["Node"] = field(default_factory=list)
    is_total: bool = False
    is_no_total: bool = False  # So the user says, whatever its name and figures.
    census: bool = False
    local: str = ""
    tie: str = ""

    def adopt(self, child: "Node") -> "Node":
        child.parent = self
        self.children.append(child)
        return child

    def walk(self) -> Iterator["Node"]:
        """This node, then all below it."""
        stack = [self]
        while stack:
            yield (node := stack.pop())
            stack += reversed(node.children)

    @property
    def official(self) -> bool:
        return len(self.code) == 5 and is_official(self.code)


class AreaTree:
    """`repeats` are the rows that count people again: sub-counts, counties, former areas."""

    def __init__(self, keys: Sequence[AreaKey]) -> None:
        self.root = Node("")
        self.repeats: list[str] = []
        self.twins: list[tuple[int, int]] = []
        self._nodes: dict[object, Node] = {}
        self._last_prefecture: Node | None = None
        names = [key.names[-1] if key.names else key.municipality for key in keys if not key.code]
        standard = sum(standard_area(name) is not None for name in filter(None, names[:200]))
        self._by_name = 2 * standard > len(list(filter(None, names[:200])))
        for row, key in enumerate(keys):
            node = self._node(key)
            if node is None:
                self.repeats.append(
                    key.names[-1] if key.names else key.municipality or key.prefecture
                )
            elif node.row is None:
                node.row, node.tie = row, key.tie
                node.is_total |= key.standing == Standing.SUBTOTAL
                node.is_no_total = key.standing == Standing.AREA
            else:
                self.twins.append((node.row, row))

    def _node(self, key: AreaKey) -> Node | None:
        names, plain = key.names, key.standing == Standing.AREA
        if key.standing == Standing.LEFT_OUT or (
            names and not plain and _SUB_COUNT.match(names[-1])
        ):
            return None
        owner = self._owner(key)
        if owner is None or not (names or key.local):
            return owner if owner is not self.root else self._named(owner, WHOLE_AREA)
        if key.local and owner.official and not (names and total_of(names[-1]) is not None):
            return self._town(owner, key)
        for name in names[:-1]:
            owner = self._named(owner, total_of(name) or name) if total_of(name) != "" else owner
        last = names[-1] if names else key.local
        if self._by_name and owner is self.root:
            area = standard_area(last) or (places.NATION if total_of(last) == "" else None)
            if area or _GROUPING.fullmatch(last):
                return self._official(area.code, area.name) if area else None
        if plain or (whole := total_of(last)) is None:
            return self._named(owner, last, key.local)
        if owner is not self.root and whole == owner.name:
            return owner
        node = self._named(owner, whole) if whole else self._named(owner, "", f"{last}{key.turn}")
        node.is_total = True
        return node

    def _owner(self, key: AreaKey) -> Node | None:
        """The municipality or larger area that the row is, or lies in."""
        name = key.municipality
        if key.code:
            if key.code in self._nodes and (key.names or key.local):
                return self._nodes[key.code]
            grouping = _GROUPING.fullmatch(name) or (key.code[2] == "0" and key.code[2:] != "000")
            if not is_official(key.code) or grouping:
                return None
            return self._official(key.code, name)
        prefecture = standard_area(key.prefecture)
        if key.prefecture and not prefecture:
            if total_of(key.prefecture) is not None:
                prefecture = places.NATION
            elif _GROUPING.fullmatch(key.prefecture):
                return None
            elif not name:
                name = key.prefecture
        owner = self._official(prefecture.code, prefecture.name) if prefecture else self.root
        if name and not prefecture:
            owner = self._last_prefecture or owner
        if not name or (name == key.prefecture and prefecture):
            return owner
        if _GROUPING.fullmatch(name):
            return None
        if area := standard_area(name, short=False):
            node = self._official(area.code, area.name)
            # In a list without codes, municipalities follow their prefecture.
            self._last_prefecture = (
                node if area in places.PREFECTURE_AREAS else self._last_prefecture
            )
            return node
        if (whole := total_of(name)) is not None:
            node = self._named(owner, "", whole)
            node.is_total = True
            return node
        return self._named(owner, _without_county(name))

    def _official(self, code: str, name: str) -> Node:
        if code not in self._nodes:
            above = parent_code(code)
            parent = self._official(above, "") if above else self.root
            known = places.STANDARD_AREAS.get(code)
            if code == places.TOKYO_WARDS.code:
                known = places.TOKYO_WARDS
            name = _without_county(name) or code
            for prefix in (parent.name, *([parent.parent.name] if parent.parent else [])):
                name = name.removeprefix(prefix) if prefix in PREFECTURES else name
            if not parent.code.endswith("000") and not name.startswith(parent.name):
                name = parent.name + name
            self._nodes[code] = parent.adopt(Node(known.name if known else name, code))
        return self._nodes[code]

    def _town(self, owner: Node, key: AreaKey) -> Node:
        code = owner.code + key.local
        name = key.names[-1] if key.names else code
        if code in self._nodes and self._nodes[code].name != name:
            return self._named(owner, name)
        if code not in self._nodes:
            above = self._nodes.get(code[:-2]) if len(key.local) == 6 else None
            node = Node(name, code, census=len(key.local) in (4, 6))
            self._nodes[code] = (above or owner).adopt(node)
        return self._nodes[code]

    def _named(self, owner: Node, name: str, local: str = "") -> Node:
        identity = (id(owner), name, local)
        if identity not in self._nodes:
            self._nodes[identity] = owner.adopt(Node(name, local=local))
        return self._nodes[identity]


@lru_cache(maxsize=1 << 13)
def _without_county(name: str) -> str:
    match = _COUNTY.fullmatch(name)
    return match[1] if match else name


def areas_of(keys: Sequence[AreaKey]) -> dict[int, Area]:
    """The area of each position in `keys`, but for sub-counts and unnamed totals."""
    named = name_areas(AreaTree(keys).root)
    return dict(sorted((node.row, area) for node, area in named.items() if node.row is not None))


def name_areas(root: Node) -> dict[Node, Area]:
    """An area without a code is known by its name, after that of the outermost area around it.

    Districts in between are left out, since towns move from one to another over the years.
    """
    owners: dict[Node, Node | None] = {root: None}
    nodes = list(root.walk())[1:]
    for node in nodes:
        parent = node.parent or root
        outer = owners[parent]
        larger = outer is not None and outer.official and outer.code.endswith("000")
        ward = outer is not None and parent.name.endswith("区") and outer.name.endswith("市")
        ward = ward and not parent.name.endswith(("地区", "校区", "学区", "行政区"))
        leads = parent.name and (outer is None or parent.official or (larger or ward))
        owners[node] = parent if leads else outer
    plain = {node: _spelled(node, owners[node]) for node in nodes if node.name and not node.code}
    repeated = Counter(plain.values())
    for node, code in plain.items():
        if repeated[code] > 1 and not node.children:
            between = node.parent.name if node.parent is not owners[node] and node.parent else ""
            code = f"{code}({node.local or between})" if node.local or between else code
        elif repeated[code] > 1:
            code = f"{code}(計)"
        node.code = code
    return {
        node: Area(node.code, node.name, owner.code if (owner := owners[node]) else None)
        for node in nodes
        if node.name
    }


def _spelled(node: Node, owner: Node | None) -> str:
    if owner is None or owner.code == places.NATION.code or node.name.startswith(owner.name):
        return node.name
    return owner.name + node.name
