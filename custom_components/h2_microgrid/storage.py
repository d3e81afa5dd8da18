"""Versioned storage that tells "nothing stored yet" from "stored, but unreadable"."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.storage import STORAGE_DIR, Store

from .const import DOMAIN, LOGGER

type Stored = dict[str, Any]
_MALFORMED = (HomeAssistantError, LookupError, TypeError, ValueError, AttributeError)


class EntryStore:
    """One file of a config entry: `.storage/h2_microgrid.<entry id>.<name>`."""

    def __init__(self, hass: HomeAssistant, entry_id: str, name: str, version: int = 1) -> None:
        self.unreadable = False
        """Whether the last load found something that it could not use."""
        self._hass, self._name = hass, name
        self._store = Store[Stored](
            hass, version, f"{DOMAIN}.{entry_id}.{name}", atomic_writes=True
        )
        self._pending: Callable[[], Stored] | None = None

    async def async_load[T](self, parse: Callable[[Stored], T]) -> T | None:
        """What `parse` makes of the data; None if there are none, or they are unreadable.

        `parse` rejects data by raising, as a failed lookup or conversion does.
        """
        path = Path(self._store.path)
        existed = await self._hass.async_add_executor_job(path.exists)
        try:
            if (data := await self._store.async_load()) is not None:
                return parse(data)
            if not existed:
                return None
            cause = "it is empty or not JSON"
        except (*_MALFORMED, NotImplementedError) as error:
            cause = str(error) or type(error).__name__
        self.unreadable = True
        await self._hass.async_add_executor_job(_keep_copy, path)
        LOGGER.error("Cannot read %s: %s", path, cause)
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            f"unreadable_storage_{self._name}",
            is_fixable=True,
            is_persistent=True,
            severity=ir.IssueSeverity.ERROR,
            translation_key="unreadable_storage",
            translation_placeholders={"file": path.name, "cause": cause},
        )
        return None

    async def async_save(self, data: Stored) -> None:
        self._pending = None
        await self._store.async_save(data)

    @callback
    def async_save_within(self, seconds: float, dump: Callable[[], Stored]) -> None:
        """Save soon. Unlike with Store's own delay, calling again does not put it off."""
        if self._pending is None:
            self._pending = dump
            self._store.async_delay_save(self._dump_pending(dump), seconds)

    async def async_flush(self) -> None:
        if self._pending:
            await self.async_save(self._pending())

    def _dump_pending(self, dump: Callable[[], Stored]) -> Callable[[], Stored]:
        @callback
        def dump_once() -> Stored:
            self._pending = None
            return dump()

        return dump_once


def _keep_copy(path: Path) -> None:
    with suppress(OSError):
        shutil.copy(path, f"{path}.unreadable")


async def async_remove_stores(hass: HomeAssistant, entry_id: str) -> None:
    def remove() -> None:
        for path in Path(hass.config.path(STORAGE_DIR)).glob(f"{DOMAIN}.{entry_id}.*"):
            path.unlink(missing_ok=True)

    await hass.async_add_executor_job(remove)
