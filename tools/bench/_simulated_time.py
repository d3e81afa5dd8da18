"""An event loop whose clock jumps to the next timer, and Modbus units that need no socket."""

import asyncio
import selectors
from collections.abc import Callable, Coroutine
from typing import Any, cast

from modbus_connection import ModbusUnit

from custom_components.h2_microgrid.drivers.line import Line
from custom_components.h2_microgrid.drivers.modbus import ModbusRules, guard
from custom_components.h2_microgrid.simulator.servers.modbus import SimulatedUnit


class _Jumping(selectors.SelectSelector):
    now = 0.0

    def select(self, timeout: float | None = None) -> list[Any]:
        if timeout is None:
            raise RuntimeError("nothing is left to wait for")
        self.now += timeout
        return []


class _Loop(asyncio.SelectorEventLoop):
    def __init__(self) -> None:
        self._jumping = _Jumping()
        super().__init__(self._jumping)

    def time(self) -> float:
        return self._jumping.now

    def run_in_executor[T](  # type: ignore[override]
        self, executor: object, func: Callable[..., T], *args: Any
    ) -> asyncio.Future[T]:
        """At once, since the clock would run away from a thread."""
        future = self.create_future()
        try:
            future.set_result(func(*args))
        except OSError as error:
            future.set_exception(error)
        return future


def simulate[T](work: Coroutine[Any, Any, T]) -> T:
    return asyncio.run(work, loop_factory=_Loop, debug=False)


class _DirectUnit:
    connected = True

    def __init__(self, unit: SimulatedUnit) -> None:
        self._unit = unit

    async def read_holding_registers(self, address: int, count: int) -> list[int]:
        if self._unit.silent:
            await asyncio.Event().wait()
        words = list(self._unit.read(3, address, count))
        await asyncio.sleep(self._unit.delay_s)
        return words

    async def disconnect(self) -> None:
        """There is no socket to renew."""


def direct_unit(unit: SimulatedUnit, rules: ModbusRules) -> ModbusUnit:
    """Under the same timeouts as on a real link."""
    return guard(cast(ModbusUnit, _DirectUnit(unit)), 1, Line(), rules)
