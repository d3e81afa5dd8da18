"""Another controller's JSON topic as a device. It only listens."""

import asyncio
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import voluptuous as vol
from homeassistant.components.sensor import DEVICE_CLASS_UNITS, SensorDeviceClass, SensorStateClass
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import selector
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.util import slugify

from .. import broker, forms
from ..descriptions import BinarySensor, Description, Sensor
from ..drivers.base import DriverError
from ..drivers.json_topic import Field, JsonTopic, Kind, Readings, parse, require_any
from ..errors import FormError
from .context import DeviceContext
from .device import Device
from .health import LinkHealth
from .kind import DeviceKind
from .leftovers import async_remove_leftovers

MOST_VALUES = 200
LISTEN_S = 3.0
"""How long the flow waits for a message to check the fields against."""
LOOK_EVERY = timedelta(seconds=1)
_PUSH_GAP_S = 0.2
_LONGEST_FIELD = 100
_MEASURED = ("power", "apparent_power", "reactive_power", "voltage", "current", "frequency")
_CLASSES = {
    Kind.MEASUREMENT: (*_MEASURED, "temperature", "pressure", "energy_storage", "duration"),
    Kind.COUNTER: ("energy", "duration"),
}

type Row = Mapping[str, Any]


def _field(row: Row) -> Field:
    path = row["field"]
    kind = Kind(row.get("kind", Kind.MEASUREMENT))
    return Field(key=slugify(path), path=path, kind=kind, scale=float(row.get("scale", 1)))


def _checked_rows(rows: list[Row] | Row) -> list[Row]:
    rows = rows if isinstance(rows, list) else [rows]
    if not 0 < len(rows) <= MOST_VALUES:
        raise FormError("json_topic_count", field="values")
    trimmed: list[Row] = [
        {key: value.strip() if isinstance(value, str) else value for key, value in row.items()}
        for row in rows
    ]
    taken = {description.key for description in LinkHealth().descriptions()}
    for row in trimmed:
        field = _field(row)
        if not field.key or field.key in taken or len(field.path) > _LONGEST_FIELD:
            raise FormError("json_topic_field", field.path[:_LONGEST_FIELD], "values")
        if not (math.isfinite(field.scale) and field.scale):
            raise FormError("json_topic_scale", field.path, "values")
        taken.add(field.key)
    return trimmed


async def _prepare(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    """A sender that is silent for now is accepted, since it may publish seldom."""
    topic, rows = data["topic"].strip(), _checked_rows(data["values"])
    if not broker.is_plain_topic(topic):
        raise FormError("json_topic_topic", field="topic")
    await broker.async_require_mqtt(hass)
    heard: asyncio.Queue[bytes] = asyncio.Queue()
    end = await broker.async_subscribe(hass, topic, lambda _, data, __: heard.put_nowait(data))
    problem = None
    try:
        with suppress(TimeoutError):
            async with asyncio.timeout(LISTEN_S):
                # Not each message need carry these fields.
                while problem := _problem(await heard.get(), rows):
                    pass
    finally:
        end()
    if problem:
        raise FormError("json_topic_message", problem, "values")
    return data | {"topic": topic, "values": rows}


def _problem(payload: bytes, rows: list[Row]) -> str | None:
    try:
        require_any(parse(payload), [_field(row) for row in rows])
    except DriverError as error:
        return str(error)
    return None


async def _connect(context: DeviceContext) -> JsonTopic:
    await broker.async_require_mqtt(context.hass)
    fields = [_field(row) for row in context.data["values"]]
    return JsonTopic(fields, context.data["stale_after_s"], context.hass.loop.time)


async def _after_setup(device: Device[JsonTopic, Readings]) -> None:
    hass, driver, cleanup = device.hass, device.driver, device.context.cleanup
    flags = [field.key for field in driver.fields if field.kind in (Kind.FLAG, Kind.TEXT)]
    before: Readings = {}

    @callback
    def receive(_: str, payload: bytes, retained: bool) -> None:
        nonlocal before
        if retained:  # its age is unknown
            return
        driver.receive(payload)
        readings = driver.current()
        # Fast senders' numbers are thinned out, but no pulse of an alarm is.
        is_urgent = any(readings.get(key) != before.get(key) for key in flags)
        before = readings
        if readings and (is_urgent or hass.loop.time() - device.updated_at >= _PUSH_GAP_S):
            device.async_push(readings)

    async def look(_: datetime) -> None:
        """Values go stale, and come back, on time whatever the poll interval is."""
        if driver.current() != (device.data if device.last_update_success else {}):
            await device.async_refresh()

    cleanup.callback(await broker.async_subscribe(hass, device.context.data["topic"], receive))
    cleanup.callback(async_track_time_interval(hass, look, LOOK_EVERY))
    await async_remove_leftovers(device)


def _describe(row: Row) -> Description[Readings]:
    field, unit = _field(row), row.get("unit") or None
    common: dict[str, Any] = {
        "key": field.key,
        "name": row.get("name") or field.path,
        "value_fn": lambda readings: readings.get(field.key),
        "available_fn": lambda readings: field.key in readings,
    }
    if field.kind is Kind.FLAG:
        return BinarySensor(**common)
    if field.kind is Kind.TEXT:
        return Sensor(**common)
    classes = map(SensorDeviceClass, _CLASSES[field.kind])
    is_counter = field.kind is Kind.COUNTER
    return Sensor(
        **common,
        native_unit_of_measurement=unit,
        device_class=next((each for each in classes if unit in DEVICE_CLASS_UNITS[each]), None),
        state_class=(
            SensorStateClass.TOTAL_INCREASING if is_counter else SensorStateClass.MEASUREMENT
        ),
        deadband=row.get("deadband"),
    )


def _entities(device: Device[JsonTopic, Readings]) -> Iterator[Description[Readings]]:
    return map(_describe, device.context.data["values"])


# The frontend does not translate a choice within an object, and shows these labels.
_KINDS = selector.SelectSelectorConfig(
    options=[
        selector.SelectOptionDict(value=kind.value, label=label)
        for kind, label in zip(Kind, ("Measurement", "Counter", "On or off", "Text"), strict=True)
    ],
    translation_key="json_topic_kind",
)
_VALUES = selector.ObjectSelectorConfig(
    multiple=True,
    label_field="field",
    description_field="name",
    translation_key="json_topic_values",
    fields={
        "field": {"selector": {"text": {}}, "required": True},
        "name": {"selector": {"text": {}}},
        "kind": {"selector": selector.SelectSelector(_KINDS)},
        "unit": {"selector": {"text": {}}},
        "scale": {"selector": forms.number(-1e9, 1e9)},
        "deadband": {"selector": forms.number(0, 1e9)},
    },
)

KIND = DeviceKind[JsonTopic, Readings](
    key="json_topic",
    title="MQTT device",
    fields={
        vol.Required("topic"): selector.TextSelector(),
        vol.Required("values"): selector.ObjectSelector(_VALUES),
        vol.Required("stale_after_s", default=10): forms.number(1, 86400, "s"),
    },
    prepare=_prepare,
    connect=_connect,
    entities=_entities,
    after_setup=_after_setup,
    address=("topic", "values"),
)
