"""A made-up device, and its register table in two forms."""

from pathlib import Path

from custom_components.h2_microgrid.simulator.servers.modbus import SimulatedUnit

CSV, YAML = (Path(__file__).with_name("tables") / f"rig.{suffix}" for suffix in ("csv", "yaml"))
VALUES = {
    "grid_current": 12.34,
    "power": -70000,
    "oel_temperature": 25.3,
    "frequency": 49.98,
    "state": "running",
    "pump": True,
    "stage": 5,
    "fan_speed": 40.5,
    "mode": "manual",
    "model": "RIG-1",
    "energy": 70.001,
    "valve": False,
    "door": True,
}


def rig():
    """It refuses the registers between those of its table."""
    unit = SimulatedUnit()
    unit.holding = dict(enumerate([1234, 0xEE90, 0xFFFE, 653, 0x4247, 0xEB85, 2, 0x0509]))
    unit.holding |= {10: 81, 11: 3, 20: 0x5249, 21: 0x472D, 22: 0x3100}
    unit.inputs, unit.coils, unit.discrete_inputs = {100: 1, 101: 4465}, {11: 0}, {4: 1}
    return unit
