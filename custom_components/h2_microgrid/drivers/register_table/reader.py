"""A register table's text as registers. Each error names the line, and nothing is guessed."""

import math
import re
import unicodedata
from dataclasses import replace

from ...tables import TableError, decimal_mark, words
from ..base import RefusedError
from . import cells
from .addresses import Numbering, Place, places
from .register import Coding, Register, Space
from .rows import Row, read_rows

LONGEST_READ = 125
_NUMBER_COLUMNS = ("scale", "offset", "min", "max", "step", "deadband")
_NOTHING = ("-", "–", "—", "n/a", "N/A")
_UNUSED = ("reserved", "reserviert", "unused")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_WRITE_FUNCTIONS = {Space.COIL: (5, 15), Space.HOLDING: (6, 16)}
# The entities that every such device has.
_OWN_KEYS = (
    "link",
    "link_connected",
    "link_errors",
    "link_latency_mean",
    "link_latency_max",
    "refused_registers",
)


def read_registers(
    text: str, numbering: Numbering = Numbering.AUTO, max_registers: int = LONGEST_READ
) -> list[Register]:
    """Raises TableError."""
    found, separator = read_rows(text)
    rows = [row for row in map(_without_dashes, found) if _is_register(row)]
    if not rows:
        raise TableError("the table has no registers")
    numbers = (row.cells.get(column, "") for row in rows for column in _NUMBER_COLUMNS)
    mark = decimal_mark(numbers, separator)
    registers: dict[str, Register] = {}
    for row, place in zip(rows, places(rows, numbering), strict=True):
        register = _with_access(_register(row, place, mark), row, mark)
        if register.words > max_registers or register.end > 0x10000:
            limit = f"one read of {max_registers}" if register.end <= 0x10000 else "address 65535"
            raise row.error("type", f"its {register.words} registers reach beyond {limit}")
        if register.key in registers or register.key in _OWN_KEYS:
            other = registers.get(register.key)
            owner = f"line {other.line}" if other else "the device's own entities"
            raise row.error("name", f"{register.key!r} is taken by {owner}; give another key")
        registers[register.key] = register
    return list(registers.values())


def _without_dashes(row: Row) -> Row:
    return replace(row, cells={k: cell for k, cell in row.cells.items() if cell not in _NOTHING})


def _is_register(row: Row) -> bool:
    """A row with nothing but a name is a heading, and one that begins with # is switched off."""
    name = row.cells.get("name", "")
    is_off = name.startswith("# ") or row.cells.get("address", "").startswith("#")
    return bool(row.cells.keys() - {"name"}) and not is_off and name.casefold() not in _UNUSED


def slug(name: str) -> str:
    """Lower-case ASCII words, joined as in an entity's id."""
    letters = unicodedata.normalize("NFKD", "_".join(words(name)).translate(_UMLAUTS))
    return "_".join(re.findall("[a-z0-9]+", letters.encode("ascii", "ignore").decode()))


def _register(row: Row, place: Place, mark: str | None) -> Register:
    if (name := cells.text(row, "name")) is None:
        raise row.error("name", "it is empty")
    coding, length = _type(row, place.space)
    order = cells.choice(row, "order", cells.ORDERS, "ABCD, CDAB, BADC and DCBA")
    swap_words, swap_bytes = (False, False) if place.space.holds_bits else order or (False, False)
    bits = cells.bits(row, 1 if place.space.holds_bits else 16 * length)
    if bits and coding in (Coding.FLOAT, Coding.TEXT):
        raise row.error("bit", f"a {coding} has no single bits")
    labels = cells.labels(row)
    if bits and len(bits) == 1:
        coding = Coding.BOOL
    scale = cells.number(row, "scale", mark)
    if scale is not None and not 1e-12 <= abs(scale) <= 1e12:
        raise row.error("scale", f"{scale:g} cannot be a scale; leave it empty for 1")
    register = Register(
        key=slug(cells.text(row, "key") or name) or f"{place.space}_{place.address}",
        name=name,
        line=row.line,
        space=place.space,
        address=place.address,
        coding=coding,
        words=length,
        swap_words=swap_words and coding is not Coding.TEXT,
        swap_bytes=swap_bytes,
        bits=None if place.space.holds_bits else bits,
        scale=scale or 1.0,
        offset=cells.number(row, "offset", mark) or 0.0,
        unit=cells.unit(row),
        labels={} if coding is Coding.BOOL else labels,
        invalid=_invalid(row, coding, mark),
        device_class=slug(row.cells.get("device_class", "")) or None,
        state_class=slug(row.cells.get("state_class", "")) or None,
        deadband=abs(cells.number(row, "deadband", mark) or 0.0),
    )
    _check_meaning(register, row)
    return register


def _type(row: Row, space: Space) -> tuple[Coding, int]:
    usual = "int16, uint16, int32, uint32, int64, uint64, float32, float64, bool, bcd16 and string"
    found = cells.choice(row, "type", cells.TYPES, usual)
    if space.holds_bits:
        if found and found[0] is not Coding.BOOL:
            raise row.error("type", f"the {space} space holds single bits, so it must be bool")
        return Coding.BOOL, 1
    if found is None and "bit" not in row.cells:
        raise row.error("type", f"it is missing; give one of {usual}")
    coding, length = found or (Coding.UNSIGNED, 1)
    given = cells.whole(row.cells["length"]) if "length" in row.cells else length
    if coding is Coding.TEXT:
        if not given or given < 0:
            raise row.error("length", "a string needs its number of registers")
        return coding, given
    if given != length:
        raise row.error("length", f"this type takes {length}, not {row.cells['length'][:40]!r}")
    return coding, length


def _invalid(row: Row, coding: Coding, mark: str | None) -> int | float | None:
    cell = row.cells.get("invalid", "nan")
    if cell.casefold() == "nan":
        return None
    exact = cells.hexadecimal(cell) if coding is Coding.FLOAT else cells.whole(cell)
    return cells.number(row, "invalid", mark) if exact is None else exact


def _check_meaning(register: Register, row: Row) -> None:
    is_number = register.coding not in (Coding.BOOL, Coding.TEXT) and not register.labels
    if not is_number and (register.scale != 1 or register.offset):
        raise row.error("scale", "a bit, an enum or a string cannot have a scale or an offset")
    if register.labels and register.coding in (Coding.FLOAT, Coding.TEXT):
        raise row.error("enum", f"a {register.coding} cannot be an enum")
    lowest, highest = register.whole_range
    for code in register.labels:
        if not lowest <= code <= highest:
            raise row.error("enum", f"the code {code} does not fit this type")


def _with_access(register: Register, row: Row, mark: str | None) -> Register:
    access = cells.choice(row, "access", cells.ACCESS, "r, rw and w")
    readable, writable = access or (True, bool(cells.yes(row, "writable")))
    if not writable:
        return register
    if register.space not in _WRITE_FUNCTIONS or register.coding is Coding.TEXT:
        raise row.error("access", "only coils and numbers in holding registers can be written")
    if register.bits and not readable:
        raise row.error("access", "a bit is written by reading its register first; give rw")
    if len(set(register.labels.values())) < len(register.labels):
        raise row.error("enum", "each code that can be written needs a text of its own")
    if register.space is Space.COIL and cells.yes(row, "flash"):
        raise row.error("flash", "only holding registers have a write budget")
    usable = _WRITE_FUNCTIONS[register.space][register.words > 1 :]
    function = cells.whole(row.cells.get("write_function", str(usable[0])))
    if function not in usable:
        raise row.error("write_function", f"it must be {' or '.join(map(str, usable))} here")
    register = replace(
        register,
        readable=readable,
        write_function=function,
        flash=bool(cells.yes(row, "flash")),
        interlock=cells.yes(row, "interlock") is not False,
    )
    is_number = register.coding is not Coding.BOOL and not register.labels
    return _with_bounds(register, row, mark) if is_number else register


def _with_bounds(register: Register, row: Row, mark: str | None) -> Register:
    minimum, maximum = (cells.number(row, column, mark) for column in ("min", "max"))
    if minimum is None or maximum is None:
        column = "min" if minimum is None else "max"
        raise row.error(column, "a number that can be written needs min and max; or give access r")
    if minimum > maximum:
        raise row.error("min", f"{minimum:g} is above the maximum of {maximum:g}")
    for column, bound in (("min", minimum), ("max", maximum)):
        try:
            register.pattern(bound)
        except RefusedError:
            raise row.error(column, f"{bound:g} does not fit this type and scale") from None
    step = cells.number(row, "step", mark)
    if step is not None and step <= 0:
        raise row.error("step", "it must be above 0")
    finest = abs(register.scale)
    if register.coding is Coding.FLOAT:
        finest = min(1.0, 10.0 ** (math.floor(math.log10(min(maximum - minimum, 1e9) or 1)) - 3))
    return replace(register, minimum=minimum, maximum=maximum, step=step or finest)
