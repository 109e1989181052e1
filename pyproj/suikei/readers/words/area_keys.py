"""Codes and names, as the rows of a table give them, to keys that identify areas."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from suikei.model.areas import check_digit
from suikei.model.places import is_official
from suikei.readers.words.place_names import standard_area
from suikei.readers.words.roles import Role
from suikei.writers.tidy import unguarded

_CODED_NAME = re.compile(r"(\d{5}|\d{4}[A-Z]|\d{2}(?=[_ ]))[_ ]?([^\d_ -].*)")
MARK = re.compile(r"[@*＠＊]\d+$")
_EXPONENT = re.compile(r"\d\.\d{1,15}E\+\d\d", re.ASCII)
_SERIAL = re.compile(r"^\d+_(?=[^\x00-\x7f])")
_WIDE_SPACE = re.compile(r"(?<=[^\x00-\x7f])\s+|\s+(?=[^\x00-\x7f])")
_SUFFIXES = {"0": "都道府県国部", "1": "市区部", "2": "市"}


class Standing(IntEnum):
    """What the user said of an area."""

    UNSAID = 0
    AREA = 1
    SUBTOTAL = 2
    LEFT_OUT = 3


class AreaKey(NamedTuple):
    """`code` is official, of five digits; `local` is a town's own code within it.

    `names` runs from the outside in, below the municipality. `tie` links a suppressed area with
    its holder: a code, a mark such as *1, or a remark. `turn` tells apart rows all called 計.
    """

    code: str = ""
    local: str = ""
    prefecture: str = ""
    municipality: str = ""
    names: tuple[str, ...] = ()
    tie: str = ""
    turn: int = 0
    standing: Standing = Standing.UNSAID


@lru_cache(maxsize=1 << 13)
def clean_name(text: str) -> str:
    """Without the spaces that pad Japanese names, and the dashes that stand for no name."""
    name = _WIDE_SPACE.sub("", _SERIAL.sub("", unguarded(text)))
    return "" if name in ("-", "－", "―") else name


def area_keys(columns: Sequence[tuple[Role, Sequence[str]]], count: int) -> list[AreaKey]:
    """A key for each of `count` rows, from the texts of the columns that describe areas."""

    def having(*roles: Role) -> list[list[str]]:
        return [list(texts) for role, texts in columns if role in roles]

    blank = [""] * count
    code_columns = [
        ([_digits(text) for text in texts], role is Role.OFFICIAL_CODE)
        for role in (Role.OFFICIAL_CODE, Role.CODE)
        for texts in having(role)
    ]
    named: dict[Role, list[list[str]]] = {}
    for role in (Role.PREFECTURE, Role.MUNICIPALITY, Role.NAME, Role.BLOCK):
        for texts in having(role):
            codes, names = _split_codes(texts)
            code_columns += [(codes, role is Role.PREFECTURE)] if any(codes) else []
            named.setdefault(role, []).append(names)
    prefectures = named.get(Role.PREFECTURE, [blank])[-1]
    municipalities = named.get(Role.MUNICIPALITY, [blank])[-1]
    paths = named.get(Role.NAME, [])
    for blocks in named.get(Role.BLOCK, []):
        towns = paths[-1] if paths else blank
        paths.append([_completed(town, block) for town, block in zip(towns, blocks, strict=True)])
    guides = municipalities if any(municipalities) else paths[0] if paths else blank
    codes, locals_ = _codes(code_columns, prefectures, guides)
    if paths and any(codes) and not all(codes):
        codes = _codes_by_name(codes, list(zip(prefectures, municipalities, strict=True)))
    for texts in having(Role.LOCAL_CODE):
        locals_ = [own + _digits(text) for own, text in zip(locals_ or blank, texts, strict=True)]
    locals_ = locals_ or blank
    if having(Role.HOLDER):
        locals_ = _census_codes(codes, locals_)
    if paths and not any(municipalities) and _names_the_code(codes, locals_, paths[-1]):
        municipalities, paths = paths[-1], []
    ties = [
        " ".join(filter(None, row))
        for row in zip(blank, *having(Role.HOLDER, Role.REMARK), strict=True)
    ]
    if not having(Role.HOLDER):
        ties = [_tie_in(tie) if tie else "" for tie in ties]
    keys = []
    for *fields, tie, path in zip(
        codes,
        locals_,
        prefectures,
        municipalities,
        ties,
        zip(blank, *paths, strict=True),
        strict=True,
    ):
        names_ = list(dict.fromkeys(filter(None, path)))
        if names_ and (mark := MARK.search(names_[-1])) and mark.start():
            names_[-1], tie = names_[-1][: mark.start()], unicodedata.normalize("NFKC", mark[0])
        code, local, prefecture, municipality = fields
        keys.append(AreaKey(code, local, prefecture, municipality, tuple(names_), tie))
    return keys


def _tie_in(remark: str) -> str:
    for mark in filter(MARK.fullmatch, remark.split()):
        return unicodedata.normalize("NFKC", mark)
    return remark if re.search("含|合算", remark) else ""


def _codes_by_name(codes: list[str], names: list[tuple[str, str]]) -> list[str]:
    """A town whose municipality's code is lost takes it from the other rows of that name."""
    pairs = {(name, code) for name, code in zip(names, codes, strict=True) if code and name[1]}
    uses = Counter(name for name, _ in pairs)
    known = {name: code for name, code in pairs if uses[name] == 1}
    return [code or known.get(name, "") for code, name in zip(codes, names, strict=True)]


def _completed(town: str, block: str) -> str:
    if not block or block.startswith(town):
        return block
    return town + block + ("丁目" if block.isdecimal() else "")


def _digits(text: str) -> str:
    if not (text.isascii() and text.isdecimal()):
        text = re.sub(r"^[='\"]+|\"$|\.0$|[-,\s]", "", unicodedata.normalize("NFKC", text))
    return str(round(float(text))) if _EXPONENT.fullmatch(text) else text


def _split_codes(texts: Sequence[str]) -> tuple[list[str], list[str]]:
    """e-Stat writes 12217_柏市 in one cell."""
    parts = {text: _CODED_NAME.fullmatch(text) for text in set(texts)}
    if 2 * sum(map(bool, parts.values())) <= len(parts) - ("" in parts):
        parts = dict.fromkeys(parts)
    codes = {text: match[1] if match else "" for text, match in parts.items()}
    names = {text: clean_name(match[2] if match else text) for text, match in parts.items()}
    return [codes[text] for text in texts], [names[text] for text in texts]


def _codes(
    columns: list[tuple[list[str], bool]], prefectures: list[str], guides: list[str]
) -> tuple[list[str], list[str]]:
    """The official code of each row, and what the columns hold besides as a local code."""
    official = blank = [""] * len(guides)
    local: list[str] = []
    for texts, said_official in sorted(columns, key=lambda c: (not c[1], max(map(len, c[0])))):
        names = blank if said_official else guides
        longest = max(map(len, texts))
        if longest <= 2 and said_official:
            official = [f"{int(text):02}000" if text.isdecimal() else "" for text in texts]
            continue
        if (
            longest == 3
            and said_official
            and any(official)
            and all(c.endswith("000") for c in official if c)
        ):
            pairs = zip(official, texts, strict=True)
            official = [code[:2] + text.zfill(3) if code else "" for code, text in pairs]
            continue
        if longest > 3 and (split := _official(texts, prefectures, names)):
            if all(not code or code.endswith("000") for code in official) or any(split[1]):
                official = [new or old for new, old in zip(split[0], official, strict=True)]
                local = split[1] if any(split[1]) else local
                continue
            if split[0] == official:
                continue
        local = texts
    return official, local


def _official(
    texts: list[str], prefectures: list[str], names: list[str]
) -> tuple[list[str], list[str]] | None:
    """Codes of 4, 5 or 6 digits, or a census town's 8 to 11, if they agree with the names."""
    distinct = {text for text in texts if text.isdecimal()}
    if max(map(len, texts)) >= 8:
        padded = [t.zfill(len(t) + 1 - len(t) % 2) if len(t) > 3 else "" for t in texts]
        readings = [([text[:5] for text in padded], [text[5:] for text in padded])]
    else:
        plain = [text.zfill(5)[-5:] if text.isalnum() and text.isascii() else "" for text in texts]
        checked = [text.zfill(6)[:5] if text.isdecimal() else "" for text in texts]
        valid = sum(_has_check_digit(text.zfill(6)) for text in distinct) >= 0.9 * len(distinct)
        six = any(len(text) == 6 for text in distinct)
        order = [checked, plain] if valid and (six or len(distinct) > 2) else [plain, checked]
        readings = [(codes, [""] * len(texts)) for codes in order if valid or codes is plain]
        if six and not valid:
            readings.append((checked, [""] * len(texts)))
            readings = readings[any(len(text) == 6 and text[0] != "0" for text in distinct) :]
    for codes, locals_ in readings:
        rows = {row for row in zip(codes, prefectures, names, strict=True) if row[0]}
        towns = any(locals_)
        fitting = sum(_fits(code, pref, "" if towns else name) for code, pref, name in rows)
        if rows and fitting >= 0.7 * len(rows):
            return codes, locals_
    return None


@lru_cache(maxsize=1 << 13)
def _has_check_digit(text: str) -> bool:
    return len(text) == 6 and text.isascii() and text[5] == check_digit(text[:5])


def _fits(code: str, prefecture: str, name: str) -> bool:
    if not code or not is_official(code[:4] + "0"):
        return not code
    if (stated := standard_area(prefecture)) and code[:2] != stated.code[:2]:
        return False
    if code.endswith("000"):
        return not name or standard_area(name) is not None
    if name.isascii():
        return code[2] != "0" or not name
    ending = name.rstrip(")）")[-1:]
    return code[2] != "0" and (ending in _SUFFIXES.get(code[2], "町村郡庁局市") or bool(stated))


def _names_the_code(codes: list[str], locals_: list[str], names: list[str]) -> bool:
    pairs = {pair for pair in zip(codes, names, strict=True) if pair[0]}
    return bool(pairs) and not any(locals_) and len(pairs) < 1.2 * len({code for code, _ in pairs})


def _census_codes(codes: list[str], locals_: list[str]) -> list[str]:
    """Put back the zeros that Excel drops: a 丁目 has its town's four digits and two more."""
    if all(len(local) in (0, 4, 6) for local in locals_):
        return locals_
    restored, town = [], ("", "")
    for code, local in zip(codes, locals_, strict=True):
        if local and len(local) <= 4 and (code, local.zfill(6)[:4]) != town:
            town = (code, local.zfill(4))
            restored.append(town[1])
        else:
            restored.append(local and local.zfill(6))
    return restored
