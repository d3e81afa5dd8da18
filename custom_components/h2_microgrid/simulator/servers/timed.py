"""Modbus units with the timing of the EnerTwin turbine and of the Güntner GMM cooler.

Their register maps are not public, so these hold a test signal instead: registers 0 and 1 are
the milliseconds of a shared clock when the answer is made, and each other register its address.
The times are whole exchanges as Courcelle, Kottonau and De Carne measured them, wire included.
"""

import time
from collections.abc import Callable, Sequence
from random import Random

from .modbus import ILLEGAL_VALUE, RefusalError, SimulatedUnit

CLOCK_TABLE = "name,address,type,unit\nClock,0,uint32,ms\n"
"""The register table of the test signal."""


class ClockUnit(SimulatedUnit):
    """Answers at once."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__()
        self.clock = clock

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        milliseconds = int(1000 * (self.clock() + self.delay_s)) % 2**32
        signal = {0: milliseconds >> 16, 1: milliseconds & 0xFFFF}
        return [signal.get(at, at) for at in range(address, address + count)]


class Cooler(ClockUnit):
    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        if count > 20:
            raise RefusalError(ILLEGAL_VALUE)
        self.delay_s = (9.84 * count + 33.84) / 1000
        return super().read(function, address, count)


class Turbine(ClockUnit):
    """Set `silent` for its break. The paper gives no figures for its random long delays."""

    def __init__(
        self, clock: Callable[[], float] = time.monotonic, *, slow_share: float = 0.0
    ) -> None:
        super().__init__(clock)
        self.slow_share = slow_share
        self._random = Random(1)

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        self.delay_s = 0.09772
        if self._random.random() < self.slow_share:
            self.delay_s += self._random.uniform(0.05, 0.8)
        return super().read(function, address, count)
