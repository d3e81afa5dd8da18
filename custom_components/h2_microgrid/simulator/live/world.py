"""The live plant's physics, with a clock, weather, cars and faults that a visitor can set."""

from collections.abc import Mapping
from dataclasses import replace
from enum import StrEnum
from typing import Any

from ...units import DAY_S, WS_PER_KWH
from ..physics import PlantModel
from ..weather import clear_sky, clouds, load_shape
from .layout import MEAN_LOAD_W, live_plant

_START_HOUR = 11.0
_NOON_SHARE = 0.9
_SKIP_STEP_S = 300.0
_CAR_KWH = 40.0


class Weather(StrEnum):
    SUNNY = "sunny"
    CLOUDY = "cloudy"
    OVERCAST = "overcast"


class Fault(StrEnum):
    """These are options of an action, so they never change."""

    GAS_LEAK = "gas_leak"
    OVERPRESSURE = "overpressure"
    PRESSURE_SENSOR = "pressure_sensor"
    OVERHEATING = "overheating"
    STACK_FAULT = "stack_fault"
    FUEL_CELL_FAULT = "fuel_cell_fault"
    BATTERY_FAULT = "battery_fault"
    GRID_OUTAGE = "grid_outage"


# The share of the clear sky's PV that is always there, and the share that clouds can take.
_SUN = {Weather.SUNNY: (1.0, 0.0), Weather.CLOUDY: (0.2, 0.7), Weather.OVERCAST: (0.05, 0.05)}
_KEPT = {
    "batteries": ("stored_kwh", "charged_kwh", "discharged_kwh"),
    "stacks": ("starts", "run_hours", "energy_kwh"),
    "fuel_cells": ("run_hours", "energy_kwh"),
}


class World:
    def __init__(self, scale: int = 1) -> None:
        self.scale = scale
        self.model = PlantModel(live_plant(scale), soc=100.0, hold_tank_limits=False)
        assert self.model.tank
        self.tank = self.model.tank
        self.tank.mass_kg = self.tank.spec.capacity_kg / 2
        self.clock_s = _START_HOUR * 3600
        self.weather = Weather.SUNNY
        self.faults: set[Fault] = set()
        self.meters_kwh = {"pv": 0.0, "import": 0.0, "export": 0.0}
        self.advance(1e-3)

    @property
    def hour(self) -> float:
        return self.clock_s / 3600

    @property
    def available_pv_w(self) -> float:
        steady, passing = _SUN[self.weather]
        sun = clear_sky(self.hour) * (steady + passing * (1 - clouds(self.clock_s)))
        return _NOON_SHARE * sun * sum(pv.rated_w for pv in self.model.plant.pvs)

    @property
    def base_load_w(self) -> float:
        return MEAN_LOAD_W * self.scale * load_shape(self.hour)

    @property
    def cars(self) -> int:
        return sum(box.plugged for box in self.model.wallboxes)

    def advance(self, dt: float) -> None:
        model = self.model
        model.off_grid = Fault.GRID_OUTAGE in self.faults
        model.stacks[0].fault = Fault.STACK_FAULT in self.faults
        model.fuel_cells[0].fault = Fault.FUEL_CELL_FAULT in self.faults
        model.batteries[0].fault = Fault.BATTERY_FAULT in self.faults
        self.flows = model.advance(dt, self.available_pv_w, self.base_load_w)
        grid_w, pv_w = self.flows.grid_w, sum(pv.flow_w for pv in model.pvs)
        for meter, power_w in (("pv", pv_w), ("import", grid_w), ("export", -grid_w)):
            self.meters_kwh[meter] += max(power_w, 0.0) * dt / WS_PER_KWH
        self.clock_s = (self.clock_s + dt) % DAY_S

    def move_to(self, hour: float) -> None:
        """The batteries live through the hours up to then, so that the night finds them empty.

        Tank and meters stay as they are: a jump there would look like a fault.
        """
        plant = replace(self.model.plant, stacks=(), fuel_cells=(), wallboxes=(), tank=None)
        meanwhile = PlantModel(plant)
        pairs = list(zip(self.model.batteries, meanwhile.batteries, strict=True))
        for battery, twin in pairs:
            twin.spec, twin.stored_kwh = battery.spec, battery.stored_kwh
        for _ in range(int((hour * 3600 - self.clock_s) % DAY_S / _SKIP_STEP_S)):
            meanwhile.advance(_SKIP_STEP_S, self.available_pv_w, self.base_load_w)
            self.clock_s = (self.clock_s + _SKIP_STEP_S) % DAY_S
        for battery, twin in pairs:
            battery.stored_kwh = twin.stored_kwh
        self.clock_s = hour * 3600 % DAY_S

    def park(self, cars: int) -> None:
        """The first `cars` wallboxes have a car, and the others none."""
        for index, box in enumerate(self.model.wallboxes):
            if index >= cars:
                box.plugged = False
            elif not box.plugged:
                box.plug_in(_CAR_KWH)

    def dump(self) -> dict[str, Any]:
        """What outlasts a restart. Injected faults do not, and all devices start at rest."""
        return {
            "clock_s": self.clock_s,
            "weather": self.weather.value,
            "cars": self.cars,
            "tank_kg": self.tank.mass_kg,
            "meters_kwh": dict(self.meters_kwh),
            "assets": {
                state.spec.id: {name: getattr(state, name) for name in names}
                for group, names in _KEPT.items()
                for state in getattr(self.model, group)
            },
        }

    def restore(self, stored: Mapping[str, Any]) -> None:
        self.clock_s = float(stored["clock_s"])
        self.weather = Weather(stored["weather"])
        self.park(stored["cars"])
        self.tank.mass_kg = float(stored["tank_kg"])
        self.meters_kwh |= stored["meters_kwh"]
        for asset_id, values in stored["assets"].items():
            self.model.command(asset_id, values)
        self.advance(1e-3)
