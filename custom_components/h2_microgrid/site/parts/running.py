"""Whether each asset really runs, as an entity, and an event that says why it changed."""

import time
from dataclasses import dataclass

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.const import ATTR_DEVICE_ID, ATTR_NAME
from homeassistant.core import callback

from ...const import DOMAIN
from ...descriptions import BinarySensor
from ...ems.decision import AssetDecision, Decision, Reason
from ...ems.settings import Mode
from ...ems.snapshot import Snapshot
from ..assets import ASSET_TYPES
from ..devices import asset_device_id
from ..part import Part
from ..wiring import WiredAsset

EVENT_SWITCHED = f"{DOMAIN}_asset_switched"
_SAFETY = (Reason.SAFETY_STOP, Reason.EMERGENCY_STOP)


@dataclass
class _Watched:
    asset: WiredAsset
    role: str
    was_running: bool | None = None
    """The last that was known."""
    asked: tuple[bool, Reason] | None = None
    """What the energy manager asks for, and why it began to."""

    def now(self, _: object) -> bool | None:
        reading = self.asset.channels[self.role].read(time.time())
        return reading if isinstance(reading, bool) else None

    def seen_in(self, snapshot: Snapshot) -> object:
        """Before the cycle's own commands, which a helper obeys at once."""
        readings = getattr(snapshot, ASSET_TYPES[self.asset.type].field)
        return getattr(readings[self.asset.id], self.role)

    def cause(self, running: bool, decided: AssetDecision) -> Reason | None:
        """This cycle's decision has seen the change already, so it explains only safety's stops."""
        if not running and decided.reason in _SAFETY:
            return decided.reason
        return self.asked[1] if self.asked and self.asked[0] is running else None


class Running(Part):
    key = "running"

    async def async_setup(self) -> None:
        self._watched = [
            _Watched(asset, "charging" if "charging" in asset.channels else "on")
            for asset in self.site.wiring.assets.values()
            if "on" in asset.channels
        ]
        for watched in self._watched:
            running = BinarySensor(
                key="running", value_fn=watched.now, device_class=BinarySensorDeviceClass.RUNNING
            )
            self.site.async_add_entities([running], watched.asset.id)
        self.site.async_on_cycle(self._async_review)

    @callback
    def _async_review(self, snapshot: Snapshot, decision: Decision) -> None:
        for watched in self._watched:
            decided, running = decision.assets[watched.asset.id], watched.seen_in(snapshot)
            if isinstance(running, bool):
                if watched.was_running is (not running):
                    self._announce(watched.asset, running, watched.cause(running, decided))
                watched.was_running = running
            wanted = decided.commands.get("on")
            if self.site.settings.mode is Mode.OBSERVE or not isinstance(wanted, bool):
                watched.asked = None
            elif watched.asked is None or watched.asked[0] is not wanted:
                watched.asked = (wanted, decided.reason)

    def _announce(self, asset: WiredAsset, running: bool, reason: Reason | None) -> None:
        self.hass.bus.async_fire(
            EVENT_SWITCHED,
            {
                ATTR_DEVICE_ID: asset_device_id(self.site, asset.id),
                ATTR_NAME: asset.name,
                "asset_type": asset.type,
                "running": running,
                "reason": reason.value if reason else None,
            },
        )


PART = Running
