"""An Enapter electrolyser and its dryer, as their Modbus registers show them.

It has no physics. A model sets the measurements, and reads `started`, `rate_pct` and `producing`.
"""

import math
import struct
import time
from collections.abc import Sequence
from dataclasses import dataclass

from .modbus import DEVICE_FAILURE, ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, RefusalError, SimulatedUnit

_TRUE = 0xFFFF
_HALTED, _IDLE, _STEADY, _STANDBY = 0, 2, 3, 4
_OK, _NOT_BEGUN, _BAD_VALUE = 0, 2, 22
_HEARTBEAT_MISSED = 0x360A
# By holding address: the attribute, its format and the highest value that is taken.
_SETTINGS = {
    4308: ("max_pressure_bar", "f", 35.0),
    4310: ("restart_pressure_bar", "f", 35.0),
    4396: ("default_rate_pct", "f", 100.0),
    4600: ("heartbeat_timeout_s", "I", math.inf),
}


def _at(address: int, layout: str, *values: float | bytes) -> dict[int, int]:
    data = struct.pack(f">{layout}", *values)
    return dict(enumerate(struct.unpack(f">{len(data) // 2}H", data), address))


def _value(layout: str, words: Sequence[int]) -> float:
    if len(words) != 2:
        raise RefusalError(ILLEGAL_ADDRESS)
    value: float = struct.unpack(f">{layout}", struct.pack(">2H", *words))[0]
    return value


def _code_list(address: int, codes: list[int]) -> dict[int, int]:
    return dict(enumerate([len(codes), *codes, *[0] * (32 - len(codes))], address))


@dataclass(kw_only=True)
class SimulatedDryer:
    stopped: bool = False
    """By a command; it then no longer starts with the electrolyser."""
    error_bits: int = 0
    warning_bits: int = 0
    heater_c: float = 24.0
    restart_pressure_bar: float = 29.0
    standby_pressure_bar: float = 34.0
    old_firmware: bool = False
    saves: int = 0
    reboots: int = 0


class SimulatedElectrolyser(SimulatedUnit):
    def __init__(self, board_id: int = 1, *, model: str = "EL21", dryer: bool = False) -> None:
        super().__init__()
        self.model, self.board_id = model, board_id
        self.dryer = SimulatedDryer() if dryer else None

        # What a client commands.
        self.started = False
        self.rate_pct = self.default_rate_pct = 100.0
        self.preheat = False
        self.max_pressure_bar, self.restart_pressure_bar = 35.0, 29.0
        self.heartbeat_timeout_s = 0
        self.reboots = self.commits = 0

        # What a model sets.
        self.flow_nl_h = self.hydrogen_total_nl = 0.0
        self.current_a = self.voltage_v = 0.0
        self.outlet_pressure_bar = 0.0
        self.water_pressure_bar = 2.5
        self.temperature_c = 22.0
        self.run_time_s = 0.0
        self.cycles = 0
        self.warnings: list[int] = []
        self.errors: list[int] = []
        self.reboot_s = 20.0
        """How long it is silent after a reboot."""
        self.configured_elsewhere = False

        self._staged: dict[str, float] | None = None
        self._result, self._refused = _NOT_BEGUN, 0
        self._full = self._silent = False
        self._booted_at = self._fed_at = time.monotonic()

    @property
    def silent(self) -> bool:
        return self._silent or time.monotonic() < self._booted_at

    @silent.setter
    def silent(self, silent: bool) -> None:
        self._silent = silent

    @property
    def producing(self) -> bool:
        """Whether it is started, free of errors, and not waiting for the pressure to fall."""
        if self.outlet_pressure_bar >= self.max_pressure_bar:
            self._full = True
        elif self.outlet_pressure_bar <= self.restart_pressure_bar:
            self._full = False
        return self.started and not self.errors and not self._full

    def set_power(self, power_w: float) -> None:
        """Set a voltage and a current that give this stack power."""
        self.voltage_v = 36.0 + power_w / 400 if power_w > 0 else 0.0
        self.current_a = power_w / self.voltage_v if power_w > 0 else 0.0

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        if function not in (3, 4):
            raise RefusalError(ILLEGAL_FUNCTION)
        if 6000 <= address <= 6022 and not self.dryer:
            raise RefusalError(DEVICE_FAILURE)
        if function == 3:
            self.holding = self._holding()
        else:
            if address == 4600:
                self._fed_at = time.monotonic()
            self.inputs = self._status() | self._measurements() | self._dryer_inputs()
        return super().read(function, address, count)

    def _holding(self) -> dict[int, int]:
        words = {1000: _TRUE * self.started, 1014: _TRUE * self.preheat}
        words |= _at(1002, "f", self.rate_pct)
        for address, (name, layout, _) in _SETTINGS.items():
            words |= _at(address, layout, getattr(self, name))
        if dryer := self.dryer:
            words |= _at(6014, "2f", dryer.restart_pressure_bar, dryer.standby_pressure_bar)
            if dryer.old_firmware:
                words[6018] = self._dryer_state(dryer)
        return words

    def _status(self) -> dict[int, int]:
        is_el2, now = self.model == "EL21", time.monotonic()
        system, state = 1, _STEADY if self.producing else _STANDBY if self.started else _IDLE
        if self.errors:
            is_fatal = min(self.errors) < 0x2000
            system, state = (4 if is_el2 else 3) if is_fatal else 2, _HALTED
        missed = 0 < self.heartbeat_timeout_s < now - self._fed_at
        version = (0x0109, 3) if is_el2 else (0x0305, 0)
        uptime_s = int(now - self._booted_at)
        is_ours = self._staged is not None
        is_open = is_ours or self.configured_elsewhere
        # The chassis serial, at 14, is 0 as on some real units.
        return (
            _at(0, "4s2HI", self.model.encode(), *version, 1)
            | _at(6, "16sQH", self.board_id.to_bytes(16), 0, system)
            | _at(20, "2I", int(self.run_time_s) + uptime_s, uptime_s)
            | _code_list(768, self.warnings + [_HEARTBEAT_MISSED] * missed)
            | _code_list(832, self.errors)
            | _at(1200, "2H", state, 2)
            | _at(4000, "2HiH", _TRUE * is_open, _TRUE * is_ours, self._result, self._refused)
            | {4600: 2731}
        )

    def _measurements(self) -> dict[int, int]:
        flow = self.flow_nl_h if self.flow_nl_h > 0 else math.nan
        busy = self.current_a > 0
        words = _at(
            1000, "3I2fQ", 0, self.cycles, int(self.run_time_s), self.hydrogen_total_nl, flow, 0
        )
        words |= dict.fromkeys(range(7000, 7011), 0) | dict.fromkeys((7002, 7003, 7010), _TRUE)
        words |= _at(7500, "4f", 1200 * busy, 4500, 4500, 2.2 if busy else -0.006)
        inner_bar = max(self.outlet_pressure_bar, 30.0) if busy else -0.15
        words |= _at(
            7508, "4f", self.current_a, self.voltage_v, inner_bar, self.outlet_pressure_bar
        )
        words |= _at(7516, "3f", self.water_pressure_bar, self.temperature_c, self.temperature_c)
        if self.model != "EL21":
            del words[7006], words[7008]
            words |= {7005: _TRUE} | _at(7526, "f", 24.1) | _at(7532, "f", 31.0)
            words |= _at(7538, "2f", 0.0, math.nan)
        return words

    def _dryer_state(self, dryer: SimulatedDryer) -> int:
        if dryer.error_bits:
            return 1281
        return 259 if dryer.stopped else 513 if self.producing else 265

    def _dryer_inputs(self) -> dict[int, int]:
        if not (dryer := self.dryer):
            return {6104: 0}
        readings = [dryer.heater_c] * 4 + [self.outlet_pressure_bar] * 2
        words = _at(6000, "2H6f", dryer.error_bits, dryer.warning_bits, *readings) | {6104: _TRUE}
        return words if dryer.old_firmware else words | {6021: self._dryer_state(dryer)}

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        if function not in (6, 16):
            raise RefusalError(ILLEGAL_FUNCTION)
        on = bool(values[0])
        if address == 1002:
            self.rate_pct = _value("f", values)
        elif address in _SETTINGS:
            self._stage(address, values)
        elif 6000 <= address <= 6022:
            self._command_dryer(address, values)
        elif len(values) != 1 or address not in (4, 1000, 1014, 4000, 4001):
            raise RefusalError(ILLEGAL_ADDRESS)
        elif address == 1000:
            self.cycles += on and not self.started
            self.started = on
        elif address == 1014:
            self.preheat = on
        elif address == 4001:
            self._end_configuration(commit=on)
        elif on and address == 4000 and not self.configured_elsewhere:
            self._staged = {}
        elif on and address == 4:
            self._reboot()

    def _stage(self, address: int, values: Sequence[int]) -> None:
        name, layout, highest = _SETTINGS[address]
        value = _value(layout, values)
        if self._staged is None:
            self._result, self._refused = _NOT_BEGUN, address
        elif 0 <= value <= highest:
            self._staged[name], self._result = value, _OK
        else:
            self._result, self._refused = _BAD_VALUE, address

    def _end_configuration(self, *, commit: bool) -> None:
        if commit and self._staged and self._result == _OK:
            for name, value in self._staged.items():
                setattr(self, name, value)
            self.commits += 1
            self._fed_at = time.monotonic()
        self._staged = None

    def _reboot(self) -> None:
        self.reboots += 1
        self.started = self.preheat = False
        self.rate_pct, self.errors, self._staged = self.default_rate_pct, [], None
        self._booted_at = time.monotonic() + self.reboot_s

    def _command_dryer(self, address: int, values: Sequence[int]) -> None:
        if not (dryer := self.dryer):
            raise RefusalError(DEVICE_FAILURE)
        if address == 6014:
            dryer.restart_pressure_bar = _value("f", values)
        elif address == 6016:
            dryer.standby_pressure_bar = _value("f", values)
        elif address == 6018:
            dryer.stopped = not values[0]
        elif address == 6019 and dryer.old_firmware:
            dryer.stopped = True
        elif address == 6020:
            dryer.reboots += 1
        elif address == 6022:
            dryer.saves += 1
        else:
            raise RefusalError(ILLEGAL_ADDRESS)
