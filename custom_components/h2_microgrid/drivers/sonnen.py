"""sonnenBatterie: finds the interface that it speaks, and backs off while it fails."""

import asyncio
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import aiohttp

from .base import (
    AuthenticationError,
    DriverError,
    Identity,
    WrongDeviceError,
    flatten,
)
from .link import Link, require_scheme
from .sonnen_api import Api, Http, JsonApi, Readings, RestApi

PORT = 80
_TOKEN_VARIABLE = "H2_MICROGRID_TOKEN"
# After so many failures in a row. One alone is usual, and is tried again at once.
_BACK_OFF_S = (0.0, 5.0, 10.0, 20.0, 40.0, 60.0)
_PROBE_PAUSES_S = (0.0, 1.0)


class Sonnen:
    def __init__(self, session: aiohttp.ClientSession, link: Link, token: str = "") -> None:
        require_scheme(link, "http")
        self._http = Http(session, link.with_defaults(port=PORT).address, token.strip())
        self.api: Api = JsonApi(self._http)
        self._found = False
        self._failures = 0

    async def identify(self) -> Identity:
        if not self._found:
            with self._backing_off():
                self.api = await self._find_api()
            self._found = True
        return Identity(manufacturer="sonnen", model="sonnenBatterie")

    async def read(self) -> Readings:
        with self._backing_off():
            readings = await self.api.read()
        self._failures = 0
        return readings

    async def _find_api(self) -> Api:
        current = JsonApi(self._http)
        try:
            await current.read()
        except AuthenticationError as error:
            if self._http.has_token:
                raise
            return await self._find_older_api(error)
        except WrongDeviceError:
            cause = WrongDeviceError("it serves neither of a sonnenBatterie's interfaces")
            return await self._find_older_api(cause)
        with suppress(DriverError):
            await current.read_rating()
        return current

    async def _find_older_api(self, otherwise: DriverError) -> Api:
        for api in (RestApi(self._http), JsonApi(self._http, "v1")):
            with suppress(WrongDeviceError, AuthenticationError):
                await api.read()
                return api
        raise otherwise

    @contextmanager
    def _backing_off(self) -> Iterator[None]:
        try:
            yield
        except DriverError as error:
            error.retry_after_s = _BACK_OFF_S[min(self._failures, len(_BACK_OFF_S) - 1)]
            self._failures += 1
            raise


def add_probe_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--token", help=f"sonnen: its API token; or set {_TOKEN_VARIABLE}")


async def probe(link: Link, arguments: Namespace) -> dict[str, Any]:
    async with aiohttp.ClientSession() as session:
        battery = Sonnen(session, link, arguments.token or os.environ.get(_TOKEN_VARIABLE, ""))

        async def read() -> dict[str, Any]:
            identity = await battery.identify()
            return flatten(identity, {"api": battery.api.name}, await battery.read())

        for pause_s in _PROBE_PAUSES_S:
            try:
                return await read()
            except AuthenticationError, WrongDeviceError:
                raise
            except DriverError as error:
                if error.key != DriverError.key and pause_s:
                    raise
            await asyncio.sleep(pause_s)
        return await read()
