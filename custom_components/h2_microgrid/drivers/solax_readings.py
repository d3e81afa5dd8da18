"""A SolaX X3-Hybrid G4's registers as readings."""

from dataclasses import dataclass
from typing import NamedTuple

from . import solax_codes as codes
from .base import DriverError
from .flags import describe_bits

# Well beyond the largest model, and its mains connection.
_MOST_W = 30_000
_MOST_GRID_W = 1_000_000


class SocSetting(NamedTuple):
    """Reading and writing use different addresses, and some settings share a word."""

    write: int
    read: int
    lowest: int
    highest: int = 100
    shift: int = 0


SOC_SETTINGS = {
    "min_soc": SocSetting(0x61, 0x93, 10, shift=8),
    "feed_in_min_soc": SocSetting(0x65, 0x95, 10),
    "backup_min_soc": SocSetting(0x67, 0x96, 15),
    "off_grid_min_soc": SocSetting(0x44, 0xB8, 10, 25),
    "max_soc": SocSetting(0xE0, 0x10E, 10),
}
USE_MODE = 0x8B


class Words(dict[int, int]):
    """One register space. What has not been read decodes to None."""

    def number(
        self, address: int, per_unit: int = 1, *, signed: bool = False, size: int = 1
    ) -> float | None:
        # Low word first.
        addresses = range(address + size - 1, address - 1, -1)
        if not all(at in self for at in addresses):
            return None
        raw = int.from_bytes(b"".join(self[at].to_bytes(2) for at in addresses), signed=signed)
        return raw if per_unit == 1 else raw / per_unit

    def bits(self, address: int) -> int:
        return self[address] | self[address + 1] << 16

    def soc_setting(self, setting: SocSetting) -> int | None:
        return self[setting.read] >> setting.shift & 0xFF if setting.read in self else None


@dataclass(frozen=True, kw_only=True)
class Phase:
    voltage_v: float | None
    current_a: float | None
    power_w: float | None
    """At the inverter's AC port, positive on output."""
    grid_power_w: float | None
    eps_voltage_v: float | None
    eps_current_a: float | None
    eps_power_w: float | None


@dataclass(frozen=True, kw_only=True)
class Readings:
    run_mode: str | None
    run_mode_code: int
    use_mode: str | None
    off_grid: bool
    fault: bool
    battery_fault: bool
    inverter_faults: tuple[str, ...]
    battery_faults: tuple[str, ...]
    locked: bool
    rated_power_w: float | None
    pv_power_w: float
    pv1_power_w: float
    pv2_power_w: float
    pv1_voltage_v: float
    pv2_voltage_v: float
    pv1_current_a: float
    pv2_current_a: float
    ac_power_w: float
    grid_power_w: float | None
    load_power_w: float | None
    eps_power_w: float | None
    frequency_hz: float | None
    inverter_temperature_c: float | None
    battery_soc_pct: float | None
    battery_power_w: float
    battery_voltage_v: float | None
    battery_current_a: float | None
    """Positive on discharge, like the power."""
    battery_temperature_c: float | None
    battery_health_pct: float | None
    battery_capacity_kwh: float | None
    battery_charge_limit_a: float
    battery_discharge_limit_a: float
    highest_cell_voltage_v: float | None
    lowest_cell_voltage_v: float | None
    bms_connected: bool
    soc_floor_pct: float | None
    remote_mode: int | None
    remote_target_w: float | None
    """At the AC port, positive on output."""
    setting_pct: dict[str, int | None]
    energy_kwh: dict[str, float | None]
    l1: Phase
    l2: Phase
    l3: Phase


def _negated(value: float | None) -> float | None:
    return None if value is None else 0 - value


def _phase(inputs: Words, index: int, *, has_meter: bool) -> Phase:
    port, eps = 0x6A + 4 * index, 0x76 + 4 * index
    feed_in_w = inputs.number(0x82 + 2 * index, signed=True, size=2) if has_meter else None
    return Phase(
        voltage_v=inputs.number(port, 10),
        current_a=inputs.number(port + 1, 10, signed=True),
        power_w=inputs.number(port + 2, signed=True),
        grid_power_w=_negated(feed_in_w),
        eps_voltage_v=inputs.number(eps, 10),
        eps_current_a=inputs.number(eps + 1, 10),
        eps_power_w=inputs.number(eps + 2, signed=True),
    )


def _energies(inputs: Words) -> dict[str, float | None]:
    return {
        "pv": inputs.number(0x94, 10, size=2),
        "battery_charged": inputs.number(0x21, 10, size=2),
        "battery_discharged": inputs.number(0x1D, 10, size=2),
        "grid_exported": inputs.number(0x48, 100, size=2),
        "grid_imported": inputs.number(0x4A, 100, size=2),
        "ac_output": inputs.number(0x52, 10, size=2),
        "ac_intake": inputs.number(0x92, 10, size=2),
        "eps": inputs.number(0x8E, 10, size=2),
    }


def decode(inputs: Words, holding: Words) -> Readings:
    """`inputs` must hold 0x0000 to 0x0054. All else may be missing."""
    ac_w = inputs.number(0x02, signed=True) or 0
    battery_w = -(inputs.number(0x16, signed=True) or 0)
    import_w = -(inputs.number(0x46, signed=True, size=2) or 0)
    pv_w = inputs[0x0A] + inputs[0x0B]
    soc, off_grid = inputs[0x1C], bool(inputs[0x1A])
    # Dongles have been seen to answer with the reply to another client's request.
    is_wild = max(abs(ac_w), abs(battery_w), pv_w) > _MOST_W or abs(import_w) > _MOST_GRID_W
    if is_wild or soc > 100 or inputs[0x1A] > 1:
        raise DriverError("the readings are implausible; the reply may belong to another request")

    inverter, manager, battery = inputs.bits(0x40), inputs[0x43], inputs.bits(0x44)
    run_mode = codes.RUN_MODES.get(inputs[0x09])
    has_stopped = run_mode in ("fault", "permanent_fault")
    # Without its BMS a lithium battery's charge is unknown, not empty.
    is_blind = not inputs[0x17] and (holding.get(0x8D) == 1 or not soc)
    grid_w = None if manager & codes.METER_BIT and not off_grid else import_w
    phases = [_phase(inputs, index, has_meter=grid_w is not None) for index in range(3)]
    eps_w = sum(phase.eps_power_w or 0 for phase in phases) if 0x80 in inputs else None
    return Readings(
        run_mode=run_mode,
        run_mode_code=inputs[0x09],
        use_mode=codes.USE_MODES.get(holding.get(USE_MODE, -1)),
        off_grid=off_grid,
        fault=has_stopped or bool(inverter & ~codes.GRID_BITS or manager or inputs[0x3E]),
        battery_fault=has_stopped or is_blind or bool(battery or inputs[0x3F]),
        inverter_faults=(
            *describe_bits(inverter, codes.INVERTER_FLAGS, "inverter bit "),
            *describe_bits(manager, codes.MANAGER_FLAGS, "manager bit "),
            *[f"major converter fault {inputs[0x3E]}"] * bool(inputs[0x3E]),
        ),
        battery_faults=(
            *describe_bits(battery, codes.BATTERY_FLAGS, "battery bit "),
            *[f"major battery fault {inputs[0x3F]}"] * bool(inputs[0x3F]),
            *["no link to the battery management"] * is_blind,
        ),
        locked=not inputs[0x54],
        rated_power_w=holding.number(0xBA),
        pv_power_w=pv_w,
        pv1_power_w=inputs[0x0A],
        pv2_power_w=inputs[0x0B],
        pv1_voltage_v=inputs[0x03] / 10,
        pv2_voltage_v=inputs[0x04] / 10,
        pv1_current_a=inputs[0x05] / 10,
        pv2_current_a=inputs[0x06] / 10,
        ac_power_w=ac_w,
        grid_power_w=grid_w,
        load_power_w=eps_w if off_grid else None if grid_w is None else ac_w + grid_w,
        eps_power_w=eps_w,
        frequency_hz=inputs.number(0x4F if off_grid else 0x6D, 100),
        inverter_temperature_c=inputs.number(0x08, signed=True),
        battery_soc_pct=None if is_blind else soc,
        battery_power_w=battery_w,
        battery_voltage_v=inputs.number(0x14, 10, signed=True),
        battery_current_a=_negated(inputs.number(0x15, 10, signed=True)),
        battery_temperature_c=None if is_blind else inputs.number(0x18, signed=True),
        battery_health_pct=inputs.number(0xBF) or None,
        battery_capacity_kwh=inputs.number(0x26, 1000, size=2) or None,
        battery_charge_limit_a=inputs[0x24] / 10,
        battery_discharge_limit_a=inputs[0x25] / 10,
        highest_cell_voltage_v=inputs.number(0xBC, 1000) or None,
        lowest_cell_voltage_v=inputs.number(0xBD, 1000) or None,
        bms_connected=bool(inputs[0x17]),
        soc_floor_pct=inputs.number(0x11D),
        remote_mode=inputs.get(0x100),
        remote_target_w=_negated(inputs.number(0x102, signed=True, size=2)),
        setting_pct={name: holding.soc_setting(each) for name, each in SOC_SETTINGS.items()},
        energy_kwh=_energies(inputs),
        l1=phases[0],
        l2=phases[1],
        l3=phases[2],
    )
