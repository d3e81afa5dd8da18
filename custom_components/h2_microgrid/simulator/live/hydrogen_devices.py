"""The station, the electrolysers and the fuel cell, joined to the physics."""

from ...ems.hydrogen import KG_PER_NORMAL_LITRE
from ..servers.enapter import SimulatedElectrolyser
from ..servers.fcm804 import CanServer, SimulatedFuelCell
from ..servers.modbus import ModbusServer
from ..servers.station import GASES, HUMIDITIES, PRESSURE, TEMPERATURES, SimulatedStation
from .coupling import Member, approach
from .world import Fault, World

STATION = "station"
_ROOM_C = 21.0
_OVERPRESSURE_BAR = 31.0
_STACK_WARM_C, _STACK_HOT_C = 52.0, 72.0
_WATER_LEAK = 0x1402
_CELL_WARM_C = 48.0
_REGULATED_BAR = 0.69


class StationCoupling:
    def __init__(self, world: World) -> None:
        self.server = SimulatedStation()
        self.server.fitted = (HUMIDITIES[0], *TEMPERATURES[:2], *GASES[:2], PRESSURE)
        self.server.temperature_c = _ROOM_C
        self._world = world

    async def start(self) -> list[Member]:
        data = {"kind": "station", "url": await self.server.start("tcp")}
        return [Member(key=STATION, name="Simulated station", data=data, assets=["tank"])]

    def obey(self) -> None:
        tank, outputs = self._world.tank, self.server.outputs
        tank.inlet_valve, tank.outlet_valve = "inlet_valve" in outputs, "outlet_valve" in outputs

    def show(self, dt: float) -> None:
        faults = self._world.faults
        bar = _OVERPRESSURE_BAR if Fault.OVERPRESSURE in faults else self._world.tank.pressure_bar
        self.server.pressure_bar = None if Fault.PRESSURE_SENSOR in faults else bar
        self.server.gas = Fault.GAS_LEAK in faults

    async def close(self) -> None:
        await self.server.close()


class ElectrolyserCoupling:
    def __init__(self, world: World, index: int) -> None:
        self.unit = SimulatedElectrolyser(index + 1, dryer=index == 0)
        self.server = ModbusServer({1: self.unit})
        self._world, self._index, self._stack = world, index, world.model.stacks[index]
        self.unit.cycles = self._stack.starts

    async def start(self) -> list[Member]:
        key = self._stack.spec.id
        return [
            Member(
                key=key,
                name=f"Simulated electrolyser {self._index + 1}",
                data={"kind": "enapter", "url": await self.server.start(), "unit": 1},
                options={"poll_interval_s": 2.0},
                assets=[key],
            )
        ]

    def obey(self) -> None:
        self._stack.on, self._stack.rate_pct = self.unit.producing, self.unit.rate_pct

    def show(self, dt: float) -> None:
        unit, stack = self.unit, self._stack
        unit.set_power(stack.flow_w)
        unit.flow_nl_h = stack.flow_nl_h
        unit.hydrogen_total_nl = stack.energy_kwh / stack.spec.kwh_per_kg / KG_PER_NORMAL_LITRE
        unit.run_time_s = stack.run_hours * 3600
        unit.outlet_pressure_bar = self._world.tank.pressure_bar
        unit.errors = [_WATER_LEAK] if stack.fault else []
        if self._index == 0 and Fault.OVERHEATING in self._world.faults:
            unit.temperature_c = _STACK_HOT_C
        else:
            target_c = _STACK_WARM_C if stack.flow_w else _ROOM_C
            unit.temperature_c = approach(min(unit.temperature_c, _STACK_WARM_C), target_c, dt, 300)

    async def close(self) -> None:
        await self.server.close()


class FuelCellCoupling:
    """Its two contacts hang on the station's relays."""

    def __init__(self, world: World, station: SimulatedStation) -> None:
        self.module = SimulatedFuelCell()
        self.server = CanServer({1: self.module})
        self._world, self._station, self._cell = world, station, world.model.fuel_cells[0]

    async def start(self) -> list[Member]:
        return [
            Member(
                key="fuel_cell",
                name="Simulated fuel cell",
                data={"kind": "fcm804", "url": await self.server.start("socketcand"), "module": 1},
                relays={"enable_relay": "fuel_cell_enable", "run_relay": "fuel_cell_run"},
                assets=[self._cell.spec.id],
            )
        ]

    def obey(self) -> None:
        module, tank, outputs = self.module, self._world.tank, self._station.outputs
        module.enable, module.run = "fuel_cell_enable" in outputs, "fuel_cell_run" in outputs
        if tank.outlet_valve:
            module.fuel_pressure_bar = min(_REGULATED_BAR, tank.pressure_bar)
        self._cell.on = module.running

    def show(self, dt: float) -> None:
        module, cell = self.module, self._cell
        module.power_w, module.fault = cell.flow_w, cell.fault
        module.energy_kwh, module.run_time_s = cell.energy_kwh, cell.run_hours * 3600
        target_c = _CELL_WARM_C if cell.on else _ROOM_C
        module.temperature_c = approach(module.temperature_c, target_c, dt, 120)
        if cell.on and not self._world.tank.outlet_valve:
            module.fuel_pressure_bar = approach(module.fuel_pressure_bar, 0.0, dt, 10)

    async def close(self) -> None:
        await self.server.close()
