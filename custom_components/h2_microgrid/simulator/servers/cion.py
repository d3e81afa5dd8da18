"""A Schrack i-CHARGE CION with a car at it. Several go on one `ModbusServer(baud=57600)`."""

import time
from collections.abc import Callable, Sequence

from .modbus import ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, RefusalError, SimulatedUnit

_TEXTS = {800: "Schrack Technik", 816: "CION (simulated)", 832: "1.0"}


class CionBox(SimulatedUnit):
    """Set the attributes; `charging_a` is what the car may draw on each phase."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__()
        self.plugged = False
        self.car_wants_charge = True
        self.fault_bits = 0
        """As in register 150."""
        self.rfid_reader = False
        """With one, the reader owns `enable`, and writes to it have no effect."""
        self.dip_limit_a = 32
        self.cable_a = 32
        self.voltage_v = 230.0
        self.temperature_c = 30
        self.stop_lag_s = 30.0
        self.enable = 0
        self.setpoint_a = 0
        self.minimum_a = 13
        self.enable_ignored = False
        self.holding.update({146: 0, 147: 0, 306: 0} | dict.fromkeys(range(129, 139), 0))
        for address, text in _TEXTS.items():
            raw = text.encode().ljust(32, b"\0")
            self.holding.update({address + n: raw[2 * n] << 8 | raw[2 * n + 1] for n in range(16)})
        self._clock = clock
        self._counted_at = clock()
        self._plugged_s = self._charging_s = 0.0
        self._lag_a, self._lag_ends = 0, 0.0

    @property
    def offered_a(self) -> int:
        if not self.plugged or self.fault_bits or self.temperature_c >= 66:
            return 0
        if self._clock() < self._lag_ends:
            return self._lag_a
        if not self.enable or not self.setpoint_a:
            return 0
        heat_a = self.minimum_a if self.temperature_c >= 63 else 20
        # What a real box makes of less than its minimum is unknown; this is the worse guess.
        amperes = min(max(self.setpoint_a, self.minimum_a), self.dip_limit_a, self.cable_a)
        return min(amperes, heat_a) if self.temperature_c >= 60 else amperes

    @property
    def charging_a(self) -> int:
        return self.offered_a if self.car_wants_charge else 0

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        if function not in (3, 4):
            raise RefusalError(ILLEGAL_FUNCTION)
        self._count_time()
        self.holding.update(self._registers())
        return super().read(3, address, count)

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        if function not in (6, 16):
            raise RefusalError(ILLEGAL_FUNCTION)
        self._count_time()
        for register, value in enumerate(values, address):
            if register == 100:
                self._set_enable(value)
            elif register == 101:
                self._set_current(value)
            elif register == 507:
                self.minimum_a = value
            else:
                raise RefusalError(ILLEGAL_ADDRESS)

    def _set_enable(self, value: int) -> None:
        if not self.rfid_reader:
            self.enable = value
            self.enable_ignored = bool(value and (self.fault_bits or not self.plugged))

    def _set_current(self, amperes: int) -> None:
        if amperes:
            self._lag_ends = 0.0
        elif self.setpoint_a and self.charging_a:
            self._lag_a, self._lag_ends = self.charging_a, self._clock() + self.stop_lag_s
        self.setpoint_a = amperes

    def _count_time(self) -> None:
        now = self._clock()
        elapsed, self._counted_at = now - self._counted_at, now
        if not self.plugged:
            self._plugged_s = self._charging_s = 0.0
            return
        self._plugged_s += elapsed
        self._charging_s += elapsed if self.charging_a else 0.0

    def _registers(self) -> dict[int, int]:
        charging = self.charging_a > 0
        faults = (self.fault_bits & 0b111) << 7 | bool(self.fault_bits) << 6
        charging_ms, plugged_ms = int(self._charging_s * 1000), int(self._plugged_s * 1000)
        return {
            100: self.enable,
            101: self.setpoint_a,
            120: int(self.enable_ignored),
            121: self.plugged * 0b110001 | charging << 1 | faults,
            126: self.offered_a,
            127: min(self.dip_limit_a, self.cable_a) * self.plugged,
            128: self.cable_a * self.plugged,
            139: ord("C" if charging else "B" if self.plugged else "A"),
            140: 3 if self.offered_a else 1,
            150: self.fault_bits,
            151: charging_ms & 0xFFFF,
            152: charging_ms >> 16 & 0xFFFF,
            153: plugged_ms & 0xFFFF,
            154: plugged_ms >> 16 & 0xFFFF,
            167: round(self.voltage_v * 100),
            302: round(self.voltage_v * 100),
            303: self.temperature_c & 0xFFFF,
            507: self.minimum_a,
        }
