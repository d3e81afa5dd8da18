"""All wallboxes, switched loads and heat pumps of a site."""

from typing import Any

from .advice import CarNeed
from .consumer import Consumer
from .decision import AssetDecision, ChargingSession, Reason
from .heat_pump import Pump, SgMode
from .plant import Plant
from .snapshot import Snapshot
from .stored import Stored, flag, section
from .switched_load import SwitchedLoad
from .values import Missing
from .view import View
from .wallbox import Box


class Consumers:
    def __init__(self, plant: Plant, view: View) -> None:
        self.boxes = [Box(spec, plant.voltage_v, view) for spec in plant.wallboxes]
        self.pumps = [Pump(spec, view) for spec in plant.heat_pumps]
        switched = [SwitchedLoad(spec, view) for spec in plant.flexible_loads]
        self.units: list[Consumer] = [*self.boxes, *switched, *self.pumps]
        self.pumps_w = 0.0
        """What heat pumps draw by themselves."""
        self._view = view
        self._steering_pumps = False

    def observe(self, snapshot: Snapshot) -> None:
        view = self._view
        for unit in self.units:
            unit.observe(snapshot)
            view.steered_w += unit.present_w
            if not unit.metered:
                view.guessed_w += unit.present_w
        self.pumps_w = sum(pump.normal_w for pump in self.pumps)

    def count_sessions(self) -> tuple[str, ...]:
        """Returns the boxes whose session ended. All that is steered shares the surplus evenly."""
        view = self._view
        solar = 0.0
        if view.steered_w and not isinstance(view.net_w, Missing):
            solar = min(max(view.net_w / view.steered_w, 0.0), 1.0)
        return tuple(
            box.id
            for box in self.boxes
            if box.sessions.count(
                box.reading.plugged, box.present_w, solar=solar, metered=box.metered, view=view
            )
        )

    def sessions(self) -> dict[str, ChargingSession]:
        latest = ((box.id, box.sessions.current or box.sessions.last) for box in self.boxes)
        return {box_id: session for box_id, session in latest if session}

    def cars(self) -> dict[str, CarNeed]:
        return {box.id: need for box in self.boxes if (need := box.need())}

    def on_storage_w(self) -> float:
        """What a fuel cell may have to carry. It does not start for loads that follow the sun."""
        return sum(
            unit.present_w
            for unit in self.units
            if unit.may_use_storage and unit.reason not in (Reason.SURPLUS, Reason.STOP_DELAY)
        )

    def unfed_w(self) -> float:
        """What storage must not carry."""
        long_cycle = self._view.long_cycle
        return sum(
            box.uses_w if long_cycle else box.present_w
            for box in self.boxes
            if not box.may_use_storage
        )

    def finish(self, assets: dict[str, AssetDecision]) -> None:
        for unit in self.units:
            assets[unit.id] = unit.finish()
        if self._view.automatic:
            self._steering_pumps = True

    def hand_back(self, assets: dict[str, AssetDecision]) -> None:
        """A heat pump has no timeout of its own, so it is not left blocked or forced."""
        away = [pump for pump in self.pumps if pump.mode is not SgMode.NORMAL]
        self._steering_pumps = self._steering_pumps and bool(away)
        if self._steering_pumps:
            for pump in away:
                assets[pump.id].commands = pump.hand_back()

    def dump(self) -> dict[str, Any]:
        return {
            "sessions": {box.id: box.sessions.dump() for box in self.boxes},
            "heat_pumps": {pump.id: pump.dump() for pump in self.pumps},
            "steering_pumps": self._steering_pumps,
        }

    def restore(self, stored: Stored) -> None:
        for box in self.boxes:
            box.sessions.restore(section(section(stored, "sessions"), box.id))
        for pump in self.pumps:
            pump.restore(section(section(stored, "heat_pumps"), pump.id))
        self._steering_pumps = flag(stored, "steering_pumps")
