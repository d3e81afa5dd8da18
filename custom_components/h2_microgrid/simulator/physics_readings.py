"""The physics model's state as the snapshot that the energy manager takes."""

from typing import TYPE_CHECKING

from ..ems.plant import Plant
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
from .physics_assets import FlexibleLoadState, WallboxState

if TYPE_CHECKING:
    from .physics import PlantModel


def blank(plant: Plant) -> Snapshot:
    return Snapshot(
        now=0.0,
        batteries={battery.id: BatteryReading() for battery in plant.batteries},
        stacks={stack.id: StackReading() for stack in plant.stacks},
        fuel_cells={cell.id: FuelCellReading() for cell in plant.fuel_cells},
        pvs={pv.id: PvReading() for pv in plant.pvs},
        wallboxes={box.id: WallboxReading() for box in plant.wallboxes},
        flexible_loads={load.id: FlexibleLoadReading() for load in plant.flexible_loads},
        heat_pumps={pump.id: HeatPumpReading() for pump in plant.heat_pumps},
        tank=TankReading() if plant.tank else None,
        grid=GridReading() if plant.grid else None,
    )


def read_into(snapshot: Snapshot, model: PlantModel, grid_w: float) -> None:
    """A control that the plant does not have stays not mapped."""
    for battery in model.batteries:
        stored = snapshot.batteries[battery.spec.id]
        stored.soc, stored.power_w, stored.fault = battery.soc, battery.flow_w, battery.fault
        if battery.spec.has_setpoint:
            stored.setpoint_w = battery.setpoint_w
    for pv in model.pvs:
        array = snapshot.pvs[pv.spec.id]
        array.power_w = pv.flow_w
        if pv.spec.has_limit:
            array.limit_w = pv.limit_w
        if pv.spec.has_contactor:
            array.contactor = pv.contactor
    _read_hydrogen(snapshot, model)
    _read_consumers(snapshot, model)
    if (grid := model.plant.grid) and (meter := snapshot.grid):
        meter.power_w, meter.off_grid = grid_w, model.off_grid
        if grid.fuse_a is not None:
            currents = (power / grid.voltage_v for power in line_powers_w(model, grid_w))
            meter.current_l1_a, meter.current_l2_a, meter.current_l3_a = currents


def _read_hydrogen(snapshot: Snapshot, model: PlantModel) -> None:
    for stack in model.stacks:
        maker = snapshot.stacks[stack.spec.id]
        maker.on, maker.power_w, maker.fault = stack.on, stack.flow_w, stack.fault
        maker.flow_nl_h, maker.run_hours = stack.flow_nl_h, stack.run_hours
        if stack.spec.has_rate:
            maker.rate_pct = stack.rate_pct
    for cell in model.fuel_cells:
        user = snapshot.fuel_cells[cell.spec.id]
        user.on, user.power_w, user.fault = cell.on, cell.flow_w, cell.fault
        if cell.spec.has_limit:
            user.limit_w = cell.limit_w
    if (tank := model.tank) and (gauge := snapshot.tank):
        gauge.pressure_bar, gauge.temperature_c = tank.pressure_bar, tank.temperature_c
        if tank.spec.has_inlet_valve:
            gauge.inlet_valve = tank.inlet_valve
        if tank.spec.has_outlet_valve:
            gauge.outlet_valve = tank.outlet_valve
        if tank.spec.has_compressor:
            gauge.compressor = tank.compressor


def _read_consumers(snapshot: Snapshot, model: PlantModel) -> None:
    for box in model.wallboxes:
        charger = snapshot.wallboxes[box.spec.id]
        charger.on, charger.current_a, charger.fault = box.on, box.current_a, box.fault
        charger.plugged, charger.charging, charger.power_w = box.plugged, box.flow_w > 0, box.flow_w
    for load in model.flexible_loads:
        socket = snapshot.flexible_loads[load.spec.id]
        socket.on, socket.power_w = load.on, load.flow_w
    for pump in model.heat_pumps:
        contacts = snapshot.heat_pumps[pump.spec.id]
        contacts.block_contact, contacts.boost_contact = pump.block_contact, pump.boost_contact
        contacts.power_w = pump.flow_w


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
