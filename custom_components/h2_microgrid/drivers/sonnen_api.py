"""The two local HTTP interfaces of a sonnenBatterie: JSON v2, and the older REST one."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any, NamedTuple, Protocol

import aiohttp

from .base import (
    AuthenticationError,
    DriverError,
    NoAnswerError,
    RefusedError,
    UnreachableError,
    WrongDeviceError,
    finite_number,
)

_TIMEOUT_S = 6.0
_LONGEST_REPLY = 1 << 20
_DENIED = (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN)


@dataclass(frozen=True, kw_only=True)
class Readings:
    soc_pct: float | None
    power_w: float | None
    grid_power_w: float | None
    pv_power_w: float | None
    load_power_w: float | None
    mode: str | None
    mode_code: int | None
    system_status: str | None = None
    backup_reserve_pct: float | None = None
    voltage_v: float | None = None
    frequency_hz: float | None = None
    max_power_w: float | None = None


class Step(NamedTuple):
    """One of the writes that take control: a mode or a setpoint, and the wait after it."""

    wait_s: float
    mode: int | None = None
    setpoint_w: int = 0


class Api(Protocol):
    name: str
    automatic: int
    manual: int
    take_below_pct: float

    async def read(self) -> Readings: ...

    async def set_mode(self, code: int) -> None: ...

    async def set_power(self, watts: int) -> None:
        """Positive on discharge."""

    def own_mode(self, readings: Readings) -> int:
        """What to write in order to come back to this."""

    def takeover(self, readings: Readings) -> Sequence[Step]: ...


class Http:
    def __init__(self, session: aiohttp.ClientSession, address: str, token: str) -> None:
        if not (token.isascii() and token.isprintable()):
            raise AuthenticationError("the token holds characters that no token has")
        self.has_token = bool(token)
        self._session, self._url = session, f"http://{address}"
        self._headers = {"Auth-Token": token} if token else {}

    async def get(self, path: str) -> Any:
        """The reply as JSON. Raises WrongDeviceError if there is no such page."""
        status, body = await self._request("GET", path)
        if status == HTTPStatus.UNAUTHORIZED:
            # A battery now and then rejects a good token.
            status, body = await self._request("GET", path)
        if status in _DENIED:
            raise AuthenticationError(
                "the token is wrong" if self.has_token else "it needs a token"
            )
        if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status == HTTPStatus.TOO_MANY_REQUESTS:
            raise DriverError(f"HTTP {status} for {path}")
        try:
            if status == HTTPStatus.OK:
                return json.loads(body)
        except ValueError, RecursionError:
            raise WrongDeviceError(f"{path} gives no JSON") from None
        raise WrongDeviceError(f"HTTP {status} for {path}")

    async def send(self, method: str, path: str, **content: Any) -> None:
        status, body = await self._request(method, path, **content)
        if status == HTTPStatus.UNAUTHORIZED or status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            status, body = await self._request(method, path, **content)
        if status in _DENIED:
            raise RefusedError("it takes no commands; switch its write API on, and check the token")
        if not HTTPStatus.OK <= status < HTTPStatus.MULTIPLE_CHOICES:
            raise RefusedError(f"HTTP {status} for {path}")
        if body.strip() == b"false":
            raise RefusedError("it declined the setpoint, as it does in a virtual power plant")

    async def _request(self, method: str, path: str, **content: Any) -> tuple[int, bytes]:
        try:
            async with self._session.request(
                method,
                self._url + path,
                headers=self._headers,
                timeout=aiohttp.ClientTimeout(total=_TIMEOUT_S),
                # The token is for this address alone.
                allow_redirects=False,
                **content,
            ) as response:
                body = b""
                async for chunk in response.content.iter_any():
                    if len(body := body + chunk) > _LONGEST_REPLY:
                        raise WrongDeviceError(f"{path} gives more than 1 MB")
                return response.status, body
        except TimeoutError as error:
            raise NoAnswerError(f"no reply within {_TIMEOUT_S:g} s") from error
        except aiohttp.ClientError as error:
            raise UnreachableError(str(error) or type(error).__name__) from error


class JsonApi:
    """Version 1 serves the same status without a token, and takes no commands."""

    automatic, manual = 2, 1
    take_below_pct = 100.0
    _MODES: Mapping[int | None, str] = {
        1: "manual",
        2: "self_consumption",
        6: "module_extension",
        10: "time_of_use",
        11: "optimising",
    }

    def __init__(self, http: Http, name: str = "v2") -> None:
        self.name, self._http = name, http
        self._max_w: float | None = None

    async def read_rating(self) -> None:
        settings = await self._http.get("/api/v2/configurations")
        if isinstance(settings, dict):
            self._max_w = finite_number(settings.get("IC_InverterMaxPower_w")) or None

    async def read(self) -> Readings:
        status = await self._http.get(f"/api/{self.name}/status")
        if not isinstance(status, dict) or not status.keys() & {"Pac_total_W", "USOC"}:
            raise WrongDeviceError("its status is not a sonnenBatterie's")
        code, system = _code(status.get("OperatingMode")), status.get("SystemStatus")
        return Readings(
            soc_pct=_percent(status.get("USOC")),
            power_w=finite_number(status.get("Pac_total_W")),
            grid_power_w=_difference(0, status.get("GridFeedIn_W")),
            pv_power_w=finite_number(status.get("Production_W")),
            load_power_w=finite_number(status.get("Consumption_W")),
            mode=self._MODES.get(code),
            mode_code=code,
            system_status=system if isinstance(system, str) else None,
            backup_reserve_pct=_percent(status.get("BackupBuffer")),
            voltage_v=finite_number(status.get("Uac")),
            frequency_hz=finite_number(status.get("Fac")),
            max_power_w=self._max_w,
        )

    async def set_mode(self, code: int) -> None:
        await self._http.send("PUT", "/api/v2/configurations", json={"EM_OperatingMode": str(code)})

    async def set_power(self, watts: int) -> None:
        if watts >= 0:
            await self._http.send("POST", f"/api/v2/setpoint/discharge/{watts}")
        if watts <= 0:
            await self._http.send("POST", f"/api/v2/setpoint/charge/{-watts}")

    def own_mode(self, readings: Readings) -> int:
        return readings.mode_code or self.automatic

    def takeover(self, readings: Readings) -> Sequence[Step]:
        return [Step(0, self.manual)]


class RestApi:
    name = "rest"
    automatic, manual = 10, 55
    take_below_pct = 95.0
    _PATH = "/rest/devices/battery"
    _CODES = ("M05", "M03", "M04", "M06", "M34", "M35", "M01", "M02", "M38", "M39", "S65")
    _TRICKLE = 42
    _NUDGE_W = 500

    def __init__(self, http: Http) -> None:
        self._http = http

    async def read(self) -> Readings:
        value = (await self._values()).get
        watts = _difference(value("M34"), value("M35"))
        if watts is None:
            watts = _difference(value("M01"), value("M02"))
        max_w, code = finite_number(value("S65")) or None, _code(value("M06"))
        return Readings(
            soc_pct=_percent(value("M05")),
            # It sometimes reports more than its inverter can carry.
            power_w=None if watts and max_w and abs(watts) > max_w else watts,
            grid_power_w=_difference(value("M39"), value("M38")),
            pv_power_w=finite_number(value("M03")),
            load_power_w=finite_number(value("M04")),
            mode=None if code is None else self._mode(code),
            mode_code=code,
            max_power_w=max_w,
        )

    async def set_mode(self, code: int) -> None:
        await self._http.send("PUT", f"{self._PATH}/C06", data=str(code))

    async def set_power(self, watts: int) -> None:
        code = "C24" if watts < 0 else "C23"
        await self._http.send("PUT", f"{self._PATH}/{code}", data=str(abs(watts)))

    def own_mode(self, readings: Readings) -> int:
        """The mode that it shows is not one that can be written."""
        return self.automatic

    def takeover(self, readings: Readings) -> Sequence[Step]:
        if readings.mode_code == self._TRICKLE:
            return [Step(10, self.manual), Step(20, setpoint_w=-self._NUDGE_W)]
        # Without the waits it may go to standby.
        return [Step(2, self.automatic), Step(10, self.manual)]

    def _mode(self, code: int) -> str | None:
        if code < 20:
            return "self_consumption"
        if code <= 30 or code == self.manual:
            return "manual"
        return "trickle_charge" if code == self._TRICKLE else None

    async def _values(self) -> Mapping[str, Any]:
        values = await self._optional("")
        if not isinstance(values, dict) and await self._optional("/M05") is not None:
            values = {code: await self._optional(f"/{code}") for code in self._CODES}
        if not isinstance(values, dict) or not values.keys() & set(self._CODES):
            raise WrongDeviceError("it serves neither the v2 nor the REST interface of a sonnen")
        return values

    async def _optional(self, suffix: str) -> Any:
        try:
            return await self._http.get(self._PATH + suffix)
        except WrongDeviceError:
            return None


def _percent(value: Any) -> float | None:
    number = finite_number(value)
    return number if number is not None and 0 <= number <= 100 else None


def _code(value: Any) -> int | None:
    number = finite_number(value)
    return None if number is None else int(number)


def _difference(first: Any, second: Any) -> float | None:
    first, second = finite_number(first), finite_number(second)
    return None if first is None or second is None else float(first - second)
