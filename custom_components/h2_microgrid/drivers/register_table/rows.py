"""A table's text, CSV or YAML, as rows of cells under our own column names."""

import difflib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import yaml

from ...tables import Table, TableError, parse_table, words

MOST_BYTES = 500_000
MOST_ROWS = 2000
_MOST_COLUMNS = 100

_SPELLINGS = {
    "name": "label signal parameter variable bezeichnung datenpunkt",
    "key": "schlüssel",
    "address": "addr register reg registeraddress modbusaddress startaddress adresse "
    "registeradresse",
    "space": "table area registertype inputtype objecttype function functioncode fc bereich "
    "registertyp funktion funktionscode",
    "type": "datatype format typ datentyp",
    "length": "count size words registers länge anzahl",
    "order": "wordorder byteorder endian endianness swap reihenfolge",
    "bit": "bits",
    "scale": "factor scalefactor scaling multiplier resolution faktor skalierung auflösung",
    "offset": "",
    "unit": "units unitofmeasurement uom einheit",
    "enum": "values options states werte",
    "invalid": "nan nanvalue ungültig",
    "access": "rw readwrite zugriff",
    "writable": "writeable schreibbar",
    "write_function": "",
    "min": "minimum minvalue",
    "max": "maximum maxvalue",
    "step": "schritt",
    "flash": "eeprom",
    "interlock": "",
    "device_class": "",
    "state_class": "",
    "deadband": "totband",
}
_COLUMNS = {
    spelling: column
    for column, spellings in _SPELLINGS.items()
    for spelling in (column.replace("_", ""), *spellings.split())
}
_NAME_IF_NONE = ("description", "beschreibung")
# Makers mean different things by these, and leaving one out would falsify every value.
_DOUBTFUL = {
    "gain": "scale",
    "divisor": "scale",
    "divider": "scale",
    "teiler": "scale",
    "decimals": "scale",
    "mask": "bit",
    "bitmask": "bit",
    "signed": "type",
    "structure": "type",
}
_HARMLESS = ("value", "wert", "state", "date", "note", "notes", "slave")
_YAML_LINE = re.compile(r"(- +)?(&\w+ +)?\{? ?[\"']?\w+[\"']? ?:(\s|$)|\[? ?\{|-$")
_YAML_ITEM = re.compile(r"^ *-\s", re.MULTILINE)
_ADDRESS = re.compile(r"\d[\dA-FxXhH]*", re.IGNORECASE)
_FENCE = re.compile(r"^```.*$", re.MULTILINE)


@dataclass(frozen=True)
class Row:
    line: int
    cells: Mapping[str, str]
    """Without the empty ones."""
    labels: list[tuple[str, str]] = field(default_factory=list)
    """An enum that YAML gave as a mapping."""
    hexadecimal: bool = False
    """The address column's heading says so."""

    def error(self, column: str, cause: str) -> TableError:
        name = f" ({self.cells['name'][:40]})" if "name" in self.cells else ""
        return TableError(f"line {self.line}{name}, column {column!r}: {cause}")


def read_rows(text: str) -> tuple[list[Row], str]:
    """The rows, and the separator, which tells something about the decimal mark."""
    if len(text) > MOST_BYTES:
        raise TableError(f"the table is longer than the limit of {MOST_BYTES // 1000} kB")
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    try:
        table = parse_table(text, _is_header, "the columns name and address")
    except TableError as error:
        is_yaml = any(_YAML_LINE.match(line.strip()) for line in text.splitlines())
        if not (is_yaml and str(error).startswith("no header")):
            raise
        return _yaml_rows(_FENCE.sub("", text).replace("\xa0", " ")), ","
    _require_few(len(table.rows))
    # A spreadsheet may save a thousand empty columns.
    last = max(at for at, heading in enumerate(table.header) if heading)
    columns = _columns(table.header[: last + 1], "the header")
    _refuse_swallowed_rows(table, columns["address"])
    is_hex = "hex" in words(table.header[columns["address"]])
    rows = [
        Row(line, {name: cells[at] for name, at in columns.items() if cells[at]}, [], is_hex)
        for cells, line in zip(table.rows, table.lines, strict=True)
        # Tables copied from several pages repeat their header; Markdown underlines it.
        if cells != table.header and "".join(cells).strip("-:")
    ]
    return rows, table.separator


def _refuse_swallowed_rows(table: Table, address_at: int) -> None:
    """A quotation mark that is never closed makes one cell of the rows below it."""
    for cells, line in zip(table.rows, table.lines, strict=True):
        inner = [part.split(table.separator) for cell in cells for part in cell.split("\n")[1:]]
        for parts in inner:
            if len(parts) > max(2, address_at) and _ADDRESS.fullmatch(parts[address_at].strip()):
                raise TableError(f"line {line - len(inner)}: a quotation mark is not closed")


def _require_few(rows: int) -> None:
    if rows > MOST_ROWS:
        raise TableError(f"the table has {rows} rows, and the limit is {MOST_ROWS}")


def _plain(heading: str) -> str:
    bare = re.sub(r"[(\[].*", "", heading) or heading
    return "".join(word for word in words(bare) if word not in ("hex", "dec", "dez", "decimal"))


def _is_header(cells: list[str]) -> bool:
    headings = {_plain(cell) for cell in cells if ":" not in cell.rstrip(":")}
    columns = {_COLUMNS.get(heading) for heading in headings}
    return "address" in columns and ("name" in columns or bool(headings & {*_NAME_IF_NONE}))


def _columns(headings: Iterable[str], where: str) -> dict[str, int]:
    """By column: its position. Unknown ones are left out, unless they look like a slip."""
    columns: dict[str, int] = {}
    seen = list(headings)
    if len(seen) > _MOST_COLUMNS:
        raise TableError(f"{where} has {len(seen)} columns, and the limit is {_MOST_COLUMNS}")
    plain = [_plain(heading) for heading in seen]
    for at, heading in enumerate(plain):
        if column := _COLUMNS.get(heading):
            if column in columns:
                first = seen[columns[column]]
                raise TableError(f"{where}: {first!r} and {seen[at]!r} both give the {column}")
            columns[column] = at
    for at, heading in enumerate(plain):
        if heading in _NAME_IF_NONE:
            columns.setdefault("name", at)
        elif heading not in _COLUMNS and (meant := _meant(heading)) and meant not in columns:
            raise TableError(
                f"{where}: {seen[at][:40]!r} is not understood; give it as {meant!r}, or remove it"
            )
    return columns


@lru_cache(_MOST_COLUMNS)
def _meant(heading: str) -> str | None:
    if heading in _DOUBTFUL or heading in _HARMLESS:
        return _DOUBTFUL.get(heading)
    close = difflib.get_close_matches(heading[:40], _COLUMNS, 1, 0.8)
    return _COLUMNS[close[0]] if close else None


def _yaml_rows(text: str) -> list[Row]:
    """Only the nodes are built: every scalar stays the text that was typed, and has its line."""
    # Counted first, as parsing takes seconds for a text near the limit.
    _require_few(len(_YAML_ITEM.findall(text)))
    try:
        root = yaml.compose(text, yaml.BaseLoader)
        lists = [value for _, value in root.value] if isinstance(root, yaml.MappingNode) else [root]
        items = [found for found in lists if isinstance(found, yaml.SequenceNode)]
        _require_few(sum(len(item.value) for item in items))
        if not any(item.value for item in items):
            raise TableError("the YAML must be a list of registers, each with name and address")
        if isinstance(root, yaml.MappingNode):
            _refuse_shared_settings(root)
        return [_yaml_row(node) for item in items for node in item.value]
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        where = f"line {mark.line + 1}: " if mark else ""
        raise TableError(f"{where}not valid YAML: {problem}") from error
    except RecursionError:
        raise TableError("the YAML is nested too deeply") from None


def _refuse_shared_settings(root: yaml.MappingNode) -> None:
    for key, value in root.value:
        column = _COLUMNS.get(_plain(str(key.value)))
        if isinstance(value, yaml.ScalarNode) and column not in (None, "name"):
            line = key.start_mark.line + 1
            raise TableError(f"line {line}: give {key.value!r} with each register, not above them")


def _pairs(node: yaml.Node, line: int) -> dict[str, yaml.Node]:
    if not isinstance(node, yaml.MappingNode) or len(node.value) > MOST_ROWS:
        raise TableError(f"line {line}: expected entries such as 'name: Power'")
    pairs: dict[str, yaml.Node] = {}
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode) or key.value in pairs:
            raise TableError(f"line {key.start_mark.line + 1}: this key is repeated or not a word")
        pairs[key.value] = value
    return _pairs(pairs.pop("<<"), line) | pairs if "<<" in pairs else pairs


def _yaml_row(node: yaml.Node) -> Row:
    line = node.start_mark.line + 1
    pairs = _pairs(node, line)
    nodes = list(pairs.values())
    cells, labels = {}, []
    for column, at in _columns(pairs, f"line {line}").items():
        if column == "enum" and isinstance(nodes[at], yaml.MappingNode):
            entries = _pairs(nodes[at], line).items()
            labels = [(code, _scalar(label, column)) for code, label in entries]
        elif cell := _scalar(nodes[at], column):
            cells[column] = cell
    return Row(line, cells, labels)


def _scalar(node: yaml.Node, column: str) -> str:
    if not isinstance(node, yaml.ScalarNode):
        raise TableError(f"line {node.start_mark.line + 1}: {column!r} must be a single value")
    return "" if not node.style and node.value in ("null", "~") else str(node.value).strip()
