"""Schrack i-CHARGE CION wallbox."""

from collections.abc import Iterator

import voluptuous as vol
from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.number import NumberDeviceClass
from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, EntityCategory, UnitOfPower
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import selector
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import PowerConverter

from ..descriptions import Description, Number, Switch
from ..drivers.cion import HIGHEST_A, LOWEST_A, RULES, SERIAL_RULES, Cion, Readings, State
from ..forms import whole_number
from ..units import NOMINAL_V
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind
from .leftovers import async_remove_leftovers
from .readouts import DETAIL, flag, one_of, quantity

CONF_PHASES = "phases"
CONF_METER = "meter"
CONF_RFID_READER = "rfid_reader"
_METER_STALE_S = 60.0

_ENTITIES: tuple[Description[Readings], ...] = (
    one_of("state", "state", (state.value for state in State)),
    flag("plugged", "plugged", device_class=BinarySensorDeviceClass.PLUG),
    flag("charging", "charging", device_class=BinarySensorDeviceClass.BATTERY_CHARGING),
    flag(
        "fault",
        "fault",
        device_class=BinarySensorDeviceClass.PROBLEM,
        attributes_fn=lambda box: {"faults": list(box.faults)},
    ),
    Switch(
        key="enabled", value_fn=lambda box: box.enabled, set_fn=Cion.set_enabled, interlocked=True
    ),
    Number(
        key="minimum_current",
        device_class=NumberDeviceClass.CURRENT,
        native_unit_of_measurement="A",
        native_min_value=LOWEST_A,
        native_max_value=HIGHEST_A,
        native_step=1,
        entity_category=EntityCategory.CONFIG,
        value_fn=lambda box: box.min_current_a,
        set_fn=Cion.set_minimum,
    ),
    quantity("offered_current_a", state_class=None, suggested_display_precision=0),
    quantity("charging_duration_h", state_class=None, suggested_display_precision=2),
    quantity("plugged_duration_h", state_class=None, enabled=False),
    quantity("max_current_a", state_class=None, **DETAIL),
    quantity("cable_rating_a", state_class=None, **DETAIL),
    quantity("voltage_v", **DETAIL),
    quantity("temperature_c", **DETAIL),
)


async def _connect(context: DeviceContext) -> Cion:
    unit = await context.modbus(SERIAL_RULES if context.link.scheme == "serial" else RULES)
    return Cion(unit, rfid_reader=context.options.get(CONF_RFID_READER, False))


def _entities(device: Device[Cion, Readings]) -> Iterator[Description[Readings]]:
    driver, options = device.driver, device.context.options
    yield from _ENTITIES
    yield Number(
        key="current",
        device_class=NumberDeviceClass.CURRENT,
        native_unit_of_measurement="A",
        native_min_value=driver.minimum_a,
        native_max_value=HIGHEST_A,
        native_step=1,
        value_fn=lambda _: driver.current_a or driver.minimum_a,
        set_fn=Cion.set_current,
    )
    if meter := options.get(CONF_METER):
        yield quantity("power_w", lambda box: _metered_w(device.hass, meter, box))
    else:
        phases = options.get(CONF_PHASES, 3)
        yield quantity("estimated_power_w", lambda box: _estimated_w(phases, box))


def _estimated_w(phases: int, box: Readings) -> float | None:
    if box.charging is False:
        return 0
    if box.charging is None or box.offered_current_a is None:
        return None
    return round(box.offered_current_a * NOMINAL_V * phases)


def _metered_w(hass: HomeAssistant, meter: str, box: Readings) -> float | None:
    state = hass.states.get(meter)
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None
    if state is None or unit not in PowerConverter.VALID_UNITS:
        return None
    try:
        watts = PowerConverter.convert(float(state.state), unit, UnitOfPower.WATT)
    except ValueError:
        return None
    if (dt_util.utcnow() - state.last_reported).total_seconds() < _METER_STALE_S:
        return watts
    # Some meters report only changes, and an idle box has none.
    return 0 if box.charging is False else None


async def _after_setup(device: Device[Cion, Readings]) -> None:
    _follow_minimum(device)
    await async_remove_leftovers(device)


def _follow_minimum(device: Device[Cion, Readings]) -> None:
    """The current's range is fixed as its entity is made, so a new minimum needs a reload."""
    minimum_a = device.driver.minimum_a

    @callback
    def check() -> None:
        nonlocal minimum_a
        if device.driver.minimum_a != minimum_a:
            minimum_a = device.driver.minimum_a
            device.hass.config_entries.async_schedule_reload(device.config_entry.entry_id)

    device.context.cleanup.callback(device.async_add_listener(check))


KIND = DeviceKind(
    key="cion",
    title="Wallbox",
    schemes=("serial", "rtu+tcp", "tcp"),
    modbus=RULES,
    connect=_connect,
    entities=_entities,
    after_setup=_after_setup,
    poll_s=1.0,
    fastest_poll_s=0.3,
    options={
        vol.Required(CONF_PHASES, default=3): whole_number(1, 3),
        vol.Optional(CONF_METER): selector.EntitySelector(
            selector.EntitySelectorConfig(domain="sensor", device_class=SensorDeviceClass.POWER)
        ),
        vol.Required(CONF_RFID_READER, default=False): selector.BooleanSelector(),
    },
    roles={
        "wallbox": {
            "on": "enabled",
            "current_a": "current",
            "plugged": "plugged",
            "charging": "charging",
            # Only with a meter: a site must not take the estimate for a measurement.
            "power_w": "power",
            "fault": "fault",
        }
    },
)
