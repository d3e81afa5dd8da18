"""PV forecasts from outside the site's history: other integrations, and a weather receiver."""

import asyncio
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.loader import IntegrationNotLoaded, async_get_loaded_integration
from homeassistant.util import dt as dt_util

from ....const import CONF_KIND, DOMAIN, LOGGER
from ....devices.hkw_outlook import IRRADIANCE
from ....devices.hkw_receiver import KEY as RECEIVER_KIND
from ....devices.hkw_receiver import Receiver
from ....devices.lifecycle import loaded_devices
from ....ems.forecast import STEP_S
from ....ems.forecast.forecaster import LONGEST_H
from ....ems.forecast.sources import Curve
from ....ems.forecast.sun import on_array
from ....ems.plant import Plant
from ....units import DAY_S

RECEIVER = "receiver"
_PLATFORM = "energy"
_STAMPED_AT_END = ("forecast_solar",)
_TIMEOUT_S = 30.0
_DAYS_TAKEN = 7
_OUTPUT_PER_W_M2 = 0.85 / 1000
"""Of the rated power, after typical losses. The source's gain learns the rest."""


@callback
def solar_forecast_entries(hass: HomeAssistant) -> list[ConfigEntry]:
    """The entries of other integrations that could serve the energy dashboard."""
    found = []
    for entry in hass.config_entries.async_entries(include_ignore=False):
        with suppress(IntegrationNotLoaded):
            integration = async_get_loaded_integration(hass, entry.domain)
            if entry.domain != DOMAIN and integration.platforms_exists([_PLATFORM]):
                found.append(entry)
    return found


class Sources:
    """An integration is one source. Its entries are the site's arrays, and are added up."""

    def __init__(
        self, hass: HomeAssistant, plant: Plant, entry_ids: Iterable[str], use_receiver: bool
    ) -> None:
        self._hass, self._entry_ids, self._use_receiver = hass, list(entry_ids), use_receiver
        self._place = (plant.latitude, plant.longitude)
        self._rated_w = sum(pv.rated_w for pv in plant.pvs)
        self._silent: set[str] = set()

    def names(self) -> list[str]:
        """Those that are set up, whether or not they answer."""
        ours = self._hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        received = self._use_receiver and any(e.data[CONF_KIND] == RECEIVER_KIND for e in ours)
        return [*self._integrations(), *[RECEIVER] * received] if self._rated_w else []

    async def async_curve(self, name: str, now: float) -> Curve | None:
        if name == RECEIVER:
            return self._received(now)
        try:
            async with asyncio.timeout(_TIMEOUT_S):
                curves = [await self._ask(entry, now) for entry in self._integrations()[name]]
            curve = curves[0] if len(curves) == 1 else Curve.total(curves, self._place)
        except Exception as error:  # another integration's code may raise anything
            if name not in self._silent:
                self._silent.add(name)
                LOGGER.info("No solar forecast from %s; its last one is used up: %r", name, error)
            return None
        if name in self._silent:
            self._silent.remove(name)
            LOGGER.info("The solar forecast from %s is back", name)
        return curve

    def _integrations(self) -> dict[str, list[ConfigEntry]]:
        found = defaultdict(list)
        for entry_id in self._entry_ids:
            if entry := self._hass.config_entries.async_get_entry(entry_id):
                found[entry.domain].append(entry)
        return found

    async def _ask(self, entry: ConfigEntry, now: float) -> Curve:
        if entry.state is not ConfigEntryState.LOADED:
            raise LookupError(f"{entry.title} is not running")
        integration = async_get_loaded_integration(self._hass, entry.domain)
        platform = await integration.async_get_platform(_PLATFORM)
        answer = await platform.async_get_solar_forecast(self._hass, entry.entry_id)
        wh = _energies(answer["wh_hours"] if answer else {}, now)
        curve = Curve.of_energies(wh, stamped_at_end=entry.domain in _STAMPED_AT_END)
        if curve is None:
            raise LookupError(f"{entry.title} has no values for these days")
        return curve

    def _received(self, now: float) -> Curve | None:
        edges = now - now % STEP_S + STEP_S * np.arange(4.0 * LONGEST_H + 1)
        for device in loaded_devices(self._hass, RECEIVER_KIND):
            receiver: Receiver = device.driver
            issue = receiver.outlook.newest
            # A receiver without the licence for irradiance might read zero for ever.
            if issue and any(issue.values[IRRADIANCE]):
                ground = receiver.outlook.between(IRRADIANCE, edges)
                tilted = on_array(ground, edges[:-1] + STEP_S / 2, *self._place)
                return Curve(edges, tilted * self._rated_w * _OUTPUT_PER_W_M2)
        return None


def _energies(wh_hours: Mapping[str, Any], now: float) -> dict[float, float]:
    """Some integrations send years of past values, so dates are sifted before they are parsed."""
    first, last = (
        dt_util.utc_from_timestamp(now + days * DAY_S).date().isoformat()
        for days in (-2, _DAYS_TAKEN)
    )
    return {
        dt_util.as_utc(dt_util.parse_datetime(stamp, raise_on_error=True)).timestamp(): (
            np.nan if wh is None else float(wh)
        )
        for stamp, wh in wh_hours.items()
        if first <= stamp[:10] <= last
    }
