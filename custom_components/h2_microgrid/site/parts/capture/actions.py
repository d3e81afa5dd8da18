"""The actions that check, start and stop a capture."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.service import async_register_admin_service

from ....capture import CaptureError
from ....capture.recording import DEFAULT_MAX_MB
from ....capture.run import DEFAULT_HZ, HIGHEST_HZ, LOWEST_HZ
from ....capture.sources import Candidate, Source, choose
from ....capture.timing import measure
from ....const import DOMAIN
from ....csv_text import DIALECTS
from ....devices.device import Device
from ....devices.lifecycle import loaded_devices
from ....drivers.modbus import modbus_params
from ....drivers.register_table.reader import slug
from ....drivers.sampling import Sampled
from ....errors import translated
from .service import capture_service

_ENTITY_FIELDS = ("gate_entity", "trigger_entity", "clock_entity", "number_entity")
_SWITCHES = ["binary_sensor", "input_boolean", "schedule", "switch"]


def _between(kind: type, low: float, high: float) -> Any:
    return vol.All(vol.Coerce(kind), vol.Range(min=low, max=high))


_CHECK_SCHEMA = vol.Schema(
    {
        vol.Optional(ATTR_DEVICE_ID, default=[]): vol.All(cv.ensure_list, [cv.string]),
        vol.Optional("values", default=[]): vol.All(cv.ensure_list_csv, [cv.string]),
        vol.Optional("rate_hz", default=DEFAULT_HZ): _between(float, LOWEST_HZ, HIGHEST_HZ),
    }
)
_START_SCHEMA = _CHECK_SCHEMA.extend(
    {
        vol.Optional("samples"): _between(int, 1, 1e12),
        vol.Optional("duration_s"): _between(float, 0.001, 1e9),
        vol.Optional("name", default=""): cv.string,
        vol.Optional("dialect", default="plain"): vol.In(list(DIALECTS)),
        vol.Optional("max_mb", default=DEFAULT_MAX_MB): _between(float, 0.001, 1e6),
        vol.Optional("force", default=False): cv.boolean,
        vol.Optional("gate_entity"): cv.entity_domain(_SWITCHES),
        vol.Optional("trigger_entity"): cv.entity_id,
        vol.Optional("clock_entity"): cv.entity_id,
        vol.Optional("mqtt_topic"): cv.string,
        vol.Optional("number_entity"): cv.entity_domain(["number", "input_number"]),
        vol.Optional("number_value"): cv.string,
    }
)


def register_actions(hass: HomeAssistant) -> None:
    for name, handler, schema, response in (
        ("check_capture", _check, _CHECK_SCHEMA, SupportsResponse.ONLY),
        ("start_capture", _start, _START_SCHEMA, SupportsResponse.OPTIONAL),
        ("stop_capture", _stop, vol.Schema({}), SupportsResponse.OPTIONAL),
    ):
        async_register_admin_service(hass, DOMAIN, name, handler, schema, response)


async def _check(call: ServiceCall) -> dict[str, Any]:
    capture_service(call.hass).require_idle()
    with _explained():
        _, sources = _chosen(call)
        return (await measure(sources, call.data["rate_hz"])).report()


async def _start(call: ServiceCall) -> dict[str, Any]:
    for field in _ENTITY_FIELDS:
        if field in call.data and call.hass.states.get(call.data[field]) is None:
            raise translated(ServiceValidationError, "capture_no_entity", entity=call.data[field])
    with _explained():
        if "number_value" in call.data and "number_entity" not in call.data:
            raise CaptureError("number_value needs a number_entity to send it to")
        return await capture_service(call.hass).async_start(call, *_chosen(call))


async def _stop(call: ServiceCall) -> dict[str, Any]:
    return await capture_service(call.hass).async_stop("command")


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except CaptureError as error:
        raise translated(ServiceValidationError, "capture_impossible", cause=error) from error


def _devices(call: ServiceCall) -> list[Device]:
    """Those named, or else all that can be captured."""
    registry = dr.async_get(call.hass)
    usable = {
        found.id: device
        for device in loaded_devices(call.hass)
        if isinstance(device.driver, Sampled)
        for found in dr.async_entries_for_config_entry(registry, device.config_entry.entry_id)
    }
    wanted = dict.fromkeys(call.data[ATTR_DEVICE_ID] or usable)
    for device_id in wanted.keys() - usable.keys():
        known = registry.async_get(device_id)
        name = (known.name_by_user or known.name) if known else device_id
        raise translated(ServiceValidationError, "capture_unfit_device", device=name)
    if not wanted:
        raise translated(ServiceValidationError, "capture_no_devices")
    return [usable[device_id] for device_id in wanted]


def _chosen(call: ServiceCall) -> tuple[list[ConfigEntry], list[Source]]:
    candidates = []
    entries: dict[str, ConfigEntry] = {}
    for device in _devices(call):
        name = stem = slug(device.config_entry.title) or device.kind.key
        number = 1
        while name in entries:
            name = f"{stem}_{(number := number + 1)}"
        link = device.context.link
        bus = modbus_params(link).endpoint if device.kind.modbus else link
        candidates.append(Candidate(name, bus, device.driver))
        entries[name] = device.config_entry
    sources = choose(candidates, call.data["values"], each=bool(call.data[ATTR_DEVICE_ID]))
    return [entries[source.name] for source in sources], sources
