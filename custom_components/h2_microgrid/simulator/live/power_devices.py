"""The inverters, the wallboxes and the forecast receiver, joined to the physics."""

from dataclasses import replace

from ..servers.cion import CionBox
from ..servers.hkw import UNIT as RECEIVER_UNIT
from ..servers.hkw import SimulatedHkw
from ..servers.modbus import ModbusServer
from ..servers.solax import SimulatedInverter
from .coupling import Member
from .layout import WALLBOXES
from .world import World

_BATTERY_FAULT_BIT = 1 << 2


class InverterCoupling:
    """A hybrid inverter with its PV and battery. The first one's meter is the site's."""

    def __init__(self, world: World, index: int) -> None:
        self.unit = SimulatedInverter(f"H34A15SIM{index + 1:05}")
        self.server = ModbusServer({1: self.unit})
        self._world, self._index = world, index
        self._battery, self._pv = world.model.batteries[index], world.model.pvs[index]
        self.unit.capacity_kwh = self._battery.spec.capacity_kwh
        self.unit.min_soc = self.unit.off_grid_min_soc = int(self._battery.spec.min_soc)

    async def start(self) -> list[Member]:
        assets = [self._battery.spec.id, self._pv.spec.id]
        return [
            Member(
                key=f"inverter_{self._index + 1}",
                name=f"Simulated inverter {self._index + 1}"
                if self._index
                else "Simulated inverter",
                data={"kind": "solax", "url": await self.server.start(), "unit": 1},
                options={"poll_interval_s": 1.0, "request_spacing_s": 0.0},
                assets=assets if self._index else [*assets, "grid"],
            )
        ]

    def obey(self) -> None:
        unit, battery = self.unit, self._battery
        setpoint_w = unit.remote_battery_w
        battery.remote, battery.setpoint_w = setpoint_w is not None, setpoint_w or 0.0
        floor = unit.off_grid_min_soc if unit.off_grid else unit.min_soc
        if (battery.spec.min_soc, battery.spec.max_soc) != (floor, unit.max_soc):
            battery.spec = replace(battery.spec, min_soc=floor, max_soc=unit.max_soc)

    def show(self, dt: float) -> None:
        unit, battery, world = self.unit, self._battery, self._world
        unit.pv_w, unit.battery_w, unit.grid_w = self._pv.flow_w, battery.flow_w, world.flows.grid_w
        unit.soc_pct, unit.off_grid = battery.soc, world.model.off_grid
        unit.battery_faults = _BATTERY_FAULT_BIT if battery.fault else 0
        unit.charged_kwh, unit.discharged_kwh = battery.charged_kwh, battery.discharged_kwh
        unit.pv_kwh = world.meters_kwh["pv"] * self._pv.share
        unit.imported_kwh, unit.exported_kwh = (
            world.meters_kwh["import"],
            world.meters_kwh["export"],
        )

    async def close(self) -> None:
        await self.server.close()


class WallboxesCoupling:
    """Five boxes on one RS-485 line behind a gateway."""

    def __init__(self, world: World, first: int) -> None:
        self.boxes = [(CionBox(), state) for state in world.model.wallboxes[first:][:WALLBOXES]]
        for box, state in self.boxes:
            box.minimum_a = int(state.spec.min_current_a)
        units = {unit: box for unit, (box, _) in enumerate(self.boxes, 1)}
        self.server, self._first = ModbusServer(units, baud=57600), first

    async def start(self) -> list[Member]:
        url = await self.server.start("rtu+tcp")
        return [
            Member(
                key=state.spec.id,
                name=f"Simulated wallbox {self._first + unit}",
                data={"kind": "cion", "url": url, "unit": unit},
                assets=[state.spec.id],
            )
            for unit, (_, state) in enumerate(self.boxes, 1)
        ]

    def obey(self) -> None:
        for box, state in self.boxes:
            state.current_a = box.charging_a
            state.on = state.current_a > 0

    def show(self, dt: float) -> None:
        for box, state in self.boxes:
            box.plugged, box.car_wants_charge = state.plugged, state.car_needs_kwh > 1e-6

    async def close(self) -> None:
        await self.server.close()


class ReceiverCoupling:
    """Its forecast is always fair, by the real clock: it knows nothing of a visitor's choices."""

    def __init__(self) -> None:
        self.unit = SimulatedHkw()
        self.server = ModbusServer({RECEIVER_UNIT: self.unit})

    async def start(self) -> list[Member]:
        data = {"kind": "hkw", "url": await self.server.start("rtu+tcp"), "unit": RECEIVER_UNIT}
        return [Member(key="receiver", name="Simulated forecast receiver", data=data)]

    def obey(self) -> None:
        """It takes no commands that move power."""

    def show(self, dt: float) -> None:
        """Its readings do not follow the physics."""

    async def close(self) -> None:
        await self.server.close()
