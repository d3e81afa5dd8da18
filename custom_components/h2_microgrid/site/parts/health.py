"""How well the computer keeps up, as diagnostic entities that a safety rule can watch."""

import asyncio
import math
import shutil
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import EntityCategory
from homeassistant.core import callback
from psutil_home_assistant import PsutilWrapper

from ...descriptions import Sensor
from ..part import Part
from ..runtime import Site

WINDOW_S = 60.0
SAMPLE_S = 10.0
PROBE_S = 0.25


@cache
def _psutil() -> Any:
    """Loaded once: each load leaves 2 MB in the heap of the thread that did it."""
    return PsutilWrapper().psutil


class _Machine(NamedTuple):
    at: float
    cpu_total_s: float
    cpu_idle_s: float
    memory_pct: float
    disk_free_gb: float | None


class _Worst:
    """The longest time within the window. What a longer one has followed is not kept."""

    def __init__(self) -> None:
        self._falling: deque[tuple[float, float]] = deque()

    def add(self, now: float, seconds: float) -> None:
        while self._falling and self._falling[-1][1] <= seconds:
            self._falling.pop()
        self._falling.append((now, seconds))

    def ms(self, now: float) -> int | None:
        while self._falling and now - self._falling[0][0] > WINDOW_S:
            self._falling.popleft()
        # Never 0, since each change to or from it would be a recorder row.
        return max(1, math.ceil(1000 * self._falling[0][1])) if self._falling else None


class Health(Part):
    key = "health"

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self._now = self.hass.loop.time
        self._cycles, self._lags = _Worst(), _Worst()
        self._samples: deque[_Machine] = deque(maxlen=round(WINDOW_S / SAMPLE_S) + 1)
        self._sampling: asyncio.Task[None] | None = None
        self._sample_due = -math.inf
        self._figures: Mapping[str, Callable[[], float | None]] = {
            "cycle_time": lambda: self._cycles.ms(self._now()),
            "loop_lag": lambda: self._lags.ms(self._now()),
            "cpu": self._cpu_pct,
            "memory": lambda: sample.memory_pct if (sample := self._latest()) else None,
            "disk_free": lambda: sample.disk_free_gb if (sample := self._latest()) else None,
        }

    async def async_setup(self) -> None:
        def sensor(key: str, unit: str, deadband: float | None, **more: Any) -> Sensor:
            return Sensor(
                key=key,
                value_fn=lambda _: self._figures[key](),
                native_unit_of_measurement=unit,
                deadband=deadband,
                state_class=SensorStateClass.MEASUREMENT,
                entity_category=EntityCategory.DIAGNOSTIC,
                suggested_display_precision=int(unit == "GB"),
                **more,
            )

        self.site.async_add_entities(
            [
                sensor("cycle_time", "ms", None, device_class=SensorDeviceClass.DURATION),
                sensor("loop_lag", "ms", None, device_class=SensorDeviceClass.DURATION),
                sensor("cpu", "%", 5.0),
                sensor("memory", "%", 2.0),
                sensor("disk_free", "GB", 0.05, device_class=SensorDeviceClass.DATA_SIZE),
            ]
        )
        # A cycle's time is known only once its listeners have run, so this is the one before.
        self.site.async_on_cycle(lambda *_: self._cycles.add(self._now(), self.site.cycle_time_s))
        self._probe(self._now())

    async def async_stop(self) -> None:
        self._timer.cancel()

    def diagnostics(self) -> Mapping[str, Any]:
        return {key: figure() for key, figure in self._figures.items()}

    @callback
    def _probe(self, due: float) -> None:
        now = self._now()
        self._lags.add(now, now - due)
        self._timer = self.hass.loop.call_at(now + PROBE_S, self._probe, now + PROBE_S)
        if now >= self._sample_due and (self._sampling is None or self._sampling.done()):
            self._sample_due = now + SAMPLE_S
            self._sampling = self.site.config_entry.async_create_background_task(
                self.hass, self._async_sample(), "health sample"
            )

    async def _async_sample(self) -> None:
        with suppress(OSError):  # the figures then age, and become unknown
            self._samples.append(await self.hass.async_add_executor_job(self._read_machine))

    def _read_machine(self) -> _Machine:
        # psutil's own percentage keeps its last reading by thread, and executors change theirs.
        times = _psutil().cpu_times()._asdict()
        disk_free_gb = None
        with suppress(OSError):
            disk_free_gb = round(shutil.disk_usage(self.hass.config.config_dir).free / 1e9, 2)
        return _Machine(
            at=self._now(),
            cpu_total_s=sum(value for key, value in times.items() if not key.startswith("guest")),
            cpu_idle_s=times["idle"] + times.get("iowait", 0.0),
            memory_pct=_psutil().virtual_memory().percent,
            disk_free_gb=disk_free_gb,
        )

    def _latest(self) -> _Machine | None:
        is_fresh = self._samples and self._now() - self._samples[-1].at <= WINDOW_S
        return self._samples[-1] if is_fresh else None

    def _cpu_pct(self) -> float | None:
        if (last := self._latest()) is None:
            return None
        first = self._samples[0]
        total_s, idle_s = last.cpu_total_s - first.cpu_total_s, last.cpu_idle_s - first.cpu_idle_s
        return min(100, max(1, round(100 - 100 * idle_s / total_s))) if total_s > 0 else None


PART = Health
