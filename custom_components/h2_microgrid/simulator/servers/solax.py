"""A SolaX X3-Hybrid G4 of 15 kW with its battery, as its Modbus registers show it.

It has no physics. A model sets the measurements, and reads `remote_battery_w` and the settings.
Powers here are signed as in Home Assistant; the registers have them the other way round.
"""

import time
from collections.abc import Callable, Sequence

from .modbus import ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE, RefusalError, SimulatedUnit

_LONGEST_READ = 100
_LAST_REGISTER = 0x120
_BATTERY_V, _PV_V, _MAINS_V = 410.0, 600.0, 230.0
# By function-6 address: the attribute, and the values that it takes.
_SETTINGS = {
    0x1F: ("use_mode", range(6)),
    0x20: ("manual_mode", range(3)),
    0x44: ("off_grid_min_soc", range(10, 26)),
    0x61: ("min_soc", range(10, 101)),
    0x65: ("feed_in_min_soc", range(10, 101)),
    0x67: ("backup_min_soc", range(15, 101)),
    0xE0: ("max_soc", range(10, 101)),
}


def _short(values: dict[int, float]) -> dict[int, int]:
    return {address: round(value) & 0xFFFF for address, value in values.items()}


def _long(values: dict[int, float]) -> dict[int, int]:
    """Low word first."""
    return {
        address + word: round(value) >> 16 * word & 0xFFFF
        for address, value in values.items()
        for word in (0, 1)
    }


def _text(address: int, text: str) -> dict[int, int]:
    data = text.ljust(14).encode()
    return {address + word: int.from_bytes(data[2 * word : 2 * word + 2]) for word in range(7)}


class SimulatedInverter(SimulatedUnit):
    def __init__(
        self, serial: str = "H34A15SIM00001", clock: Callable[[], float] = time.monotonic
    ) -> None:
        super().__init__()
        self.serial, self.clock = serial, clock

        # What a model sets.
        self.pv_w = 0.0
        self.battery_w = 0.0
        """Positive on discharge."""
        self.grid_w = 0.0
        """Positive on import."""
        self.soc_pct = 50.0
        self.capacity_kwh = 23.0
        self.battery_temperature_c = 21.0
        self.off_grid = False
        self.bms_connected = True
        self.inverter_faults = self.manager_faults = self.battery_faults = 0
        self.pv_kwh = self.charged_kwh = self.discharged_kwh = 0.0
        self.imported_kwh = self.exported_kwh = 0.0
        self.password = 2014

        # What a client commands.
        self.unlocked = False
        self.use_mode = self.manual_mode = 0
        self.min_soc = self.feed_in_min_soc = self.off_grid_min_soc = 10
        self.backup_min_soc, self.max_soc = 30, 100

        self._intake_w = 0
        self._holds_until = self._remote_until = 0.0

    @property
    def remote_output_w(self) -> float | None:
        """The AC output that remote control asks for; None while the use mode rules."""
        now = self.clock()
        if now >= self._remote_until or self.off_grid:
            return None
        return -self._intake_w if now < self._holds_until else 0.0

    @property
    def remote_battery_w(self) -> float | None:
        """What that asks of the battery at the present PV power, positive on discharge."""
        output_w = self.remote_output_w
        return None if output_w is None else output_w - self.pv_w

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        if function not in (3, 4):
            raise RefusalError(ILLEGAL_FUNCTION)
        if count > _LONGEST_READ or address + count - 1 > _LAST_REGISTER:
            raise RefusalError(ILLEGAL_ADDRESS)
        words = self._holding() if function == 3 else self._inputs() | self._phases()
        # Reserved addresses can be read.
        return [words.get(at, 0) for at in range(address, address + count)]

    def _holding(self) -> dict[int, int]:
        return {
            **_text(0x00, self.serial), **_text(0x07, "SolaxPower"), **_text(0x0E, ""),
            0x7F: 1, 0x7D: 29, 0x80: 1, 0x83: 27,
            0x8B: self.use_mode, 0x8C: self.manual_mode, 0x8D: 1,
            # The other byte of each of these words belongs to another setting.
            0x93: self.min_soc << 8 | 1,
            0x95: 50 << 8 | self.feed_in_min_soc,
            0x96: 50 << 8 | self.backup_min_soc,
            0xB8: self.off_grid_min_soc, 0xBA: 15000, 0xE0: self.password,
            0x105: 3, 0x10E: self.max_soc,
        }  # fmt: skip

    def _inputs(self) -> dict[int, int]:
        remote_w = self.remote_output_w
        run_mode = 7 if self.off_grid else 2 if remote_w is None else 20
        soc, string_w = self.soc_pct * self.bms_connected, self.pv_w / 2
        return _short({
            0x02: 0 if self.off_grid else self.pv_w + self.battery_w,
            **dict.fromkeys((0x03, 0x04), 10 * _PV_V * (string_w > 0)),
            **dict.fromkeys((0x05, 0x06), 10 * string_w / _PV_V),
            0x08: 35, 0x09: 3 if self.inverter_faults else run_mode,
            0x0A: round(string_w), 0x0B: self.pv_w - round(string_w),
            0x14: 10 * _BATTERY_V, 0x15: -10 * self.battery_w / _BATTERY_V, 0x16: -self.battery_w,
            0x17: self.bms_connected, 0x18: self.battery_temperature_c,
            0x19: 2 if not self.battery_w else self.battery_w < 0,
            0x1A: self.off_grid, 0x1C: soc, 0x24: 300, 0x25: 300,
            0x43: self.manager_faults, 0x4F: 5000 * self.off_grid, 0x54: self.unlocked,
            0xBC: 3310, 0xBD: 3295, 0xBF: 100,
            0x100: remote_w is not None, 0x11C: self.max_soc, 0x11D: self.min_soc, 0x120: 1,
        }) | _long({
            0x1D: 10 * self.discharged_kwh, 0x21: 10 * self.charged_kwh,
            0x26: 1000 * self.capacity_kwh,
            # Off the grid, it says that the grid is lost.
            0x40: self.inverter_faults | 2 * self.off_grid, 0x44: self.battery_faults,
            0x46: -self.grid_w, 0x48: 100 * self.exported_kwh, 0x4A: 100 * self.imported_kwh,
            0x94: 10 * self.pv_kwh, 0x102: -(remote_w or 0), 0x118: 10 * soc * self.capacity_kwh,
        })  # fmt: skip

    def _phases(self) -> dict[int, int]:
        watts = (self.pv_w + self.battery_w) / 3
        amps = watts / _MAINS_V
        if self.off_grid:
            first, values = 0x76, (10 * _MAINS_V, 10 * abs(amps), watts, abs(watts))
        else:
            first, values = 0x6A, (10 * _MAINS_V, 10 * amps, watts, 5000.0)
        feed_in = _long(dict.fromkeys((0x82, 0x84, 0x86), -self.grid_w / 3))
        return _short(dict(enumerate(values * 3, first))) | feed_in

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        if (function, address) == (6, 0):
            self.unlocked = values[0] == self.password
        elif function == 6 and address in _SETTINGS:
            name, allowed = _SETTINGS[address]
            if values[0] not in allowed:
                raise RefusalError(ILLEGAL_VALUE)
            # What a locked unit replies is not known; to ignore the write is the harder case.
            if self.unlocked:
                setattr(self, name, values[0])
        elif (function, address) == (16, 0x7C):
            self._control(values)
        else:
            raise RefusalError(ILLEGAL_ADDRESS)

    def _control(self, block: Sequence[int]) -> None:
        if len(block) != 13 or block[0] not in (0, 1):
            raise RefusalError(ILLEGAL_VALUE)
        if not block[0]:
            self._remote_until = 0.0
        elif self.unlocked:
            self._intake_w = int.from_bytes((block[3] << 16 | block[2]).to_bytes(4), signed=True)
            self._holds_until = self.clock() + block[6]
            self._remote_until = self._holds_until + block[12]
