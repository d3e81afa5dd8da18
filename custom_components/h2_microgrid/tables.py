"""Text tables as people save them: any usual encoding, separator and decimal mark.

Nothing here knows what the columns mean. What cannot be read without a guess is refused.
"""

import codecs
import csv
import gzip
import io
import math
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

SEPARATORS = (",", ";", "\t", "|")
_HEADER_WITHIN_LINES = 50
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}
_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NOT_DATA = ("#", "```")
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = {
    ".": re.compile(r"[+-]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(\d{1,3}(\.\d{3})+|\d*)(,\d*)?([eE][+-]?\d+)?"),
}


class TableError(ValueError):
    """The message names the cause and, where there is one, the line."""


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    """Without empty rows. Each is as long as the header, and its cells are trimmed."""
    lines: list[int]
    """Where each row ends in the file, counted from 1."""
    separator: str

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]


def read_text(path: Path, max_bytes: int) -> str:
    """The text of a file, which may be gzipped. The limit applies to it unpacked."""
    try:
        with path.open("rb") as file:
            packed = file.peek(2)[:2] == b"\x1f\x8b"
            data = (gzip.GzipFile(fileobj=file) if packed else file).read(max_bytes + 1)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise TableError("the gzip file is damaged or cut short") from error
    except OSError as error:
        raise TableError(error.strerror or str(error)) from error
    if len(data) > max_bytes:
        raise TableError(f"the file holds more than the limit of {max_bytes / 1e6:g} MB")
    return decode(data)


def decode(data: bytes) -> str:
    """Text with plain line ends. What is neither marked nor UTF-8 is read as Windows-1252."""
    if data.startswith(_WORKBOOK_MAGIC):
        raise TableError("this is a workbook or an archive, not text; save it as CSV")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise TableError(f"the file is not valid {encoding} at byte {error.start}") from error
        # Byte by byte, so that one stray byte does not garble the rest of a UTF-8 file.
        text = data.decode("utf-8", errors="surrogateescape").translate(_WINDOWS_1252)
    if "\0" in text:
        raise TableError("this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def words(name: str) -> list[str]:
    """A column's name as lower-case words: "PV power (kW)" gives pv, power, kw."""
    return re.findall(r"[^\W_]+|[€%°]", unicodedata.normalize("NFKC", name).casefold())


def parse_table(text: str, is_header: Callable[[list[str]], bool], expected: str) -> Table:
    """Find the header, below any title rows, and with it the separator.

    `expected` completes the message "no header row with ...".
    """
    if not text.strip():
        raise TableError("the file is empty")
    first_lines = list(islice(io.StringIO(text), _HEADER_WITHIN_LINES))
    try:
        for number, line in enumerate(first_lines):
            splits = [(_split(line, separator), separator) for separator in SEPARATORS]
            header, separator = max(splits, key=lambda split: len(split[0]))
            if is_header(header):
                return _read_rows(text, number + 1, header, separator)
    except csv.Error as error:
        raise TableError(f"the file is not a table: {error}") from error
    first = next((line.strip() for line in first_lines if line.strip()), "")
    raise TableError(f"no header row with {expected}; the file begins with {first[:80]!r}")


def _split(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _read_rows(text: str, header_line: int, header: list[str], separator: str) -> Table:
    body = islice(io.StringIO(text), header_line, None)
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True)
    rows, lines, width = [], [], len(header)
    for raw in reader:
        cells = [*map(str.strip, raw)]
        if not any(cells) or (cells[0].startswith(_NOT_DATA) and not any(cells[1:])):
            continue
        line = header_line + reader.line_num
        if len(cells) != width:
            if any(cells[width:]):
                hint = "; decimal commas need quotes or semicolons" if separator == "," else ""
                raise TableError(f"line {line} has {len(cells)} fields, the header {width}{hint}")
            cells = (cells + [""] * width)[:width]
        rows.append(cells)
        lines.append(line)
    if not rows:
        raise TableError("there are no rows below the header")
    return Table(header, rows, lines, separator)


def _plain(cell: str) -> str:
    if cell.isascii() and " " not in cell and "'" not in cell:
        return cell
    return _GROUPING_SPACE.sub("", unicodedata.normalize("NFKC", cell).replace("−", "-"))


def decimal_mark(cells: Iterable[str], separator: str) -> str | None:
    """The mark that these numbers use, or None if they all read like 1.234 and 1,234 do."""
    doubtful = set()
    for cell in cells:
        if "." not in cell and "," not in cell:
            continue
        plain = _plain(cell)
        if _EITHER_MARK.fullmatch(plain):
            doubtful.add(plain[-4])
            continue
        fitting = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(plain)]
        if len(fitting) == 1:
            return fitting[0]
    # Those who separate fields with commas write decimal points.
    return "." if not doubtful or (separator == "," and doubtful == {"."}) else None


def parse_number(cell: str, mark: str) -> float | None:
    """A finite number with that decimal mark and any grouping of thousands, or else None."""
    plain = _plain(cell)
    if not _NUMBER[mark].fullmatch(plain):
        return None
    try:
        number = float(plain.replace("," if mark == "." else ".", "").replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def parse_numbers(cells: Sequence[str], lines: Sequence[int], name: str, mark: str) -> list[float]:
    """A column in which every cell must be a number."""
    known: dict[str, float | None] = {cell: parse_number(cell, mark) for cell in set(cells)}
    numbers = []
    for cell, line in zip(cells, lines, strict=True):
        if (number := known[cell]) is None:
            what = f"{cell[:40]!r} is not a number" if cell else "the cell is empty"
            raise TableError(f"line {line}, column {name!r}: {what}")
        numbers.append(number)
    return numbers
