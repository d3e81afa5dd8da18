"""Tables as people save them."""

import codecs
import gzip

import pytest

from custom_components.h2_microgrid.tables import (
    TableError,
    decimal_mark,
    decode,
    parse_number,
    parse_numbers,
    parse_table,
    read_text,
    words,
)

TEXT = "name;größe\nä;1\n"


def parse(text):
    return parse_table(text, lambda cells: "name" in cells, "a name")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_give_the_same_text(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding)) == TEXT


def test_gzip_is_known_by_its_content(tmp_path):
    (tmp_path / "a.csv").write_bytes(gzip.compress(TEXT.encode()))
    assert read_text(tmp_path / "a.csv", 100) == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04rest", "save it as CSV"),
        (b"abc\0def", "not a text file"),
        (codecs.BOM_UTF8 + b"a\xff", "not valid utf-8"),
        (gzip.compress(b"some text")[:-9], "damaged or cut short"),
        (gzip.compress(b"0" * 2_000_000), "limit of 1 MB"),
        (None, "No such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files_name_the_cause(tmp_path, content, cause):
    if content:
        (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(TableError, match=cause):
        read_text(tmp_path / "a.csv", 1_000_000)


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_title_rows_comments_and_ragged_rows(separator):
    text = 'Export\n\nname,size\n"a,b", 1 \n\n# note\nc\nd,4,,\n'.replace(",", separator)
    table = parse(text)
    assert table.rows == [[f"a{separator}b", "1"], ["c", ""], ["d", "4"]]
    assert table.lines == [4, 7, 8]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "empty"),
        ("a,b\n1,2\n", "no header row with a name; the file begins with 'a,b'"),
        ("name,size\n", "no rows"),
        ("name,size\na,1,5\n", "line 2 has 3 fields.*decimal commas"),
        ('name,size\n"' + "a" * 200_000, "not a table"),
    ],
    ids=range(5),
)
def test_bad_tables_name_the_cause(text, cause):
    with pytest.raises(TableError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    ("cells", "separator", "mark"),
    [
        (["1", "2"], ";", "."),
        (["1.234", "0,5"], ";", ","),
        (["1,234", "1,234.5"], ";", "."),
        (["1.234"], ",", "."),
        (["1.234"], ";", None),
        (["1,234"], ",", None),
    ],
)
def test_the_decimal_mark_is_never_guessed(cells, separator, mark):
    assert decimal_mark(cells, separator) == mark


@pytest.mark.parametrize(
    ("cell", "mark", "number"),
    [
        ("1.234,5", ",", 1234.5),
        ("1\u202f234,5", ",", 1234.5),
        ("1'234.5", ".", 1234.5),
        ("−2e3", ".", -2000),
        ("1,5", ".", None),
        ("nan", ".", None),
        ("1e999", ".", None),
        ("-", ".", None),
    ],
)
def test_numbers(cell, mark, number):
    assert parse_number(cell, mark) == number


def test_a_bad_cell_is_named_with_its_line():
    with pytest.raises(TableError, match="line 8, column 'size': the cell is empty"):
        parse_numbers(["1", ""], [7, 8], "size", ".")


def test_words_of_a_column_name():
    assert words("PV_Power (kW)") == ["pv", "power", "kw"]


def test_a_stray_byte_does_not_garble_the_rest():
    assert decode("Öl ".encode() + b"\xb0C") == "Öl °C"
