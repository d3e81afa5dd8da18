"""The user's settings as they are stored, and what makes a set of them wrong."""

import math
from collections.abc import Collection, Mapping
from dataclasses import asdict, fields, replace
from typing import Any

from homeassistant.exceptions import ServiceValidationError

from ..ems.settings import ChargeMode, Charging, Mode, Override, Settings, Strategy
from ..errors import translated

_CHOICES: Mapping[type, Mapping[str, type]] = {
    Settings: {"mode": Mode, "strategy": Strategy},
    Charging: {"mode": ChargeMode},
}
_BELOW = (("fuel_cell_on_soc", "fuel_cell_off_soc"), ("stacks_off_soc", "stacks_on_soc"))


def dump_settings(settings: Settings) -> dict[str, Any]:
    return asdict(settings)


def parse_settings(stored: Mapping[str, Any], asset_ids: Collection[str]) -> Settings:
    """Raises for what `dump_settings` cannot have made. A newer setting keeps its default."""
    by_asset = {
        key: {
            asset_id: _parse(model, values)
            for asset_id, values in stored[key].items()
            if asset_id in asset_ids
        }
        for key, model in (("charging", Charging), ("overrides", Override))
    }
    plain = {key: value for key, value in stored.items() if key not in by_asset}
    return replace(_parse(Settings, plain), **by_asset)  # type: ignore[arg-type]


def _parse[T](model: type[T], stored: Mapping[str, Any]) -> T:
    values = {}
    for field in fields(model):  # type: ignore[arg-type]
        if field.name not in stored:
            continue
        value = stored[field.name]
        if choices := _CHOICES.get(model, {}).get(field.name):
            value = choices(value)
        elif not (value is None and field.default is None) and not math.isfinite(value):
            raise ValueError(f"{field.name} is {value}")
        values[field.name] = value
    return model(**values)


def check_settings(settings: Settings) -> None:
    for lower, upper in _BELOW:
        low, high = getattr(settings, lower), getattr(settings, upper)
        if low >= high:
            raise translated(
                ServiceValidationError, f"{lower}_too_high", low=f"{low:g}", high=f"{high:g}"
            )
