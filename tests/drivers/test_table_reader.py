"""Register tables as people write and save them."""

import csv
import io
import struct
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.h2_microgrid.drivers.register_table.addresses import Numbering
from custom_components.h2_microgrid.drivers.register_table.blocks import plan_blocks
from custom_components.h2_microgrid.drivers.register_table.presets import Limits
from custom_components.h2_microgrid.drivers.register_table.reader import read_registers
from custom_components.h2_microgrid.tables import TableError, decode
from tests.drivers.table_rig import CSV, YAML

TEXT = CSV.read_text()
HEADER, *ROWS = csv.reader(io.StringIO(TEXT))
PREFIX = {"coil": 0, "discrete": 1, "input": 3, "holding": 4}
GERMAN = "Bezeichnung;Adresse;Bereich;Datentyp;Länge;Reihenfolge;Faktor;Offset;Einheit;Bit;Werte;"
GERMAN += "Ungültig;Zugriff;Min.;Max.;EEPROM"


def saved(rows, separator=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **options).writerows(rows)
    return text.getvalue()


def addressed(write, *, spaces=True, heading="address"):
    rows = [[r[0], write(PREFIX[r[2]], int(r[1])), r[2] * spaces, *r[3:]] for r in ROWS]
    return saved([[HEADER[0], heading, *HEADER[2:]], *rows])


def with_commas(rows):
    return [[cell if ".." in cell else cell.replace(".", ",") for cell in row] for row in rows]


def one(**cells):
    [register] = read_registers(table(**cells))
    return register


def table(**cells):
    cells = {"name": "X", "address": 1, "type": "uint16"} | cells
    return saved([cells, cells.values()], ";")


VARIANTS = {
    "yaml": YAML.read_text(),
    "yaml in a fence": f"```yaml\n{YAML.read_text()}```\n",
    "german excel": decode(f"{GERMAN}\r\n{saved(with_commas(ROWS), ';')}".encode("cp1252")),
    "unicode text": decode(saved([HEADER, *ROWS], "\t").encode("utf-16")),
    "pasted with a mark": "\ufeff" + TEXT.replace("\n", "\r\n"),
    "all quoted": saved([HEADER, *ROWS], quoting=csv.QUOTE_ALL),
    "title and gaps": f"Rig: registers,,\n\n{TEXT},,,\nAlarms,,\nReserved,9\n# Old,9\n",
    "header again": saved([HEADER, *ROWS[:4], HEADER, *ROWS[4:]]),
    "other order": saved(row[::-1] for row in [HEADER, *ROWS]),
    "comments": saved([[*HEADER, "Description"], *([*row, "see, page 3"] for row in ROWS)]),
    "empty columns": saved(row + [""] * 200 for row in [HEADER, *ROWS]),
    "lines in a cell": saved([HEADER, *([c.replace(" | ", "\n") for c in row] for row in ROWS)]),
    "no-break spaces": YAML.read_text().replace(": ", ":\xa0"),
    "dashes": saved([HEADER, *([cell or "-" for cell in row] for row in ROWS)]),
    "other words": TEXT.replace("uint16", "U16").replace("float32", "REAL").replace(",rw", ",R/W"),
    "function codes": TEXT.replace("space", "FC").replace("holding", "03").replace("input", "4.0"),
    "fraction": TEXT.replace("0.01,", "1/100,").replace("kWh", "KWH").replace("°C", "degC"),
    "40001": addressed(lambda prefix, at: f"{prefix}{at + 1:04d}", spaces=False),
    "40001 with spaces": addressed(lambda prefix, at: f"{prefix}{at + 1:04d}"),
    "40001 without zeros": addressed(lambda prefix, at: prefix * 10000 + at + 1, spaces=False),
    "40,001": addressed(lambda prefix, at: f"{prefix * 10000 + at + 1:,}"),
    "400001": addressed(lambda prefix, at: f"{prefix}{at + 1:05d}", spaces=False),
    "4x0001": addressed(lambda prefix, at: f"{prefix}x{at + 1:04d}" if prefix else at),
    "0x": addressed(lambda _, at: f"0x{at:04X}"),
    "h": addressed(lambda _, at: f"{at:02x}H"),
    "hex heading": addressed(lambda _, at: f"{at:04X}", heading="Address (hex)"),
    "floats": addressed(lambda _, at: f"{at}.0"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_give_the_same_registers(variant):
    assert read_registers(VARIANTS[variant]) == read_registers(TEXT)


@pytest.mark.parametrize(
    ("cells", "numbering", "place"),
    [
        ({"address": 40071}, "auto", ("holding", 70)),
        ({"address": 40071}, "from_0", ("holding", 40071)),
        ({"address": 40071}, "from_1", ("holding", 40070)),
        ({"address": "0x9C87"}, "auto", ("holding", 40071)),
        ({"address": 19000, "type": "float"}, "auto", ("holding", 19000)),
        ({"address": 32080, "space": "holding"}, "auto", ("holding", 32080)),
        ({"address": "0010"}, "from_0", ("holding", 10)),
        ({"address": 5, "type": "bool"}, "auto", ("holding", 5)),
        ({"address": 5, "type": "bool"}, "modicon", ("coil", 4)),
    ],
)
def test_numbering(cells, numbering, place):
    [register] = read_registers(table(**cells), Numbering(numbering))
    assert (register.space, register.address) == place


WRITABLE = {"access": "rw", "min": 0, "max": 10}


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ({"address": "1F"}, "address", "'1F' is not an address"),
        ({"address": "0010"}, "address", "may be hexadecimal"),
        ({"address": "1.000"}, "address", "not an address"),
        ({"address": ""}, "address", "empty"),
        ({"address": 70000}, "address", "0 to 65535"),
        ({"address": "3x0001", "space": "coil"}, "address", "not in the coil space"),
        ({"address": 65535, "type": "int32"}, "type", "beyond address 65535"),
        ({"type": "number"}, "type", "'number' is not one of int16"),
        ({"type": ""}, "type", "missing"),
        ({"space": "coil"}, "type", "must be bool"),
        ({"type": "string"}, "length", "number of registers"),
        ({"type": "string", "length": 200}, "type", "one read of 125"),
        ({"length": 2}, "length", "takes 1"),
        ({"order": "little"}, "order", "CDAB"),
        ({"bit": 16}, "bit", "0 to 15"),
        ({"bit": "04. Jul"}, "bit", "4..7"),
        ({"type": "float32", "bit": 1}, "bit", "no single bits"),
        ({"scale": 0}, "scale", "cannot be a scale"),
        ({"scale": "1.000"}, "scale", "two ways"),
        ({"scale": "0.1 V"}, "scale", "not a number"),
        ({"scale": 2, "enum": "0=a"}, "scale", "cannot have a scale"),
        ({"enum": "off, on"}, "enum", "write it as"),
        ({"enum": "0=a, 0=b"}, "enum", "repeated"),
        ({"enum": "0=a 1=b"}, "enum", "one short text"),
        ({"enum": "-1=a"}, "enum", "does not fit"),
        ({"enum": "0=a", "type": "float"}, "enum", "cannot be an enum"),
        ({"enum": "0=a|1=a", "access": "rw"}, "enum", "text of its own"),
        ({"unit": "V" * 101}, "unit", "longer than"),
        ({"key": "Link"}, "name", "own entities"),
        ({"writable": "yes", "min": 0}, "max", "needs min and max"),
        (WRITABLE | {"min": 11}, "min", "above the maximum"),
        (WRITABLE | {"min": -1}, "min", "does not fit"),
        (WRITABLE | {"type": "float16", "max": "1e9"}, "max", "does not fit"),
        (WRITABLE | {"step": 0}, "step", "above 0"),
        (WRITABLE | {"space": "input"}, "access", "only coils and"),
        (WRITABLE | {"type": "int32", "write_function": 6}, "write_function", "must be 16"),
        ({"access": "w", "bit": 0}, "access", "give rw"),
        ({"space": "coil", "type": "", "access": "rw", "flash": "x"}, "flash", "only holding"),
    ],
)
def test_an_error_names_the_line_and_the_column(cells, column, cause):
    with pytest.raises(TableError) as error:
        one(**cells)
    assert str(error.value).startswith(f"line 2 (X), column '{column}': ")
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("Power,0,int16", "no header row with the columns name and address"),
        ("name,address\nAlarms,", "no registers"),
        ("name,address,type\n,1,int16", "line 2, column 'name': it is empty"),
        ("name,address,type\nA b,1,int\na-B,2,int", "line 3 .*'a_b' is taken by line 2"),
        ("name,address,type\nA,40001,int\nB,7,int", "line 3 .*40001 in line 2 .*numbering"),
        ("name,address,type,scael\nA,1,int,2", "'scael' is not understood; give it as 'scale'"),
        ("name,address,type,Gain\nA,1,int,10", "'Gain' is not understood"),
        ("name,address,register\nA,1,2", "both give the address"),
        ("name;address;type;offset;scale\nA;1;int;0,5;0.1", "line 2 .*decimal mark"),
        ("- name: A\n  address: [1\n", "line 3: not valid YAML"),
        ("- name: A\n  address: 1\n  address: 2", "line 3: this key is repeated"),
        ("- name: A\n  address: [1]", "line 2: 'address' must be a single value"),
        ("- name: A\n- B", "line 2: expected entries"),
        ("name: A\naddress: 1", "must be a list"),
        ("order: CDAB\nregisters:\n- {name: A, address: 1}", "line 1: give 'order' with each"),
        ("- &a {name: A, <<: *a}", "nested too deeply"),
        ("name,address\n" + "a,1\n" * 2001, "limit is 2000"),
        ("- {name: a}\n" * 2001, "limit is 2000"),
        ("name,address" + ",x" * 99 + "\na,1", "101 columns"),
        ('name,address,type,unit\na,1,u16,"V\nb,2,u16,A\n', "line 2: a quotation mark"),
        ("x" * 500_001, "limit of 500 kB"),
    ],
    ids=lambda value: value[:30],
)
def test_a_broken_table_names_the_cause(text, cause):
    with pytest.raises(TableError, match=cause):
        read_registers(text)


def test_a_chosen_numbering_is_enforced():
    with pytest.raises(TableError, match="7 is not in the style of 40001"):
        read_registers(table(address=7), Numbering.MODICON)
    with pytest.raises(TableError, match="0 would be sent as -1"):
        read_registers(table(address=0), Numbering.FROM_1)


@pytest.mark.parametrize(
    ("cells", "words", "value"),
    [
        ({"type": "uint32", "order": "ABCD"}, [0x0102, 0x0304], 0x01020304),
        ({"type": "uint32", "order": "CDAB"}, [0x0304, 0x0102], 0x01020304),
        ({"type": "uint32", "order": "BADC"}, [0x0201, 0x0403], 0x01020304),
        ({"type": "uint32", "order": "DCBA"}, [0x0403, 0x0201], 0x01020304),
        ({"type": "uint64"}, [0xFFFF] * 3 + [0xFFFD], 2**64 - 3),
        ({"type": "int64", "order": "CDAB"}, [0xFFFE] + [0xFFFF] * 3, -2),
        ({"type": "int16", "scale": "0,1"}, [0xFFFD], -0.3),
        ({"type": "int16", "scale": 10}, [7], 70),
        ({"type": "float16"}, [0x3E00], 1.5),
        ({"type": "float32"}, [0x4B7F, 0xFFFF], 16777215),
        ({"type": "float32", "scale": "0.001"}, [0x4366, 0x0000], 0.23),
        ({"type": "float64"}, list(struct.unpack(">4H", struct.pack(">d", 0.1))), 0.1),
        ({"type": "bcd32"}, [0x0012, 0x3456], 123456),
        ({"type": "int16", "bit": "15-8"}, [0xFE00], -2),
    ],
)
def test_words_and_values(cells, words, value):
    register = one(**cells)
    assert register.decode(words) == value
    assert register.encode(value, [0] * len(words)) == words


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"type": "int16", "invalid": "0x8000"}, [0x8000]),
        ({"type": "int16", "invalid": -32768, "scale": 0.1}, [0x8000]),
        ({"type": "float32", "invalid": -999}, [0xC479, 0xC000]),
        ({"type": "float32"}, [0x7FC0, 0]),
        ({"type": "bcd16"}, [0x00FA]),
    ],
)
def test_no_value_is_never_a_number(cells, words):
    assert one(**cells).decode(words) is None


def test_a_name_without_latin_letters_gets_its_place_as_key():
    assert one(name="温度").key == "holding_1"


@settings(max_examples=60)
@given(st.integers(0, len(ROWS) - 1), st.integers(0, len(HEADER) - 1), st.text() | st.floats())
def test_no_cell_crashes_the_reader(row, column, cell):
    rows = [list(cells) for cells in ROWS]
    rows[row][column] = cell
    with suppress(TableError):
        assert len(read_registers(saved([HEADER, *rows]))) >= len(ROWS) - 1


@settings(max_examples=40)
@given(
    st.sets(st.integers(0, 300), min_size=1, max_size=40), st.integers(2, 125), st.integers(0, 20)
)
def test_blocks_keep_the_limits_and_cannot_be_merged(addresses, longest, gap):
    registers = read_registers(
        "name,address,type\n" + "\n".join(f"r{a},{a},u32" for a in addresses)
    )
    blocks = plan_blocks(registers, Limits(max_registers=longest, max_gap=gap))
    assert [one.address for block in blocks for one in block.registers] == sorted(addresses)
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        starts = [one.address for one in block.registers]
        assert starts[-1] + 2 - starts[0] == block.count <= longest
        assert all(b - a - 2 <= gap for a, b in zip(starts, starts[1:], strict=False))  # noqa: RUF007
        if following:
            first = following.registers[0]
            assert first.address - starts[-1] - 2 > gap or first.end - starts[0] > longest
