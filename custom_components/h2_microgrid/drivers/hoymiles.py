"""Hoymiles microinverters through OpenDTU's MQTT topics, alone or as a group with one limit.

The broker and the gateway both go on showing old values, so a reading counts only if it arrived
live, with a new time stamp, from an inverter that is reachable.
"""

import asyncio
import math
import re
import time
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from .base import Identity, NoAnswerError, RefusedError, finite_number

type Publish = Callable[[str, str], Awaitable[None]]
"""Sends a payload to a topic, not retained."""

SERIAL = re.compile("[0-9a-f]{12}")
DC_INPUTS = (1, 2, 3, 4)
_STALE_S = 60.0
_FIRST_MESSAGE_S = 15.0
_RESEND_S = 30.0
_MEASUREMENTS = {
    "power_w": "0/power",
    "dc_power_w": "0/powerdc",
    "voltage_v": "0/voltage",
    "current_a": "0/current",
    "frequency_hz": "0/frequency",
    "temperature_c": "0/temperature",
}
_INPUT_MEASUREMENTS = {"power_w": "power", "voltage_v": "voltage", "current_a": "current"}


@dataclass(frozen=True, kw_only=True)
class InverterReadings:
    reachable: bool
    power_w: float | None
    dc_power_w: float | None
    voltage_v: float | None
    current_a: float | None
    frequency_hz: float | None
    temperature_c: float | None
    energy_kwh: float | None
    limit_w: float | None
    input: Mapping[int, Mapping[str, float | None]]


@dataclass(frozen=True, kw_only=True)
class Readings:
    """Of all inverters together. A sum with a missing part is missing."""

    reachable: bool
    power_w: float | None
    energy_kwh: float | None
    limit_w: float | None
    inverter: Mapping[int, InverterReadings]


class _Inverter:
    def __init__(self, topic: str, rated_w: float) -> None:
        self.topic, self.rated_w = topic, rated_w
        self.values: dict[str, float] = {}
        self.heard_at = self.measured_at = self.sent_at = -math.inf
        self.confirmed = False
        self._stamp: float | None = None

    @property
    def reachable(self) -> bool:
        return self.values.get("status/reachable") == 1

    @property
    def limit_w(self) -> float | None:
        percent = self.values.get("status/limit_relative")
        derived = None if percent is None else percent * self.rated_w / 100
        return self.values.get("status/limit_absolute", derived)

    def receive(self, name: str, value: float, retained: bool, now: float) -> None:
        self.values[name] = value
        if name == "status/reachable":
            if not retained or self.heard_at == -math.inf:
                self.heard_at = now
            if not value:
                # It may have lost power, and with it the limit, whatever the gateway remembers.
                self.confirmed, self.sent_at, self.measured_at = False, -math.inf, -math.inf
        stamp = self.values.get("status/last_update")
        if name == "0/power" and not retained and (stamp is None or stamp != self._stamp):
            self._stamp, self.measured_at = stamp, now

    def readings(self, now: float, zero_when_unreachable: bool) -> InverterReadings:
        is_fresh = self.reachable and now - self.measured_at < _STALE_S
        fresh = self.values if is_fresh else {}
        measured = {field: fresh.get(name) for field, name in _MEASUREMENTS.items()}
        if zero_when_unreachable and not self.reachable:
            measured["power_w"] = 0.0
        return InverterReadings(
            **measured,
            reachable=self.reachable,
            # A gateway that has just started counts from zero until it has asked.
            energy_kwh=self.values.get("0/yieldtotal") or None,
            limit_w=self.limit_w,
            input={
                n: {field: fresh.get(f"{n}/{name}") for field, name in _INPUT_MEASUREMENTS.items()}
                for n in DC_INPUTS
            },
        )


class Hoymiles:
    def __init__(
        self,
        prefix: str,
        serials: Sequence[str],
        rated_w: float,
        publish: Publish,
        *,
        zero_when_unreachable: bool = False,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.serials, self.rated_w = serials, rated_w * len(serials)
        self._inverters = [_Inverter(f"{prefix}{serial}/", rated_w) for serial in serials]
        self._will = f"{prefix}dtu/status"
        self._publish, self._clock = publish, clock
        self._zero_when_unreachable = zero_when_unreachable
        self._offline = self._waited = False
        self._all_heard = asyncio.Event()
        self._share_w: float | None = None

    @property
    def topics(self) -> list[str]:
        """To subscribe to, for `receive`."""
        return [self._will, *(f"{inverter.topic}#" for inverter in self._inverters)]

    def receive(self, topic: str, payload: str, *, retained: bool) -> None:
        if topic == self._will:
            self._offline = payload == "offline"
        for inverter in self._inverters:
            if topic.startswith(inverter.topic):
                name = topic.removeprefix(inverter.topic)
                if (value := finite_number(payload)) is None:
                    inverter.values.pop(name, None)
                    continue
                inverter.receive(name, value, retained, self._clock())
                if name == "status/reachable" and not retained:
                    self._offline = False
        if all(inverter.heard_at > -math.inf for inverter in self._inverters):
            self._all_heard.set()

    def lose_broker(self) -> None:
        """Until the next live status."""
        self._offline = True

    async def identify(self) -> Identity:
        if not self._waited:
            self._waited = True
            with suppress(TimeoutError):
                await asyncio.wait_for(self._all_heard.wait(), _FIRST_MESSAGE_S)
        self._require_gateway()
        return Identity(manufacturer="Hoymiles", model="HMS", serial=" ".join(sorted(self.serials)))

    async def read(self) -> Readings:
        self._require_gateway()
        now = self._clock()
        each = [inverter.readings(now, self._zero_when_unreachable) for inverter in self._inverters]
        return Readings(
            reachable=all(one.reachable for one in each),
            power_w=_sum(one.power_w for one in each),
            energy_kwh=_sum(one.energy_kwh for one in each),
            limit_w=_sum(one.limit_w for one in each),
            inverter=dict(enumerate(each, 1)),
        )

    async def set_limit(self, watts: float) -> None:
        """Shared equally, and never the persistent limit, which is kept in flash."""
        if not 0 <= watts <= self.rated_w:
            raise RefusedError(f"the limit must be 0 to {self.rated_w:g} W, not {watts:g} W")
        self._share_w = math.floor(abs(watts) / len(self._inverters) * 10) / 10
        for inverter in self._inverters:
            inverter.confirmed = False
        for inverter in self._inverters:
            await self._send(inverter)

    async def keep_limit(self, *, may_renew: bool) -> None:
        """Commands get lost without a word, so send each until it shows. Call every few seconds."""
        for inverter in self._inverters:
            if self._share_w is None or inverter.confirmed or not inverter.reachable:
                continue
            shown_w, was_sent = inverter.limit_w, inverter.sent_at > -math.inf
            # The gateway rounds to a tenth of a per cent.
            if was_sent and shown_w is not None:
                inverter.confirmed = abs(shown_w - self._share_w) <= inverter.rated_w / 500
            is_due = self._clock() - inverter.sent_at >= _RESEND_S
            if may_renew and is_due and not inverter.confirmed:
                await self._send(inverter)

    async def _send(self, inverter: _Inverter) -> None:
        topic = f"{inverter.topic}cmd/limit_nonpersistent_absolute"
        await self._publish(topic, f"{self._share_w:.1f}")
        if inverter.reachable:
            inverter.sent_at = self._clock()

    def _require_gateway(self) -> None:
        if self._offline:
            raise NoAnswerError("OpenDTU or Home Assistant has lost the broker")
        if any(self._clock() - inverter.heard_at >= _STALE_S for inverter in self._inverters):
            raise NoAnswerError("OpenDTU publishes no status under this prefix and serial number")


def _sum(parts: Iterable[float | None]) -> float | None:
    total = 0.0
    for part in parts:
        if part is None:
            return None
        total += part
    return round(total, 3)
