"""Listens to a CAN bus from a thread of its own, since opening and reading can both stall.

It never sends a frame. The adapter does acknowledge them, as a module alone on a bus needs.
"""

import asyncio
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from .base import UnreachableError
from .link import Link, require_scheme

SCHEMES = ("socketcan", "slcan", "socketcand")
SOCKETCAND_PORT = 29536
_BIT_RATE = 500_000
# Some adapters restart when their port is opened.
_ADAPTER_START_S = 2.0
_READ_S = 0.2
_REOPEN_S = 2.0
_PATIENCE_S = 10.0
_LONGEST_MESSAGE = 200

type Frame = tuple[int, bytes]
type _Receive = Callable[[], list[Frame]]


@contextmanager
def _adapter(link: Link) -> Iterator[_Receive]:
    import can

    if link.scheme == "slcan":
        bus = can.Bus(
            f"{link.path}@{link.baud or 115200}",
            "slcan",
            ignore_config=True,
            bitrate=_BIT_RATE,
            sleep_after_open=_ADAPTER_START_S,
            timeout=_READ_S,
        )
    else:
        bus = can.Bus(link.path, "socketcan", ignore_config=True)

    def receive() -> list[Frame]:
        try:
            frame = bus.recv(_READ_S)
        except ValueError, LookupError:
            return []  # a garbled line from a serial adapter
        if frame is None or frame.is_extended_id or frame.is_error_frame:
            return []
        return [(frame.arbitration_id, bytes(frame.data))]

    try:
        yield receive
    finally:
        with suppress(can.CanError, OSError):
            bus.shutdown()


class _Socketcand:
    """python-can's own client spins on a refused connection, and never notices a closed one."""

    def __init__(self, connection: socket.socket, interface: str) -> None:
        self._connection = connection
        self._buffer = b""
        self._expect(b"hi")
        for request in (f"< open {interface} >", "< rawmode >"):
            connection.sendall(request.encode())
            self._expect(b"ok")
        connection.settimeout(_READ_S)
        self._asked_at = time.monotonic()

    def _next(self) -> list[bytes]:
        while b">" not in self._buffer:
            if len(self._buffer) > _LONGEST_MESSAGE:
                raise ConnectionError("this is not a socketcand server")
            if not (data := self._connection.recv(4096)):
                raise ConnectionError("the server closed the connection")
            self._buffer += data
        message, _, self._buffer = self._buffer.partition(b">")
        return message.partition(b"<")[2].split()

    def _expect(self, word: bytes) -> None:
        if (words := self._next()) != [word]:
            raise ConnectionError(f"the server said {b' '.join(words).decode('latin-1')!r}")

    def receive(self) -> list[Frame]:
        try:
            words = self._next()
        except TimeoutError:
            # A silent bus is normal. Only sending shows that the server has gone.
            if time.monotonic() - self._asked_at > _PATIENCE_S:
                self._asked_at = time.monotonic()
                self._connection.sendall(b"< echo >")
            return []
        with suppress(ValueError):
            # "frame", the id (three digits unless it is extended), the time, the data.
            if len(words) > 3 and words[0] == b"frame" and len(words[1]) == 3:
                return [(int(words[1], 16), bytes.fromhex(b"".join(words[3:]).decode()))]
        return []


@contextmanager
def _server(link: Link) -> Iterator[_Receive]:
    address = (link.host, link.port or SOCKETCAND_PORT)
    with socket.create_connection(address, _PATIENCE_S / 2) as connection:
        yield _Socketcand(connection, link.path or "can0").receive


class Listener:
    """Hands each standard frame to `deliver` in the event loop, and reopens a bus that fails."""

    def __init__(self, link: Link, deliver: Callable[[int, bytes], None]) -> None:
        require_scheme(link, *SCHEMES)
        self._link, self._deliver = link, deliver
        self._loop = asyncio.get_running_loop()
        self._failure: str | None = "the adapter does not respond"
        self._tried = asyncio.Event()
        self._patient_until = self._loop.time() + _PATIENCE_S
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._listen, name="CAN listener", daemon=True)
        self._thread.start()

    async def first_attempt(self) -> None:
        """Wait until the bus has opened or failed to. Later calls return at once."""
        with suppress(TimeoutError):
            async with asyncio.timeout_at(self._patient_until):
                await self._tried.wait()

    def require_open(self) -> None:
        if self._failure:
            raise UnreachableError(f"the CAN bus is not open: {self._failure}")

    async def close(self) -> None:
        self._closing.set()
        await asyncio.to_thread(self._thread.join, _PATIENCE_S)

    def _note(self, failure: str | None) -> None:
        self._failure = failure
        self._tried.set()

    def _post[*Arguments](self, call: Callable[[*Arguments], None], *arguments: *Arguments) -> None:
        if not self._closing.is_set():
            self._loop.call_soon_threadsafe(call, *arguments)

    def _listen(self) -> None:
        opened = _server if self._link.scheme == "socketcand" else _adapter
        while not self._closing.is_set():
            try:
                with opened(self._link) as receive:
                    self._post(self._note, None)
                    while not self._closing.is_set():
                        for frame in receive():
                            self._post(self._deliver, *frame)
            except Exception as error:  # whatever a back end raises, the thread must go on
                self._post(self._note, str(error) or type(error).__name__)
                self._closing.wait(_REOPEN_S)
