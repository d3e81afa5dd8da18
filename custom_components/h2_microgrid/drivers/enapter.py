"""Enapter EL 2.1 and EL 4.x electrolysers over Modbus TCP."""

import argparse
import math
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from modbus_connection import ModbusUnit
from modbus_connection.encode import encode_float32, encode_uint32

from . import enapter_codes as codes
from . import enapter_dryer as dryer
from .base import Identity, RefusedError, WrongDeviceError, flatten
from .enapter_configuration import BEGIN, COMMIT, Configuration
from .enapter_registers import Registers
from .link import Link
from .modbus import ModbusRules, read_only_unit

MIN_RATE_PCT, MAX_RATE_PCT = 60.0, 100.0
MAX_PRESSURE_BAR = 35.0
_REBOOT, _RUN, _RATE, _PREHEAT = 4, 1000, 1002, 1014
_MAX_PRESSURE, _RESTART_PRESSURE, _HEARTBEAT = 4308, 4310, 4600
_WARNINGS, _ERRORS, _LONGEST_LIST = 768, 832, 32
_SINGLE = (_REBOOT, _RUN, _PREHEAT, BEGIN, COMMIT, dryer.RUN, dryer.STOP, dryer.REBOOT, dryer.SAVE)
_DOUBLE = (_RATE, _MAX_PRESSURE, _RESTART_PRESSURE, _HEARTBEAT)
RULES = ModbusRules(
    writable={(6, address) for address in _SINGLE}
    | {(16, address) for address in (*_DOUBLE, dryer.RESTART_PRESSURE, dryer.STANDBY_PRESSURE)},
    # A change is charged as it begins, so that the budget never ends one half-way.
    flash={BEGIN, dryer.RUN, dryer.RESTART_PRESSURE, dryer.STANDBY_PRESSURE},
)

# A request takes a quarter of a second, so what seldom changes is read seldom.
_SLOW_EVERY_S = 30.0
_SLOW_HOLDING = ((_PREHEAT, 1), (_MAX_PRESSURE, 4), (_HEARTBEAT, 2))
_SLOW_INPUTS = ((20, 4), (1201, 1), (7010, 1))
_SLOW_INPUTS_EL2 = ((7000, 10),)
# An EL 4 lacks 7005, 7006 and 7008; a healthy one even reads 7005 as true.
_SLOW_INPUTS_EL4 = ((7000, 5), (7007, 1), (7009, 1), (7526, 2), (7532, 2), (7538, 2))
_LEVELS = (("very_high", 7001), ("high", 7000), ("medium", 7003), ("low", 7002))
_ALARM_SWITCHES = {
    7004: "too much pressure in the electrolyte tank",
    7005: "far too much hydrogen pressure",
    7006: "overheated downstream",
    7007: "overheated electronics",
    7008: "electrolyte far too cold",
}


@dataclass(frozen=True, kw_only=True)
class Readings:
    system_state: str | None
    system_state_code: int
    state: str | None
    state_code: int
    refill_state: str | None
    started: bool
    fault: bool
    errors: tuple[str, ...]
    warnings: tuple[str, ...]
    water_supply_problem: bool
    rate_pct: float | None
    preheat: bool | None
    max_pressure_bar: float | None
    restart_pressure_bar: float | None
    heartbeat_timeout_s: int | None
    flow_nl_h: float | None
    """None while it does not produce."""
    hydrogen_total_nl: float | None
    stack_current_a: float | None
    stack_voltage_v: float | None
    stack_power_w: float | None
    """Direct current only: the unit does not measure what it draws from the mains."""
    stack_cycles: int | None
    stack_run_time_h: float | None
    powered_time_h: float | None
    uptime_h: float | None
    stack_pressure_bar: float | None
    outlet_pressure_bar: float | None
    water_pressure_bar: float | None
    electrolyte_temperature_c: float | None
    downstream_temperature_c: float | None
    electrolyte_flow_l_min: float | None
    electrolyte_level: str | None
    cooler_fan_rpm: float | None
    air_fan_rpm: float | None
    electronics_fan_rpm: float | None
    tripped_switches: tuple[str, ...]
    water_sensed: bool | None
    dry_contact_closed: bool | None
    supply_voltage_v: float | None
    board_temperature_c: float | None
    hydrogen_ppm: float | None
    dryer: dryer.DryerReadings | None


class Electrolyser:
    def __init__(self, unit: ModbusUnit, may_renew: Callable[[], bool] = lambda: False) -> None:
        self.dryer = dryer.Dryer(unit)
        self.is_el4 = False
        self._unit, self._may_renew = unit, may_renew
        self._configuration = Configuration(unit)
        self._slow_inputs, self._slow_holding = Registers(), Registers()
        self._slow_due = -math.inf
        self._has_dryer = False

    async def identify(self) -> Identity:
        inputs, read = Registers(), self._unit.read_input_registers
        await inputs.require(read, 0, 2)
        name = (inputs.whole(0) or 0).to_bytes(4).decode("latin-1")
        if not (model := re.fullmatch(r"E[LS]([24])([0-9])", name)):
            raise WrongDeviceError(f"its model reads {name!r}, not that of an EL 2.1 or EL 4")
        self.is_el4 = model[1] == "4"
        self._slow_due = -math.inf
        has_version = await inputs.attempt(read, 2, 2)
        # The chassis serial can be 0 on several units; the control board's id is unique.
        await inputs.attempt(read, 6, 8)
        board = inputs.whole(6, 8)
        return Identity(
            manufacturer="Enapter",
            model=f"EL {model[1]}.{model[2]}",
            serial=str(UUID(int=board)) if board else None,
            firmware=f"{inputs[2] >> 8}.{inputs[2] & 0xFF}.{inputs[3]}" if has_version else None,
        )

    async def read(self) -> Readings:
        inputs, holding = Registers(), Registers()
        read, read_holding = self._unit.read_input_registers, self._unit.read_holding_registers
        for block in ((18, 1), (1200, 1), (1002, 8), (7500, 22)):
            await inputs.require(read, *block)
        errors, warnings = await self._read_list(_ERRORS), await self._read_list(_WARNINGS)
        await holding.attempt(read_holding, _RUN, 1)
        await holding.attempt(read_holding, _RATE, 2)
        if is_due := time.monotonic() >= self._slow_due:
            await self._read_slow()
        inputs.update(self._slow_inputs)
        holding.update(self._slow_holding)
        if holding.whole(_HEARTBEAT) and self._may_renew():
            await inputs.attempt(read, _HEARTBEAT, 1)
        dried = await self.dryer.read() if is_due or self._has_dryer else None
        self._has_dryer = dried is not None
        return self._decode(inputs, holding, errors, warnings, dried)

    async def _read_list(self, address: int) -> list[int]:
        words, read = Registers(), self._unit.read_input_registers
        # 32 words are known to work on an EL 2.1; only a full list needs the 33rd.
        await words.require(read, address, _LONGEST_LIST)
        if words[address] >= _LONGEST_LIST:
            await words.attempt(read, address + _LONGEST_LIST, 1)
        count, *entries = words.values()
        return sorted(set(entries[:count]) - {0})

    async def _read_slow(self) -> None:
        # Set first: a command that comes meanwhile makes the next poll read all again.
        self._slow_due = time.monotonic() + _SLOW_EVERY_S
        inputs, holding = Registers(), Registers()
        try:
            for block in (*_SLOW_INPUTS, *(_SLOW_INPUTS_EL4 if self.is_el4 else _SLOW_INPUTS_EL2)):
                await inputs.attempt(self._unit.read_input_registers, *block)
            for block in _SLOW_HOLDING:
                await holding.attempt(self._unit.read_holding_registers, *block)
        except BaseException:
            self._slow_due = -math.inf
            raise
        self._slow_inputs, self._slow_holding = inputs, holding

    def _decode(
        self,
        inputs: Registers,
        holding: Registers,
        errors: list[int],
        warnings: list[int],
        dried: dryer.DryerReadings | None,
    ) -> Readings:
        system_states = codes.SYSTEM_STATES_EL4 if self.is_el4 else codes.SYSTEM_STATES_EL2
        state, started = codes.STATES.get(inputs[1200]), holding.flag(_RUN)
        amps, volts = inputs.real(7508), inputs.real(7510)
        level = next((name for name, switch in _LEVELS if inputs.flag(switch)), "empty")
        return Readings(
            system_state=system_states.get(inputs[18]),
            system_state_code=inputs[18],
            state=state,
            state_code=inputs[1200],
            refill_state=codes.REFILL_STATES.get(inputs.get(1201, -1)),
            started=state in ("steady", "standby") if started is None else started,
            # Firmware versions number the other states differently, but only 1 is ever operable.
            fault=inputs[18] != 1 or bool(errors),
            errors=tuple(map(codes.describe, errors)),
            warnings=tuple(map(codes.describe, warnings)),
            water_supply_problem=not codes.WATER_SUPPLY_CODES.isdisjoint(errors + warnings),
            rate_pct=holding.real(_RATE),
            preheat=holding.flag(_PREHEAT),
            max_pressure_bar=holding.real(_MAX_PRESSURE),
            restart_pressure_bar=holding.real(_RESTART_PRESSURE),
            heartbeat_timeout_s=holding.whole(_HEARTBEAT),
            flow_nl_h=inputs.real(1008),
            hydrogen_total_nl=inputs.real(1006),
            stack_current_a=amps,
            stack_voltage_v=volts,
            stack_power_w=(
                None if amps is None or volts is None else round(max(amps, 0) * max(volts, 0), 1)
            ),
            stack_cycles=inputs.whole(1002),
            stack_run_time_h=inputs.hours(1004),
            powered_time_h=inputs.hours(20),
            uptime_h=inputs.hours(22),
            stack_pressure_bar=inputs.real(7512),
            outlet_pressure_bar=inputs.real(7514),
            water_pressure_bar=inputs.real(7516),
            electrolyte_temperature_c=inputs.real(7518),
            downstream_temperature_c=inputs.real(7520),
            electrolyte_flow_l_min=inputs.real(7506),
            electrolyte_level=level if 7000 in inputs else None,
            cooler_fan_rpm=inputs.real(7500),
            air_fan_rpm=inputs.real(7502),
            electronics_fan_rpm=inputs.real(7504),
            tripped_switches=tuple(text for at, text in _ALARM_SWITCHES.items() if inputs.flag(at)),
            water_sensed=inputs.flag(7009),
            dry_contact_closed=inputs.flag(7010),
            supply_voltage_v=inputs.real(7526),
            board_temperature_c=inputs.real(7532),
            hydrogen_ppm=inputs.real(7538),
            dryer=dried,
        )

    async def set_running(self, on: bool) -> None:
        await self._unit.write_register(_RUN, int(on))

    async def set_rate(self, pct: float) -> None:
        # What the unit makes of another rate is not documented.
        if not MIN_RATE_PCT <= pct <= MAX_RATE_PCT:
            raise RefusedError(f"the production rate must be 60 to 100 %, not {pct:g}")
        await self._unit.write_registers(_RATE, encode_float32(pct))

    async def set_preheat(self, on: bool) -> None:
        await self._unit.write_register(_PREHEAT, int(on))
        self._slow_due = -math.inf

    async def reboot(self) -> None:
        await self._unit.write_register(_REBOOT, 1)
        self._slow_due = -math.inf

    async def set_max_pressure(self, bar: float) -> None:
        await self._set_pressure(_MAX_PRESSURE, bar)

    async def set_restart_pressure(self, bar: float) -> None:
        await self._set_pressure(_RESTART_PRESSURE, bar)

    async def set_heartbeat_timeout(self, seconds: float) -> None:
        await self._configure(_HEARTBEAT, encode_uint32(round(seconds)))

    async def _set_pressure(self, address: int, bar: float) -> None:
        if not 0 < bar <= MAX_PRESSURE_BAR:
            raise RefusedError(f"the pressure must be above 0 and at most 35 bar, not {bar:g}")
        holding, words = Registers(), encode_float32(bar)
        await holding.require(self._unit.read_holding_registers, _MAX_PRESSURE, 4)
        holding.update(enumerate(words, address))
        highest, restart = holding.real(_MAX_PRESSURE), holding.real(_RESTART_PRESSURE)
        if highest is not None and restart is not None and restart >= highest:
            raise RefusedError(
                f"the restart pressure ({restart:g} bar) must be below "
                f"the maximum pressure ({highest:g} bar)"
            )
        await self._configure(address, words)

    async def _configure(self, address: int, words: list[int]) -> None:
        try:
            await self._configuration.change(address, words)
        finally:
            self._slow_due = -math.inf


async def probe(link: Link, arguments: argparse.Namespace) -> dict[str, Any]:
    async with read_only_unit(link, arguments.unit, RULES) as unit:
        electrolyser = Electrolyser(unit)
        return flatten(await electrolyser.identify(), await electrolyser.read())
