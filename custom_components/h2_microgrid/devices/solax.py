"""A SolaX X3-Hybrid G4: a site's battery, PV and grid meter in one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta

import voluptuous as vol
from homeassistant.components.number import NumberDeviceClass, NumberMode
from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import CONF_PASSWORD, EntityCategory
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import selector
from homeassistant.helpers.event import async_track_time_interval

from ..const import LOGGER
from ..descriptions import Description, Number, Select, Sensor, Switch
from ..drivers import solax_codes as codes
from ..drivers.base import DEVICE_ERRORS
from ..drivers.solax import FACTORY_PASSWORD, RULES, Inverter
from ..drivers.solax_readings import SOC_SETTINGS, Phase, Readings
from ..errors import FormError
from ..forms import number
from ..supervision import may_renew
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind
from .readouts import DETAIL, counter, flag, measurement, message, one_of, problem, quantity

CONF_SPACING = "request_spacing_s"
_LARGEST_MODEL_W = 15_000
_LONGEST_POLL_UNDER_REMOTE_S = 10.0
_DASHBOARD_ENERGIES = (
    "pv",
    "battery_charged",
    "battery_discharged",
    "grid_imported",
    "grid_exported",
)

type _Device = Device[Inverter, Readings]


def _energy(name: str) -> Sensor:
    more = {} if name in _DASHBOARD_ENERGIES else DETAIL
    return counter(f"{name}_energy", lambda r: r.energy_kwh[name], "kWh", **more)


def _soc_setting(name: str) -> Number:
    return Number(
        key=name,
        value_fn=lambda r: r.setting_pct[name],
        set_fn=lambda inverter, pct: inverter.set_soc_setting(name, pct),
        native_unit_of_measurement="%",
        native_min_value=SOC_SETTINGS[name].lowest,
        native_max_value=SOC_SETTINGS[name].highest,
        mode=NumberMode.BOX,
        entity_category=EntityCategory.CONFIG,
        entity_registry_enabled_default=name == "min_soc",
    )


def _numbered_sensors() -> Iterator[Sensor]:
    def numbered(field: str, reading: str, texts: str, index: int) -> Sensor:
        placeholders = {"number": str(index)}
        return quantity(
            field, reading, translation_key=texts, translation_placeholders=placeholders, **DETAIL
        )

    for field in Phase.__dataclass_fields__:
        name, _, suffix = field.rpartition("_")
        for n in (1, 2, 3):
            yield numbered(f"{name}_l{n}_{suffix}", f"l{n}.{field}", f"solax_phase_{name}", n)
        if name in ("voltage", "current", "power"):
            for n in (1, 2):
                yield numbered(f"pv{n}_{field}", f"pv{n}_{field}", f"solax_string_{name}", n)


_ENTITIES: tuple[Description, ...] = (
    Select(
        key="use_mode",
        options=list(codes.USE_MODES.values()),
        value_fn=lambda r: r.use_mode,
        set_fn=Inverter.set_use_mode,
        entity_category=EntityCategory.CONFIG,
    ),
    *map(_soc_setting, SOC_SETTINGS),
    one_of(
        "run_mode",
        "run_mode",
        codes.RUN_MODES.values(),
        attributes_fn=lambda r: {"code": r.run_mode_code},
    ),
    flag("off_grid", "off_grid"),
    problem("fault", "fault", lambda r: r.inverter_faults),
    problem("battery_fault", "battery_fault", lambda r: r.battery_faults),
    message(lambda r: r.inverter_faults + r.battery_faults),
    measurement("battery_soc", "battery_soc_pct", "%", device_class=SensorDeviceClass.BATTERY),
    *(measurement(f"{of}_power", f"{of}_power_w", "W") for of in ("pv", "battery", "grid", "load")),
    measurement("battery_temperature", "battery_temperature_c", "°C"),
    *map(_energy, (*_DASHBOARD_ENERGIES, "ac_output", "ac_intake", "eps")),
    measurement("ac_power", "ac_power_w", "W", **DETAIL),
    measurement("eps_power", "eps_power_w", "W", **DETAIL),
    measurement("remote_target", "remote_target_w", "W", **DETAIL),
    measurement("frequency", "frequency_hz", "Hz", **DETAIL),
    measurement("inverter_temperature", "inverter_temperature_c", "°C", **DETAIL),
    measurement("battery_voltage", "battery_voltage_v", "V", **DETAIL),
    measurement("battery_current", "battery_current_a", "A", **DETAIL),
    measurement("battery_health", "battery_health_pct", "%", **DETAIL),
    measurement("battery_charge_limit", "battery_charge_limit_a", "A", **DETAIL),
    measurement("battery_discharge_limit", "battery_discharge_limit_a", "A", **DETAIL),
    measurement(
        "battery_capacity",
        "battery_capacity_kwh",
        "kWh",
        device_class=SensorDeviceClass.ENERGY_STORAGE,
        **DETAIL,
    ),
    *(
        measurement(key, f"{key}_v", "V", deadband=0.01, suggested_display_precision=3, **DETAIL)
        for key in ("highest_cell_voltage", "lowest_cell_voltage")
    ),
    *_numbered_sensors(),
)


def _entities(device: _Device) -> tuple[Description, ...]:
    remote, rated_w = device.driver.remote, device.data.rated_power_w or _LARGEST_MODEL_W
    return (
        Switch(
            key="remote_control",
            value_fn=lambda _: remote.active,
            set_fn=lambda _, on: remote.start(device.data) if on else remote.stop(),
            interlocked=True,
        ),
        Number(
            key="battery_setpoint",
            value_fn=lambda _: remote.setpoint_w,
            set_fn=lambda _, watts: remote.set_power(watts, device.data),
            device_class=NumberDeviceClass.POWER,
            native_unit_of_measurement="W",
            native_min_value=-rated_w,
            native_max_value=rated_w,
            native_step=1,
            mode=NumberMode.BOX,
        ),
        *_ENTITIES,
    )


async def _keep_remote_control(device: _Device) -> None:
    hass, remote, cleanup = device.hass, device.driver.remote, device.context.cleanup

    async def renew() -> None:
        try:
            await remote.renew(device.data)
        except DEVICE_ERRORS as error:
            # The next poll tries again, and reports an outage.
            LOGGER.debug("%s: remote control was not renewed: %s", device.name, error)

    @callback
    def after_poll() -> None:
        if remote.active and device.last_update_success and may_renew(hass):
            device.config_entry.async_create_task(hass, renew())

    async def poll_in_time(_: datetime) -> None:
        if remote.active and hass.loop.time() - device.updated_at > _LONGEST_POLL_UNDER_REMOTE_S:
            await device.async_refresh()

    async def hand_back() -> None:
        if remote.active:
            with suppress(*DEVICE_ERRORS):
                await remote.stop()

    interval = timedelta(seconds=_LONGEST_POLL_UNDER_REMOTE_S)
    cleanup.push_async_callback(hand_back)
    cleanup.callback(device.async_add_listener(after_poll))
    cleanup.callback(async_track_time_interval(hass, poll_in_time, interval))


async def _check_password(_: HomeAssistant, data: dict[str, str]) -> dict[str, str]:
    password = data[CONF_PASSWORD].strip()
    if not (password.isdecimal() and len(password) <= 5 and int(password) <= 0xFFFF):
        raise FormError("solax_password", field=CONF_PASSWORD)
    return {**data, CONF_PASSWORD: password}


async def _connect(context: DeviceContext) -> Inverter:
    rules = replace(RULES, spacing_s=context.options.get(CONF_SPACING, RULES.spacing_s))
    password = int(context.data.get(CONF_PASSWORD, FACTORY_PASSWORD))
    return Inverter(await context.modbus(rules), password)


KIND = DeviceKind[Inverter, Readings](
    key="solax",
    title="SolaX",
    schemes=("serial", "tcp", "rtu+tcp"),
    modbus=RULES,
    connect=_connect,
    entities=_entities,
    after_setup=_keep_remote_control,
    fields={
        vol.Required(CONF_PASSWORD, default=str(FACTORY_PASSWORD)): selector.TextSelector(
            selector.TextSelectorConfig(type=selector.TextSelectorType.PASSWORD)
        )
    },
    prepare=_check_password,
    secrets=(CONF_PASSWORD,),
    options={vol.Required(CONF_SPACING, default=RULES.spacing_s): number(0, 5, "s")},
    roles={
        "battery": {
            "soc": "battery_soc",
            "power_w": "battery_power",
            "fault": "battery_fault",
            "temperature_c": "battery_temperature",
            "setpoint_w": "battery_setpoint",
            "remote": "remote_control",
        },
        "pv": {"power_w": "pv_power"},
        "grid": {"power_w": "grid_power", "off_grid": "off_grid"},
    },
)
