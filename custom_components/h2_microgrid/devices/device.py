"""One device at run time: polls its driver, and offers the readings as entities."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import callback
from homeassistant.exceptions import ConfigEntryAuthFailed
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.update_coordinator import UpdateFailed

from ..const import CONF_POLL_INTERVAL, CONF_SERIAL, DOMAIN
from ..coordinator import Coordinator, EntityGroup
from ..descriptions import Description
from ..drivers.base import (
    DEVICE_ERRORS,
    AuthenticationError,
    Driver,
    DriverError,
    Identity,
    WrongDeviceError,
    explain,
    flatten,
)
from ..drivers.line import giving_way
from ..errors import translated
from .context import DeviceContext
from .health import LinkHealth
from .kind import DeviceKind

# A device that is away is asked seldom, so that its timeouts leave a shared line to the others.
_AWAY_INTERVAL_S = 2.0


class Device[DriverT: Driver[Any] = Any, ReadingsT = Any](Coordinator[ReadingsT]):
    def __init__(
        self,
        entry: ConfigEntry,
        kind: DeviceKind[DriverT, ReadingsT],
        context: DeviceContext,
        driver: DriverT,
    ) -> None:
        super().__init__(context.hass, entry, entry.options.get(CONF_POLL_INTERVAL, kind.poll_s))
        self.kind, self.context, self.driver = kind, context, driver
        self.identity = Identity()
        self.health = LinkHealth()
        self._identified = False
        self._retry_at = 0.0
        self._pushed: list[ReadingsT] = []
        """What waits for an emergency stop to go out."""
        self._pushes = False

    @callback
    def async_add_own_entities(self) -> None:
        descriptions = [*self.kind.entities(self), *self.health.descriptions()]
        self._add(self.config_entry.entry_id, self._own_fields(self.identity), descriptions)

    @callback
    def async_register(self, identity: Identity) -> dr.DeviceEntry:
        """Bring its entry in the device registry up to date with `identity`."""
        entry_id = self.config_entry.entry_id
        return dr.async_get(self.hass).async_get_or_create(
            config_entry_id=entry_id, identifiers={(DOMAIN, entry_id)}, **self._own_fields(identity)
        )

    def _own_fields(self, identity: Identity) -> dict[str, Any]:
        return _fields(identity) | {"name": self.config_entry.title}

    @callback
    def async_add_sub_device(
        self,
        key: str,
        identity: Identity,
        descriptions: Iterable[Description[ReadingsT]],
        *,
        translation_key: str,
        placeholders: Mapping[str, str] | None = None,
    ) -> None:
        """Add a part with a registry entry of its own, such as a dryer, unless it has one.

        Its name is `device.<translation_key>` in the strings, where `{parent}` is the entry's.
        """
        identifier = f"{self.config_entry.entry_id}_{key}"
        if any(group.identifier == identifier for group in self.groups):
            return
        fields = _fields(identity) | {
            "via_device_id": self.async_register(self.identity).id,
            "translation_key": translation_key,
            "translation_placeholders": {"parent": self.name, **(placeholders or {})},
        }
        self._add(identifier, fields, descriptions)

    def _add(
        self,
        identifier: str,
        fields: dict[str, Any],
        descriptions: Iterable[Description[ReadingsT]],
    ) -> None:
        self.async_add_group(
            EntityGroup(
                identifier=identifier,
                device=fields,
                descriptions=list(descriptions),
                translation_prefix=self.kind.key,
                target=self.driver,
            )
        )

    @callback
    def async_push(self, readings: ReadingsT) -> None:
        """Show readings that arrived unasked. While the device counts as away, a poll decides."""
        self._pushes = True
        self._pushed.append(readings)
        if len(self._pushed) > 1:
            return
        if self.stops_first_s():
            self.config_entry.async_create_background_task(
                self.hass, self._show_pushed_later(), f"{self.name} readings"
            )
        else:
            self._show_pushed()

    async def _show_pushed_later(self) -> None:
        await self.async_let_stops_pass()
        self._show_pushed()

    def _show_pushed(self) -> None:
        pushed, self._pushed = self._pushed, []
        for readings in pushed:
            if self.last_update_success:
                self.async_set_updated_data(readings)

    async def async_stop(self) -> None:
        await super().async_stop()
        await self.context.cleanup.aclose()

    def next_interval_s(self) -> float:
        if self.last_update_success:
            return self.interval_s
        return max(self.interval_s, _AWAY_INTERVAL_S, self._retry_at - self.hass.loop.time())

    async def _async_update_data(self) -> ReadingsT:
        await self._show_pushed_later()  # they are older than this poll
        try:
            if self.last_update_success and self._identified:
                # One lost or garbled frame is no outage.
                try:
                    return await self._poll()
                except DriverError as error:
                    if error.retry_after_s or isinstance(error, AuthenticationError):
                        raise
            return await self._poll()
        except DriverError as error:
            self._identified = False
            self._retry_at = self.hass.loop.time() + error.retry_after_s
            if not self.last_update_success:
                # The coordinator tells nobody of a second failure, but the link's figures move.
                self.async_update_listeners()
            is_auth = isinstance(error, AuthenticationError)
            error_type = ConfigEntryAuthFailed if is_auth else UpdateFailed
            raise translated(error_type, error.key, device=self.name, cause=error) from error

    async def _poll(self) -> ReadingsT:
        started = self.hass.loop.time()
        try:
            if not self._identified:
                await self._identify()
            with giving_way(self.async_let_stops_pass):
                readings: ReadingsT = await self.driver.read()
        except DEVICE_ERRORS as error:
            cause = explain(error)
            self.health.record(math.nan, cause)
            raise cause from error.__cause__ if cause is error else error
        self.health.record(self.hass.loop.time() - started)
        if not self._pushes:  # or newer readings could overtake these meanwhile
            await self.async_let_stops_pass()
        return readings

    async def _identify(self) -> None:
        """An address can pass to another device, whose readings must not show as this one's."""
        identity = await self.driver.identify()
        expected = self.config_entry.data.get(CONF_SERIAL)
        if expected and identity.serial != expected:
            raise WrongDeviceError("a unit with another serial number answers at this address")
        self.identity, self._identified = identity, True

    async def async_diagnostics(self) -> dict[str, Any]:
        health = self.health
        return {
            "identity": flatten(self.identity),
            "readings": flatten(self.data),
            "link": {
                "error": health.error.key if health.error else None,
                "connected_pct": health.connected_pct(),
                "error_pct": health.error_pct(),
                "mean_latency_ms": health.mean_latency_ms(),
                "max_latency_ms": health.max_latency_ms(),
            },
        }


def _fields(identity: Identity) -> dict[str, Any]:
    return {
        "manufacturer": identity.manufacturer,
        "model": identity.model,
        "serial_number": identity.serial,
        "sw_version": identity.firmware,
    }
