"""The SunSpec models that are read, and the walk along their chain.

Offsets count from a model's id. Each model is one request, so a value and its scale factor,
which changes at run time, always belong together.
"""

from modbus_connection import (
    IllegalDataAddressError,
    IllegalDataValueError,
    IllegalFunctionError,
    ModbusUnit,
    ServerDeviceFailureError,
)
from modbus_connection.model.sunspec import (
    SunSpecComponent,
    SunSpecMapShiftError,
    SunSpecModel,
    acc32,
    bitfield32,
    enum16,
    float32,
    int16,
    string,
    sunssf,
    uint16,
)

from .base import DriverError, WrongDeviceError

ABSENT = (
    IllegalDataAddressError,
    IllegalDataValueError,
    IllegalFunctionError,
    ServerDeviceFailureError,
)
"""The ways in which devices refuse registers that they do not have."""
_BASES = (40000, 50000, 0)
_MARKER = [0x5375, 0x6E53]
_END = 0xFFFF
_MOST_MODELS = 100


class Model(SunSpecComponent):
    max_gap = 125

    async def refresh(self) -> None:
        try:
            await self.async_update()
        except SunSpecMapShiftError as error:
            raise DriverError("its SunSpec models have moved") from error

    async def values(self) -> dict[str, float | None]:
        await self.refresh()
        return {name: getattr(self, name) for name in self.declared_fields}


class Common(Model):
    manufacturer = string(2, 16)
    model = string(18, 16)
    firmware = string(42, 8)
    serial = string(50, 16)


class IntegerInverter(Model):
    current_a = uint16(2, scale_register=6)
    voltage_l1_v = uint16(10, scale_register=13)
    voltage_l2_v = uint16(11, scale_register=13)
    voltage_l3_v = uint16(12, scale_register=13)
    power_w = int16(14, scale_register=15)
    frequency_hz = uint16(16, scale_register=17)
    apparent_power_va = int16(18, scale_register=19)
    reactive_power_var = int16(20, scale_register=21)
    power_factor_pct = int16(22, scale_register=23)
    energy_wh = acc32(24, scale_register=26)
    dc_current_a = uint16(27, scale_register=28)
    dc_voltage_v = uint16(29, scale_register=30)
    dc_power_w = int16(31, scale_register=32)
    cabinet_c = int16(33, scale_register=37)
    heat_sink_c = int16(34, scale_register=37)
    state = enum16(38)
    events = bitfield32(40)


class FloatInverter(Model):
    current_a = float32(2)
    voltage_l1_v = float32(16)
    voltage_l2_v = float32(18)
    voltage_l3_v = float32(20)
    power_w = float32(22)
    frequency_hz = float32(24)
    apparent_power_va = float32(26)
    reactive_power_var = float32(28)
    power_factor_pct = float32(30)
    energy_wh = float32(32)
    dc_current_a = float32(34)
    dc_voltage_v = float32(36)
    dc_power_w = float32(38)
    cabinet_c = float32(40)
    heat_sink_c = float32(42)
    state = enum16(48)
    events = bitfield32(50)


class IntegerMeter(Model):
    current_l1_a = int16(3, scale_register=6)
    current_l2_a = int16(4, scale_register=6)
    current_l3_a = int16(5, scale_register=6)
    voltage_l1_v = int16(8, scale_register=15)
    voltage_l2_v = int16(9, scale_register=15)
    voltage_l3_v = int16(10, scale_register=15)
    frequency_hz = int16(16, scale_register=17)
    power_w = int16(18, scale_register=22)
    power_l1_w = int16(19, scale_register=22)
    power_l2_w = int16(20, scale_register=22)
    power_l3_w = int16(21, scale_register=22)
    apparent_power_va = int16(23, scale_register=27)
    reactive_power_var = int16(28, scale_register=32)
    export_wh = acc32(38, scale_register=54)
    import_wh = acc32(46, scale_register=54)


class FloatMeter(Model):
    current_l1_a = float32(4)
    current_l2_a = float32(6)
    current_l3_a = float32(8)
    voltage_l1_v = float32(12)
    voltage_l2_v = float32(14)
    voltage_l3_v = float32(16)
    frequency_hz = float32(26)
    power_w = float32(28)
    power_l1_w = float32(30)
    power_l2_w = float32(32)
    power_l3_w = float32(34)
    apparent_power_va = float32(36)
    reactive_power_var = float32(44)
    export_wh = float32(60)
    import_wh = float32(68)


class Nameplate(Model):
    rated_w = uint16(3, scale_register=4)


class Controls(Model):
    limit_pct = uint16(5, scale_register=23)
    revert_s = uint16(7)
    enabled = enum16(9)
    limit_exponent = sunssf(23)


INVERTERS: dict[int, type[Model]] = {
    **dict.fromkeys((101, 102, 103), IntegerInverter),
    **dict.fromkeys((111, 112, 113), FloatInverter),
}
METERS: dict[int, type[Model]] = {
    **dict.fromkeys((201, 202, 203, 204), IntegerMeter),
    **dict.fromkeys((211, 212, 213, 214), FloatMeter),
}


async def find_chain(unit: ModbusUnit) -> list[SunSpecModel]:
    for base in _BASES:
        try:
            marker = await unit.read_holding_registers(base, 2)
        except ABSENT:
            continue
        if marker == _MARKER:
            return await walk(unit, base + 2)
    raise WrongDeviceError("there is no SunSpec marker at register 40000, 50000 or 0")


async def walk(unit: ModbusUnit, address: int) -> list[SunSpecModel]:
    """Unlike the library's scan, this keeps what it has found if the chain ends untidily."""
    chain: list[SunSpecModel] = []
    while len(chain) < _MOST_MODELS and address < _END:
        try:
            model_id, length = await unit.read_holding_registers(address, 2)
        except ABSENT:
            break
        if model_id in (0, _END):
            break
        chain.append(SunSpecModel(model_id, address, length))
        address += length + 2
    return chain
