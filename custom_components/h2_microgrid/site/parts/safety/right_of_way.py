"""Clears the event loop for the moment in which an emergency stop's commands go out."""

import gc
import sys
from contextlib import ExitStack

from homeassistant.core import HomeAssistant, callback

from ....awake import staying_awake
from ....supervision import supervision

_BASE_S, _PER_OUTPUT_S = 0.1, 0.002
# Another thread, such as the recorder's, may otherwise keep the interpreter for 5 ms at a time.
_THREAD_TURN_S = 0.00005


class RightOfWay:
    """Polls and the control cycle wait. So does Python's collector, which can take 0.5 s."""

    def __init__(self, hass: HomeAssistant, outputs: int) -> None:
        self.span_s = _BASE_S + _PER_OUTPUT_S * outputs
        self._loop, self._supervision = hass.loop, supervision(hass)
        self._held = ExitStack()

    @callback
    def async_take(self) -> None:
        self.async_give_back()
        if gc.isenabled():
            gc.disable()
            self._held.callback(gc.enable)
        self._held.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_THREAD_TURN_S)
        until = self._supervision.stops_first_until = self._loop.time() + self.span_s
        self._held.callback(self._loop.call_at(until, self.async_give_back).cancel)
        self._held.enter_context(staying_awake())

    @callback
    def async_give_back(self) -> None:
        self._held.close()
