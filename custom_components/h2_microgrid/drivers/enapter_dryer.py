"""An Enapter DRY 2.1, reached through an electrolyser on its control network."""

from dataclasses import dataclass

from modbus_connection import ModbusUnit
from modbus_connection.encode import encode_float32

from .base import DriverError
from .enapter_codes import DRYER_FLAGS, DRYER_STATES
from .enapter_registers import Registers
from .flags import describe_bits

RESTART_PRESSURE, STANDBY_PRESSURE = 6014, 6016
RUN, STOP, REBOOT, SAVE = 6018, 6019, 6020, 6022
_STATE, _NETWORK_ONLINE = 6021, 6104


@dataclass(frozen=True, kw_only=True)
class DryerReadings:
    state: str | None
    state_code: int | None
    errors: tuple[str, ...]
    warnings: tuple[str, ...]
    inlet_pressure_bar: float | None
    outlet_pressure_bar: float | None
    heater_0_c: float | None
    heater_1_c: float | None
    heater_2_c: float | None
    heater_3_c: float | None
    restart_pressure_bar: float | None
    standby_pressure_bar: float | None


class Dryer:
    def __init__(self, unit: ModbusUnit) -> None:
        self._unit = unit
        self._old_firmware = False
        self._last: DryerReadings | None = None
        self._told_to_start = False

    async def read(self) -> DryerReadings | None:
        """None without a dryer. Whatever ails it, the electrolyser itself is fine."""
        try:
            self._last = await self._read()
        except DriverError:
            self._last = None
        return self._last

    async def _read(self) -> DryerReadings | None:
        inputs, holding = Registers(), Registers()
        read, read_holding = self._unit.read_input_registers, self._unit.read_holding_registers
        await inputs.attempt(read, _NETWORK_ONLINE, 1)
        if inputs.flag(_NETWORK_ONLINE) is False or not await inputs.attempt(read, 6000, 2):
            return None
        await inputs.attempt(read, 6002, 12)
        await holding.attempt(read_holding, RESTART_PRESSURE, 4)
        self._old_firmware = not await inputs.attempt(read, _STATE, 1)
        if self._old_firmware:
            await holding.attempt(read_holding, RUN, 1)
        code = inputs.get(_STATE, holding.get(RUN))
        return DryerReadings(
            state=None if code is None else DRYER_STATES.get(code),
            state_code=code,
            errors=describe_bits(inputs[6000], DRYER_FLAGS, "error bit "),
            warnings=describe_bits(inputs[6001], DRYER_FLAGS, "warning bit "),
            inlet_pressure_bar=inputs.real(6010),
            outlet_pressure_bar=inputs.real(6012),
            heater_0_c=inputs.real(6002),
            heater_1_c=inputs.real(6004),
            heater_2_c=inputs.real(6006),
            heater_3_c=inputs.real(6008),
            restart_pressure_bar=holding.real(RESTART_PRESSURE),
            standby_pressure_bar=holding.real(STANDBY_PRESSURE),
        )

    async def set_running(self, on: bool) -> None:
        """These writes wear its flash, so it is not told what it already does."""
        await (self._start() if on else self._stop())

    async def _start(self) -> None:
        now = await self.read()
        if now is None or now.state in (None, "stopped"):
            self._told_to_start = True
            await self._unit.write_register(RUN, 1)

    async def _stop(self) -> None:
        # For a while after a start, it may still be seen as stopped.
        if self._last and self._last.state == "stopped" and not self._told_to_start:
            return
        await self._unit.write_register(*((STOP, 1) if self._old_firmware else (RUN, 0)))
        self._told_to_start = False

    async def set_pressure(self, address: int, bar: float) -> None:
        words = encode_float32(bar)
        if await self._unit.read_holding_registers(address, 2) != words:
            await self._unit.write_registers(address, words)
            await self._unit.write_register(SAVE, 1)

    async def reboot(self) -> None:
        await self._unit.write_register(REBOOT, 1)
