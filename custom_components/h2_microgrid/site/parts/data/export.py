"""Recorded history as a CSV download, which is streamed and never stored."""

import asyncio
import codecs
import secrets
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from typing import Any

import voluptuous as vol
from aiohttp import web
from homeassistant.components.http import KEY_HASS, KEY_HASS_USER, HomeAssistantView
from homeassistant.components.http.auth import SIGN_QUERY_PARAM
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util
from sqlalchemy.exc import SQLAlchemyError

from ....const import DOMAIN
from ....csv_text import DIALECTS
from ....errors import translated
from ...caller import async_caller
from .access import DOWNLOAD_HEADERS, attachment, require_reader, signed_link
from .layouts import change_lines, hour_lines, table_lines
from .recorded import History, HourlyStatistics

MOST_ENTITIES = 100
MOST_TABLE_ROWS = 10_000_000
_MOST_LINKS = 200
_LINES_AT_ONCE = 250
_COMMIT_WAIT_S = 5.0


def _moment(value: object) -> datetime:
    """A time without a zone is Home Assistant's local time."""
    moment = cv.datetime(value)
    if not 1970 < moment.year < 9000:
        raise vol.Invalid(f"the year {moment.year} is out of range")
    return dt_util.as_utc(moment)


_SCHEMA = vol.Schema(
    {
        vol.Required(ATTR_ENTITY_ID): vol.All(cv.entity_ids, vol.Length(min=1, max=MOST_ENTITIES)),
        vol.Required("start"): _moment,
        vol.Optional("end"): _moment,
        vol.Optional("dialect", default="plain"): vol.In(DIALECTS),
        vol.Optional("interval"): vol.All(vol.Coerce(int), vol.Range(min=1, max=31 * 86400)),
        vol.Optional("statistics", default=False): cv.boolean,
    }
)


@dataclass(frozen=True, kw_only=True)
class Export:
    entity_ids: list[str]
    start: datetime
    end: datetime
    dialect: str
    interval_s: int | None
    statistics: bool

    @classmethod
    def of(cls, wishes: Mapping[str, Any]) -> Export:
        now = datetime.now(UTC)
        export = cls(
            entity_ids=list(dict.fromkeys(wishes[ATTR_ENTITY_ID])),
            start=wishes["start"],
            end=min(wishes.get("end", now), now),
            dialect=wishes["dialect"],
            interval_s=None if wishes["statistics"] else wishes.get("interval"),
            statistics=wishes["statistics"],
        )
        seconds = (export.end - export.start).total_seconds()
        if seconds <= 0:
            raise translated(ServiceValidationError, "export_bad_range")
        if export.interval_s and seconds / export.interval_s > MOST_TABLE_ROWS:
            raise translated(ServiceValidationError, "export_too_long", most=MOST_TABLE_ROWS)
        return export

    @property
    def filename(self) -> str:
        start, end = (f"{dt_util.as_local(each):%Y%m%d_%H%M%S}" for each in (self.start, self.end))
        return f"export_{start}_{end}.csv"

    async def async_lines(self, hass: HomeAssistant) -> Iterator[str]:
        """Raises a translated error if nothing can be exported. Taking the lines blocks."""
        if "recorder" not in hass.config.components:
            raise translated(ServiceValidationError, "export_needs_recorder")
        recorder = get_instance(hass)
        # The last few seconds are not committed yet. A recorder that is far behind is not awaited.
        if committed := recorder.async_get_commit_future():
            await asyncio.wait([committed], timeout=_COMMIT_WAIT_S)
        try:
            return await recorder.async_add_executor_job(self._lines, hass)
        except SQLAlchemyError as error:
            raise translated(HomeAssistantError, "export_failed") from error

    def _lines(self, hass: HomeAssistant) -> Iterator[str]:
        asked = (hass, self.entity_ids, self.start.timestamp(), self.end.timestamp())
        dialect = DIALECTS[self.dialect]
        if self.statistics:
            if not (statistics := HourlyStatistics(*asked)).has_data:
                raise translated(ServiceValidationError, "export_no_statistics")
            return hour_lines(statistics, dialect)
        if not (history := History(*asked)).has_data:
            raise translated(ServiceValidationError, "export_no_history")
        if self.interval_s:
            return table_lines(history, dialect, self.interval_s)
        return change_lines(history, dialect)


def _next_text(lines: Iterator[str]) -> str | None:
    taken = list(islice(lines, _LINES_AT_ONCE))
    return "".join(taken) if taken else None


class ExportView(HomeAssistantView):
    url = f"/api/{DOMAIN}/export.csv"
    name = f"api:{DOMAIN}:export"

    def __init__(self) -> None:
        # However many downloads run, they hold one of the recorder's few threads.
        self._turn = asyncio.Lock()
        # A hundred entity ids are too long for a signed link, so that holds only a ticket.
        self._by_ticket: dict[str, Export] = {}

    async def async_prepare(self, call: ServiceCall) -> dict[str, Any]:
        export = Export.of(call.data)
        require_reader(await async_caller(call), export.entity_ids)
        await export.async_lines(call.hass)  # so that the caller gets an error, not the browser
        if len(self._by_ticket) >= _MOST_LINKS:
            del self._by_ticket[next(iter(self._by_ticket))]
        ticket = secrets.token_hex(8)
        self._by_ticket[ticket] = export
        link = signed_link(call.hass, f"{self.url}?ticket={ticket}")
        return {"url": link, "filename": export.filename}

    def _asked_for(self, request: web.Request) -> Export:
        query = request.query
        if "ticket" not in query:
            wishes = {key: ",".join(query.getall(key)) for key in query if key != SIGN_QUERY_PARAM}
            return Export.of(_SCHEMA(wishes))
        if query["ticket"] not in self._by_ticket:
            raise web.HTTPGone(text="This link has expired. Ask for the export again.")
        return self._by_ticket[query["ticket"]]

    async def get(self, request: web.Request) -> web.StreamResponse:
        hass = request.app[KEY_HASS]
        try:
            export = self._asked_for(request)
            require_reader(request[KEY_HASS_USER], export.entity_ids)
            async with self._turn:
                lines = await export.async_lines(hass)
        except (vol.Invalid, ServiceValidationError) as error:
            raise web.HTTPBadRequest(text=str(error), headers=DOWNLOAD_HEADERS) from error

        response = web.StreamResponse(headers=DOWNLOAD_HEADERS | attachment(export.filename))
        response.content_type, response.charset = "text/csv", "utf-8"
        encoder = codecs.getincrementalencoder(DIALECTS[export.dialect].encoding)()
        # Any other error breaks the connection, so a part never passes for the whole.
        with suppress(ConnectionError):
            await response.prepare(request)
            while (text := await self._async_next_text(hass, lines)) is not None:
                await response.write(encoder.encode(text))
        return response

    async def _async_next_text(self, hass: HomeAssistant, lines: Iterator[str]) -> str | None:
        async with self._turn:
            return await get_instance(hass).async_add_executor_job(_next_text, lines)


@callback
def register_export(hass: HomeAssistant) -> None:
    view = ExportView()
    hass.services.async_register(
        DOMAIN, "export_history", view.async_prepare, _SCHEMA, SupportsResponse.ONLY
    )
    hass.http.register_view(view)
