"""Intelligent Energy FCM-804: one entry for each module, since each has its own two relays."""

from typing import Any

import voluptuous as vol
from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event

from ..const import CONF_URL
from ..descriptions import Button, Description, Switch
from ..drivers.fcm804 import MODULES, STATES, SWITCHES, Readings
from ..drivers.fcm804_bus import SCHEMES, SOCKETCAND_PORT
from ..errors import FormError
from ..forms import entity, whole_number
from .device import Device
from .fcm804_module import CONF_ENABLE_RELAY, CONF_MODULE, CONF_RUN_RELAY, FuelCell
from .kind import DeviceKind
from .readouts import DETAIL, counter, flag, measurement, message, one_of, problem

type _Device = Device[FuelCell, Readings]


def _status(name: str) -> Description:
    return flag(name, lambda r: r.status[name], **DETAIL)


_ENTITIES: tuple[Description, ...] = (
    one_of("state", "state", ("off", "starting", *STATES, "silent")),
    problem("fault", "fault", lambda r: r.flags if r.fault else ()),
    problem("warning", lambda r: None if r.fault is None else bool(r.flags), lambda r: r.flags),
    message(lambda r: r.flags),
    measurement("power", "power_w", "W"),
    measurement("voltage", "voltage_v", "V"),
    measurement("current", "current_a", "A", deadband=1),
    measurement(
        "fuel_pressure", "fuel_pressure_bar", "bar", deadband=0.03, suggested_display_precision=2
    ),
    measurement("outlet_temperature", "outlet_temperature_c", "°C"),
    counter("energy", "energy_kwh", "kWh"),
    counter("run_time", "run_time_h", "h"),
    measurement("inlet_temperature", "inlet_temperature_c", "°C", **DETAIL),
    measurement("voltage_setpoint", "voltage_setpoint_v", "V", **DETAIL),
    measurement("current_limit", "current_limit_a", "A", **DETAIL),
    measurement("louver", "louver_pct", "%", deadband=5, **DETAIL),
    measurement("fan", "fan_pct", "%", deadband=5, **DETAIL),
    flag("leak", "leak", device_class=BinarySensorDeviceClass.GAS, **DETAIL),
    *map(_status, SWITCHES),
)


def _entities(device: _Device) -> tuple[Description, ...]:
    if (contacts := device.driver.contacts) is None:
        return _ENTITIES
    return (
        Switch(
            key="run",
            value_fn=lambda _: contacts.is_on,
            set_fn=FuelCell.set_running,
            interlocked=True,
            # A stop needs no frames.
            always_available=True,
        ),
        Button(key="reset_fault", press_fn=FuelCell.reset_fault, always_available=True),
        *_ENTITIES,
    )


async def _subscribe(device: _Device) -> None:
    hass, cell, cleanup = device.hass, device.driver, device.context.cleanup
    shown = device.identity

    @callback
    def on_frame(is_urgent: bool) -> None:
        # Measurements come ten times a second; they are shown at the poll interval.
        if is_urgent:
            device.async_push(cell.readings())

    @callback
    def on_relay(_: Event[EventStateChangedData]) -> None:
        assert cell.contacts
        cell.contacts.async_relay_changed()
        if device.last_update_success:
            device.async_push(cell.readings())
        else:
            device.async_update_listeners()

    @callback
    def show_identity() -> None:
        nonlocal shown
        if (identity := cell.module.identity()) != shown and identity.serial:
            shown = identity
            device.async_register(identity)

    cell.loading = False
    cell.module.on_frame = on_frame
    cleanup.callback(setattr, cell.module, "on_frame", None)
    cleanup.callback(device.async_add_listener(show_identity))
    if cell.contacts:
        relays = [cell.contacts.enable, cell.contacts.run]
        cleanup.callback(async_track_state_change_event(hass, relays, on_relay))


async def _check_relays(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    relays = {data[key] for key in (CONF_ENABLE_RELAY, CONF_RUN_RELAY) if data.get(key)}
    if len(relays) == 1:
        raise FormError("fcm804_two_relays")
    known = (er.async_get(hass).async_get(relay) for relay in relays)
    if any(relay and relay.translation_key == "fcm804_run" for relay in known):
        raise FormError("fcm804_not_a_relay")
    return data


KIND = DeviceKind[FuelCell, Readings](
    key="fcm804",
    title="Fuel cell",
    schemes=SCHEMES,
    port=SOCKETCAND_PORT,
    connect=FuelCell.connect,
    entities=_entities,
    after_setup=_subscribe,
    fields={
        vol.Required(CONF_MODULE, default=1): whole_number(MODULES[0], MODULES[-1]),
        vol.Optional(CONF_ENABLE_RELAY): entity("switch", "input_boolean"),
        vol.Optional(CONF_RUN_RELAY): entity("switch", "input_boolean"),
    },
    prepare=_check_relays,
    address=(CONF_URL, CONF_MODULE),
    poll_s=1.0,
    fastest_poll_s=0.1,
    roles={
        "fuel_cell": {
            "on": "run",
            "power_w": "power",
            "fault": "fault",
            "temperature_c": "outlet_temperature",
            "current_a": "current",
        }
    },
)
