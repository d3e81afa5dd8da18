"""A SolaX X3-Hybrid G4 inverter and its battery, over Modbus.

Functions 3, 4, 6 and 16 are four separate address maps. A write with the wrong one can change
the grid code or reset the unit, so the allow-list names each function.
"""

import argparse
import math
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from modbus_connection import ModbusExceptionError, ModbusUnit
from modbus_connection.decode import decode_string

from .base import Identity, RefusedError, WrongDeviceError, flatten
from .link import Link
from .modbus import ModbusRules, read_only_unit
from .solax_codes import USE_MODES
from .solax_readings import SOC_SETTINGS, USE_MODE, Readings, Words, decode
from .solax_remote import REMOTE_BLOCK, RemoteControl

FACTORY_PASSWORD = 2014
_UNLOCK, _SET_USE_MODE, _SET_MANUAL_MODE = 0x00, 0x1F, 0x20
_IS_UNLOCKED, _MANUAL_MODE = 0x54, 0x8C
_IN_FLASH = {_SET_USE_MODE, *(setting.write for setting in SOC_SETTINGS.values())}
RULES = ModbusRules(
    baud=19200,
    spacing_s=1.0,
    writable={(16, REMOTE_BLOCK), *((6, at) for at in (_UNLOCK, _SET_MANUAL_MODE, *_IN_FLASH))},
    flash=_IN_FLASH,
)

_MAIN_BLOCK = (0x00, 85)
_FURTHER_BLOCKS = ((0x6A, 86), (0x100, 33))
# These leave out the passwords and the dongle's code, which can be read in clear.
_SETTINGS_BLOCKS = ((0x7D, 26), (0xB8, 3), (0x10E, 1))
_SETTINGS_EVERY_S = 60.0
_SUSPECT_RISE_KWH = 50.0


async def _block(
    read: Callable[[int, int], Awaitable[list[int]]], address: int, count: int
) -> dict[int, int]:
    return dict(enumerate(await read(address, count), address))


class Inverter:
    def __init__(self, unit: ModbusUnit, password: int = FACTORY_PASSWORD) -> None:
        self.remote = RemoteControl(unit, self._unlock)
        self._unit, self._password = unit, password
        self._settings, self._settings_due = Words(), -math.inf
        self._locked = True
        self._highest_kwh: dict[str, float] = {}
        self._previous_kwh: dict[str, float | None] = {}

    async def identify(self) -> Identity:
        serial = decode_string(await self._unit.read_holding_registers(0, 7)).strip()
        if not serial.startswith("H34"):
            raise WrongDeviceError(f"its serial number begins with {serial[:3]!r}, not with H34")
        await self._read_settings()
        settings, kilowatts = self._settings, serial[4:6].lstrip("0")
        firmware = None
        if 0x83 in settings:
            firmware = (
                f"DSP {settings[0x7F]}.{settings[0x7D]:02}, "
                f"ARM {settings[0x80]}.{settings[0x83]:02}"
            )
        # The model's own registers can be blank.
        model = f"X3-Hybrid G4 {kilowatts} kW" if kilowatts.isdecimal() else "X3-Hybrid G4"
        return Identity(manufacturer="SolaX", model=model, serial=serial, firmware=firmware)

    async def read(self) -> Readings:
        inputs, read = Words(), self._unit.read_input_registers
        if time.monotonic() >= self._settings_due:
            await self._read_settings()
        for block in _FURTHER_BLOCKS:
            with suppress(ModbusExceptionError):
                inputs.update(await _block(read, *block))
        # Last, so that the powers are fresh when the poll ends.
        inputs.update(await _block(read, *_MAIN_BLOCK))
        readings = decode(inputs, self._settings)
        self._locked = readings.locked
        return replace(readings, energy_kwh=self._without_spikes(readings.energy_kwh))

    async def _read_settings(self) -> None:
        for block in _SETTINGS_BLOCKS:
            with suppress(ModbusExceptionError):
                self._settings.update(await _block(self._unit.read_holding_registers, *block))
        self._settings_due = time.monotonic() + _SETTINGS_EVERY_S

    def _without_spikes(self, counters: dict[str, float | None]) -> dict[str, float | None]:
        """A leap counts once the next poll agrees: one wild value would spoil the statistics."""
        shown = dict(counters)
        for name, kwh in counters.items():
            if kwh is None:
                continue
            highest, previous = self._highest_kwh.get(name, kwh), self._previous_kwh.get(name)
            is_confirmed = previous is not None and 0 <= kwh - previous < _SUSPECT_RISE_KWH
            if kwh - highest < _SUSPECT_RISE_KWH or is_confirmed:
                self._highest_kwh[name] = max(kwh, highest)
            else:
                shown[name] = highest
        self._previous_kwh = counters
        return shown

    async def set_use_mode(self, mode: str) -> None:
        [code] = [code for code, name in USE_MODES.items() if name == mode]
        if await self._read_setting(USE_MODE) == code:
            return
        await self._unlock()
        if mode == "manual" and await self._read_setting(_MANUAL_MODE):
            # A forced charge or discharge that was left there would start, and never end.
            await self._unit.write_register(_SET_MANUAL_MODE, 0)
        await self._unit.write_register(_SET_USE_MODE, code)
        if await self._read_setting(USE_MODE) != code:
            raise RefusedError("the inverter kept its use mode")

    async def set_soc_setting(self, name: str, value_pct: float) -> None:
        setting, pct = SOC_SETTINGS[name], round(value_pct)
        if not setting.lowest <= pct <= setting.highest:
            raise RefusedError(f"it must be {setting.lowest} to {setting.highest} %, not {pct}")

        async def is_set() -> bool:
            await self._read_setting(setting.read)
            return self._settings.soc_setting(setting) == pct

        if not await is_set():
            await self._unlock()
            await self._unit.write_register(setting.write, pct)
            if not await is_set():
                raise RefusedError(f"the inverter did not take {pct} %")

    async def _read_setting(self, address: int) -> int:
        self._settings.update(await _block(self._unit.read_holding_registers, address, 1))
        return self._settings[address]

    async def _unlock(self) -> None:
        if self._locked:
            await self._unit.write_register(_UNLOCK, self._password)
            if not any(await self._unit.read_input_registers(_IS_UNLOCKED, 1)):
                raise RefusedError("the inverter stays locked; reconfigure it with its password")
            self._locked = False


async def probe(link: Link, arguments: argparse.Namespace) -> dict[str, Any]:
    async with read_only_unit(link, arguments.unit, RULES) as unit:
        inverter = Inverter(unit)
        identity, readings = await inverter.identify(), await inverter.read()
    flat = flatten(identity, replace(readings, setting_pct={}, energy_kwh={}))
    flat |= {f"{name}_pct": pct for name, pct in readings.setting_pct.items()}
    return flat | {f"{name}_energy_kwh": kwh for name, kwh in readings.energy_kwh.items()}
