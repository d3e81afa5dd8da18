"""What the station reports, whichever link carries it. See docs/station-protocol.md."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple


# In each of these enumerations, the order gives the numbers on the wire.
class Cause(StrEnum):
    GAS = auto()
    FIRE = auto()
    PRESSURE_HIGH = auto()
    PRESSURE_LOW = auto()
    SENSOR_FAULT = auto()
    RELAY_FAULT = auto()
    NO_HEARTBEAT = auto()
    WARMING_UP = auto()


class Output(StrEnum):
    CHAIN = auto()
    FUEL_CELL_ENABLE = auto()
    FUEL_CELL_RUN = auto()
    INLET_VALVE = auto()
    OUTLET_VALVE = auto()
    LAMP = auto()
    FIRST_FILL = auto()


class Health(StrEnum):
    NOT_FITTED = auto()
    OK = auto()
    STARTING = auto()
    ABSENT = auto()
    BLOCKED = auto()
    OUT_OF_RANGE = auto()
    JUMP = auto()


HEALTHS = tuple(Health)
ALARMS = frozenset(Cause) - {Cause.NO_HEARTBEAT, Cause.WARMING_UP}
"""The station holds these until they are acknowledged."""


def from_bits[T](members: Iterable[T], bits: int) -> frozenset[T]:
    return frozenset(member for bit, member in enumerate(members) if bits >> bit & 1)


def to_bits(causes: frozenset[Cause]) -> int:
    return sum(1 << bit for bit, cause in enumerate(Cause) if cause in causes)


class Channel(NamedTuple):
    key: str
    sensor: str
    number: int
    quantity: str
    steps_per_unit: float


def _channels(sensor: str, count: int, quantity: str, steps: float) -> tuple[Channel, ...]:
    return tuple(
        Channel(f"{sensor}_{number}_{quantity}", sensor, number, quantity, steps)
        for number in range(1, count + 1)
    )


_COUNTS_PER_PCT = 40.95
PRESSURE = Channel("tank_pressure", "tank", 1, "pressure", 40)
GROUPS = (
    _channels("chipcap", 10, "humidity", 100),
    _channels("chipcap", 10, "temperature", 100),
    _channels("adt", 20, "temperature", 100),
    _channels("probe", 5, "temperature", 100),
    _channels("hydrogen", 3, "level", _COUNTS_PER_PCT),
    _channels("methane", 2, "level", _COUNTS_PER_PCT),
    _channels("lpg", 2, "level", _COUNTS_PER_PCT),
    _channels("air_quality", 2, "level", _COUNTS_PER_PCT),
    _channels("loudness", 2, "level", _COUNTS_PER_PCT),
    (PRESSURE,),
)
CHANNELS = tuple(channel for group in GROUPS for channel in group)
GAS_CHANNELS = CHANNELS[45:54]
_TEMPERATURES = frozenset(channel.key for channel in CHANNELS if channel.quantity == "temperature")


@dataclass(frozen=True, slots=True)
class Reading:
    health: Health
    value: float | None
    """In °C, bar or %. A level is in % of the analogue input's span."""


def readings(raw: Sequence[tuple[Health, int]]) -> dict[str, Reading]:
    """The fitted channels, by key."""
    return {
        channel.key: Reading(
            health,
            round(steps / channel.steps_per_unit, 3)
            if health in (Health.OK, Health.JUMP)
            else None,
        )
        for channel, (health, steps) in zip(CHANNELS, raw, strict=True)
        if health is not Health.NOT_FITTED
    }


@dataclass(frozen=True, kw_only=True)
class Status:
    causes: frozenset[Cause]
    outputs: frozenset[Output]
    chain_closed: bool
    has_fire_input: bool
    gas_alarms: frozenset[str]
    """Keys of the channels in alarm."""
    channels: Mapping[str, Reading]

    # The telegram carries none of these.
    has_relays: bool = False
    last_trip: frozenset[Cause] | None = None
    watchdog_reset: bool | None = None
    uptime_s: int | None = None
    last_command: int | None = None
    damaged_commands: int | None = None
    lost_frames: int | None = None

    @property
    def gas_alarm(self) -> bool | None:
        return self._unless_warming_up(Cause.GAS in self.causes)

    @property
    def sensor_fault(self) -> bool | None:
        """A part has failed that the station cannot keep the site safe without."""
        return self._unless_warming_up(bool(self.causes & {Cause.SENSOR_FAULT, Cause.RELAY_FAULT}))

    @property
    def fire_alarm(self) -> bool | None:
        return Cause.FIRE in self.causes if self.has_fire_input else None

    @property
    def max_temperature_c(self) -> float | None:
        values = (reading.value for key, reading in self.channels.items() if key in _TEMPERATURES)
        return max((value for value in values if value is not None), default=None)

    @property
    def problems(self) -> dict[str, Health]:
        return {
            key: reading.health
            for key, reading in self.channels.items()
            if reading.health not in (Health.OK, Health.STARTING)
        }

    def _unless_warming_up(self, alarm: bool) -> bool | None:
        return alarm or (None if Cause.WARMING_UP in self.causes else False)
