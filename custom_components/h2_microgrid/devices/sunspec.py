"""SunSpec inverters and meters."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import voluptuous as vol
from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.number import NumberMode
from homeassistant.const import PERCENTAGE
from homeassistant.core import callback
from homeassistant.helpers import selector

from ..const import LOGGER
from ..descriptions import Description, Number, Sensor
from ..drivers.ac_meter import MeterReadings
from ..drivers.base import DEVICE_ERRORS, explain
from ..drivers.sunspec import RULES, STATES, Readings, SunSpec
from ..supervision import may_renew
from .ac_meter import CONF_INVERT, INVERT_FIELD, grid_roles, meter_sensors
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind
from .readouts import flag, one_of, quantity
from .upkeep import start_upkeep

CONF_POWER_LIMIT = "power_limit"
CONF_SITE_TOTALS = "site_totals"
# Not `power`, or a site would offer each meter as a PV array.
_METER_POWER = "active_power"
_RARELY_NEEDED = (
    "current_a",
    "voltage_l1_v",
    "voltage_l2_v",
    "voltage_l3_v",
    "frequency_hz",
    "apparent_power_va",
    "reactive_power_var",
    "dc_current_a",
    "dc_voltage_v",
    "dc_power_w",
    "temperature_c",
)


def _of_inverter(field: str, *, enabled: bool = True) -> Sensor:
    return quantity(field, lambda r: getattr(r.inverter, field, None), enabled=enabled)


def _of_site(field: str) -> Sensor:
    return quantity(f"site_{field}", lambda r: getattr(r.site, field, None))


_INVERTER: tuple[Description, ...] = (
    _of_inverter("power_w"),
    _of_inverter("energy_kwh"),
    *(_of_inverter(field, enabled=False) for field in _RARELY_NEEDED),
    one_of("state", "inverter.state", STATES),
    flag(
        "fault",
        lambda r: r.inverter.state and r.inverter.state == "fault",
        device_class=BinarySensorDeviceClass.PROBLEM,
        attributes_fn=lambda r: {"events": list(r.inverter.events)},
    ),
)
_LIMIT = Number(
    key="limit",
    native_unit_of_measurement=PERCENTAGE,
    native_min_value=0,
    native_max_value=100,
    native_step=1,
    mode=NumberMode.BOX,
    available_fn=lambda r: r.limit_pct is not None,
    value_fn=lambda r: r.limit_pct,
    attributes_fn=lambda r: {"fallback_s": r.limit_fallback_s},
    set_fn=SunSpec.set_limit,
)


async def _connect(context: DeviceContext) -> SunSpec:
    writable: set[tuple[int, int]] = set()
    return SunSpec(
        await context.modbus(replace(RULES, writable=writable)),
        writable,
        invert=context.data.get(CONF_INVERT, False),
        site_totals=context.options.get(CONF_SITE_TOTALS, False),
        limit=context.options.get(CONF_POWER_LIMIT, False),
    )


def _entities(device: Device[SunSpec, Readings]) -> Iterator[Description[Readings]]:
    if device.data.inverter is None:
        yield from meter_sensors(lambda r: r.meter.get(1), _METER_POWER)
        return
    yield from _INVERTER
    if device.context.options.get(CONF_SITE_TOTALS):
        yield from map(_of_site, ("power_w", "energy_kwh"))
    if device.driver.limiter:
        yield _LIMIT


def _meter_keys(driver: SunSpec) -> dict[str, int]:
    """By serial number, so that no meter takes over the entities of one that was removed."""
    keys: dict[str, int] = {}
    for place, identity in driver.meters.items():
        key = f"meter_{identity.serial or place}"
        keys[f"{key}_{place}" if key in keys else key] = place
    return keys


async def _after_setup(device: Device[SunSpec, Readings]) -> None:
    driver = device.driver
    places: dict[str, int] = {}

    def meter_of(key: str, readings: Readings) -> MeterReadings | None:
        return readings.meter.get(places.get(key, 0))

    @callback
    def add_meters() -> None:
        if (found := _meter_keys(driver)) == places:
            return
        places.clear()
        places.update(found)
        for key, place in found.items():
            if device.data.inverter or place > 1:
                device.async_add_sub_device(
                    key,
                    driver.meters[place],
                    meter_sensors(partial(meter_of, key), _METER_POWER),
                    translation_key="sunspec_meter",
                    placeholders={"number": str(place)},
                )

    add_meters()
    device.context.cleanup.callback(device.async_add_listener(add_meters))
    if driver.limiter:
        _keep_limit(device)


def _keep_limit(device: Device[SunSpec, Readings]) -> None:
    driver = device.driver

    async def release_if_unwanted() -> None:
        """With the option off nobody could end it, and polling keeps a Fronius's alive."""
        if not device.config_entry.options.get(CONF_POWER_LIMIT):
            try:
                await driver.release_limit()
            except DEVICE_ERRORS as error:
                LOGGER.warning("%s may still hold its power limit: %s", device.name, explain(error))

    device.context.cleanup.push_async_callback(release_if_unwanted)
    start_upkeep(device, lambda: driver.keep_limit(may_renew=may_renew(device.hass)))


KIND = DeviceKind(
    key="sunspec",
    title="Inverter",
    schemes=("tcp", "rtu+tcp", "serial"),
    modbus=RULES,
    fields=INVERT_FIELD,
    connect=_connect,
    entities=_entities,
    after_setup=_after_setup,
    options={
        vol.Required(CONF_POWER_LIMIT, default=False): selector.BooleanSelector(),
        vol.Required(CONF_SITE_TOTALS, default=False): selector.BooleanSelector(),
    },
    roles={"pv": {"power_w": "power", "limit_w": "limit"}, "grid": grid_roles(_METER_POWER)},
)
