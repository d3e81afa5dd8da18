"""SCPI over a raw TCP socket, and what the two Rohde & Schwarz HMC instruments share."""

import asyncio
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .base import (
    DriverError,
    Identity,
    NoAnswerError,
    RefusedError,
    UnreachableError,
    WrongDeviceError,
)
from .link import Link, require_scheme

PORT = 5025
TIMEOUT_S = 3.0
_LONGEST_LINE = 4096
_MOST_ERRORS = 32
# SCPI writes infinity as 9.9E37 and "not a number" as 9.91E37.
_OVERLOAD, _NO_VALUE = 9.8e37, 9.905e37

type MayWrite = Callable[[Identity], bool]
"""Whether the instrument that has just answered is to get our settings."""


def never(identity: Identity) -> bool:
    return False


class Scpi:
    """Connects on demand. Replies carry no tag, so any mishap costs the connection."""

    def __init__(self, link: Link) -> None:
        require_scheme(link, "tcp")
        self._link = link.with_defaults(port=PORT)
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._lock = asyncio.Lock()
        self._closed = False

    def close(self) -> None:
        self._closed = True
        self._drop()

    def _drop(self) -> None:
        if self._streams:
            self._streams[1].close()
            self._streams = None

    async def query(self, *lines: str) -> str:
        """Send the lines, of which only the last is a query, and return its reply."""
        async with self._lock:
            try:
                async with asyncio.timeout(TIMEOUT_S):
                    return await self._exchange(lines)
            except BaseException as error:
                self._drop()
                if isinstance(error, TimeoutError):
                    raise NoAnswerError(f"no answer to {lines[-1]} in {TIMEOUT_S:g} s") from error
                raise

    async def _exchange(self, lines: Iterable[str]) -> str:
        if self._streams is None:
            host, port = self._link.host, self._link.port
            self._streams = await asyncio.open_connection(host, port, limit=_LONGEST_LINE)
        if self._closed:
            raise UnreachableError("the connection has been closed")
        reader, writer = self._streams
        writer.write("".join(f"{line}\n" for line in lines).encode())
        try:
            reply = await reader.readuntil(b"\n")
        except asyncio.IncompleteReadError as error:
            raise UnreachableError("the instrument closed the connection") from error
        except asyncio.LimitOverrunError as error:
            raise DriverError("the reply has no end of line, so it is not SCPI") from error
        return reply.decode(errors="replace").strip()

    async def identify(self, model: str) -> Identity:
        """The maker is HAMEG on early units, so only the model is compared."""
        reply = await self.query("*IDN?")
        fields = [field.strip() for field in reply.split(",")]
        if len(fields) < 4 or not fields[1].upper().startswith(model):
            raise WrongDeviceError(f"it calls itself {reply[:60]!r}, not {model}")
        serial = fields[2] if fields[2].strip("0") else None
        return Identity(manufacturer=fields[0], model=fields[1], serial=serial, firmware=fields[3])

    async def errors(self) -> tuple[str, ...]:
        """Empty the error queue."""
        found = []
        for _attempt in range(_MOST_ERRORS):
            reply = await self.query("SYST:ERR?")
            code, _, text = reply.partition(",")
            if not code.strip().lstrip("+-").isdecimal():
                raise DriverError(f"{reply[:60]!r} is not an entry of the error queue")
            if int(code) == 0:
                break
            found.append(f"{int(code)} {text.strip().strip('"')[:80]}")
        return tuple(dict.fromkeys(found))

    async def apply(self, *commands: str) -> None:
        """A setting has no reply, so the error queue is asked after each."""
        await self.errors()
        for command in commands:
            await self.query(command, "*OPC?")
            if errors := await self.errors():
                raise RefusedError(f"the instrument answered {command} with {', '.join(errors)}")


def measured(field: str) -> float | None:
    """A field of a reply: infinity for an overload, None for no value."""
    try:
        number = float(field)
    except ValueError:
        return None
    if math.isnan(number) or _NO_VALUE <= abs(number) < math.inf:
        return None
    return math.inf if abs(number) >= _OVERLOAD else number


def scaled(number: float, factor: float) -> float:
    """Without the digits that multiplying floats makes up."""
    return float(f"{number * factor:.12g}")


@dataclass(frozen=True)
class Plausible:
    lowest: float | None = None
    highest: float | None = None
    zero: bool = True
    """A connected input always shows some noise, so exactly 0 can mean a loose lead."""

    def objection(self, name: str, value: float) -> str | None:
        """It names no reading, so that it stays the same text while the fault lasts."""
        if self.lowest is not None and value < self.lowest:
            return f"the {name} is below its limit of {self.lowest:g}"
        if self.highest is not None and value > self.highest:
            return f"the {name} is above its limit of {self.highest:g}"
        return None if value or self.zero else f"the {name} is exactly 0"
