"""What `h2-microgrid capture` exchanges with a real-time simulator: pulses in, samples out."""

import asyncio
import os
import stat
import sys
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from typing import Any
from urllib.parse import unquote, urlsplit

from ..capture import CaptureError

PASSWORD_VARIABLE = "H2_MICROGRID_MQTT_PASSWORD"
_LOW = {b"0", b"0.0", b"\0", b"off", b"low", b"false", b"falling", b"stop"}
_LONGEST_LINE = 1024
_MQTT_PORT = 1883
_MQTT_PATIENCE_S = 10.0

type Level = Callable[[bool], None]


def _is_high(message: bytes) -> bool:
    """`gpiomon` writes a time, the edge and the line's name, so any word may say "low"."""
    return not _LOW.intersection(message.lower().split())


class _Datagrams(asyncio.DatagramProtocol):
    def __init__(self, level: Level) -> None:
        self._level = level

    def datagram_received(self, data: bytes, addr: object) -> None:
        # Simulators send numbers as binary, and their zero is all zero bytes.
        self._level(_is_high(data) and (any(data) or not data))


async def listen(
    stack: AsyncExitStack, source: str, level: Level, ended: Callable[[], None]
) -> None:
    """Call `level` for each datagram to `udp://host:port`, or each line of a pipe or of `-`."""
    try:
        if source.startswith("udp://"):
            address = urlsplit(source)
            if not (address.hostname and address.port):
                raise ValueError("it needs an address of this machine and a port")
            transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(
                lambda: _Datagrams(level), (address.hostname, address.port)
            )
            stack.callback(transport.close)
        else:
            _listen_to_pipe(stack, source, level, ended)
    except (OSError, ValueError) as error:
        raise CaptureError(f"cannot listen to {source}: {error}") from error


def _listen_to_pipe(
    stack: AsyncExitStack, source: str, level: Level, ended: Callable[[], None]
) -> None:
    if source != "-" and not stat.S_ISFIFO(os.stat(source).st_mode):  # noqa: PTH116
        raise ValueError("it is not a named pipe")
    # Opened for writing too, a named pipe stays open between one `echo` and the next.
    pipe = os.dup(sys.stdin.fileno()) if source == "-" else os.open(source, os.O_RDWR)
    stack.callback(os.close, pipe)
    loop, rest = asyncio.get_running_loop(), b""

    def receive() -> None:
        nonlocal rest
        if not (data := os.read(pipe, 4096)):
            loop.remove_reader(pipe)
            ended()
        *lines, rest = (rest[-_LONGEST_LINE:] + data).split(b"\n")
        for line in lines:
            level(_is_high(line))

    loop.add_reader(pipe, receive)
    stack.callback(loop.remove_reader, pipe)


async def publisher(stack: AsyncExitStack, url: str) -> Callable[[str], Awaitable[None]]:
    """Publishes to `mqtt://[user@]host[:port]/topic`, and reconnects by itself."""
    from paho.mqtt.client import Client
    from paho.mqtt.enums import CallbackAPIVersion

    loop = asyncio.get_running_loop()
    answers: asyncio.Queue[str] = asyncio.Queue()
    client = Client(CallbackAPIVersion.VERSION2)
    client.reconnect_delay_set(1, 5)

    def on_connect(_client: object, _data: object, _flags: object, code: Any, _: object) -> None:
        loop.call_soon_threadsafe(answers.put_nowait, str(code) if code.is_failure else "")

    client.on_connect = on_connect
    try:
        parts = urlsplit(url, allow_fragments=False)
        topic = unquote(parts.path[1:])
        if parts.scheme != "mqtt" or not (parts.hostname and topic) or {*topic} & {*"+#\0"}:
            raise ValueError("write it as mqtt://host:1883/topic, without + or # in the topic")
        if parts.username:
            password = unquote(parts.password or "") or os.environ.get(PASSWORD_VARIABLE)
            client.username_pw_set(unquote(parts.username), password)
        await asyncio.to_thread(client.connect, parts.hostname, parts.port or _MQTT_PORT)
        client.loop_start()
        stack.push_async_callback(asyncio.to_thread, client.loop_stop)
        stack.callback(client.disconnect)
        if refusal := await asyncio.wait_for(answers.get(), _MQTT_PATIENCE_S):
            raise ValueError(f"the broker says: {refusal}")
    except (OSError, ValueError) as error:
        raise CaptureError(f"--mqtt: {str(error) or 'the broker does not answer'}") from error

    async def publish(payload: str) -> None:
        # While the last message has yet to leave, newer ones would only grow old behind it.
        if not client.want_write():
            client.publish(topic, payload)

    return publish
