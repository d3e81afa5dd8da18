"""Holds a SolaX battery at a setpoint, by a command that lapses unless it is renewed.

Mode 4 would set battery power directly, but what it does when its controller falls silent is not
documented. Mode 1 ends by itself. It sets the AC port's power, so the target follows PV.
"""

import asyncio
import logging
import math
import time
from collections.abc import Awaitable, Callable

from modbus_connection import ModbusUnit
from modbus_connection.encode import encode_int32

from .base import RefusedError
from .line import stopping
from .solax_readings import Readings

REMOTE_BLOCK = 0x7C
DURATION_S = 60
_RENEW_AFTER_S = 20.0
_DEADBAND_W = 50
_BLOCK_LENGTH = 13
_IGNORED_POLLS = 4
_LOWEST_SOC_PCT = 10
_NEARLY_FULL_PCT = 2
_HEADROOM_W = 200
_MIN_SOC_OF_MODE = {"feed_in_priority": "feed_in_min_soc", "backup": "backup_min_soc"}

_LOGGER = logging.getLogger(__name__)


def ac_output_w(setpoint_w: float, readings: Readings) -> int:
    """The AC output at which the battery gives `setpoint_w`."""
    soc, settings = readings.battery_soc_pct or 0, readings.setting_pct
    min_soc = settings[_MIN_SOC_OF_MODE.get(readings.use_mode or "", "min_soc")]
    # Nothing says that the inverter keeps its minimum charge under remote control.
    if soc <= max(min_soc or 0, readings.soc_floor_pct or 0, _LOWEST_SOC_PCT):
        setpoint_w = min(setpoint_w, 0)
    # With a full battery, PV is throttled to the target. Without headroom it could never rise.
    if readings.pv_power_w and soc >= (settings["max_soc"] or 100) - _NEARLY_FULL_PCT:
        setpoint_w = max(setpoint_w, min(_HEADROOM_W, readings.pv_power_w))
    return round(setpoint_w + readings.pv_power_w)


def _obstacle(readings: Readings) -> str | None:
    if readings.off_grid:
        return "the inverter is off-grid"
    return "the battery's charge is unknown" if readings.battery_soc_pct is None else None


class RemoteControl:
    def __init__(self, unit: ModbusUnit, unlock: Callable[[], Awaitable[None]]) -> None:
        self.setpoint_w = 0.0
        """Battery power, positive on discharge."""
        self._unit, self._unlock = unit, unlock
        self._lock = asyncio.Lock()
        self._wanted = False
        self._sent_w, self._sent_at = 0, -math.inf
        self._ignored = 0

    @property
    def active(self) -> bool:
        """Once a command has lapsed, its old setpoint is not taken up again unasked."""
        return self._wanted and time.monotonic() - self._sent_at < DURATION_S

    async def start(self, readings: Readings) -> None:
        if obstacle := _obstacle(readings):
            raise RefusedError(f"no remote control while {obstacle}")
        was_active, self._wanted, self._ignored = self.active, True, 0
        try:
            await self._send(readings)
        except BaseException:
            self._wanted = self._wanted and was_active
            raise

    async def set_power(self, setpoint_w: float, readings: Readings) -> None:
        self.setpoint_w = setpoint_w
        if self.active and not _obstacle(readings):
            await self._send(readings)

    async def stop(self) -> None:
        self._wanted = False
        with stopping():
            await self._unit.write_registers(REMOTE_BLOCK, [0] * _BLOCK_LENGTH)

    async def renew(self, readings: Readings) -> None:
        """Follow a poll's readings. Call it only while the controller is known to be healthy."""
        if not self.active or self._lock.locked():
            return
        is_ignored = readings.remote_mode not in (1, None)
        self._ignored = self._ignored + 1 if is_ignored else 0
        obstacle = _obstacle(readings)
        if obstacle or self._ignored >= _IGNORED_POLLS:
            _LOGGER.info("Remote control ends: %s", obstacle or "the inverter does not follow it")
            await self.stop()
        elif (
            is_ignored
            or abs(ac_output_w(self.setpoint_w, readings) - self._sent_w) >= _DEADBAND_W
            or time.monotonic() - self._sent_at >= _RENEW_AFTER_S
        ):
            await self._send(readings)

    async def _send(self, readings: Readings) -> None:
        async with self._lock:
            await self._unlock()
            if not self._wanted:
                return
            output_w = ac_output_w(self.setpoint_w, readings)
            # Mode 1, "set", intake, no reactive power, duration; no timeout after it.
            block = [1, 1, *encode_int32(-output_w, word_order="little"), 0, 0, DURATION_S]
            block += [0] * (_BLOCK_LENGTH - len(block))
            await self._unit.write_registers(REMOTE_BLOCK, block)
            self._sent_w, self._sent_at = output_w, time.monotonic()
