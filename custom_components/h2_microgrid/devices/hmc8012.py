"""The Rohde & Schwarz HMC8012 multimeter."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant

from ..descriptions import Description
from ..drivers.hmc8012 import ADC_RATES, FUNCTIONS, OTHER_FUNCTION, Hmc8012, Readings, Setup
from ..drivers.scpi import PORT
from ..errors import FormError
from ..forms import choice, number
from . import hmc
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind
from .leftovers import async_remove_leftovers
from .readouts import one_of


def _setup(data: Mapping[str, Any]) -> Setup:
    return Setup(
        function=data.get("function", "dc_voltage"),
        range=data.get("range"),
        adc_rate=data.get("adc_rate", "slow"),
        clamp_factor=data.get(hmc.CONF_CLAMP),
        plausible=hmc.plausible(data, "value"),
    )


async def _prepare(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    hmc.check_clamp(data)
    setup, ranges = _setup(data), FUNCTIONS[data["function"]].ranges
    for name in ("range", hmc.CONF_CLAMP):
        if name in data and not ranges:
            raise FormError("hmc_volts_and_amperes_only", field=name)
    if setup.range is not None and setup.range not in ranges:
        raise FormError("hmc_range", ", ".join(f"{one:g}" for one in ranges), "range")
    return data


async def _connect(context: DeviceContext) -> Hmc8012:
    scpi = hmc.open_scpi(context)
    return Hmc8012(scpi, _setup(context.data), hmc.may_write(context))


def _entities(device: Device[Hmc8012, Readings]) -> list[Description[Readings]]:
    [(key, unit)] = device.driver.quantities().items()
    digits = 12 if key == "capacitance" else 3
    functions = [*FUNCTIONS, OTHER_FUNCTION]
    return [
        hmc.reading(key, lambda r: r.value, unit, suggested_display_precision=digits),
        one_of("function", "function", functions, entity_category=EntityCategory.DIAGNOSTIC),
        *hmc.status_entities(),
    ]


KIND = DeviceKind(
    key="hmc8012",
    title="HMC8012",
    schemes=("tcp",),
    port=PORT,
    fields={
        vol.Required("function", default="dc_voltage"): choice("hmc_function", FUNCTIONS),
        vol.Optional("range"): number(0, 1000),
        vol.Required("adc_rate", default="slow"): choice("hmc_adc_rate", ADC_RATES),
        **hmc.CLAMP_FIELD,
        **hmc.limit_fields("value"),
        **hmc.ZERO_FIELD,
    },
    prepare=_prepare,
    connect=_connect,
    entities=_entities,
    after_setup=async_remove_leftovers,
    poll_s=2.0,
    fastest_poll_s=0.2,
)
