"""Entities that start, stop and pace a capture."""

from collections.abc import Callable
from contextlib import ExitStack

from homeassistant.const import STATE_OFF, STATE_ON, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import Event, EventStateChangedData, ServiceCall, State, callback
from homeassistant.helpers.event import async_track_state_change_event

from ....capture.run import Capture

# Their state is the time of the last press, and unknown before the first.
_PRESSED = ("button", "input_button", "event")


def _is_pulse(old: State | None, new: State) -> bool:
    """A rising edge, a press, or a counter's step. A return from an outage is none."""
    if old is None or old.state in (new.state, STATE_UNAVAILABLE):
        return False
    if old.state == STATE_UNKNOWN and new.domain not in _PRESSED:
        return False
    return new.state not in (STATE_OFF, STATE_UNAVAILABLE, STATE_UNKNOWN)


@callback
def async_connect_signals(stack: ExitStack, capture: Capture, call: ServiceCall) -> None:
    def track(entity_id: str, changed: Callable[[State | None, State], None]) -> None:
        @callback
        def listener(event: Event[EventStateChangedData]) -> None:
            if new := event.data["new_state"]:
                changed(event.data["old_state"], new)

        stack.callback(async_track_state_change_event(call.hass, entity_id, listener))

    def on_gate(_: State | None, new: State) -> None:
        # A gate that drops out neither starts a capture nor ends one.
        if new.state in (STATE_ON, STATE_OFF):
            capture.gate(new.state == STATE_ON)

    def on_pulse(pulse: Callable[[], None]) -> Callable[[State | None, State], None]:
        return lambda old, new: pulse() if _is_pulse(old, new) else None

    for field, pulse in (("trigger_entity", capture.trigger), ("clock_entity", capture.pulse)):
        if entity_id := call.data.get(field):
            track(entity_id, on_pulse(pulse))
    if entity_id := call.data.get("gate_entity"):
        track(entity_id, on_gate)
        capture.gate(call.hass.states.is_state(entity_id, STATE_ON))
