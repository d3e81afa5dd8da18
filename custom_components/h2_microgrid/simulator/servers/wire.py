"""Byte streams for simulated devices: a TCP port on loopback, or a pseudo-terminal."""

import asyncio
import os
import tty
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Self

type Talk = Callable[[asyncio.StreamReader, Callable[[bytes], None]], Awaitable[None]]
"""A device's side of one connection: given what arrives, and a function that sends."""


class Server(ABC):
    """Leaving `async with` closes it."""

    @abstractmethod
    async def close(self) -> None: ...

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()


class Wire:
    def __init__(self, talk: Talk) -> None:
        self.connections = 0
        """How many TCP connections have been accepted."""
        self._talk = talk
        self._servers: list[asyncio.Server] = []
        self._tasks: set[asyncio.Task[None]] = set()

    async def listen(self, port: int = 0) -> int:
        """Serve on loopback, and return the port."""
        server = await asyncio.start_server(self._accept, "127.0.0.1", port)
        self._servers.append(server)
        return int(server.sockets[0].getsockname()[1])

    async def open_terminal(self) -> str:
        """Serve on a new pseudo-terminal, and return its path."""
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self._start(self._serve_terminal(ours, theirs))
        return os.ttyname(theirs)

    async def close(self) -> None:
        for server in self._servers:
            server.close()
        self._servers.clear()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    def _start(self, work: Awaitable[None]) -> None:
        async def run() -> None:
            await work

        # Started at once, so that its clean-up runs even if it is cancelled straight away.
        task = asyncio.Task(run(), loop=asyncio.get_running_loop(), eager_start=True)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.connections += 1
        self._start(self._serve_socket(reader, writer))

    async def _serve_socket(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        def send(data: bytes) -> None:
            if not writer.is_closing():
                writer.write(data)

        try:
            with suppress(ConnectionError, asyncio.IncompleteReadError):
                await self._talk(reader, send)
        finally:
            writer.close()

    async def _serve_terminal(self, ours: int, theirs: int) -> None:
        loop = asyncio.get_running_loop()
        reader = asyncio.StreamReader()

        def receive() -> None:
            with suppress(BlockingIOError):
                reader.feed_data(os.read(ours, 4096))

        def send(data: bytes) -> None:
            # Like a UART, it drops what nobody reads.
            with suppress(BlockingIOError):
                os.write(ours, data)

        loop.add_reader(ours, receive)
        try:
            await self._talk(reader, send)
        finally:
            loop.remove_reader(ours)
            os.close(ours)
            # Held open until now: without it, the terminal hangs up between two clients.
            os.close(theirs)
