"""A forecast receiver at run time: its driver, and the archive that each poll feeds."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial

from homeassistant.util import dt as dt_util

from ..drivers.base import Identity
from ..drivers.hkw import QUANTITIES, RULES, Hkw, Readings
from ..storage import EntryStore
from .context import DeviceContext
from .hkw_outlook import Outlook

KEY = "hkw"
CONF_CORRECT_TEMPERATURE = "correct_temperature"
CONF_DAYS_IN_UTC = "days_in_utc"
_SAVE_WITHIN_S = 60.0


@dataclass(frozen=True, kw_only=True)
class Report:
    readings: Readings
    slot: Mapping[str, float | None]
    """What is forecast for the present slot."""
    received: datetime | None
    clock_offset_s: float | None
    bias_k: float | None
    rmse_today_k: float | None
    rmse_ahead_k: float | None


class Receiver:
    def __init__(self, hkw: Hkw, outlook: Outlook, store: EntryStore | None) -> None:
        self.hkw, self.outlook, self._store = hkw, outlook, store

    async def identify(self) -> Identity:
        return await self.hkw.identify()

    async def read(self) -> Report:
        readings, outlook, archive = await self.hkw.read(), self.outlook, self.outlook.archive
        moment = dt_util.utcnow()
        now = moment.timestamp()
        trusted_c = None if readings.signal_and_sensor_ok is False else readings.temperature_c
        changed = archive.measure(now, trusted_c)
        changed |= archive.receive(now, outlook.day_of(now), readings.city, readings.forecast)
        if changed and self._store:
            self._store.async_save_within(_SAVE_WITHIN_S, archive.dump)
        newest, clock = outlook.newest, readings.clock
        return Report(
            readings=readings,
            slot={key: outlook.of_slot(key, now) for key in QUANTITIES},
            received=dt_util.utc_from_timestamp(newest.received) if newest else None,
            clock_offset_s=round((clock - moment).total_seconds()) if clock else None,
            bias_k=archive.bias_k,
            rmse_today_k=archive.rmse_today_k,
            rmse_ahead_k=archive.rmse_ahead_k,
        )


async def async_connect(context: DeviceContext) -> Receiver:
    hass, options = context.hass, context.options
    build = partial(
        Outlook,
        UTC if options.get(CONF_DAYS_IN_UTC) else dt_util.get_default_time_zone(),
        (hass.config.latitude, hass.config.longitude),
        corrected=options.get(CONF_CORRECT_TEMPERATURE, True),
    )

    def restore(stored: Mapping[str, object]) -> Outlook:
        outlook = build(stored=stored)
        for issue in outlook.archive.issues:
            if any(len(issue.values[key]) != block.count for key, block in QUANTITIES.items()):
                raise ValueError("an archived forecast is incomplete")
        return outlook

    outlook = store = None
    if context.entry:
        store = EntryStore(hass, context.entry.entry_id, "weather_archive")
        outlook = await store.async_load(restore)
        context.cleanup.push_async_callback(store.async_flush)
    return Receiver(Hkw(await context.modbus(RULES)), outlook or build(), store)
