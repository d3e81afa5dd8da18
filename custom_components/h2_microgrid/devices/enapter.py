"""Enapter electrolysers, and the dryer that one of them may bring along."""

from dataclasses import replace
from functools import partial

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.button import ButtonDeviceClass
from homeassistant.components.number import NumberDeviceClass, NumberMode
from homeassistant.const import EntityCategory
from homeassistant.core import callback

from ..descriptions import Button, Description, Number, Switch
from ..drivers import enapter_codes as codes
from ..drivers.base import Identity
from ..drivers.enapter import (
    MAX_PRESSURE_BAR,
    MAX_RATE_PCT,
    MIN_RATE_PCT,
    RULES,
    Electrolyser,
    Readings,
)
from ..drivers.enapter_dryer import RESTART_PRESSURE, STANDBY_PRESSURE
from ..supervision import may_renew
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind
from .readouts import DETAIL, RARE_SETTING, counter, flag, measurement, message, one_of, problem

_IDLE_CURRENT_A = 1.0
_LEVELS = ("empty", "low", "medium", "high", "very_high")

_pressure_setting = partial(
    Number,
    device_class=NumberDeviceClass.PRESSURE,
    native_unit_of_measurement="bar",
    native_min_value=1,
    native_max_value=MAX_PRESSURE_BAR,
    native_step=0.1,
    mode=NumberMode.BOX,
    entity_category=EntityCategory.CONFIG,
)


def _flow(readings: Readings) -> float | None:
    """The unit gives no flow while it does not produce. The current tells that from a defect."""
    amps = readings.stack_current_a
    is_idle = amps is not None and amps < _IDLE_CURRENT_A
    return 0.0 if readings.flow_nl_h is None and is_idle else readings.flow_nl_h


_ENTITIES: tuple[Description, ...] = (
    Switch(
        key="production",
        value_fn=lambda r: r.started,
        set_fn=Electrolyser.set_running,
        interlocked=True,
    ),
    Number(
        key="production_rate",
        value_fn=lambda r: r.rate_pct,
        set_fn=Electrolyser.set_rate,
        native_unit_of_measurement="%",
        native_min_value=MIN_RATE_PCT,
        native_max_value=MAX_RATE_PCT,
        native_step=1,
    ),
    Switch(
        key="preheat",
        value_fn=lambda r: r.preheat,
        available_fn=lambda r: r.preheat is not None,
        set_fn=Electrolyser.set_preheat,
        interlocked=True,
    ),
    Button(
        key="reboot",
        press_fn=Electrolyser.reboot,
        device_class=ButtonDeviceClass.RESTART,
        entity_category=EntityCategory.CONFIG,
    ),
    _pressure_setting(
        key="max_pressure",
        value_fn=lambda r: r.max_pressure_bar,
        set_fn=Electrolyser.set_max_pressure,
    ),
    _pressure_setting(
        key="restart_pressure",
        value_fn=lambda r: r.restart_pressure_bar,
        set_fn=Electrolyser.set_restart_pressure,
    ),
    Number(
        key="heartbeat_timeout",
        value_fn=lambda r: r.heartbeat_timeout_s,
        set_fn=Electrolyser.set_heartbeat_timeout,
        device_class=NumberDeviceClass.DURATION,
        native_unit_of_measurement="s",
        native_min_value=0,
        native_max_value=3600,
        mode=NumberMode.BOX,
        **RARE_SETTING,
    ),
    one_of("state", "state", codes.STATES.values(), attributes_fn=lambda r: {"code": r.state_code}),
    one_of(
        "system_state",
        "system_state",
        codes.SYSTEM_STATES_EL2.values(),
        attributes_fn=lambda r: {"code": r.system_state_code},
        entity_category=EntityCategory.DIAGNOSTIC,
    ),
    problem("fault", "fault", lambda r: r.errors),
    problem("warning", lambda r: bool(r.warnings), lambda r: r.warnings),
    flag("water_supply", "water_supply_problem", device_class=BinarySensorDeviceClass.PROBLEM),
    message(lambda r: r.errors + r.warnings),
    measurement("hydrogen_flow", _flow, "L/h", deadband=10),
    counter("hydrogen_total", "hydrogen_total_nl", "L", deadband=25),
    measurement("stack_power", "stack_power_w", "W"),
    counter("run_time", "stack_run_time_h", "h"),
    counter("cycles", "stack_cycles", None, entity_category=EntityCategory.DIAGNOSTIC),
    measurement("outlet_pressure", "outlet_pressure_bar", "bar"),
    measurement("electrolyte_temperature", "electrolyte_temperature_c", "°C", deadband=1.0),
    measurement("water_pressure", "water_pressure_bar", "bar", deadband=0.2),
    measurement("stack_current", "stack_current_a", "A"),
    measurement("stack_voltage", "stack_voltage_v", "V"),
    measurement("stack_pressure", "stack_pressure_bar", "bar", **DETAIL),
    measurement("downstream_temperature", "downstream_temperature_c", "°C", **DETAIL),
    measurement("electrolyte_flow", "electrolyte_flow_l_min", "L/min", deadband=0.1, **DETAIL),
    *(
        measurement(fan, f"{fan}_rpm", "rpm", **DETAIL)
        for fan in ("cooler_fan", "air_fan", "electronics_fan")
    ),
    counter("powered_time", "powered_time_h", "h", **DETAIL),
    one_of("electrolyte_level", "electrolyte_level", _LEVELS, **DETAIL),
    one_of("refill_state", "refill_state", codes.REFILL_STATES.values(), **DETAIL),
    problem(
        "limit_switches", lambda r: bool(r.tripped_switches), lambda r: r.tripped_switches, **DETAIL
    ),
    flag("water_sensed", "water_sensed", device_class=BinarySensorDeviceClass.MOISTURE, **DETAIL),
    flag("dry_contact", "dry_contact_closed", **DETAIL),
)
_EL4_ENTITIES = (
    measurement("supply_voltage", "supply_voltage_v", "V", **DETAIL),
    measurement("board_temperature", "board_temperature_c", "°C", **DETAIL),
    measurement("hydrogen_concentration", "hydrogen_ppm", "ppm", deadband=50, **DETAIL),
)

# No key here may be one that `roles` names, or a site would take the dryer for a stack.
_DRYER_ENTITIES: tuple[Description, ...] = (
    Switch(
        key="enabled",
        value_fn=lambda r: r.dryer.state and r.dryer.state != "stopped",
        set_fn=lambda driver, on: driver.dryer.set_running(on),
        interlocked=True,
    ),
    Button(
        key="reboot",
        press_fn=lambda driver: driver.dryer.reboot(),
        device_class=ButtonDeviceClass.RESTART,
        entity_category=EntityCategory.CONFIG,
    ),
    _pressure_setting(
        key="restart_pressure",
        value_fn=lambda r: r.dryer.restart_pressure_bar,
        set_fn=lambda driver, bar: driver.dryer.set_pressure(RESTART_PRESSURE, bar),
        **RARE_SETTING,
    ),
    _pressure_setting(
        key="standby_pressure",
        value_fn=lambda r: r.dryer.standby_pressure_bar,
        set_fn=lambda driver, bar: driver.dryer.set_pressure(STANDBY_PRESSURE, bar),
        **RARE_SETTING,
    ),
    one_of(
        "state",
        "dryer.state",
        codes.DRYER_STATES.values(),
        attributes_fn=lambda r: {"code": r.dryer.state_code},
    ),
    problem(
        "error",
        lambda r: bool(r.dryer.errors) or r.dryer.state == "error",
        lambda r: r.dryer.errors,
    ),
    problem("warning", lambda r: bool(r.dryer.warnings), lambda r: r.dryer.warnings),
    measurement("inlet_pressure", "dryer.inlet_pressure_bar", "bar", **DETAIL),
    measurement("outlet_pressure", "dryer.outlet_pressure_bar", "bar"),
    *(measurement(f"heater_{n}", f"dryer.heater_{n}_c", "°C", **DETAIL) for n in range(4)),
)


async def _connect(context: DeviceContext) -> Electrolyser:
    return Electrolyser(
        await context.modbus(RULES), lambda: bool(context.entry) and may_renew(context.hass)
    )


async def _watch_for_dryer(device: Device[Electrolyser, Readings]) -> None:
    descriptions = [
        replace(
            description,
            translation_key=f"enapter_dryer_{description.key}",
            available_fn=lambda r: r.dryer is not None,
        )
        for description in _DRYER_ENTITIES
    ]

    @callback
    def look() -> None:
        if device.data.dryer:
            identity = Identity(manufacturer="Enapter", model="DRY 2.1")
            device.async_add_sub_device(
                "dryer", identity, descriptions, translation_key="enapter_dryer"
            )

    look()
    device.context.cleanup.callback(device.async_add_listener(look))


KIND = DeviceKind[Electrolyser, Readings](
    key="enapter",
    title="Electrolyser",
    schemes=("tcp",),
    modbus=RULES,
    connect=_connect,
    entities=lambda device: (*_ENTITIES, *(_EL4_ENTITIES if device.driver.is_el4 else ())),
    after_setup=_watch_for_dryer,
    roles={
        "stack": {
            "on": "production",
            "rate_pct": "production_rate",
            "power_w": "stack_power",
            "flow_nl_h": "hydrogen_flow",
            "run_hours": "run_time",
            "fault": "fault",
            "temperature_c": "electrolyte_temperature",
        }
    },
)
