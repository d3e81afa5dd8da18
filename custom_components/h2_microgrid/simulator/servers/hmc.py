"""The HMC8012 multimeter and the HMC8015 power analyser, speaking SCPI on a TCP port."""

import asyncio
import math
from collections import deque
from collections.abc import Callable
from typing import Self

from .wire import Server, Wire

_UNDEFINED = '-113, "Undefined header"'
_OUT_OF_RANGE = '-222, "Data out of range"'
_OVERLOAD = "9.90000000E+37"


class _RejectedError(Exception):
    """Its text goes to the error queue, and there is no reply."""


class Instrument(Server):
    def __init__(self, identity: str) -> None:
        self.identity = identity
        self.errors: deque[str] = deque(maxlen=20)
        self.settings: deque[str] = deque(maxlen=200)
        """The lines received that were no queries."""
        self.replies: dict[str, str | None] = {}
        """By query: another reply than the true one, or None for none."""
        self.delay_s = 0.0
        self.url = ""
        self.wire = Wire(self._talk)

    async def start(self, port: int = 0) -> str:
        self.url = f"tcp://127.0.0.1:{await self.wire.listen(port)}"
        return self.url

    async def close(self) -> None:
        await self.wire.close()

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def _talk(self, reader: asyncio.StreamReader, send: Callable[[bytes], None]) -> None:
        while line := await reader.readline():
            reply = self._respond(line.decode(errors="replace").strip().upper())
            if reply is not None:
                await asyncio.sleep(self.delay_s)
                send(f"{reply}\n".encode())

    def _respond(self, line: str) -> str | None:
        if line in self.replies:
            return self.replies[line]
        if line == "SYST:ERR?":
            return self.errors.popleft() if self.errors else '0, "No error"'
        try:
            if line.endswith("?"):
                return {"*IDN?": self.identity, "*OPC?": "1"}.get(line) or self.query(line)
            self.settings.append(line)
            header, _, argument = line.partition(" ")
            self.set(header, argument)
        except _RejectedError as error:
            self.errors.append(str(error))
        except ValueError:
            self.errors.append(_OUT_OF_RANGE)
        return None

    def query(self, line: str) -> str:
        raise _RejectedError(_UNDEFINED)

    def set(self, header: str, argument: str) -> None:
        raise _RejectedError(_UNDEFINED)


class Multimeter(Instrument):
    """Set `inputs` to what each function would find at the terminals."""

    _RANGES = (
        ("VOLT:DC", (0.4, 4, 40, 400, 1000)),
        ("VOLT:AC", (0.4, 4, 40, 400, 750)),
        ("CURR:DC", (0.02, 0.2, 2, 10)),
        ("CURR:AC", (0.02, 0.2, 2, 10)),
    )

    def __init__(self) -> None:
        super().__init__("HAMEG,HMC8012,020512345,01.400")
        self.function = "VOLT:DC"
        self.range: float | None = None
        self.adc_rate = "SLOW"
        self.inputs = dict.fromkeys(
            [*dict(self._RANGES), "RES", "FRES", "FREQ", "CAP", "TEMP"], 0.0
        )

    def query(self, line: str) -> str:
        if line == "FUNC?":
            return "SENS" if self.function == "TEMP" else self.function.removesuffix(":DC")
        if line in ("READ?", "FETC?"):
            value = self.inputs.get(self.function, 0.0)
            limit = self.range or dict(self._RANGES).get(self.function, [math.inf])[-1]
            return _OVERLOAD if abs(value) > limit else f"{value:.8E}"
        return super().query(line)

    def set(self, header: str, argument: str) -> None:
        function, _, setting = header.removeprefix("CONF:").partition(":RANG")
        ranges = dict(self._RANGES).get(function, ())
        if header.startswith("CONF:") and function in self.inputs:
            self.function, self.range = function, None
        elif header == "SENS:ADCR" and argument in ("SLOW", "MED", "FAST"):
            self.adc_rate = argument
        elif ranges and setting == ":AUTO":
            self.range = None if argument == "ON" else self.range or ranges[-1]
        elif ranges and header.endswith(":RANG"):
            self.range = ranges[ranges.index(float(argument))]
        else:
            super().set(header, argument)


class PowerAnalyser(Instrument):
    """Measures a sine wave: set its voltage, current and phase angle."""

    def __init__(self) -> None:
        super().__init__("Rohde&Schwarz,HMC8015,012345678,00.011")
        self.voltage_v, self.current_a, self.phase_deg, self.energy_wh = 230.0, 0.0, 0.0, 0.0
        self.functions = ["URMS", "IRMS", "P"]
        self.ranges: dict[str, float | None] = {"VOLT": None, "CURR": None}
        self.integrating = self.protection = False

    def _values(self) -> dict[str, float]:
        apparent, angle = self.voltage_v * self.current_a, math.radians(self.phase_deg)
        # Without a signal there is no frequency, angle or distortion.
        if_u, if_i = (1 if value else math.nan for value in (self.voltage_v, self.current_a))
        return {
            "URMS": self.voltage_v,
            "IRMS": self.current_a,
            "UAVG": 0.0,
            "IAVG": 0.0,
            "P": apparent * math.cos(angle),
            "S": apparent,
            "Q": apparent * math.sin(angle),
            "LAMB": math.cos(angle) * if_u * if_i,
            "PHI": self.phase_deg * if_u * if_i,
            "FU": 50.0 * if_u,
            "FI": 50.0 * if_i,
            "UTHD": 0.0 * if_u,
            "ITHD": 0.0 * if_i,
            "WH": self.energy_wh,
        }

    def query(self, line: str) -> str:
        if line == "CHAN1:MEAS:FUNC?":
            return ",".join(self.functions)
        if line == "CHAN1:MEAS:DATA?":
            values = self._values()
            return ",".join(f"{values[name]:.6E}" for name in self.functions)
        if line == "CHAN1:CURR:PROT?":
            return str(int(self.protection))
        return super().query(line)

    def set(self, header: str, argument: str) -> None:
        match header.split(":"):
            case ["CHAN1", "MEAS", "FUNC"] if {*argument.split(",")} <= self._values().keys():
                self.functions = argument.split(",")
            case ["CHAN1", "MEAS", "FORM"] if argument == "ASC":
                pass
            case ["CHAN1", "VOLT" | "CURR" as name, "RANG", "AUTO"]:
                self.ranges[name] = None if argument == "ON" else self.ranges[name]
            case ["CHAN1", "VOLT" | "CURR" as name, "RANG"]:
                if not 0 < float(argument) <= (600 if name == "VOLT" else 20):
                    raise _RejectedError(_OUT_OF_RANGE)
                self.ranges[name] = float(argument)
            case ["CHAN1", "CURR", "PROT", "RES"]:
                self.protection = False
            case ["INT", "STAR" | "STOP" as action]:
                self.integrating = action == "STAR"
            case ["INT", "RES"]:
                self.energy_wh = 0.0
            case _:
                super().set(header, argument)
