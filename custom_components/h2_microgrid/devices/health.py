"""A link's health over its last polls, and the diagnostic entities that show it."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import PERCENTAGE, EntityCategory, UnitOfTime

from ..descriptions import BinarySensor, Description, Sensor
from ..drivers.base import DriverError, NoAnswerError, UnreachableError

_WINDOW = 100


class _Poll(NamedTuple):
    connected: bool
    failed: bool
    seconds: float


class LinkHealth:
    def __init__(self) -> None:
        self.error: DriverError | None = None
        """Of the last poll."""
        self._polls: deque[_Poll] = deque(maxlen=_WINDOW)

    def record(self, seconds: float, error: DriverError | None = None) -> None:
        self.error = error
        connected = not isinstance(error, UnreachableError | NoAnswerError)
        self._polls.append(_Poll(connected, error is not None, seconds))

    def connected(self) -> bool:
        return bool(self._polls) and self._polls[-1].connected

    def connected_pct(self) -> float | None:
        return self._share([poll.connected for poll in self._polls])

    def error_pct(self) -> float | None:
        return self._share([poll.failed for poll in self._polls])

    def mean_latency_ms(self) -> float | None:
        latencies = self._latencies()
        return round(1000 * sum(latencies) / len(latencies), 1) if latencies else None

    def max_latency_ms(self) -> float | None:
        latencies = self._latencies()
        return round(1000 * max(latencies), 1) if latencies else None

    def _latencies(self) -> list[float]:
        return [poll.seconds for poll in self._polls if not poll.failed]

    @staticmethod
    def _share(flags: list[bool]) -> float | None:
        return round(100 * sum(flags) / len(flags), 1) if flags else None

    def descriptions(self) -> list[Description]:
        def sensor(key: str, figure: Callable[[], float | None], unit: str) -> Sensor:
            is_time = unit == UnitOfTime.MILLISECONDS
            return Sensor(
                key=key,
                translation_key=key,
                value_fn=lambda _: figure(),
                native_unit_of_measurement=unit,
                device_class=SensorDeviceClass.DURATION if is_time else None,
                deadband=None if is_time else 2.0,
                state_class=SensorStateClass.MEASUREMENT,
                suggested_display_precision=0,
                entity_category=EntityCategory.DIAGNOSTIC,
                always_available=True,
            )

        return [
            BinarySensor(
                key="link",
                translation_key="link",
                value_fn=lambda _: self.connected(),
                device_class=BinarySensorDeviceClass.CONNECTIVITY,
                entity_category=EntityCategory.DIAGNOSTIC,
                always_available=True,
            ),
            sensor("link_connected", self.connected_pct, PERCENTAGE),
            sensor("link_errors", self.error_pct, PERCENTAGE),
            sensor("link_latency_mean", self.mean_latency_ms, UnitOfTime.MILLISECONDS),
            sensor("link_latency_max", self.max_latency_ms, UnitOfTime.MILLISECONDS),
        ]
