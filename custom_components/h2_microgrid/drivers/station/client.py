"""Listens to a station, and commands it. It has no timer that writes."""

import asyncio
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing, suppress
from typing import Protocol

from ..base import DEVICE_ERRORS, DriverError, Identity, RefusedError, UnreachableError, explain
from .frames import VERSION
from .status import Cause, Output, Status

SILENCE_S = 3.5
READ_BACK_S = 0.7
_ATTEMPTS = 3
_NEEDS_NO_CHAIN = (Output.LAMP, Output.FIRST_FILL)


class StationLink(Protocol):
    def statuses(self) -> AsyncGenerator[Status]:
        """The link is open for as long as this runs."""

    def silence(self) -> DriverError:
        """The likeliest reason why no status comes."""

    async def heartbeat(self) -> None: ...
    async def set(self, output: Output, on: bool) -> None: ...
    async def acknowledge(self, causes: frozenset[Cause]) -> None: ...


class Station:
    def __init__(self, link: StationLink) -> None:
        self.on_status: Callable[[Status], object] = lambda _: None
        self.on_lost: Callable[[], object] = lambda: None
        self._link = link
        self._listener: asyncio.Task[None] | None = None
        self._status: Status | None = None
        self._error: DriverError | None = None
        self._news = asyncio.Event()
        self._wanted: dict[Output, bool] = {}
        self._closed = False

    async def identify(self) -> Identity:
        await self.read()
        return Identity(manufacturer="h2_microgrid", model=f"Sensor station, protocol {VERSION}")

    async def read(self) -> Status:
        """The latest status, which is never older than `SILENCE_S`."""
        if self._closed:
            raise UnreachableError("the link to the station is closed")
        if self._listener is None:
            self._error = None
            self._listener = asyncio.create_task(self._listen(), name="station listener")
        return self._status or await self._next()

    async def close(self) -> None:
        self._closed = True
        if listener := self._listener:
            listener.cancel()
            await asyncio.wait([listener])
        # A listener cancelled before its first step has woken nobody.
        self._listener = None
        self._announce(None)

    async def heartbeat(self) -> None:
        """Sends nothing while the station is not heard, since its alarms would not be either."""
        if self._status:
            await self._link.heartbeat()

    async def acknowledge(self, causes: frozenset[Cause]) -> None:
        await self._link.acknowledge(causes)

    async def set(self, output: Output, on: bool) -> None:
        """Returns once the station reports the output so, or a later command has overruled it."""
        self._wanted[output] = on
        status = await self.read()
        for _ in range(_ATTEMPTS):
            if self._wanted[output] != on:
                return
            await self._link.set(output, on)
            with suppress(TimeoutError):
                async with asyncio.timeout(READ_BACK_S):
                    while (output in (status := await self._next()).outputs) != on:
                        pass
                    return
            if on and (reason := _refusal(output, status)):
                raise RefusedError(reason)
        raise RefusedError(f"the station did not switch {output} {'on' if on else 'off'}")

    async def _next(self) -> Status:
        if self._listener:
            await self._news.wait()
        if self._status is None:
            raise self._error or UnreachableError("the link to the station is closed")
        return self._status

    def _announce(self, status: Status | None) -> None:
        self._status = status
        self._news.set()
        self._news.clear()

    async def _listen(self) -> None:
        loop = asyncio.get_running_loop()
        was_heard = False
        try:
            async with (
                aclosing(self._link.statuses()) as statuses,
                asyncio.timeout(SILENCE_S) as silence,
            ):
                async for status in statuses:
                    silence.reschedule(loop.time() + SILENCE_S)
                    was_heard = True
                    self._announce(status)
                    self.on_status(status)
        except DEVICE_ERRORS as error:
            self._error = (
                self._link.silence() if isinstance(error, TimeoutError) else explain(error)
            )
            # It has waited long enough already: old alarms must not show through a second try.
            self._error.retry_after_s = 1.0
        finally:
            self._listener = None
            self._announce(None)
        if was_heard:
            self.on_lost()


def _refusal(output: Output, status: Status) -> str | None:
    if output in _NEEDS_NO_CHAIN:
        return None
    if status.causes:
        causes = ", ".join(cause.replace("_", " ") for cause in Cause if cause in status.causes)
        return f"the station holds the chain open: {causes}"
    if output is not Output.CHAIN and Output.CHAIN not in status.outputs:
        return "the chain is switched off"
    return None
