"""What joins simulated devices to the physics."""

from dataclasses import dataclass, field
from typing import Any, Protocol


@dataclass(frozen=True, kw_only=True)
class Member:
    """A device of the plant, as its config entry needs it."""

    key: str
    """It is stored in the entry, so it never changes."""
    name: str
    data: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)
    relays: dict[str, str] = field(default_factory=dict)
    """Fields of `data` that hold one of the station's switches, and that switch's key."""
    assets: list[str] = field(default_factory=list)
    """The ids of the assets whose entities it has."""


class Coupling(Protocol):
    async def start(self) -> list[Member]:
        """Begin to serve."""

    def obey(self) -> None:
        """Hand the commands that the devices have got to the physics."""

    def show(self, dt: float) -> None:
        """Set the devices' readings from the physics, which has moved on by `dt` seconds."""

    async def close(self) -> None: ...


def approach(value: float, target: float, dt: float, time_constant_s: float) -> float:
    return value + (target - value) * dt / (dt + time_constant_s)
