"""CSV rows in which numbers stay numbers and text never becomes a formula."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Final

type Cell = str | float | bool | None

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_FORMULA_START = tuple("=+-@＝＋－＠")
# Whichever separator the reader assumes, a cell must not fall apart into a formula.
_FORMULA_INSIDE = re.compile(r"([,;\t\r\n][\s\"]*)(?=[=+\-@＝＋－＠])")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


@dataclass(frozen=True)
class Dialect:
    separator: str
    decimal_mark: str
    encoding: str
    """For the whole file. A stream that is encoded in pieces needs an incremental encoder."""
    line_end: str

    def row(self, cells: Iterable[Cell]) -> str:
        return self.separator.join(map(self.cell, cells)) + self.line_end

    def cell(self, value: Cell) -> str:
        """None and what is not finite are empty. Text that spells a number counts as one."""
        if value is None:
            return ""
        if isinstance(value, str):
            return (
                value.replace(".", self.decimal_mark) if _NUMBER.fullmatch(value) else _text(value)
            )
        if isinstance(value, int):
            return str(int(value))
        return repr(float(value)).replace(".", self.decimal_mark) if math.isfinite(value) else ""


def _text(text: str) -> str:
    text = _FORMULA_INSIDE.sub(r"\1'", text)
    if text.lstrip().lstrip('"').startswith(_FORMULA_START):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


PLAIN: Final = Dialect(",", ".", "utf-8", "\n")
SPREADSHEET: Final = Dialect(";", ",", "utf-8-sig", "\r\n")
"""For a spreadsheet set to decimal commas, which would take 7.3 for the 7th of March."""
DIALECTS: Final[Mapping[str, Dialect]] = {"plain": PLAIN, "spreadsheet": SPREADSHEET}
