"""The action that compares strategies and sizes on the site's own recorded history."""

import asyncio
import time
from dataclasses import asdict, replace
from datetime import timedelta
from pathlib import Path
from typing import Any

import voluptuous as vol
from aiohttp import web
from homeassistant.components.http import KEY_HASS, KEY_HASS_USER, HomeAssistantView
from homeassistant.components.http.auth import async_sign_path
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.recorder import get_instance
from homeassistant.helpers.service import async_register_admin_service
from homeassistant.util.file import write_utf8_file

from ....const import DOMAIN
from ....data_folder import data_folder
from ....errors import translated
from ....simulator.plants import Design, Tariff
from ....simulator.report import Study, html_report, study
from ....simulator.result import Case
from ....simulator.sizing import Sweep
from ....simulator.strategies import UnsuitableError
from ...part import Part
from ...runtime import Site, loaded_site
from ..data.access import DOWNLOAD_HEADERS, require_reader
from .history import History, pv_and_load, read_history

# `foresight` is one solve of minutes, for which Home Assistant could not stop.
STRATEGIES = ("none", "hysteresis", "surplus", "pvprog", "predictive")
MOST_RUNS = 100
MOST_RUNS_WITH_PLANNER = 20
_PLAN_STEP_S = 900.0
_LINK_VALID = timedelta(days=1)
_REST_S = 0.005
_SIZES = vol.All(cv.ensure_list_csv, [vol.All(vol.Coerce(float), vol.Range(min=0, max=1e6))])
_PRICE = vol.All(vol.Coerce(float), vol.Range(min=-1000, max=1000))
_SCHEMA = vol.Schema(
    {
        vol.Optional("days", default=365): vol.All(vol.Coerce(int), vol.Range(min=2, max=731)),
        vol.Optional("strategies", default=["none", "surplus"]): vol.All(
            cv.ensure_list_csv, [vol.In(STRATEGIES)], vol.Length(min=1)
        ),
        vol.Optional("pv_kwp", default=[]): _SIZES,
        vol.Optional("battery_kwh", default=[]): _SIZES,
        vol.Optional("tank_kg", default=[]): _SIZES,
        vol.Optional("import_price", default=0.29): _PRICE,
        vol.Optional("export_price", default=0.09): _PRICE,
    }
)


def report_file(hass: HomeAssistant) -> Path:
    """Not under www, which anyone can read: a load curve tells when people are at home."""
    return data_folder(hass.config.config_dir, "sizing.html")


class ReportView(HomeAssistantView):
    url = f"/api/{DOMAIN}/sizing.html"
    name = f"api:{DOMAIN}:sizing"

    async def get(self, request: web.Request) -> web.FileResponse:
        require_reader(request[KEY_HASS_USER])
        return web.FileResponse(report_file(request.app[KEY_HASS]), headers=DOWNLOAD_HEADERS)


class Sizing(Part):
    key = "sizing"

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self._busy = asyncio.Lock()
        self._stopped = False

    @classmethod
    def register(cls, hass: HomeAssistant) -> None:
        async def run(call: ServiceCall) -> dict[str, Any]:
            part = loaded_site(hass).part(cls)
            assert part
            return await part.async_run(call.data)

        async_register_admin_service(
            hass, DOMAIN, "run_sizing", run, _SCHEMA, SupportsResponse.OPTIONAL
        )
        hass.http.register_view(ReportView)

    async def async_stop(self) -> None:
        self._stopped = True

    async def async_run(self, wishes: dict[str, Any]) -> dict[str, Any]:
        hass = self.hass
        if "recorder" not in hass.config.components:
            raise translated(ServiceValidationError, "sizing_needs_recorder")
        if self._busy.locked():
            raise translated(ServiceValidationError, "sizing_busy")
        async with self._busy:
            history = await get_instance(hass).async_add_executor_job(
                read_history, hass, *pv_and_load(self.site), wishes["days"]
            )
            found = await hass.async_add_executor_job(self._study, history, wishes)
        return {
            "file": str(report_file(hass)),
            "url": async_sign_path(hass, ReportView.url, _LINK_VALID, use_content_user=True),
            "hours": len(history.series),
            "filled_hours": history.filled_hours,
            "runs": [
                {"strategy": run.strategy, **asdict(run.sizes), **run.totals} for run in found.runs
            ],
        }

    def _design(self, wishes: dict[str, Any]) -> Design:
        """Cars, heat pumps and switched loads are part of the load, as they were recorded."""
        site = self.site
        return Design(
            name=site.name,
            plant=replace(site.plant, wallboxes=(), flexible_loads=(), heat_pumps=()),
            settings=replace(site.settings, overrides={}, charging={}),
            tariff=Tariff(
                flat_price_per_kwh=wishes["export_price"],
                import_fee_per_kwh=wishes["import_price"] - wishes["export_price"],
            ),
        )

    def _study(self, history: History, wishes: dict[str, Any]) -> Study:
        plans = "predictive" in wishes["strategies"]
        series = history.series.resampled(_PLAN_STEP_S) if plans else history.series
        case = Case(self._design(wishes), series)
        sweep = Sweep(
            list(dict.fromkeys(wishes["strategies"])),
            wishes["pv_kwp"],
            wishes["battery_kwh"],
            wishes["tank_kg"],
            most_runs=MOST_RUNS_WITH_PLANNER if plans else MOST_RUNS,
        )
        try:
            found = study("Recorded history", case, sweep, self._rest)
        except UnsuitableError as error:
            raise translated(ServiceValidationError, "sizing_unsuitable", cause=error) from error
        note = (
            f"From hourly means, of which {history.filled_hours} were missing and come from a "
            "nearby day. PV that was throttled was never recorded, so there may be more surplus "
            "than this shows. Less than a year says little about seasonal storage."
        )
        file = report_file(self.hass)
        try:
            file.parent.mkdir(exist_ok=True)
            write_utf8_file(str(file), html_report([found], note))
        except (OSError, HomeAssistantError) as error:
            raise translated(HomeAssistantError, "sizing_not_saved", cause=error) from error
        return found

    def _rest(self, steps: int) -> None:
        """Leaves the interpreter to the control cycle, and lets Home Assistant stop."""
        if self._stopped:
            raise translated(HomeAssistantError, "no_site")
        time.sleep(_REST_S)


PART = Sizing
