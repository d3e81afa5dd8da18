"""What each device really holds, against which its entities are judged."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from custom_components.h2_microgrid.simulator.live.hydrogen_devices import (
    ElectrolyserCoupling,
    FuelCellCoupling,
)
from custom_components.h2_microgrid.simulator.live.plant import LivePlant
from custom_components.h2_microgrid.simulator.live.power_devices import (
    InverterCoupling,
    ReceiverCoupling,
    WallboxesCoupling,
)
from custom_components.h2_microgrid.simulator.servers.cion import CionBox
from custom_components.h2_microgrid.simulator.servers.fcm804 import SimulatedFuelCell
from custom_components.h2_microgrid.simulator.servers.station import OUTPUTS
from tools.rig.plant import parts

type Value = float | bool | None
_NO_VALUE = ("unavailable", "unknown")
_MEMORY_S = 90.0
"""The slowest registers are read once a minute."""


class Truth(NamedTuple):
    entity: str
    read: Callable[[], Value]
    resolution: float = 0.0


def _fields(owner: object, prefix: str, **fields: tuple[str, float]) -> Iterator[Truth]:
    for key, (field, resolution) in fields.items():
        yield Truth(prefix + key, partial(getattr, owner, field), resolution)


def _station(plant: LivePlant) -> Iterator[Truth]:
    station, name = plant.station.server, "simulated_station_"
    yield from _fields(
        station,
        f"sensor.{name}",
        tank_pressure=("pressure_bar", 0.03),
        max_temperature=("temperature_c", 0.1),
        chipcap_1_humidity=("humidity_pct", 0.1),
    )
    yield Truth(f"binary_sensor.{name}chain_closed", lambda: station.chain_closed)
    yield Truth(f"binary_sensor.{name}gas_alarm", lambda: "gas" in station.causes)
    yield Truth(f"binary_sensor.{name}fire_alarm", lambda: "fire" in station.causes)
    for output in OUTPUTS:
        yield Truth(f"switch.{name}{output}", partial(lambda one: one in station.outputs, output))


def _stack(part: ElectrolyserCoupling, number: int) -> Iterator[Truth]:
    name = f"simulated_electrolyser_{number}_"
    yield from _fields(
        part.unit,
        f"sensor.{name}",
        stack_current=("current_a", 0.1),
        stack_voltage=("voltage_v", 0.1),
        hydrogen_flow=("flow_nl_h", 1),
        outlet_pressure=("outlet_pressure_bar", 0.1),
        water_pressure=("water_pressure_bar", 0.1),
        electrolyte_temperature=("temperature_c", 0.1),
        cycles=("cycles", 0),
    )
    yield from _fields(part.unit, f"switch.{name}", production=("started", 0))
    yield from _fields(part.unit, f"number.{name}", production_rate=("rate_pct", 0.1))
    yield Truth(f"binary_sensor.{name}fault", lambda: bool(part.unit.errors))


def _box(box: CionBox, number: int) -> Iterator[Truth]:
    name = f"simulated_wallbox_{number}_"
    yield Truth(f"binary_sensor.{name}plugged", lambda: box.plugged)
    yield Truth(f"binary_sensor.{name}charging", lambda: box.charging_a > 0)
    yield Truth(f"binary_sensor.{name}fault", lambda: bool(box.fault_bits))
    yield Truth(f"sensor.{name}offered_current", lambda: box.offered_a)
    yield Truth(f"number.{name}minimum_current", lambda: box.minimum_a)


def _fuel_cell(module: SimulatedFuelCell) -> Iterator[Truth]:
    """With Enable open it is silent, and its entities rightly show a module at rest."""
    name = "sensor.simulated_fuel_cell_"
    yield Truth(f"{name}power", lambda: module.power_w if module.running else 0, 15)
    yield Truth(f"{name}voltage", lambda: module.voltage_v if module.enable else None, 0.1)


def truths(plant: LivePlant) -> Iterator[Truth]:
    yield from _station(plant)
    inverter = parts(plant, InverterCoupling)[0].unit
    yield from _fields(
        inverter,
        "sensor.simulated_inverter_",
        battery_soc=("soc_pct", 1),
        battery_power=("battery_w", 1),
        pv_power=("pv_w", 2),
        grid_power=("grid_w", 1),
        battery_temperature=("battery_temperature_c", 1),
        pv_energy=("pv_kwh", 0.1),
    )
    yield from _fields(inverter, "binary_sensor.simulated_inverter_", off_grid=("off_grid", 0))
    for number, part in enumerate(parts(plant, ElectrolyserCoupling), 1):
        yield from _stack(part, number)
    for number, (box, _) in enumerate(parts(plant, WallboxesCoupling)[0].boxes, 1):
        yield from _box(box, number)
    yield from _fuel_cell(parts(plant, FuelCellCoupling)[0].module)
    receiver = parts(plant, ReceiverCoupling)[0].unit
    name = "sensor.simulated_forecast_receiver_"
    yield from _fields(receiver, name, local_temperature=("temperature_c", 0.1))


class Record:
    """The values that each entity's device has held lately."""

    def __init__(self, plant: LivePlant) -> None:
        self.truths = {truth.entity: truth for truth in truths(plant)}
        self._held = {entity: deque[tuple[Value, float]]() for entity in self.truths}

    def sample(self) -> None:
        now = time.monotonic()
        for entity, held in self._held.items():
            value = self.truths[entity].read()
            if held and held[-1][0] == value:
                held.pop()
            held.append((value, now))
            while held[0][1] < now - _MEMORY_S:
                held.popleft()

    def is_wrong(self, entity: str, state: str) -> bool:
        """A value that the device has not held. No value is never wrong."""
        if entity not in self.truths or state in _NO_VALUE:
            return False
        self.sample()
        resolution = self.truths[entity].resolution
        return not any(_shows(state, value, resolution) for value, _ in self._held[entity])

    def is_missing(self, entity: str, state: str | None) -> bool:
        return state in (None, *_NO_VALUE) and self.truths[entity].read() is not None


def _shows(state: str, value: Value, resolution: float) -> bool:
    if value is None:
        return False
    if state in ("on", "off"):
        return (state == "on") == value
    return abs(float(state) - value) <= resolution
