"""A real Home Assistant on loopback, with an owner and a long-lived access token.

async with HomeAssistantProcess(folder) as ha:
    await ha.client.states()
"""

import asyncio
import re
import secrets
import socket
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Self

import aiohttp

from . import DemoError
from .child import Child
from .client import Client, RefusedError
from .folder import CONFIGURATION, HOST, USERNAME, Folder, write_private

RESTART_EXIT_CODE = 100
# The first start of a fresh installation downloads the frontend.
START_TIMEOUT_S = 900.0
_POLL_S = 0.25
_TOKEN_DAYS = 3650
_HAMBURG = {
    "location_name": "H2 Microgrid demo",
    "latitude": 53.55,
    "longitude": 10.0,
    "country": "DE",
    "currency": "EUR",
    "time_zone": "Europe/Berlin",
    "unit_system": "metric",
}
_RECORD_START = re.compile(r"^(?=\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)", re.MULTILINE)
_PROBLEM = re.compile(r"\S+ \S+ (WARNING|ERROR|CRITICAL) ")
_SAID_OF_EVERY_CUSTOM_INTEGRATION = "has not been tested by Home Assistant"


class HomeAssistantProcess:
    def __init__(
        self,
        folder: Path,
        port: int = 0,
        configuration: str = CONFIGURATION,
        python: Path | None = None,
    ) -> None:
        """Port 0 takes a free one. `configuration` is the YAML that a new folder gets."""
        self.folder = Folder(folder)
        self.client = Client("")
        self._port = port
        self._configuration, self._python = configuration, python
        self._child: Child | None = None

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.stop()

    @property
    def url(self) -> str:
        return f"http://{HOST}:{self._port}"

    @property
    def child(self) -> Child:
        if self._child is None:
            raise DemoError("Home Assistant has not been started")
        return self._child

    async def start(self) -> None:
        """Returns once it is running and `client` is logged in. May follow `stop` or `kill`."""
        try:
            self._launch()
            await self.until(self._is_listening, "answer", START_TIMEOUT_S)
            await self._log_in()
            await self.until(self._is_running, "finish starting", START_TIMEOUT_S)
        except BaseException:
            await self.stop()
            raise

    async def stop(self) -> None:
        try:
            if self._child:
                await self._child.stop()
        finally:
            self.folder.release()

    def kill(self) -> None:
        """As a crash would end it."""
        self.child.kill()
        self.folder.release()

    async def until[T](
        self, condition: Callable[[], Awaitable[T]], what: str, timeout_s: float = 180.0
    ) -> T:
        """The first true result. `what` completes "Home Assistant did not ..."."""
        deadline = asyncio.get_running_loop().time() + timeout_s
        while self.child.exit_code is None:
            try:
                if result := await condition():
                    return result
            except aiohttp.ClientError:
                pass
            if asyncio.get_running_loop().time() > deadline:
                raise DemoError(
                    f"Home Assistant did not {what} in {timeout_s:g} s; see {self.folder.log_file}"
                )
            await asyncio.sleep(_POLL_S)
        raise DemoError(f"Home Assistant ended early: {self.child.last_words()}")

    def problems(self, about: str = "") -> list[str]:
        """The warnings and errors logged since its start that contain `about`."""
        return [
            record.strip()
            for record in _RECORD_START.split(self.folder.log_file.read_text(errors="replace"))
            if _PROBLEM.match(record)
            and about in record
            and _SAID_OF_EVERY_CUSTOM_INTEGRATION not in record
        ]

    def _launch(self) -> None:
        try:
            self.folder.claim(self._configuration)
            self._port = _free(self._port)
            self.folder.listen_on(self._port)
            self._child = Child(
                "homeassistant",
                ["--config", str(self.folder.path), "--log-no-color"],
                self.folder.path / "console.log",
                # If the port is lost in a race, HA must fail, not fall back to all interfaces.
                {"SETUP_PORT": str(self._port)},
                self._python,
            )
        except OSError as error:
            raise DemoError(f"{error.filename or self.folder.path}: {error.strerror}") from error
        self.client = Client(self.url)

    async def _is_listening(self) -> bool:
        try:
            await self.client.request("GET", "/manifest.json")
        except RefusedError:
            return False
        return True

    async def _is_running(self) -> bool:
        config = await self.client.request("GET", "/api/config")
        if config["recovery_mode"]:
            raise DemoError(f"Home Assistant fell into recovery mode; see {self.folder.log_file}")
        return bool(config["state"] == "RUNNING")

    async def _log_in(self) -> None:
        """Keep the stored token while it is valid, so that scripts can go on using it."""
        client, file = self.client, self.folder.token_file
        if file.exists():
            client.token = file.read_text(errors="replace").strip()
            try:
                await client.command("auth/current_user")
            except RefusedError:
                client.token = ""
            else:
                return
        form = {"grant_type": "authorization_code", "client_id": f"{self.url}/"}
        code, is_new = await self._authorise(form["client_id"])
        tokens = await client.request("POST", "/auth/token", data=form | {"code": code})
        client.token = tokens["access_token"]
        if is_new:
            await self.until(self._is_running, "finish starting", START_TIMEOUT_S)
            await client.command("config/core/update", **_HAMBURG)
        client.token = await client.command(
            "auth/long_lived_access_token",
            client_name=f"Demo {secrets.token_hex(2)}",
            lifespan=_TOKEN_DAYS,
        )
        write_private(file, client.token)

    async def _authorise(self, client_id: str) -> tuple[str, bool]:
        """An authorisation code, and whether the owner had to be created for it."""
        request = self.client.request
        login = {"client_id": client_id, "username": USERNAME, "password": self.folder.password}
        try:
            owner = login | {"name": "Demo", "language": "en"}
            return (await request("POST", "/api/onboarding/users", json=owner))["auth_code"], True
        except RefusedError:
            pass
        flow = {"client_id": client_id, "handler": ["homeassistant", None]}
        step = await request("POST", "/auth/login_flow", json=flow | {"redirect_uri": client_id})
        step = await request("POST", f"/auth/login_flow/{step['flow_id']}", json=login)
        if step["type"] != "create_entry":
            raise DemoError(f"neither the token nor the password in {self.folder.path} is valid")
        return step["result"], False


def _free(port: int) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, port))
        except OSError as error:
            raise DemoError(f"port {port}: {error.strerror}; choose another with --port") from error
        return int(probe.getsockname()[1])
