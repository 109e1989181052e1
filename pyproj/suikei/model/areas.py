"""Areas, their codes, and finding one by what a user types."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

from suikei.model.errors import InputError, listing

# In the order of their codes, 01 to 47 (JIS X 0401).
PREFECTURES = (
    "北海道", "青森県", "岩手県", "宮城県", "秋田県", "山形県", "福島県", "茨城県",
    "栃木県", "群馬県", "埼玉県", "千葉県", "東京都", "神奈川県", "新潟県", "富山県",
    "石川県", "福井県", "山梨県", "長野県", "岐阜県", "静岡県", "愛知県", "三重県",
    "滋賀県", "京都府", "大阪府", "兵庫県", "奈良県", "和歌山県", "鳥取県", "島根県",
    "岡山県", "広島県", "山口県", "徳島県", "香川県", "愛媛県", "高知県", "福岡県",
    "佐賀県", "長崎県", "熊本県", "大分県", "宮崎県", "鹿児島県", "沖縄県",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Area:
    """`code` identifies the area: an official code, or a unique name where there is none.

    The nation is 00000, a prefecture 12000, a municipality 12217, and a town has its
    municipality's code followed by its own. `parent` is the code of the area that holds it.
    """

    code: str
    name: str
    parent: str | None = None

    @property
    def prefecture(self) -> str | None:
        if not (self.code.isdecimal() and len(self.code) >= 5):
            return None
        number = int(self.code[:2])
        return PREFECTURES[number - 1] if 1 <= number <= len(PREFECTURES) else None

    @property
    def full_name(self) -> str:
        prefecture = self.prefecture or ""
        return self.name if self.name.startswith(prefecture) else prefecture + self.name

    def __str__(self) -> str:
        return self.name if self.code == self.name else f"{self.full_name} ({self.code})"


def positions(wanted: Iterable[Area], areas: Sequence[Area]) -> list[int]:
    """Where each wanted area is among `areas`, by its code."""
    position = {area.code: row for row, area in enumerate(areas)}
    return [position[area.code] for area in wanted]


def names_where(areas: Sequence[Area], flags: Iterable[object], most: int = 5) -> str:
    """The flagged areas' names, for a message; empty if there are none."""
    return listing((area.name for area in compress(areas, flags)), most)


def municipal_code(digits: str) -> str | None:
    """The five-digit form of a code that lost its leading zero or carries a check digit."""
    if not (digits.isascii() and digits.isdecimal()):
        return None
    if len(digits) in (4, 5):
        return digits.zfill(5)
    if len(digits) == 6 and digits[5] == check_digit(digits[:5]):
        return digits[:5]
    return None


def check_digit(code: str) -> str:
    """The sixth digit of a 全国地方公共団体コード."""
    weighted = sum(int(digit) * weight for digit, weight in zip(code, range(6, 1, -1), strict=True))
    return str((11 - weighted % 11) % 10)


def find_area(areas: Sequence[Area], query: str) -> Area:
    """The one area with this code or name. A near miss is offered, never taken."""
    wanted = _folded(query)
    codes = {wanted, municipal_code(wanted)}
    matches = [area for area in areas if area.code in codes] or [
        area for area in areas if wanted in (_folded(area.name), _folded(area.full_name))
    ]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError("model.area_ambiguous", query=query, candidates=listing(matches))
    raise InputError("model.area_unknown", query=query, candidates=listing(_near(areas, wanted)))


def _near(areas: Sequence[Area], wanted: str) -> Sequence[Area]:
    containing = [a for a in areas if wanted in _folded(a.full_name) or a.code.startswith(wanted)]
    if containing:
        return containing
    close = difflib.get_close_matches(wanted, {_folded(a.name) for a in areas}, n=8, cutoff=0.55)
    return [area for name in close for area in areas if _folded(area.name) == name] or areas


def _folded(name: str) -> str:
    # ヶ and ケ are used for one another, even in official tables.
    return "".join(unicodedata.normalize("NFKC", name).split()).replace("ヶ", "ケ")
