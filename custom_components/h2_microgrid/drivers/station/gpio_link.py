"""The telegram's clocked bus on the host's GPIO lines. Only this link needs gpiod."""

import asyncio
import re
import time
from collections.abc import AsyncGenerator, Callable
from concurrent.futures import ThreadPoolExecutor

from ..base import BadLinkError, DriverError, NoAnswerError, RefusedError, UnreachableError
from .status import Cause, Output, Status
from .telegram import TelegramParser

REQUIREMENT = "gpiod>=2.2"
DEFAULT_LINES = "17, 27, 5, 6, 12, 13, 16, 19, 20, 21"
HOLD_S = 0.0002
_PAUSE_S = 0.1
_ACKNOWLEDGE_PULSES = 10
_PULSES = {
    (Output.CHAIN, False): 1,
    (Output.CHAIN, True): 7,
    (Output.FIRST_FILL, True): 13,
    (Output.FIRST_FILL, False): 16,
}


def parse_lines(text: str) -> list[int]:
    words = re.findall(r"[^\s,;]+", text)
    lines = [int(word) for word in words if re.fullmatch(r"[0-9]{1,4}", word)]
    if not len(words) == len(set(lines)) == 10:
        raise BadLinkError(
            f"give ten different GPIO line numbers (clock, reset, data 7 to 0), not {text!r}"
        )
    return lines


class _Bus:
    """Every method blocks."""

    def __init__(self, chip: str, lines: list[int]) -> None:
        self._chip = chip
        self._clock, self._reset, *self._data = lines
        self._parser = TelegramParser()
        self.release: Callable[[], None] = lambda: None

    def open(self) -> None:
        try:
            import gpiod
            from gpiod.line import Bias, Direction, Value
        except ImportError as error:
            raise BadLinkError(f"the telegram link needs the package {REQUIREMENT}") from error
        self._levels = (Value.INACTIVE, Value.ACTIVE)
        driven = gpiod.LineSettings(direction=Direction.OUTPUT, output_value=Value.INACTIVE)
        sensed = gpiod.LineSettings(direction=Direction.INPUT, bias=Bias.PULL_DOWN)
        try:
            self._request = gpiod.request_lines(
                self._chip,
                {(self._clock, self._reset): driven, tuple(self._data): sensed},
                consumer="h2_microgrid",
            )
        except (OSError, ValueError) as error:
            raise UnreachableError(f"cannot use the lines of {self._chip}: {error}") from error
        self.release = self._request.release

    def read(self) -> list[Status]:
        """Never touches the reset line, whose pulse would be a heartbeat."""
        data = bytearray()
        for _ in range(self._parser.missing):
            self._drive(self._clock, True)
            byte = 0
            for level in self._request.get_values(self._data):
                byte = byte << 1 | (level is self._levels[1])
            data.append(byte)
            self._drive(self._clock, False)
        return self._parser.feed(bytes(data))

    def pulse(self, count: int = 1) -> None:
        for _ in range(count):
            self._drive(self._reset, True)
            self._drive(self._reset, False)
        self._parser = TelegramParser()

    def command(self, pulses: int) -> None:
        self._drive(self._clock, True)
        self.pulse(pulses)
        self._drive(self._clock, False)

    def _drive(self, line: int, high: bool) -> None:
        self._request.set_value(line, self._levels[high])
        time.sleep(HOLD_S)


class GpioLink:
    def __init__(self, chip: str, lines: str) -> None:
        self._chip, self._lines = chip, parse_lines(lines)
        self._open: tuple[ThreadPoolExecutor, _Bus] | None = None

    async def statuses(self) -> AsyncGenerator[Status]:
        loop = asyncio.get_running_loop()
        # One thread keeps reads, pulses and the release in order, even after a cancellation.
        thread, bus = ThreadPoolExecutor(1, "station"), _Bus(self._chip, self._lines)
        try:
            await loop.run_in_executor(thread, bus.open)
            self._open = thread, bus
            while True:
                for status in await loop.run_in_executor(thread, bus.read):
                    yield status
                await asyncio.sleep(_PAUSE_S)
        finally:
            self._open = None
            thread.submit(lambda: bus.release())  # noqa: PLW0108 - an open may still be running
            await asyncio.to_thread(thread.shutdown)

    def silence(self) -> DriverError:
        return NoAnswerError("no valid telegram; check the lines, and the station's firmware")

    async def heartbeat(self) -> None:
        await self._use(_Bus.pulse, 1)

    async def set(self, output: Output, on: bool) -> None:
        if (output, on) not in _PULSES:
            raise RefusedError("the telegram link carries no relay commands")
        await self._use(_Bus.command, _PULSES[output, on])

    async def acknowledge(self, causes: frozenset[Cause]) -> None:
        await self._use(_Bus.command, _ACKNOWLEDGE_PULSES)

    async def _use(self, action: Callable[[_Bus, int], None], pulses: int) -> None:
        if self._open is None:
            raise UnreachableError("the link to the station is down")
        thread, bus = self._open
        await asyncio.get_running_loop().run_in_executor(thread, action, bus, pulses)
