"""What the words and numbers in a row's cells mean."""

import re
import unicodedata
from collections.abc import Mapping

from ...tables import parse_number, words
from .register import Coding, Space
from .rows import Row

_HEX = re.compile(r"(?:0x|16#|\$|&h)([0-9a-f]{1,16})|([0-9a-f]{1,16}) ?h(?:ex)?", re.IGNORECASE)
_LABEL_START = re.compile(r"(?:^|[;,|\n])[ \t]*(-?\d{1,20}|0[xX][0-9a-fA-F]{1,16})\s*[=:]")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_LONGEST_TEXT = 100


def _spelt[T](meanings: Mapping[str, T]) -> dict[str, T]:
    return {word: meaning for spellings, meaning in meanings.items() for word in spellings.split()}


TYPES: dict[str, tuple[Coding, int]] = _spelt(
    {
        "uint16 u16 uint word ushort unsigned16 unsignedshort enum enum16 bitfield16": (
            Coding.UNSIGNED,
            1,
        ),
        "int16 i16 s16 sint16 int short signed16": (Coding.SIGNED, 1),
        "uint32 u32 udint dword ulong unsigned32 unsignedlong bitfield32": (Coding.UNSIGNED, 2),
        "int32 i32 s32 sint32 dint long signed32": (Coding.SIGNED, 2),
        "uint48 u48": (Coding.UNSIGNED, 3),
        "int48 i48 s48": (Coding.SIGNED, 3),
        "uint64 u64 ulint qword unsigned64": (Coding.UNSIGNED, 4),
        "int64 i64 s64 sint64 lint signed64": (Coding.SIGNED, 4),
        "float16 f16": (Coding.FLOAT, 1),
        "float32 f32 float real single": (Coding.FLOAT, 2),
        "float64 f64 double lreal": (Coding.FLOAT, 4),
        "bcd16 bcd": (Coding.BCD, 1),
        "bcd32": (Coding.BCD, 2),
        "bool boolean bit": (Coding.BOOL, 1),
        "string str text ascii": (Coding.TEXT, 0),
    }
)
SPACES = _spelt(
    {
        "holding holdingregister holdingregisters hr 3 03 0x03 fc3 fc03 4x": Space.HOLDING,
        "input inputregister inputregisters ir 4 04 0x04 fc4 fc04 3x": Space.INPUT,
        "coil coils 1 01 0x01 fc1 fc01 0x": Space.COIL,
        "discrete discreteinput discreteinputs di 2 02 0x02 fc2 fc02 1x": Space.DISCRETE,
    }
)
# Whether the words are swapped, and whether the bytes in each are.
ORDERS = _spelt(
    {
        "abcd ab abcdefgh big bigendian be msw mswfirst highfirst none": (False, False),
        "cdab ghefcdab word words wordswap swapped lsw lswfirst lowfirst": (True, False),
        "badc ba badcfehg byte bytes byteswap": (False, True),
        "dcba hgfedcba wordbyte": (True, True),
    }
)
# Whether it is read, and whether it is written.
ACCESS = _spelt(
    {
        "r ro read readonly lesen": (True, False),
        "rw wr readwrite lesenschreiben": (True, True),
        "w wo write writeonly schreiben": (False, True),
    }
)
YES_OR_NO = _spelt({"yes y true 1 x on ja j wahr": True, "no n false 0 off nein falsch": False})
_UNITS = {
    unit.casefold(): unit
    for unit in "W kW Wh kWh VA kVA var kvar V A Hz °C °F bar mbar Pa hPa kPa rpm min".split()  # noqa: SIM905
} | {"degc": "°C", "deg c": "°C", "° c": "°C", "oc": "°C", "l/min": "L/min", "l/h": "L/h"}


def choice[T](row: Row, column: str, meanings: Mapping[str, T], usual: str) -> T | None:
    if (cell := row.cells.get(column)) is None:
        return None
    word = "".join(words(re.sub(r"^(\d)[.,]0+$", r"\1", cell)))
    if word not in meanings:
        raise row.error(column, f"{cell[:40]!r} is not one of {usual}")
    return meanings[word]


def yes(row: Row, column: str) -> bool | None:
    return choice(row, column, YES_OR_NO, "yes and no")


def hexadecimal(cell: str) -> int | None:
    found = _HEX.fullmatch(cell)
    return int(found[1] or found[2], 16) if found else None


def whole(cell: str) -> int | None:
    """Also as a spreadsheet formats it: 12.0 is 12, and 40,001 is 40001."""
    if (number := hexadecimal(cell)) is not None:
        return number
    if re.fullmatch(r"[+-]?\d{1,20}", cell):
        return int(cell)
    readings = {parse_number(cell, mark) for mark in ".,"}
    wholes = [number for number in readings if number is not None and number.is_integer()]
    return int(wholes[0]) if len(wholes) == 1 else None


def number(row: Row, column: str, mark: str | None) -> float | None:
    """With `mark` as None, the table's other numbers do not show which decimal mark it uses."""
    if (cell := row.cells.get(column)) is None:
        return None
    if (found := hexadecimal(cell)) is not None:
        return float(found)
    if column == "scale" and (fraction := re.fullmatch(r"1 ?/ ?([1-9]\d{0,11})", cell)):
        return 1 / int(fraction[1])
    readings = {parse_number(cell, either) for either in mark or ".,"} - {None}
    if len(readings) > 1:
        raise row.error(column, f"{cell!r} can be read in two ways; leave out thousands marks")
    if not readings:
        hint = f" with {mark!r} as its decimal mark" if mark and {*cell} & {*".,"} else ""
        raise row.error(column, f"{cell[:40]!r} is not a number{hint}")
    return readings.pop()


def text(row: Row, column: str) -> str | None:
    if (cell := row.cells.get(column)) is None:
        return None
    if len(cell) > _LONGEST_TEXT:
        raise row.error(column, f"it is longer than {_LONGEST_TEXT} characters")
    return " ".join(_CONTROLS.sub(" ", unicodedata.normalize("NFC", cell)).split()) or None


def unit(row: Row) -> str | None:
    """In the spelling that Home Assistant knows. mW and MW keep their case."""
    found = (text(row, "unit") or "").strip("[]").replace("℃", "°C").replace("º", "°")
    found = found.replace("\u00b5", "\u03bc")
    return _UNITS.get(found.casefold(), found) or None


def bits(row: Row, width: int) -> range | None:
    if (cell := row.cells.get("bit")) is None:
        return None
    span = re.fullmatch(r"(\d{1,2}) ?(?:-|–|\.\.|:) ?(\d{1,2})", cell)
    ends = [int(end) for end in span.groups()] if span else [whole(cell)]
    numbers = [end for end in ends if end is not None and 0 <= end < width]
    if len(numbers) != len(ends):
        raise row.error("bit", f"{cell[:40]!r} is not a bit from 0 to {width - 1}, or two as 4..7")
    return range(min(numbers), max(numbers) + 1)


def labels(row: Row) -> dict[int, str]:
    pairs = row.labels
    if cell := row.cells.get("enum"):
        before, *parts = _LABEL_START.split(cell)
        if before.strip():
            raise row.error("enum", f"write it as '0=off | 1=on', not as {cell[:40]!r}")
        pairs = list(zip(parts[::2], parts[1::2], strict=True))
    found: dict[int, str] = {}
    for code_text, raw_label in pairs:
        code, label = whole(code_text), " ".join(raw_label.split()).rstrip(";,| ")
        if code is None or code in found:
            raise row.error("enum", f"the code {code_text[:40]!r} is repeated or not a number")
        if not 0 < len(label) <= _LONGEST_TEXT or re.search(r"\s\d+ ?=", label):
            raise row.error("enum", f"give code {code} one short text, as in '0=off | 1=on'")
        found[code] = unicodedata.normalize("NFC", label)
    return found
