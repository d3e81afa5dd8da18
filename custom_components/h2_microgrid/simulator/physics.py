"""The one physics model, for year runs and for the live plant.

    snapshot = model.snapshot(now, pv_w, load_w)
    model.apply(ems.step(snapshot, settings))
    flows = model.advance(dt, pv_w, load_w)

The hybrid inverter's own behaviour is part of the physics. It balances the bus with the
battery, then the grid. What is left over throttles PV, then the fuel cells. What is missing
starves the steered consumers, then the base load.
"""

from collections.abc import Iterable, Mapping
from math import inf
from typing import NamedTuple, Protocol

from ..ems.decision import Decision
from ..ems.plant import Plant
from ..ems.snapshot import Snapshot
from ..units import WS_PER_KWH
from .physics_assets import (
    STACK_STANDBY_W,
    BatteryState,
    FlexibleLoadState,
    FuelCellState,
    HeatPumpState,
    PvState,
    StackState,
    TankState,
    WallboxState,
)
from .physics_readings import blank, read_into

# A tank held at a limit rests just beyond it, so that a controller sees it as reached.
_BEYOND_KG = 1e-7
_TRACE_KG = 1e-12


class _Flowing(Protocol):
    flow_w: float


class Flows(NamedTuple):
    """Mean powers of one step, and the stores at its end."""

    battery_w: float
    stacks_w: float
    fuel_cell_w: float
    steered_w: float
    """Wallboxes, switched loads and heat pumps."""
    auxiliary_w: float
    """Standby draw and the compressor."""
    grid_w: float
    curtailed_w: float
    unserved_w: float
    battery_kwh: float
    tank_kg: float


class PlantModel:
    """`plant` with its state. Change the states' attributes to stage faults and events."""

    def __init__(
        self,
        plant: Plant,
        *,
        ideal: bool = False,
        soc: float = 50.0,
        tank_pct: float = 50.0,
        hold_tank_limits: bool = True,
    ) -> None:
        """`ideal` drops standby draw and the fuel cell's dips; see also `Design.idealised`.

        `hold_tank_limits` ends production and use at the tank's limits within a step, as
        a controller that runs every few seconds would. Without it only the controller does.
        """
        self.plant = plant
        self.off_grid = False
        self.batteries = [BatteryState(b, b.capacity_kwh * soc / 100) for b in plant.batteries]
        self.stacks = [StackState(stack) for stack in plant.stacks]
        self.fuel_cells = [FuelCellState(cell, ideal, cell.rated_w) for cell in plant.fuel_cells]
        rated_w = sum(pv.rated_w for pv in plant.pvs)
        self.pvs = [PvState(pv, pv.rated_w / rated_w, pv.rated_w) for pv in plant.pvs]
        self.wallboxes = [WallboxState(box, box.min_current_a) for box in plant.wallboxes]
        self.flexible_loads = [
            FlexibleLoadState(load, not load.only_on_surplus) for load in plant.flexible_loads
        ]
        self.heat_pumps = [HeatPumpState(pump) for pump in plant.heat_pumps]
        self.tank = None
        if tank := plant.tank:
            self.tank = TankState(tank, tank.capacity_kg * tank_pct / 100, 0.0, inf)
            if hold_tank_limits:
                self.tank.floor_kg = max(tank.capacity_kg * tank.reserve_pct / 100 - _BEYOND_KG, 0)
                self.tank.ceiling_kg = tank.capacity_kg + _BEYOND_KG

        self._steered: list[WallboxState | FlexibleLoadState | HeatPumpState] = [
            *self.wallboxes,
            *self.flexible_loads,
            *self.heat_pumps,
        ]
        self._converters: list[StackState | FuelCellState] = [*self.stacks, *self.fuel_cells]
        self._by_id: dict[str, object] = {}
        for states in (self.batteries, self._converters, self.pvs, self._steered):
            self._by_id |= {state.spec.id: state for state in states}
        if self.tank:
            self._by_id[self.tank.spec.id] = self.tank
        self._standby_w = 0.0 if ideal else STACK_STANDBY_W
        # Where the controller has no way to curtail, the inverter holds the feed-in limit.
        self._inverter_feed_in_w = inf
        steerable = any(pv.has_limit or pv.has_contactor for pv in plant.pvs)
        if plant.grid and plant.grid.feed_in_limit_w is not None and not steerable:
            self._inverter_feed_in_w = plant.grid.feed_in_limit_w

    def snapshot(
        self, now: float, pv_w: float, load_w: float, reuse: Snapshot | None = None
    ) -> Snapshot:
        """What the meters read as a step with this available PV and base load begins.

        On an island that can take no more, the PV reading is throttled. The load reading
        is the demand, also when part of it goes unserved. To `reuse` an earlier snapshot,
        which is overwritten, saves a year of minutes a tenth of its time.
        """
        _, stacks, _, steered, auxiliary, grid, _, _ = self._settle(0.0, pv_w, load_w, inf)
        snapshot = reuse or blank(self.plant)
        snapshot.now, snapshot.load_w = now, load_w + stacks + steered + auxiliary
        read_into(snapshot, self, grid)
        return snapshot

    def apply(self, decision: Decision) -> None:
        for asset_id, asset in decision.assets.items():
            if asset.commands:
                self.command(asset_id, asset.commands)

    def command(self, asset_id: str, commands: Mapping[str, bool | float]) -> None:
        state = self._by_id[asset_id]
        for name, value in commands.items():
            setattr(state, name, value)

    def advance(self, dt: float, pv_w: float, load_w: float) -> Flows:
        """Let `dt` seconds pass with this available PV and base load."""
        powers = self._settle(dt, pv_w, load_w, self._inverter_feed_in_w)
        stored_kwh = 0.0
        for battery in self.batteries:
            battery.advance(dt)
            stored_kwh += battery.stored_kwh
        for converter in self._converters:
            converter.advance(dt)
        for box in self.wallboxes:
            box.car_needs_kwh -= box.flow_w * dt / WS_PER_KWH
        tank = self.tank
        if tank is None:
            return Flows(*powers, stored_kwh, 0.0)
        tank.mass_kg += (self._making_kg_s() - self._using_kg_s()) * dt
        return Flows(*powers, stored_kwh, tank.mass_kg)

    def _making_kg_s(self) -> float:
        total = 0.0
        for stack in self.stacks:
            total += stack.flow_w / stack.spec.kwh_per_kg
        return total / WS_PER_KWH

    def _using_kg_s(self) -> float:
        total = 0.0
        for cell in self.fuel_cells:
            total += cell.flow_w * cell.spec.grams_per_kwh
        return total / 1000 / WS_PER_KWH

    def _hydrogen_w(self, dt: float) -> tuple[float, float, float]:
        """What stacks, fuel cells and their auxiliaries want, as far as the tank allows."""
        stacks_w = cells_w = auxiliary_w = 0.0
        for stack in self.stacks:
            stack.flow_w = stack.mean_w(dt)
            stacks_w += stack.flow_w
            if not stack.on:
                auxiliary_w += self._standby_w
        for cell in self.fuel_cells:
            cell.flow_w = cell.mean_w(dt)
            cells_w += cell.flow_w
        tank = self.tank
        if stacks_w:
            share = _share(tank.room_kg if tank else 0.0, self._making_kg_s() * dt)
            stacks_w *= _scale(self.stacks, share)
        if cells_w:
            share = _share(tank.supply_kg if tank else 0.0, self._using_kg_s() * dt)
            cells_w *= _scale(self.fuel_cells, share)
        if tank and tank.compressor:
            auxiliary_w += tank.spec.compressor_w
        return stacks_w, cells_w, auxiliary_w

    def _batteries_w(self, deficit_w: float, dt: float, on_grid: bool) -> float:
        """Batteries under remote control follow their setpoint; the others share the rest."""
        total = can_take = can_give = 0.0
        balancing = []
        for battery in self.batteries:
            take, give = battery.limits_w(dt)
            if battery.remote and on_grid:
                battery.flow_w = min(max(battery.setpoint_w, -take), give)
                total += battery.flow_w
            else:
                balancing.append((battery, take, give))
                can_take += take
                can_give += give
        if not balancing:
            return total
        rest = min(max(deficit_w - total, -can_take), can_give)
        for battery, take, give in balancing:
            if rest > 0:
                battery.flow_w = rest * give / can_give
            else:
                battery.flow_w = rest * take / can_take if rest else 0.0
        return total + rest

    def _settle(
        self, dt: float, available_w: float, load_w: float, feed_in_w: float
    ) -> tuple[float, float, float, float, float, float, float, float]:
        """Set every asset's `flow_w`, and give the powers of `Flows`."""
        stacks_w = cells_w = auxiliary_w = steered_w = pv_w = unserved_w = grid_w = 0.0
        if self._converters:
            stacks_w, cells_w, auxiliary_w = self._hydrogen_w(dt)
        for consumer in self._steered:
            consumer.flow_w = consumer.mean_w(dt)
            steered_w += consumer.flow_w
        for pv in self.pvs:
            pv.flow_w = pv.offer_w(available_w)
            pv_w += pv.flow_w

        grid = None if self.off_grid else self.plant.grid
        deficit = load_w + stacks_w + steered_w + auxiliary_w - pv_w - cells_w
        battery_w = self._batteries_w(deficit, dt, grid is not None)
        deficit -= battery_w
        if grid:
            grid_w = min(max(deficit, -feed_in_w), grid.max_import_w)
            deficit -= grid_w

        if deficit * battery_w < 0:
            # A setpoint yields to what the connection can carry.
            kept = 1 - min(-deficit / battery_w, 1.0)
            deficit += battery_w * (1 - kept)
            battery_w *= _scale(self.batteries, kept)
        if deficit < 0:
            throttled = min(-deficit, pv_w)
            if throttled:
                pv_w *= _scale(self.pvs, 1 - throttled / pv_w)
            if cells_w and -deficit > throttled:
                cells_w *= _scale(self.fuel_cells, 1 + (deficit + throttled) / cells_w)
        elif deficit > 0:
            own_w = stacks_w + steered_w + auxiliary_w
            unserved_w = max(deficit - own_w, 0.0)
            if own_w:
                kept = max(1 - deficit / own_w, 0.0)
                stacks_w *= _scale(self.stacks, kept)
                steered_w *= _scale(self._steered, kept)
                auxiliary_w *= kept
        curtailed_w = available_w - pv_w
        return battery_w, stacks_w, cells_w, steered_w, auxiliary_w, grid_w, curtailed_w, unserved_w


def _share(possible_kg: float, wanted_kg: float) -> float:
    if possible_kg <= _TRACE_KG:
        return 0.0
    return 1.0 if wanted_kg <= possible_kg else possible_kg / wanted_kg


def _scale(states: Iterable[_Flowing], factor: float) -> float:
    if factor != 1.0:
        for state in states:
            state.flow_w *= factor
    return factor
