"""The physics model's state as the snapshot that the energy manager takes."""

from typing import TYPE_CHECKING

from ..ems.plant import Grid
from ..ems.snapshot import (
    BatteryReading,
    FlexibleLoadReading,
    FuelCellReading,
    GridReading,
    HeatPumpReading,
    PvReading,
    Snapshot,
    StackReading,
    TankReading,
    WallboxReading,
)
from ..ems.values import NOT_MAPPED
from .physics_assets import FlexibleLoadState, TankState, WallboxState

if TYPE_CHECKING:
    from .physics import PlantModel


def read(model: PlantModel, now: float, load_w: float, grid_w: float) -> Snapshot:
    """A control that the plant does not have reads as not mapped."""
    snapshot = Snapshot(
        now=now,
        load_w=load_w,
        batteries={
            battery.spec.id: BatteryReading(
                soc=battery.soc,
                power_w=battery.flow_w,
                setpoint_w=battery.setpoint_w if battery.spec.has_setpoint else NOT_MAPPED,
                fault=battery.fault,
            )
            for battery in model.batteries
        },
        stacks={
            stack.spec.id: StackReading(
                on=stack.on,
                rate_pct=stack.rate_pct if stack.spec.has_rate else NOT_MAPPED,
                power_w=stack.flow_w,
                flow_nl_h=stack.flow_nl_h,
                run_hours=stack.run_hours,
                fault=stack.fault,
            )
            for stack in model.stacks
        },
        fuel_cells={
            cell.spec.id: FuelCellReading(
                on=cell.on,
                power_w=cell.flow_w,
                limit_w=cell.limit_w if cell.spec.has_limit else NOT_MAPPED,
                fault=cell.fault,
            )
            for cell in model.fuel_cells
        },
        pvs={
            pv.spec.id: PvReading(
                power_w=pv.flow_w,
                limit_w=pv.limit_w if pv.spec.has_limit else NOT_MAPPED,
                contactor=pv.contactor if pv.spec.has_contactor else NOT_MAPPED,
            )
            for pv in model.pvs
        },
        wallboxes={
            box.spec.id: WallboxReading(
                on=box.on,
                current_a=box.current_a,
                plugged=box.plugged,
                charging=box.flow_w > 0,
                power_w=box.flow_w,
                fault=box.fault,
            )
            for box in model.wallboxes
        },
        flexible_loads={
            load.spec.id: FlexibleLoadReading(on=load.on, power_w=load.flow_w)
            for load in model.flexible_loads
        },
        heat_pumps={
            pump.spec.id: HeatPumpReading(
                block_contact=pump.block_contact,
                boost_contact=pump.boost_contact,
                power_w=pump.flow_w,
            )
            for pump in model.heat_pumps
        },
    )
    if model.tank:
        snapshot.tank = _tank(model.tank)
    if model.plant.grid:
        snapshot.grid = _grid(model, model.plant.grid, grid_w)
    return snapshot


def _tank(tank: TankState) -> TankReading:
    return TankReading(
        pressure_bar=tank.pressure_bar,
        temperature_c=tank.temperature_c,
        inlet_valve=tank.inlet_valve if tank.spec.has_inlet_valve else NOT_MAPPED,
        outlet_valve=tank.outlet_valve if tank.spec.has_outlet_valve else NOT_MAPPED,
        compressor=tank.compressor if tank.spec.has_compressor else NOT_MAPPED,
    )


def _grid(model: PlantModel, grid: Grid, grid_w: float) -> GridReading:
    reading = GridReading(power_w=grid_w, off_grid=model.off_grid)
    if grid.fuse_a is not None:
        currents = (power / grid.voltage_v for power in line_powers_w(model, grid_w))
        reading.current_l1_a, reading.current_l2_a, reading.current_l3_a = currents
    return reading


def line_powers_w(model: PlantModel, grid_w: float) -> list[float]:
    """The grid power by line. All but one- and two-phase consumers are balanced."""
    lines = [0.0, 0.0, 0.0]
    if model.off_grid:
        return lines
    consumers: list[WallboxState | FlexibleLoadState] = [*model.wallboxes, *model.flexible_loads]
    for consumer in consumers:
        for offset in range(consumer.spec.phases):
            lines[(consumer.spec.phase - 1 + offset) % 3] += consumer.flow_w / consumer.spec.phases
    balanced = (grid_w - sum(lines)) / 3
    return [line + balanced for line in lines]
