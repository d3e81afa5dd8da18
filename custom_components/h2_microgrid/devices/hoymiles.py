"""Hoymiles microinverters, through OpenDTU and Home Assistant's MQTT integration."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.number import NumberDeviceClass, NumberMode
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from .. import broker
from ..descriptions import Description, Number, Sensor
from ..drivers.base import Identity, UnreachableError
from ..drivers.hoymiles import DC_INPUTS, SERIAL, Hoymiles, Readings
from ..errors import FormError
from ..forms import whole_number
from ..supervision import may_renew
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind
from .readouts import flag, quantity
from .upkeep import start_upkeep

CONF_PREFIX = "prefix"
CONF_SERIALS = "serials"
CONF_RATED_POWER = "rated_power_w"
CONF_ZERO_WHEN_UNREACHABLE = "zero_when_unreachable"
_MOST_INVERTERS = 10
_DETAILS = ("dc_power_w", "voltage_v", "current_a", "frequency_hz", "temperature_c")


async def _prepare(_: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    prefix = data.get(CONF_PREFIX, "").strip()
    if prefix and not broker.is_plain_topic(prefix):
        raise FormError("hoymiles_prefix", field=CONF_PREFIX)
    serials = list(dict.fromkeys(re.findall(r"[^\s,;]+", data[CONF_SERIALS].lower())))
    if not (0 < len(serials) <= _MOST_INVERTERS and all(map(SERIAL.fullmatch, serials))):
        raise FormError("hoymiles_serials", field=CONF_SERIALS)
    if prefix and not prefix.endswith("/"):
        prefix += "/"
    return data | {CONF_PREFIX: prefix, CONF_SERIALS: " ".join(serials)}


async def _connect(context: DeviceContext) -> Hoymiles:
    hass = context.hass
    await broker.async_require_mqtt(hass)
    from homeassistant.components import mqtt

    async def publish(topic: str, payload: str) -> None:
        try:
            await mqtt.async_publish(hass, topic, payload)
        except HomeAssistantError as error:
            raise UnreachableError(f"the MQTT broker took no message: {error}") from error

    driver = Hoymiles(
        context.data[CONF_PREFIX],
        context.data[CONF_SERIALS].split(),
        context.data[CONF_RATED_POWER],
        publish,
        zero_when_unreachable=context.options.get(CONF_ZERO_WHEN_UNREACHABLE, False),
    )

    def receive(topic: str, payload: bytes, retained: bool) -> None:
        driver.receive(topic, payload.decode(errors="replace"), retained=retained)

    @callback
    def follow_broker(connected: bool) -> None:
        if not connected:
            driver.lose_broker()

    context.cleanup.callback(mqtt.async_subscribe_connection_status(hass, follow_broker))
    for topic in driver.topics:
        context.cleanup.callback(await broker.async_subscribe(hass, topic, receive))
    return driver


def _of_inverter(place: int, field: str, readings: Readings) -> float | None:
    value: float | None = getattr(readings.inverter[place], field)
    return value


def _of_input(place: int, number: int, field: str, readings: Readings) -> float | None:
    return readings.inverter[place].input[number][field]


def _details(place: int) -> Iterator[Sensor]:
    for field in _DETAILS:
        yield quantity(field, partial(_of_inverter, place, field), enabled=False)
    for number in DC_INPUTS:
        for field in ("power_w", "voltage_v", "current_a"):
            yield quantity(
                f"input_{number}_{field}",
                partial(_of_input, place, number, field),
                enabled=False,
                translation_key=f"hoymiles_input_{field.partition('_')[0]}",
                translation_placeholders={"number": str(number)},
            )


def _entities(device: Device[Hoymiles, Readings]) -> Iterator[Description[Readings]]:
    yield quantity("power_w")
    yield quantity("energy_kwh")
    yield flag("reachable", "reachable", device_class=BinarySensorDeviceClass.CONNECTIVITY)
    yield Number(
        key="limit",
        device_class=NumberDeviceClass.POWER,
        native_unit_of_measurement="W",
        native_min_value=0,
        native_max_value=device.driver.rated_w,
        native_step=10,
        mode=NumberMode.BOX,
        value_fn=lambda r: r.limit_w,
        set_fn=Hoymiles.set_limit,
    )
    if len(device.driver.serials) == 1:
        yield from _details(1)


async def _after_setup(device: Device[Hoymiles, Readings]) -> None:
    driver = device.driver
    start_upkeep(device, lambda: driver.keep_limit(may_renew=may_renew(device.hass)))
    if len(driver.serials) == 1:
        return
    for place, serial in enumerate(driver.serials, 1):
        device.async_add_sub_device(
            serial,
            Identity(manufacturer="Hoymiles", model="HMS", serial=serial),
            [quantity("power_w", partial(_of_inverter, place, "power_w")), *_details(place)],
            translation_key="hoymiles_inverter",
            placeholders={"number": str(place)},
        )


KIND = DeviceKind(
    key="hoymiles",
    title="Hoymiles",
    fields={
        vol.Required(CONF_SERIALS): selector.TextSelector(),
        vol.Required(CONF_PREFIX, default="solar/"): selector.TextSelector(),
        vol.Required(CONF_RATED_POWER, default=1600): whole_number(100, 6000),
    },
    prepare=_prepare,
    connect=_connect,
    entities=_entities,
    after_setup=_after_setup,
    secrets=(CONF_SERIALS,),
    options={vol.Required(CONF_ZERO_WHEN_UNREACHABLE, default=False): selector.BooleanSelector()},
    poll_s=2.0,
    roles={
        "pv": {"power_w": "power", "limit_w": "limit"},
        "fuel_cell": {"power_w": "power", "limit_w": "limit"},
    },
)
