"""Runs `hysteresis` on a model of the plant, with the site's own sun, load and prices."""

from dataclasses import dataclass, replace
from typing import Any

from ....ems.controller import Ems
from ....ems.planner.hardware import Hardware
from ....ems.planner.prices import Tariff, series
from ....ems.planner.state import State
from ....ems.plant import FuelCell, Plant
from ....ems.settings import Mode, Settings, Strategy
from ....ems.stored import Stored, moment
from ....simulator.physics import PlantModel
from ....units import WS_PER_KWH

STEP_S = 60.0
_LONGEST_CYCLE_S = 900.0


@dataclass(slots=True)
class Powers:
    """In W, or summed over time in Ws."""

    pv: float = 0.0
    load: float = 0.0
    """With wallboxes and other steered consumers, which run alike in both."""
    bought: float = 0.0
    sold: float = 0.0


class Shadow:
    def __init__(self, plant: Plant, stored: Stored | None = None) -> None:
        self._plant = replace(plant, wallboxes=(), flexible_loads=(), heat_pumps=())
        self._hardware = Hardware.of(plant)
        self._model: PlantModel | None = None
        self._ems = Ems(self._plant, cycle_s=STEP_S)
        self._sums = Powers()
        self._since = self._last = 0.0
        stored = stored or {}
        self._saved = moment(stored, "saved") or 0.0
        # What the site's stores hold beyond the shadow's.
        self._ahead_kwh = moment(stored, "ahead_kwh") or 0.0
        self._ahead_kg = moment(stored, "ahead_kg") or 0.0

    def gain(self, tariff: Tariff) -> float:
        """Money saved, with a kWh in the battery valued as the hydrogen that would give it."""
        cells = self._hardware.fuel_cells
        kg_per_kwh = cells.kg_per_kwh if cells.count else FuelCell.grams_per_kwh / 1000
        return self._saved + (self._ahead_kg + self._ahead_kwh * kg_per_kwh) * tariff.spare_hydrogen

    def pause(self) -> None:
        """The difference between the two is kept for when they go on."""
        self._model = None

    def observe(self, state: State, powers: Powers, tariff: Tariff, settings: Settings) -> None:
        dt, self._last = state.now - self._last, state.now
        if self._model is None or not 0 <= dt <= _LONGEST_CYCLE_S:
            self._begin(state)
            return
        sums = self._sums
        sums.pv += powers.pv * dt
        sums.load += powers.load * dt
        sums.bought += powers.bought * dt
        sums.sold += powers.sold * dt
        if state.now - self._since >= STEP_S:
            self._step(self._model, state, tariff, settings)

    def _begin(self, state: State) -> None:
        hardware, battery, tank = self._hardware, self._hardware.battery, self._plant.tank
        kwh = min(max(state.battery_kwh - self._ahead_kwh, 0.0), battery.usable_kwh)
        kg = min(max(state.hydrogen_kg - self._ahead_kg, 0.0), hardware.tank_kg)
        self._model = PlantModel(
            self._plant,
            soc=100 * (kwh + battery.unusable_kwh) / (battery.capacity_kwh or 1.0),
            tank_pct=100 * (kg + hardware.tank_reserve_kg) / tank.capacity_kg if tank else 0.0,
        )
        self._ems = Ems(self._plant, cycle_s=STEP_S)
        self._since, self._sums = state.now, Powers()

    def _step(self, model: PlantModel, state: State, tariff: Tariff, settings: Settings) -> None:
        since, dt, sums = self._since, state.now - self._since, self._sums
        self._since, self._sums = state.now, Powers()
        pv_w, load_w = sums.pv / dt, sums.load / dt
        model.off_grid = state.islanded
        settings = replace(
            settings, mode=Mode.AUTOMATIC, strategy=Strategy.HYSTERESIS, overrides={}
        )
        model.apply(self._ems.step(model.snapshot(since, pv_w, load_w), settings))
        flows = model.advance(dt, pv_w, load_w)

        buy, sell = (float(series(price, since, 1, dt)[0]) for price in (tariff.buy, tariff.sell))
        saved = (max(flows.grid_w, 0.0) * dt - sums.bought) * buy
        saved += (sums.sold - max(-flows.grid_w, 0.0) * dt) * sell
        self._saved += (saved + flows.unserved_w * dt * tariff.lost_load) / WS_PER_KWH
        battery = self._hardware.battery
        charge_kwh = battery.energy_kwh(100 * flows.battery_kwh / (battery.capacity_kwh or 1.0))
        self._ahead_kwh = state.battery_kwh - charge_kwh
        self._ahead_kg = state.hydrogen_kg - self._hardware.hydrogen_kg(flows.tank_kg)

    def dump(self) -> dict[str, Any]:
        return {"saved": self._saved, "ahead_kwh": self._ahead_kwh, "ahead_kg": self._ahead_kg}
