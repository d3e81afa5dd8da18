"""Where the newest sample goes to close a loop: an MQTT topic, or a number entity."""

import asyncio
import math
from collections.abc import Awaitable, Callable
from contextlib import ExitStack

import voluptuous as vol
from homeassistant.const import ATTR_ENTITY_ID, STATE_UNAVAILABLE
from homeassistant.core import ServiceCall, callback, split_entity_id
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ....capture import CaptureError
from ....capture.newest import follow, payload
from ....capture.run import Capture
from ....capture.sheet import Row, Status
from ....capture.sources import locate
from ....const import DOMAIN, LOGGER
from ....errors import translated
from ....supervision import require_start_allowed

_REST_AFTER_ERROR_S = 1.0

type Send = Callable[[Row], Awaitable[None]]


@callback
def async_connect_outputs(stack: ExitStack, capture: Capture, call: ServiceCall) -> None:
    for field, build in (("mqtt_topic", _to_topic), ("number_entity", _to_number)):
        if target := call.data.get(field):
            send = _forgiving(build(capture, call, target), target)
            task = call.hass.async_create_background_task(
                follow(capture, send), f"{DOMAIN} capture to {target}"
            )
            stack.callback(task.cancel)


def _forgiving(send: Send, target: str) -> Send:
    """A receiver that fails never ends the recording."""
    failing = False

    async def attempt(row: Row) -> None:
        nonlocal failing
        try:
            await send(row)
        except (HomeAssistantError, vol.Invalid) as error:
            if not failing:
                LOGGER.warning("The capture's newest sample did not reach %s: %s", target, error)
            failing = True
            await asyncio.sleep(_REST_AFTER_ERROR_S)
        else:
            failing = False

    return attempt


def _to_topic(capture: Capture, call: ServiceCall, topic: str) -> Send:
    if not call.hass.config_entries.async_loaded_entries("mqtt"):
        raise translated(ServiceValidationError, "capture_needs_mqtt")
    from homeassistant.components import mqtt

    try:
        mqtt.valid_publish_topic(topic)
    except vol.Invalid as error:
        raise CaptureError(f"mqtt_topic: {error}") from error
    return lambda row: mqtt.async_publish(call.hass, topic, payload(capture, row))


def _to_number(capture: Capture, call: ServiceCall, entity_id: str) -> Send:
    names = [f"{source.name}.{key}" for source in capture.sources for key in source.units]
    if "number_value" not in call.data and len(names) > 1:
        raise CaptureError(f"number_value must say which value to send, such as {names[0]}")
    source, position = locate(capture.sources, call.data.get("number_value", names[0]))
    hass, sent = call.hass, math.nan

    async def send(row: Row) -> None:
        nonlocal sent
        values, status, _ = row.samples[source]
        value, state = values[position], hass.states.get(entity_id)
        if status is Status.MISSED or not isinstance(value, int | float):
            return
        if state is None or state.state == STATE_UNAVAILABLE:
            raise HomeAssistantError("it is unavailable")
        limits = state.attributes
        value = float(max(limits.get("min", value), min(limits.get("max", value), value)))
        if value != sent:
            # The number may be a plant's setpoint, which nothing moves during an emergency stop.
            require_start_allowed(hass)
            data = {ATTR_ENTITY_ID: entity_id, "value": value}
            domain, _id = split_entity_id(entity_id)
            await hass.services.async_call(domain, "set_value", data, True, call.context)
            sent = value

    return send
