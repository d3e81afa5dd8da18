"""A sonnenBatterie on loopback, with its v2 JSON interface or the older REST one."""

import time
from collections import deque
from collections.abc import Callable

from aiohttp import web

from .wire import Server

_REST = "/rest/devices/battery"
_CHARGE_LAPSES_S = 180.0
_SETTLES_S = 10.0


class SonnenBattery(Server):
    """Set `soc_pct`, `pv_w` and `load_w`; `power_w` is what it then does, positive on discharge."""

    def __init__(
        self, *, rest: bool = False, token: str = "", clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.rest, self.token = rest, token
        self.url = ""
        self.soc_pct = 50.0
        self.pv_w = 0.0
        self.load_w = 0.0
        self.max_power_w = 3300.0
        self.mode = 10 if rest else 2
        """As written: 1, 2 or 10; over REST 10, 20 or 55, or 42 for trickle charge."""
        self.setpoint_w = 0.0
        self.write_api = True
        self.virtual_power_plant = False
        self.failures: deque[int] = deque()
        """HTTP statuses to answer the next requests with."""
        self.commands: deque[tuple[str, str]] = deque(maxlen=200)
        self._clock = clock
        self._mode_at = self._setpoint_at = clock()
        self._runner: web.ServerRunner | None = None

    @property
    def power_w(self) -> float:
        watts = self.load_w - self.pv_w
        if self.mode in (1, 55):
            has_lapsed = self.rest and self._clock() - self._setpoint_at >= _CHARGE_LAPSES_S
            watts = max(self.setpoint_w, 0.0) if has_lapsed else self.setpoint_w
        elif self.mode in (20, 42):
            watts = 0.0
        lowest = -self.max_power_w if self.soc_pct < 100 else 0.0
        return min(max(watts, lowest), self.max_power_w if self.soc_pct > 0 else 0.0)

    async def start(self, port: int = 0) -> str:
        self._runner = web.ServerRunner(web.Server(self._answer, access_log=None))
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", port).start()
        self.url = f"http://127.0.0.1:{self._runner.addresses[0][1]}"
        return self.url

    async def close(self) -> None:
        if self._runner:
            await self._runner.cleanup()
            self._runner = None

    async def _answer(self, request: web.BaseRequest) -> web.Response:
        if self.failures:
            return web.Response(status=self.failures.popleft())
        if request.method != "GET":
            self.commands.append((f"{request.method} {request.path}", await request.text()))
        try:
            return await (self._answer_rest if self.rest else self._answer_json)(request)
        except ValueError, KeyError:
            return web.Response(status=400)

    async def _answer_json(self, request: web.BaseRequest) -> web.Response:
        if request.headers.get("Auth-Token", "") != self.token:
            return web.Response(status=401)
        if request.method != "GET" and not self.write_api:
            return web.Response(status=403)
        match request.method, *request.path.removeprefix("/api/v2/").split("/"):
            case "GET", "status":
                return web.json_response(self._status())
            case "GET", "configurations":
                rating = {"IC_InverterMaxPower_w": f"{self.max_power_w:g}"}
                return web.json_response({"EM_OperatingMode": str(self.mode), **rating})
            case "PUT", "configurations":
                self.mode = {"1": 1, "2": 2, "10": 10}[(await request.json())["EM_OperatingMode"]]
                return web.json_response({"EM_OperatingMode": str(self.mode)})
            case "POST", "setpoint", "charge" | "discharge" as way, watts if watts.isdecimal():
                if is_taken := self.mode == 1 and not self.virtual_power_plant:
                    self.setpoint_w = int(watts) * (-1 if way == "charge" else 1)
                return web.json_response(is_taken)
        return web.Response(status=404)

    async def _answer_rest(self, request: web.BaseRequest) -> web.Response:
        code, values = request.path.removeprefix(f"{_REST}/"), self._values()
        if request.method == "GET" and request.path == _REST:
            return web.json_response(values)
        if request.method == "GET" and code in values:
            return web.Response(text=f"{values[code]}\n")
        if request.method != "PUT" or code not in ("C06", "C23", "C24"):
            return web.Response(status=404)
        value, now = int(await request.text()), self._clock()
        if code == "C06":
            self.mode, self._mode_at = value, now
        elif self.mode == 55 and now - self._mode_at < _SETTLES_S:
            self.mode = 20
        else:
            self.setpoint_w, self._setpoint_at = value if code == "C23" else -value, now
        return web.Response()

    def _status(self) -> dict[str, object]:
        return {
            "Pac_total_W": round(self.power_w),
            "GridFeedIn_W": round(self.pv_w + self.power_w - self.load_w),
            "Production_W": round(self.pv_w),
            "Consumption_W": round(self.load_w),
            "USOC": int(self.soc_pct),
            "RSOC": int(7 + 0.93 * self.soc_pct),
            "OperatingMode": str(self.mode),
            "BackupBuffer": "0",
            "SystemStatus": "OnGrid",
            "Uac": 230,
            "Fac": 50.0,
            "Sac2": None,
            "Sac3": None,
        }

    def _values(self) -> dict[str, float]:
        export_w = self.pv_w + self.power_w - self.load_w
        return {
            "M03": self.pv_w,
            "M04": self.load_w,
            "M05": int(self.soc_pct),
            "M06": 25 if self.mode == 55 else self.mode,
            "M30": self.soc_pct,
            "M34": max(self.power_w, 0.0),
            "M35": max(-self.power_w, 0.0),
            "M38": max(export_w, 0.0),
            "M39": max(-export_w, 0.0),
            "S65": self.max_power_w,
        }
