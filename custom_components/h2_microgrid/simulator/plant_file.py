"""Reads a plant from a TOML file. Its keys are the field names of the plant's types."""

import difflib
import math
import re
import tomllib
import unicodedata
from collections.abc import Iterable
from dataclasses import fields, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from ..ems.plant import (
    Battery,
    FlexibleLoad,
    FuelCell,
    Grid,
    HeatPump,
    Plant,
    Pv,
    Stack,
    Tank,
    Wallbox,
)
from ..ems.settings import Charging
from ..tables import TableError, read_text
from .plants import PLANTS, Car, Design, with_tank_capacity

_MAX_FILE_BYTES = 1_000_000
_MAX_COUNT = 100
_SECTIONS: dict[str, tuple[str, Any]] = {
    "battery": ("batteries", Battery),
    "stack": ("stacks", Stack),
    "fuel_cell": ("fuel_cells", FuelCell),
    "pv": ("pvs", Pv),
    "wallbox": ("wallboxes", Wallbox),
    "flexible_load": ("flexible_loads", FlexibleLoad),
    "heat_pump": ("heat_pumps", HeatPump),
}
_TOP_LEVEL = ("yearly_pv_kwh", "yearly_load_kwh", "start_soc", "start_tank_pct")
_POSITION = ("latitude", "longitude")
_OTHER_SECTIONS = ("base", "tank", "grid", "settings", "tariff")
_SET_BY_THE_RUN = ("mode", "strategy", "charging", "overrides")
# The first ending that fits a key gives its range.
_RANGES = (
    (("latitude",), -90.0, 90.0),
    (("longitude",), -180.0, 180.0),
    (("efficiency_pct", "min_rate_pct"), 1.0, 100.0),
    (("_pct", "_soc"), 0.0, 100.0),
    (("phase", "phases"), 1, 3),
    (("arrives_h", "leaves_h"), 0.0, 24.0),
    (("temperature_c",), -60.0, 100.0),
    (("full_bar",), 1.0, 1000.0),
    (("flat_price_per_kwh",), -1000.0, 1000.0),
    (("capacity_kwh", "capacity_kg", "rated_w", "volume_l", "voltage_v"), 0.001, 1e9),
    (("kwh_per_kg", "grams_per_kwh"), 30.0, 1000.0),
    (("count",), 0, _MAX_COUNT),
    (("",), 0.0, 1e9),
)
_ORDERED = (("min_soc", "max_soc"), ("min_w", "rated_w"), ("min_current_a", "max_current_a"))


class PlantFileError(ValueError):
    """The message names the file, the key and the cause."""


def read_design(path: Path) -> Design:
    try:
        return _design(path.stem, _document(read_text(path, _MAX_FILE_BYTES)))
    except (TableError, PlantFileError) as error:
        raise PlantFileError(f"{path}: {error}") from error


def _document(text: str) -> dict[str, Any]:
    """Text copied from a page may come with a code fence and non-breaking spaces."""
    text = re.sub(r"(?m)^```.*", "", unicodedata.normalize("NFKC", text))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        raise PlantFileError(f"{error}: {line[:60]!r}") from error


def _design(name: str, document: dict[str, Any]) -> Design:
    _refuse_unknown(document, (*_TOP_LEVEL, *_POSITION, *_SECTIONS, *_OTHER_SECTIONS), "")
    base = Design(name=name, plant=Plant())
    if "base" in document:
        if (given := str(document["base"]).strip().casefold()) not in PLANTS:
            raise PlantFileError(f"base must be one of {', '.join(PLANTS)}, not {given[:40]!r}")
        base = PLANTS[given]

    cars: dict[str, Car] = {}
    charging: dict[str, Charging] = {}
    plant = _changed(base.plant, {key: document[key] for key in _POSITION if key in document}, "")
    for section, (field, kind) in _SECTIONS.items():
        if section in document:
            assets = _assets(
                section, document[section], kind, getattr(plant, field), cars, charging
            )
            change: dict[str, Any] = {field: assets}
            plant = replace(plant, **change)
    if "tank" in document:
        plant = replace(plant, tank=_tank(_table(document["tank"], "tank"), plant.tank))
    if "grid" in document:
        grid = _changed(plant.grid or Grid(id="grid"), document["grid"], "grid")
        plant = replace(plant, grid=grid)
    _check_whole(plant)

    if base.yearly_pv_kwh:
        # More modules on the same roof give more energy.
        factor = sum(pv.rated_w for pv in plant.pvs) / sum(pv.rated_w for pv in base.plant.pvs)
        base = replace(base, yearly_pv_kwh=base.yearly_pv_kwh * factor)
    settings = _changed(base.settings, document.get("settings", {}), "settings", _SET_BY_THE_RUN)
    return replace(
        _changed(base, {key: document[key] for key in _TOP_LEVEL if key in document}, ""),
        name=name,
        plant=plant,
        settings=replace(settings, charging=charging),
        tariff=_changed(base.tariff, document.get("tariff", {}), "tariff"),
        cars=cars,
    )


def _assets(
    section: str,
    given: object,
    kind: Any,
    inherited: tuple[Any, ...],
    cars: dict[str, Car],
    charging: dict[str, Charging],
) -> tuple[Any, ...]:
    """A single table changes all that is inherited; an array of tables replaces it."""
    assets: list[Any] = []
    usual_count = 1 if isinstance(given, list) else len(inherited) or 1
    for entry in given if isinstance(given, list) else [given]:
        values = _table(entry, section)
        count = _value(f"{section}.count", values.pop("count", usual_count), 0)
        extras = {key: values.pop(key, {}) for key in ("car", "charging") if kind is Wallbox}
        template = _changed(inherited[0] if inherited else kind(id=section), values, section)
        for _ in range(count):
            assets.append(replace(template, id=f"{section}_{len(assets) + 1}"))
            if extras:
                cars[assets[-1].id] = _changed(Car(), extras["car"], "wallbox.car")
                charging[assets[-1].id] = _changed(
                    Charging(), extras["charging"], "wallbox.charging", ("deadline", "target_kwh")
                )
    if len(assets) > _MAX_COUNT:
        raise PlantFileError(f"{section}: the limit is {_MAX_COUNT}")
    return tuple(assets)


def _tank(values: dict[str, Any], inherited: Tank | None) -> Tank:
    capacity_kg = values.pop("capacity_kg", None)
    tank = _changed(inherited or Tank(id="tank"), values, "tank")
    if capacity_kg is None:
        return tank
    if "volume_l" in values:
        raise PlantFileError("tank: give capacity_kg or volume_l, not both")
    return with_tank_capacity(tank, _value("tank.capacity_kg", capacity_kg, 0.0))


def _check_whole(plant: Plant) -> None:
    if (plant.stacks or plant.fuel_cells) and not plant.tank:
        raise PlantFileError("stacks and fuel cells need a [tank]")
    if not plant.pvs:
        raise PlantFileError("the plant has no [pv]; add it, or start from one with base = ...")


def _table(given: object, section: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise PlantFileError(f"{section} must be a table, written [{section}]")
    return dict(given)


def _refuse_unknown(values: Iterable[str], known: Iterable[str], prefix: str) -> None:
    known = list(known)
    for key in values:
        if key not in known:
            close = difflib.get_close_matches(key.lower(), known, n=1)
            hint = f"did you mean {close[0]}?" if close else f"there are {', '.join(known)}"
            raise PlantFileError(f"unknown key {prefix}{key}; {hint}")


def _changed[T](original: T, given: object, section: str, closed: Iterable[str] = ()) -> T:
    """`original` with the table's values, each checked against the type of what it replaces."""
    values, prefix = _table(given, section), f"{section}." if section else ""
    instance: Any = original
    known = [field.name for field in fields(instance) if field.name not in ("id", *closed)]
    _refuse_unknown(values, known, prefix)
    checked = {k: _value(prefix + k, value, getattr(original, k)) for k, value in values.items()}
    changed: T = replace(instance, **checked)
    for lower, upper in _ORDERED:
        if lower in known and getattr(changed, lower) > getattr(changed, upper):
            raise PlantFileError(f"{prefix}{lower} is above {upper}")
    return changed


def _value(key: str, value: Any, like: object) -> Any:
    if isinstance(like, bool):
        if not isinstance(value, bool):
            raise PlantFileError(f"{key} must be true or false, not {value!r}")
        return value
    if isinstance(like, StrEnum):
        if value not in list(type(like)):
            raise PlantFileError(f"{key} must be one of {', '.join(type(like))}, not {value!r}")
        return type(like)(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise PlantFileError(f"{key} must be a number without quotes or unit, not {value!r}")
    low, high = next((low, high) for endings, low, high in _RANGES if key.endswith(endings))
    if not low <= value <= high:
        raise PlantFileError(f"{key} must be from {low:g} to {high:g}, not {value}")
    if not key.endswith(("phase", "phases", "count", "rank", "per_day")):
        return float(value)
    if value != math.floor(value):
        raise PlantFileError(f"{key} must be a whole number, not {value}")
    return int(value)
