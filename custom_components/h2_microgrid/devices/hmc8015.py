"""The Rohde & Schwarz HMC8015 power analyser."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant

from ..descriptions import Button, Description, Sensor
from ..drivers.hmc8015 import (
    ACTIONS,
    HIGHEST_RANGE_A,
    HIGHEST_RANGE_V,
    QUANTITIES,
    USUAL,
    Hmc8015,
    Readings,
    Setup,
)
from ..drivers.scpi import PORT
from ..forms import choice, number
from . import hmc
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind
from .leftovers import async_remove_leftovers
from .readouts import flag

_SPECIAL: dict[str, dict[str, Any]] = {
    "power_factor": {"device_class": SensorDeviceClass.POWER_FACTOR},
    # A balance, which falls while power flows back.
    "energy": {"state_class": SensorStateClass.TOTAL},
}


def _setup(data: Mapping[str, Any]) -> Setup:
    # The limits are checked on voltage and current, so those are always read.
    chosen = {"voltage", "current", *data.get("quantities", USUAL)}
    return Setup(
        quantities=[key for key in QUANTITIES if key in chosen],
        voltage_range_v=data.get("voltage_range_v"),
        current_range_a=data.get("current_range_a"),
        clamp_factor=data.get(hmc.CONF_CLAMP),
        voltage=hmc.plausible(data, "voltage"),
        current=hmc.plausible(data, "current"),
    )


async def _prepare(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    hmc.check_clamp(data)
    _setup(data)
    return data


async def _connect(context: DeviceContext) -> Hmc8015:
    scpi = hmc.open_scpi(context)
    return Hmc8015(scpi, _setup(context.data), hmc.may_write(context))


def _sensor(key: str, unit: str | None) -> Sensor:
    return hmc.reading(key, lambda readings: readings.values[key], unit, **_SPECIAL.get(key, {}))


def _button(key: str) -> Button:
    return Button(
        key=key, press_fn=lambda analyser: analyser.act(key), entity_category=EntityCategory.CONFIG
    )


def _entities(device: Device[Hmc8015, Readings]) -> list[Description[Readings]]:
    quantities = device.driver.quantities()
    return [
        *(_sensor(key, unit) for key, unit in quantities.items()),
        *(_button(key) for key in ACTIONS if "energy" in quantities or "energy" not in key),
        flag("protection", "protection", device_class=BinarySensorDeviceClass.PROBLEM),
        *hmc.status_entities(),
    ]


KIND = DeviceKind(
    key="hmc8015",
    title="HMC8015",
    schemes=("tcp",),
    port=PORT,
    fields={
        vol.Required("quantities", default=list(USUAL)): choice(
            "hmc_quantity", QUANTITIES, multiple=True
        ),
        vol.Optional("voltage_range_v"): number(0.001, HIGHEST_RANGE_V, "V"),
        vol.Optional("current_range_a"): number(0.001, HIGHEST_RANGE_A, "A"),
        **hmc.CLAMP_FIELD,
        **hmc.limit_fields("voltage", "V"),
        **hmc.limit_fields("current", "A"),
        **hmc.ZERO_FIELD,
    },
    prepare=_prepare,
    connect=_connect,
    entities=_entities,
    after_setup=async_remove_leftovers,
    poll_s=2.0,
    fastest_poll_s=0.2,
)
