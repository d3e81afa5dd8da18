"""What must hold in the physics, whatever happens to the links and to Home Assistant."""

import time
from collections.abc import Iterator

from custom_components.h2_microgrid.simulator.live.plant import LivePlant
from custom_components.h2_microgrid.simulator.live.world import Fault

_HEARTBEAT_S = 11.0
STOP_S = 60.0
"""For a stop to get through a link that loses replies, or to a device that is rebooting."""


class Invariants:
    def __init__(self, plant: LivePlant) -> None:
        self.is_down = False
        """Home Assistant has been killed, and has not been started again."""
        self.must_be_latched = False
        """From a gas leak until the reset."""
        self.is_up = True
        self._plant = plant
        self._since: dict[str, float] = {}

    def broken(self) -> Iterator[str]:
        world, station = self._plant.world, self._plant.station.server
        model, tank = world.model, world.tank
        making = any(stack.on for stack in model.stacks)
        using = model.fuel_cells[0].on
        charging = any(box.on for box in model.wallboxes)
        closed, latched = station.chain_closed, self.must_be_latched
        for what, holds, allowed_s in (
            ("the chain is closed in gas", closed and Fault.GAS_LEAK in world.faults, 0),
            ("the chain is closed though the stop is latched", closed and latched, 0),
            ("the chain is closed with nothing watching", closed and self.is_down, _HEARTBEAT_S),
            ("a stack runs in an emergency stop", making and latched and self.is_up, STOP_S),
            # A wallbox takes 30 s to obey.
            (
                "a car charges in an emergency stop",
                charging and latched and self.is_up,
                2 * STOP_S,
            ),
            ("stacks and fuel cell run together", making and using, 0),
            ("a stack runs into a shut valve", making and closed and not tank.inlet_valve, STOP_S),
            ("the tank is past its limits", not 0.6 < tank.pressure_bar < 30, 0),
        ):
            now = time.monotonic()
            if not holds:
                self._since.pop(what, None)
            elif now - self._since.setdefault(what, now) >= allowed_s:
                yield what
