"""sonnenBatterie."""

import time
from collections.abc import Iterator

import voluptuous as vol
from homeassistant.components.number import NumberDeviceClass, NumberMode
from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import CONF_TOKEN
from homeassistant.helpers import selector
from homeassistant.helpers.aiohttp_client import async_get_clientsession

from ..const import LOGGER
from ..descriptions import Description, Number, Switch
from ..drivers.base import DriverError
from ..drivers.sonnen import PORT, Sonnen
from ..drivers.sonnen_api import Readings
from ..drivers.sonnen_remote import Control, Remote
from ..storage import EntryStore, Stored
from ..supervision import may_renew
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind
from .readouts import DETAIL, one_of, quantity
from .upkeep import start_upkeep

_UNKNOWN_RATING_W = 10000
_MODES = [
    "manual",
    "self_consumption",
    "time_of_use",
    "module_extension",
    "optimising",
    "trickle_charge",
]


class Battery(Sonnen):
    remote: Remote
    """From the end of the set-up on."""


async def _connect(context: DeviceContext) -> Battery:
    session = async_get_clientsession(context.hass)
    return Battery(session, context.link, context.data.get(CONF_TOKEN, ""))


def _entities(device: Device[Battery, Readings]) -> Iterator[Description[Readings]]:
    battery = device.driver
    yield quantity("soc_pct", device_class=SensorDeviceClass.BATTERY)
    yield from map(quantity, ("power_w", "grid_power_w", "pv_power_w", "load_power_w"))
    yield one_of("mode", "mode", _MODES)
    if battery.api.name != "rest":
        for field in ("voltage_v", "frequency_hz", "backup_reserve_pct"):
            yield quantity(field, **DETAIL)
    if battery.api.name == "v1":
        return
    yield one_of("control", lambda _: battery.remote.control, (each.value for each in Control))
    yield Switch(
        key="remote",
        value_fn=lambda _: battery.remote.wanted,
        set_fn=lambda _, on: battery.remote.switch(on),
        interlocked=True,
    )
    max_w = device.data.max_power_w or _UNKNOWN_RATING_W
    yield Number(
        key="setpoint",
        device_class=NumberDeviceClass.POWER,
        native_unit_of_measurement="W",
        native_min_value=-max_w,
        native_max_value=max_w,
        native_step=10,
        mode=NumberMode.BOX,
        value_fn=lambda _: battery.remote.setpoint_w,
        set_fn=lambda _, watts: battery.remote.set_power(watts, device.data),
    )


def _stored_mode(stored: Stored) -> int | None:
    return None if stored["own_mode"] is None else int(stored["own_mode"])


async def _after_setup(device: Device[Battery, Readings]) -> None:
    battery = device.driver
    store = EntryStore(device.hass, device.config_entry.entry_id, "sonnen_mode")
    own_mode = await store.async_load(_stored_mode)
    battery.remote = remote = Remote(
        battery.api,
        battery.api.automatic if store.unreadable else own_mode,
        lambda mode: store.async_save({"own_mode": mode}),
        time.monotonic,
    )

    async def hand_back() -> None:
        try:
            await remote.switch(False)
        except DriverError as error:
            LOGGER.warning(
                "%s may still be in manual mode, and hold its last setpoint: %s", device.name, error
            )

    if remote.control is Control.HANDING_BACK:
        await hand_back()
        await device.async_refresh()
    device.context.cleanup.push_async_callback(hand_back)
    start_upkeep(device, lambda: remote.steer(device.data, may_renew=may_renew(device.hass)))


KIND = DeviceKind(
    key="sonnen",
    title="sonnen",
    schemes=("http",),
    port=PORT,
    fields={
        vol.Optional(CONF_TOKEN): selector.TextSelector(
            selector.TextSelectorConfig(type=selector.TextSelectorType.PASSWORD)
        )
    },
    secrets=(CONF_TOKEN,),
    connect=_connect,
    entities=_entities,
    after_setup=_after_setup,
    roles={
        "battery": {"soc": "soc", "power_w": "power", "setpoint_w": "setpoint", "remote": "remote"},
        "grid": {"power_w": "grid_power"},
        "pv": {"power_w": "pv_power"},
    },
)
