"""Ways to damage a file: its bytes, its cells and rows, its XML or its JSON."""

import csv
import io
import json
import re
import zipfile

from support.layouts import csv_text, zip_bytes

WORDS = (
    "|X|-|0|1|3|-5|0.5|3.500|999|1e30|1e99|999999999999999999|nan|inf|²|①|１２|٣|#|#REF!|=1+1|"
    "総数|計|小計|男|女|不詳|0～4歳|85歳以上|200歳|250歳以上|0歳→5歳|1週|2020年|令和2年|9999年|"
    "2021-02-31|町名|年齢|性別|コード|年|全国|北海道|札幌市|01000|13100|秘匿先情報|旧|新|(旧|@1|*1|"
    "転入|転出|出生率|死亡率|生残率|世帯数|日本人|外国人|移動後の住所地|45%|戸数"
)
BYTES = (b"", b"9", b"99999999", b",", b"\n", b'"', b"<", b"\0", b"\xff\xff\xff\x7f", b"\xff" * 8)
VALUES = (None, "", "x", 0, -1, 1e308, 10**400, float("nan"), True, [], {}, [[]], [1], "\ud800")


def mutated(name, content, chance):
    """The kind of damage, and the damaged content."""
    kinds = [in_bytes]
    if name.endswith((".xlsx", ".zip")):
        kinds += [in_parts] * 6 + [typed_over] * 6 * (b"docProps/custom.xml" in content)
    elif name.endswith("json"):
        kinds += [in_json] * 3
    elif name.endswith(".csv") and content.decode(errors="ignore").encode() == content:
        kinds += [in_cells] * 4 + [resaved, cut]
    kind = chance.choice(kinds)
    return kind, kind(content, chance)


def word(chance):
    return chance.choice(WORDS.split("|"))


def near_start(chance, length, start):
    """Headers matter most, so half of the damage goes there."""
    return chance.randrange(max(1, min(length, chance.choice([length, start]))))


def in_bytes(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at, new = near_start(chance, len(content), 2000), chance.choice(BYTES)
        new = chance.choice([new, chance.randbytes(1)])
        content[at : at + chance.choice([0, len(new), len(new), 30])] = new
    return bytes(content)


def cut(content, chance):
    return content[: -chance.randint(1, chance.choice([6, len(content)]))]


def in_cells(content, chance):
    rows = list(csv.reader(io.StringIO(content.decode(), newline="")))
    for _ in range(chance.choice([1, 1, 2, 4])):
        width = max([1, *map(len, rows)])
        rows = [row + [""] * (width - len(row)) for row in rows or [[]]]
        r, c, text = near_start(chance, len(rows), 6), near_start(chance, width, 6), word(chance)
        match chance.randrange(12):
            case 0:
                del rows[r]
            case 1:
                rows.insert(chance.randrange(len(rows)), rows[r])
            case 2:
                rows = [row[:c] + row[c + 1 :] for row in rows]
            case 3:
                rows[r + 1 :] = [[*row[:c], text, *row[c + 1 :]] for row in rows[r + 1 :]]
            case 4:
                rows[r][c:] = [text] * (width - c)
            case 5:
                rows = [list(column) for column in zip(*rows, strict=True)]
            case _:
                rows[r][c] = text
    return csv_text(rows).encode()


def resaved(content, chance):
    """The same table as another program saves it: the figures must not change."""
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    for _ in range(chance.randint(0, 3)):
        rows.insert(chance.randrange(len(rows)), [])
    pad, margin = chance.choice(["", " ", "　"]), [""] * chance.randint(0, 1)
    rows = [margin + [cell + pad for cell in row] for row in rows]
    text = csv_text(rows, chance.choice(",\t;"), chance.choice(["\n", "\r\n", "\r"]))
    return text[: chance.choice([None, -1])].encode(chance.choice(["utf-8-sig", "utf-16"]))


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def typed_over(content, chance):
    """A user types into the first or last cell of some of a workbook's named ranges."""
    parts = parts_of(content)
    book = parts["xl/workbook.xml"].decode()
    sheets = re.findall('<sheet name="([^"]+)', book)
    names = re.findall(r'<definedName name="[a-z]\w*">\'?([^<!\']+)\'?!([^<]+)', book)
    for sheet, cells in chance.choices(names, k=chance.choice([1, 3, 8])):
        part = f"xl/worksheets/sheet{sheets.index(sheet) + 1}.xml"
        address = chance.choice(cells.replace("$", "").split(":"))
        number = chance.choice([0, -1, 0.5, 7, 2023, 1e9])
        text = f' t="inlineStr"><is><t>{word(chance)}</t></is></c>'
        new = f'<c r="{address}"' + chance.choice(["/>", text, *[f"><v>{number}</v></c>"] * 3])
        old = f'<c r="{address}"[^>]*?(/>|>.*?</c>)'
        parts[part] = re.sub(old, new, parts[part].decode()).encode()
    return zip_bytes(parts)


def in_parts(content, chance):
    parts = parts_of(content)
    main = [name for name in parts if re.search(r"(sheet\d+|book|Strings|custom)\.xml$", name)]
    name = chance.choice(chance.choice([main, main, main, None]) or list(parts))
    if chance.random() < 0.05:
        del parts[name]
    elif name.endswith((".xml", ".rels")) and chance.random() < 0.9:
        parts[name] = in_xml(parts[name].decode(), chance).encode()
    else:
        parts[name] = mutated(name, parts[name], chance)[1]
    return zip_bytes(parts)


def in_xml(text, chance):
    """Attributes, texts and elements are changed, and the XML stays well formed."""
    for _ in range(chance.choice([1, 3, 20])):
        pattern = chance.choice(
            [r'(?<==")[^"]*', r"(?<=>)[^<]+", r"<(c|row|f|v|si|definedName)\b[^/>]*>.*?</\1>"]
        )
        if found := list(re.finditer(pattern, text)):
            old, other = chance.choice(found), chance.choice(found)[0]
            renumbered = re.sub(r"\d+", chance.choice(["0", "7", "1048576"]), old[0], count=1)
            new = chance.choice(["", other, renumbered, word(chance) * ("<" not in other)])
            text = text[: old.start()] + new + text[old.end() :]
    return text


def in_json(content, chance):
    node = document = json.loads(content)
    while True:
        key = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (node[key] and isinstance(node[key], dict | list)) or chance.random() < 0.15:
            break
        node = node[key]
    node[key] = chance.choice([*VALUES, word(chance)])
    if chance.random() < 0.2:
        del node[key]
    return json.dumps(document).encode()
