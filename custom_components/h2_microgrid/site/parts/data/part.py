"""The data log: while its switch is on, one row of the chosen entities at each interval."""

import asyncio
import math
import time
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from enum import StrEnum
from typing import Any

import voluptuous as vol
from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, EntityCategory
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers import selector
from homeassistant.helpers.event import async_call_later
from homeassistant.util import dt as dt_util

from .... import forms
from ....const import DOMAIN, LOGGER
from ....csv_text import DIALECTS
from ....data_folder import DiskFullError, data_folder
from ....descriptions import Sensor, Switch
from ....errors import FormError
from ....log_files import LogFiles, Row
from ...part import Part
from ...runtime import Site
from .cells import NOTHING, TIME_COLUMNS, Value, heading, table_cell, time_cells, value_of
from .export import register_export
from .files import register_files

MOST_ENTITIES = 500
_DEFAULTS: Mapping[str, Any] = {"interval_s": 5, "dialect": "plain", "file_mb": 10, "total_mb": 500}
_ISSUE = "data_log_paused"
_MOST_WAITING_ROWS = 600
# New units need a new header and so a new file, which a flapping sensor must not get each row.
_NEW_HEADER_AFTER_S = 60.0


class LogState(StrEnum):
    OFF = "off"
    LOGGING = "logging"
    DISK_FULL = "disk_full"
    WRITE_FAILED = "write_failed"


class DataLog(Part):
    key = "data_log"

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        options = {**_DEFAULTS, **self.options}
        inputs = (each for _, channel in site.wiring.channels() for each in channel.entity_ids)
        self._entity_ids: list[str] = list(dict.fromkeys(options.get("entities") or inputs))
        self._interval_s: int = options["interval_s"]
        self._dialect = DIALECTS[options["dialect"]]
        self._files = LogFiles(
            data_folder(self.hass.config.config_dir, "log"),
            self._dialect.encoding,
            int(options["file_mb"] * 1e6),
            int(options["total_mb"] * 1e6),
        )
        self._store = site.store(self.key)
        self._state = LogState.OFF
        self._switching = asyncio.Lock()
        self._cancel_timer: CALLBACK_TYPE | None = None
        self._waiting: deque[Row] = deque(maxlen=_MOST_WAITING_ROWS)
        self._writer: asyncio.Task[None] | None = None
        self._units: list[str | None] = [None] * len(self._entity_ids)
        self._header, self._header_at = "", -math.inf

    async def async_setup(self) -> None:
        with suppress(OSError):  # the first write reports a folder that cannot be used
            await self.hass.async_add_executor_job(self._files.mend)
        if await self._store.async_load(lambda stored: stored["on"] is True):
            self._start()
        self.site.async_add_entities(
            [
                Switch(
                    key="data_log",
                    value_fn=lambda _: self._state is not LogState.OFF,
                    set_fn=lambda _, on: self._async_switch(on),
                    entity_category=EntityCategory.CONFIG,
                ),
                Sensor(
                    key="data_log_state",
                    value_fn=lambda _: self._state.value,
                    device_class=SensorDeviceClass.ENUM,
                    options=list(LogState),
                    entity_category=EntityCategory.DIAGNOSTIC,
                ),
            ]
        )

    async def async_stop(self) -> None:
        async with self._switching:
            await self._async_end()

    def diagnostics(self) -> Mapping[str, Any]:
        return {"state": self._state, "entities": self._entity_ids}

    async def _async_switch(self, on: bool) -> None:
        async with self._switching:
            if not on:
                await self._async_end()
            elif self._state is LogState.OFF:
                self._start()
            await self._store.async_save({"on": on})

    def _start(self) -> None:
        self._state, self._header_at = LogState.LOGGING, -math.inf
        self._schedule()

    async def _async_end(self) -> None:
        if self._cancel_timer:
            self._cancel_timer()
            self._cancel_timer = None
        if self._writer:
            await self._writer
        await self.hass.async_add_executor_job(self._files.close)
        self._show(LogState.OFF)

    def _schedule(self) -> None:
        """Rows fall on whole multiples of the interval. A timer may fire a little early."""
        now = time.time()
        due = (math.floor((now + 0.1) / self._interval_s) + 1) * self._interval_s
        self._cancel_timer = async_call_later(self.hass, due - now, self._async_sample)

    @callback
    def _async_sample(self, _: datetime) -> None:
        self._schedule()
        if len(self._waiting) == _MOST_WAITING_ROWS:
            self._show(LogState.WRITE_FAILED, "the disk does not respond")
        now, values = time.time(), [self._value(entity_id) for entity_id in self._entity_ids]
        self._follow_units(values)
        cells = map(table_cell, values, self._units, strict=True)
        text = self._dialect.row([*time_cells(now, self._dialect), *cells])
        self._waiting.append(Row(dt_util.now(), self._header, text))
        if self._writer is None or self._writer.done():
            self._writer = self.site.config_entry.async_create_task(
                self.hass, self._async_write(), "data log"
            )

    def _value(self, entity_id: str) -> Value:
        if (state := self.hass.states.get(entity_id)) is None:
            return NOTHING
        return value_of(state.state, state.attributes.get(ATTR_UNIT_OF_MEASUREMENT))

    def _follow_units(self, values: list[Value]) -> None:
        units = [
            known or value.unit if value.text is None else value.unit
            for value, known in zip(values, self._units, strict=True)
        ]
        now = self.hass.loop.time()
        may_change = now - self._header_at >= _NEW_HEADER_AFTER_S
        # A column's first unit, as integrations start one by one, never waits.
        is_first = all(
            known in (None, unit) for known, unit in zip(self._units, units, strict=True)
        )
        if not self._header or (units != self._units and (may_change or is_first)):
            self._units, self._header_at = units, now
            self._header = self._dialect.row(
                [*TIME_COLUMNS, *map(heading, self._entity_ids, units, strict=True)]
            )

    async def _async_write(self) -> None:
        while self._waiting:
            rows = list(self._waiting)
            self._waiting.clear()
            try:
                await self.hass.async_add_executor_job(self._files.append, rows)
            except OSError as error:
                is_full = isinstance(error, DiskFullError)
                state = LogState.DISK_FULL if is_full else LogState.WRITE_FAILED
                self._show(state, error.strerror or str(error))
            else:
                self._show(LogState.LOGGING)

    def _show(self, state: LogState, cause: str = "") -> None:
        if state is self._state:
            return
        self._state = state
        if not cause:
            ir.async_delete_issue(self.hass, DOMAIN, _ISSUE)
            return
        LOGGER.warning("The data log is paused: %s", cause)
        ir.async_create_issue(
            self.hass,
            DOMAIN,
            _ISSUE,
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key=_ISSUE,
            translation_placeholders={"cause": cause},
        )

    @classmethod
    def register(cls, hass: HomeAssistant) -> None:
        register_export(hass)
        register_files(hass)

    @classmethod
    def options_form(cls, hass: HomeAssistant) -> vol.Schema:
        fields = {
            "interval_s": forms.whole_number(1, 3600),
            "dialect": forms.choice("data_dialect", DIALECTS),
            "file_mb": forms.whole_number(1, 1000),
            "total_mb": forms.whole_number(2, 1_000_000),
        }
        entities = selector.EntitySelector(selector.EntitySelectorConfig(multiple=True))
        return vol.Schema(
            {
                vol.Optional("entities"): entities,
                **{vol.Required(key, default=_DEFAULTS[key]): each for key, each in fields.items()},
            }
        )

    @classmethod
    def check_options(cls, hass: HomeAssistant, answers: dict[str, Any]) -> dict[str, Any]:
        if len(answers.get("entities", ())) > MOST_ENTITIES:
            raise FormError("data_log_too_many", field="entities")
        if answers["total_mb"] < 2 * answers["file_mb"]:
            raise FormError("data_log_cap_too_small", field="total_mb")
        return answers
