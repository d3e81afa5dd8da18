"""Addresses as manuals print them: from 0, from 1, hexadecimal, or in the style of 40001."""

import re
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from . import cells
from .register import Coding, Space
from .rows import Row

_LAST_ADDRESS = 0xFFFF
_PREFIXES = {"0": Space.COIL, "1": Space.DISCRETE, "3": Space.INPUT, "4": Space.HOLDING}
_MARKED = re.compile(r"([134])[x:](\d{1,5})", re.IGNORECASE)
_CHOOSE = "choose the numbering"


class Numbering(StrEnum):
    AUTO = "auto"
    FROM_0 = "from_0"
    FROM_1 = "from_1"
    MODICON = "modicon"


class Place(NamedTuple):
    space: Space
    address: int


class _Written(NamedTuple):
    row: Row
    number: int
    space: Space | None
    """What the row's own column says."""
    modicon: Place | None
    """Its meaning in the style of 40001, if it can have one."""
    shows_modicon: bool
    certain: bool = False
    """It is written so that the table's numbering need not be guessed for it."""


def places(rows: Sequence[Row], numbering: Numbering) -> list[Place]:
    written = [_written(row, numbering) for row in rows]
    if numbering is Numbering.AUTO:
        numbering = _detect([one for one in written if not one.certain])
    return [_place(one, numbering) for one in written]


def _written(row: Row, numbering: Numbering) -> _Written:
    cell = row.cells.get("address", "")
    space = cells.choice(row, "space", cells.SPACES, "holding, input, coil and discrete")
    if marked := _MARKED.fullmatch(cell):
        place = Place(_PREFIXES[marked[1]], int(marked[2]) - 1)
        if space not in (None, place.space):
            raise row.error("address", f"{cell} is not in the {space} space")
        return _Written(row, -1, space, place, True, certain=True)
    number = cells.hexadecimal(cell)
    if number is None and row.hexadecimal:
        number = cells.hexadecimal(f"0x{cell}")
    if number is not None:
        return _Written(row, number, space, None, False, certain=True)
    number = cells.whole(cell)
    if number is None or row.hexadecimal:
        what = f"{cell[:40]!r} is not an address" if cell else "it is empty"
        raise row.error("address", f"{what}; write it as 100, 0x64 or 40101")
    if numbering is Numbering.AUTO and re.fullmatch(r"0(?!00)\d{3}", cell):
        raise row.error("address", f"{cell} may be hexadecimal; write 0x{cell}, or {_CHOOSE}")
    return _decimal(row, number, space, is_padded=len(cell) >= 5 and cell[0] == "0")


def _decimal(row: Row, number: int, space: Space | None, *, is_padded: bool) -> _Written:
    # A spreadsheet drops the zeros of coil 00001.
    digits = f"{number:05d}"
    implied = _PREFIXES.get(digits[0]) if len(digits) <= 6 else None
    if implied is None or space not in (None, implied) or not int(digits[1:]):
        return _Written(row, number, space, None, False)
    if implied.holds_bits and space is None:
        coding, _ = cells.TYPES.get(row.cells.get("type", "bool").casefold(), (None, 0))
        if coding is not Coding.BOOL or "bit" in row.cells:
            return _Written(row, number, space, None, False)
    place = Place(implied, int(digits[1:]) - 1)
    return _Written(row, number, space, place, implied is not Space.COIL or is_padded)


def _detect(written: Sequence[_Written]) -> Numbering:
    styled = next((one for one in written if one.shows_modicon), None)
    plain = next((one for one in written if one.modicon is None), None)
    if styled and plain:
        raise plain.row.error(
            "address",
            f"{plain.number} is not in the style of 40001 or does not suit its row, while "
            f"{styled.number} in line {styled.row.line} looks like that style; {_CHOOSE}",
        )
    return Numbering.MODICON if styled else Numbering.FROM_0


def _place(one: _Written, numbering: Numbering) -> Place:
    if one.modicon and (one.certain or numbering is Numbering.MODICON):
        place = one.modicon
    elif numbering is Numbering.MODICON and not one.certain:
        raise one.row.error("address", f"{one.number} is not in the style of 40001 for this row")
    else:
        place = Place(one.space or Space.HOLDING, one.number - (numbering is Numbering.FROM_1))
    if not 0 <= place.address <= _LAST_ADDRESS:
        raise one.row.error(
            "address",
            f"{one.row.cells['address']} would be sent as {place.address}, not 0 to 65535",
        )
    return place
