"""Cells as spreadsheets and programs read them back."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custom_components.h2_microgrid.csv_text import PLAIN, SPREADSHEET


def test_numbers_stay_numbers():
    cells = [7.3, -2, "-7.3", True, None, float("nan"), "on"]
    assert PLAIN.row(cells) == "7.3,-2,-7.3,1,,,on\n"
    assert SPREADSHEET.row(cells) == "7,3;-2;-7,3;1;;;on\r\n"


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "＝1"])
def test_a_formula_becomes_text(text):
    assert PLAIN.cell(text) == f"'{text}"


def test_separators_and_quotes_come_back():
    cells = ['say "hi"', "a,b", "a;b", "two\nlines"]
    assert list(csv.reader(io.StringIO(PLAIN.row(cells)))) == [cells]


@given(st.text('=@,;\t\n" a', max_size=8), st.sampled_from(",;\t"))
def test_no_formula_appears_whichever_separator_the_reader_assumes(text, separator):
    for row in csv.reader(io.StringIO(PLAIN.row(["x", text])), delimiter=separator):
        assert not any(cell.lstrip().startswith(("=", "@")) for cell in row)
