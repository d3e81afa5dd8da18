"""An OpenDTU gateway with Hoymiles HMS inverters, as a client of an MQTT broker."""

import asyncio
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from .wire import Server

_LIMITS = {
    f"limit_{kept}_{measure}": (kept == "persistent", measure == "absolute")
    for kept in ("persistent", "nonpersistent")
    for measure in ("absolute", "relative")
}


@dataclass
class HmsInverter:
    """Set `available_w`, what the DC side can give; `power_w` is what the limit leaves of it."""

    serial: str = "116400000001"
    rated_w: float = 1600.0
    available_w: float = 0.0
    energy_kwh: float = 0.0
    powered: bool = True
    """Without DC it is unreachable, and forgets its non-persistent limit."""
    on: bool = True
    limit_pct: float = 100.0
    persistent_limit_pct: float = 100.0

    @property
    def limit_w(self) -> float:
        return self.rated_w * self.limit_pct / 100

    @property
    def power_w(self) -> float:
        return min(self.available_w, self.limit_w) if self.powered and self.on else 0.0

    def obey(self, command: str, value: float, retained: bool) -> None:
        if command == "power":
            self.on = bool(value)
        elif command in _LIMITS:
            persistent, absolute = _LIMITS[command]
            if retained and not persistent:
                return
            percent = 100 * value / self.rated_w if absolute else value
            # A negative payload wraps around, as an unsigned number.
            self.limit_pct = round(percent, 1) if 0 <= percent <= 100 else 100.0
            if persistent:
                self.persistent_limit_pct = self.limit_pct

    def measurements(self) -> dict[str, float]:
        dc_w = self.power_w / 0.96
        each = {"voltage": 48.0, "current": dc_w / 4 / 48, "power": dc_w / 4}
        return {
            "0/voltage": 230.0,
            "0/current": self.power_w / 230,
            "0/frequency": 50.0,
            "0/temperature": 35.0,
            "0/powerdc": dc_w,
            "0/yieldtotal": self.energy_kwh,
            **{f"{n}/{name}": value for n in range(1, 5) for name, value in each.items()},
            "0/power": self.power_w,
        }


class OpenDtu(Server):
    """Call `publish` for each of the gateway's intervals, by default 5 s."""

    def __init__(self, inverters: Sequence[HmsInverter], prefix: str = "solar/") -> None:
        self.inverters, self.prefix = inverters, prefix
        self.retain = True
        self.sending = True
        """While it is off, commands are dropped without a word."""
        self.commands: deque[tuple[str, str]] = deque(maxlen=200)
        self._status: dict[str, dict[str, float]] = {}
        self._client = Client(CallbackAPIVersion.VERSION2)

    async def start(self, host: str, port: int) -> None:
        loop, subscribed, client = asyncio.get_running_loop(), asyncio.Event(), self._client

        def greet(*_: object) -> None:
            client.publish(f"{self.prefix}dtu/status", "online", retain=self.retain)
            client.subscribe(f"{self.prefix}+/cmd/+")

        def on_message(_client: Client, _data: object, message: MQTTMessage) -> None:
            loop.call_soon_threadsafe(self._command, message)

        def on_subscribe(*_: object) -> None:
            loop.call_soon_threadsafe(subscribed.set)

        client.on_connect, client.on_message, client.on_subscribe = greet, on_message, on_subscribe
        client.will_set(f"{self.prefix}dtu/status", "offline", qos=2, retain=self.retain)
        await asyncio.to_thread(client.connect, host, port)
        client.loop_start()
        await subscribed.wait()

    async def close(self) -> None:
        self._client.publish(f"{self.prefix}dtu/status", "offline", retain=self.retain)
        self._client.disconnect()
        await asyncio.to_thread(self._client.loop_stop)

    def publish(self) -> None:
        for inverter in self.inverters:
            status = self._status.setdefault(inverter.serial, {"last_update": 0, "producing": 0})
            status["reachable"] = int(inverter.powered)
            if inverter.powered:
                status["last_update"] = max(int(time.time()), status["last_update"] + 1)
                status["producing"] = int(inverter.power_w > 0)
                status["limit_relative"] = inverter.limit_pct
                status["limit_absolute"] = inverter.limit_w
            else:
                inverter.limit_pct = inverter.persistent_limit_pct
            values = {f"status/{name}": value for name, value in status.items()}
            values |= inverter.measurements() if inverter.powered else {}
            for name, value in values.items():
                topic = f"{self.prefix}{inverter.serial}/{name}"
                self._client.publish(topic, str(round(value, 3)), retain=self.retain)

    def _command(self, message: MQTTMessage) -> None:
        serial, _, command = message.topic.removeprefix(self.prefix).split("/")
        self.commands.append((message.topic, message.payload.decode(errors="replace")))
        for inverter in self.inverters:
            if inverter.serial == serial and inverter.powered and self.sending:
                with suppress(ValueError):
                    inverter.obey(command, float(message.payload), message.retain)
