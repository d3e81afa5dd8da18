"""A proxy on loopback that mistreats one device's replies."""

import asyncio
from collections import Counter
from collections.abc import Callable
from random import Random
from urllib.parse import urlsplit

from custom_components.h2_microgrid.simulator.servers.wire import Wire

MISHAPS = ("drop", "delay", "split", "repeat", "corrupt")
_LONGEST_DELAY_S = 4.0
# Modbus TCP's header, function and byte count. Its data has no checksum but TCP's own.
_CHECKED_BYTES_OF_MODBUS_TCP = 9

type _Send = Callable[[bytes], None]


class Proxy:
    def __init__(self, kind: str, url: str, chance: Random, tally: Counter[str]) -> None:
        self.share = 0.0
        """Of the replies, those that have a mishap."""
        self.before_reply: Callable[[], None] = lambda: None
        self._kind, self._target = kind, urlsplit(url)
        self._chance, self._tally = chance, tally
        self._wire, self._port = Wire(self._talk), 0

    async def start(self) -> str:
        """The URL to use in place of the device's. It stays the same after `close`."""
        self._port = await self._wire.listen(self._port)
        return self._target._replace(netloc=f"127.0.0.1:{self._port}").geturl()

    async def close(self) -> None:
        await self._wire.close()

    async def _talk(self, requests: asyncio.StreamReader, send: _Send) -> None:
        replies, device = await asyncio.open_connection(self._target.hostname, self._target.port)

        async def forward() -> None:
            try:
                while data := await requests.read(4096):
                    device.write(data)
            except ConnectionError:
                pass
            device.close()

        forwarding = asyncio.create_task(forward())
        try:
            while data := await replies.read(4096):
                self.before_reply()
                await self._pass_on(data, send)
        finally:
            forwarding.cancel()
            device.close()

    async def _pass_on(self, data: bytes, send: _Send) -> None:
        chance = self._chance
        if chance.random() >= self.share:
            send(data)
            return
        mishap = chance.choice(MISHAPS)
        self._tally[mishap] += 1
        if mishap == "delay":
            await asyncio.sleep(chance.uniform(0, _LONGEST_DELAY_S))
            send(data)
        elif mishap == "split":
            cut = chance.randrange(len(data))
            send(data[:cut])
            await asyncio.sleep(chance.uniform(0, 0.1))
            send(data[cut:])
        elif mishap == "repeat":
            send(data)
            await asyncio.sleep(chance.choice((0, chance.uniform(0, 0.05))))
            send(data)
        elif mishap == "corrupt":
            send(self._corrupted(data))

    def _corrupted(self, data: bytes) -> bytes:
        """In a way that the protocol lets a client notice."""
        damaged, reach = bytearray(data), len(data)
        if self._target.scheme == "tcp" and self._kind != "station":
            reach = min(reach, _CHECKED_BYTES_OF_MODBUS_TCP)
        # socketcand is text without a checksum, where one digit can turn into another.
        bit = 7 if self._target.scheme == "socketcand" else self._chance.randrange(8)
        damaged[self._chance.randrange(reach)] ^= 1 << bit
        return bytes(damaged)
