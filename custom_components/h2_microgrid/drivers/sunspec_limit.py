"""The three ways to limit an inverter's power. None writes a setting that is kept in flash."""

import math
from collections.abc import Callable
from typing import Protocol

from modbus_connection import ModbusUnit
from modbus_connection.decode import decode_float32, decode_uint32
from modbus_connection.encode import encode_float32
from modbus_connection.model.sunspec import SunSpecModel

from .base import RefusedError
from .sunspec_models import ABSENT, Controls

FALLBACK_S = 120
FULL_PCT = 100.0
_ACTIVE_LIMIT = 0xF001
_ENHANCED, _RATED, _REFERENCE, _TIMEOUT, _DYNAMIC_LIMIT = 0xF300, 0xF304, 0xF30C, 0xF310, 0xF322


class Limiter(Protocol):
    writable: set[tuple[int, int]]
    fallback_s: float | None
    """After this long without a command the inverter ends the limit; None if it never does."""
    needs_release: bool
    """Whether polling alone keeps the limit alive."""

    async def read(self) -> float | None: ...

    async def write(self, percent: float) -> float:
        """Returns what `read` must give from now on."""


class ControlsModel:
    """SunSpec model 123."""

    fallback_s: float | None = FALLBACK_S

    def __init__(self, unit: ModbusUnit, model: SunSpecModel, *, fronius: bool) -> None:
        self._unit, self._controls = unit, Controls(unit, model)
        self._limit_at, self._enable_at = model.address + 5, model.address + 9
        self._fronius = self.needs_release = fronius
        self.writable = {(16, self._limit_at), (16, self._enable_at)}

    @property
    def is_ours(self) -> bool:
        return self._controls.enabled == 1 and self._controls.revert_s == FALLBACK_S

    async def read(self) -> float | None:
        await self._controls.refresh()
        return self._controls.limit_pct if self._controls.enabled == 1 else FULL_PCT

    async def write(self, percent: float) -> float:
        # This also checks the model's id: in Fronius's other map the address is another setting.
        before = await self.read()
        if percent >= FULL_PCT:
            if self._controls.enabled:
                await self._unit.write_registers(self._enable_at, [0])
            return FULL_PCT
        exponent = self._controls.limit_exponent
        if exponent is None or not -2 <= exponent <= 1:
            raise RefusedError("its power limit has no usable scale factor")
        steps = math.floor(round(percent / 10.0**exponent, 6))
        percent = round(steps * 10.0**exponent, 2)
        if self._fronius and self._controls.enabled and before != percent:
            # Some firmware takes a new value only as the limit is switched on.
            await self._unit.write_registers(self._enable_at, [0])
        await self._unit.write_registers(self._limit_at, [steps, 0, FALLBACK_S, 0, 1])
        return percent


class SolarEdgeLimit:
    """Whole per cent, kept until the inverter restarts."""

    fallback_s: float | None = None
    needs_release = False

    def __init__(self, unit: ModbusUnit) -> None:
        self._unit = unit
        self.writable = {(6, _ACTIVE_LIMIT)}

    async def read(self) -> float | None:
        [percent] = await self._unit.read_holding_registers(_ACTIVE_LIMIT, 1)
        return percent if percent <= FULL_PCT else None

    async def write(self, percent: float) -> float:
        await self._unit.write_register(_ACTIVE_LIMIT, int(percent))
        return int(percent)


class SolarEdgeDynamicLimit:
    """Of the enhanced block, whose timeout and fallback limit an installer has set."""

    needs_release = False

    def __init__(self, unit: ModbusUnit, reference_share: float, timeout_s: int) -> None:
        self._unit, self._share = unit, reference_share
        self.fallback_s: float | None = timeout_s or None
        self.writable = {(16, _DYNAMIC_LIMIT)}

    async def read(self) -> float | None:
        percent = await _solaredge_float(self._unit, _DYNAMIC_LIMIT)
        return round(percent * self._share, 2) if 0 <= percent <= FULL_PCT else None

    async def write(self, percent: float) -> float:
        of_reference = min(percent / self._share, FULL_PCT)
        words = encode_float32(of_reference, word_order="little")
        await self._unit.write_registers(_DYNAMIC_LIMIT, words)
        return round(of_reference * self._share, 2)


async def solaredge_limiter(unit: ModbusUnit) -> Limiter:
    try:
        if await unit.read_holding_registers(_ENHANCED, 1) == [1]:
            rated_w = await _solaredge_float(unit, _RATED)
            reference_w = await _solaredge_float(unit, _REFERENCE)
            words = await unit.read_holding_registers(_TIMEOUT, 2)
            if rated_w > 0 and reference_w > 0:
                timeout_s = decode_uint32(words, word_order="little")
                return SolarEdgeDynamicLimit(unit, reference_w / rated_w, timeout_s)
    except ABSENT:
        pass
    return SolarEdgeLimit(unit)


async def _solaredge_float(unit: ModbusUnit, address: int) -> float:
    return decode_float32(await unit.read_holding_registers(address, 2), word_order="little")


class HeldLimit:
    """The limit that was asked for, kept in force for as long as that is allowed."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self.percent: float | None = None
        self._clock = clock
        self._written_at = self._allowed_at = clock()

    def adopt(self, percent: float | None) -> None:
        self.percent, self._written_at = percent, -math.inf

    async def set(self, limiter: Limiter, percent: float) -> None:
        expected = await limiter.write(percent)
        if not _same(found := await limiter.read(), expected):
            self.percent = None
            raise RefusedError(
                f"the limit reads {found} % after {expected:g} % was written; "
                "allow control over Modbus in the inverter"
            )
        # A dynamic limit of 100 % is renewed too, since its fallback may be lower.
        is_released = expected >= FULL_PCT and not isinstance(limiter, SolarEdgeDynamicLimit)
        self.percent = None if is_released else expected
        self._written_at = self._allowed_at = self._clock()

    async def keep(self, limiter: Limiter, shown: float | None, *, may_renew: bool) -> None:
        if self.percent is None:
            return
        now, fallback_s = self._clock(), limiter.fallback_s or math.inf
        if may_renew:
            self._allowed_at = now
            if now - self._written_at >= fallback_s / 3 or not _same(shown, self.percent):
                await limiter.write(self.percent)
                self._written_at = now
        elif now - self._allowed_at >= fallback_s:
            if limiter.needs_release:
                await limiter.write(FULL_PCT)
            self.percent = None


def _same(found: float | None, expected: float) -> bool:
    return found is not None and abs(found - expected) < 0.02
