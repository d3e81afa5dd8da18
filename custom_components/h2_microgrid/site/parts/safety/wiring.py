"""What the safety service reads, what it switches, and its rules, all by input name."""

from collections.abc import Mapping
from typing import Any

from homeassistant.helpers.translation import async_get_cached_translations

from ....const import DOMAIN
from ....safety.defaults import default_rules
from ....safety.derived import stop_roles
from ....safety.rules import Cause
from ...channel import Channel
from ...quantities import ON_OFF, TEMPERATURE
from ...runtime import Site
from . import options as keys
from .user_rules import SUBENTRY_TYPE, wire_rule

# Battery-powered thermometers report seldom while nothing changes.
_ROOM_STALE_AFTER_S = 7200.0
_CAUSE_TEXTS = f"component.{DOMAIN}.entity.sensor.site_safety_cause.state"


class SafetyWiring:
    def __init__(self, site: Site, options: Mapping[str, Any]) -> None:
        self._site = site
        self.protection = keys.protection(options)
        self.chain: str | None = options.get(keys.CHAIN)
        self.lamp: str | None = options.get(keys.LAMP)
        self.first_fill: str | None = options.get(keys.FIRST_FILL)
        self.local_reset: str | None = options.get(keys.LOCAL_RESET)
        self.local_reset_only = bool(self.local_reset and options.get(keys.LOCAL_RESET_ONLY))

        self.channels = dict(site.wiring.channels())
        self.rules = default_rules(site.plant, self.protection, self.channels)
        self._add_own_channels(options)
        for subentry in site.config_entry.subentries.values():
            if subentry.subentry_type == SUBENTRY_TYPE:
                rules, channels = wire_rule(site.hass, subentry, site.wiring.assets)
                self.rules += rules
                self.channels |= channels

        roles = stop_roles(site.plant)
        self.stoppable = frozenset(roles)
        """The assets that an emergency stop reaches."""
        self.switches = {
            asset.id: [
                f"{asset.id}.{role}"
                for role in roles.get(asset.id, ("on",))
                if role in asset.channels
            ]
            for asset in site.wiring.assets.values()
        }
        """By asset: what must be off when it is stopped."""
        hydrogen_first = sorted(roles, key=lambda key: site.wiring.assets[key].type == "wallbox")
        self.emergency_switches = [
            *filter(None, [self.chain]),
            *(name for asset in hydrogen_first for name in self.switches[asset]),
        ]

    def _add_own_channels(self, options: Mapping[str, Any]) -> None:
        hass, inverted = self._site.hass, options.get(keys.INVERTED, ())
        flags = [entity_id for key in keys.ALARMS for entity_id in options.get(key, ())]
        flags += [options.get(key) for key in (*keys.OUTPUTS, keys.CHAIN_CLOSED, keys.LOCAL_RESET)]
        for name in filter(None, flags):
            self.channels[name] = Channel(hass, [name], ON_OFF, inverted=name in inverted)
        for name in self.protection.room_temperatures:
            self.channels[name] = Channel(
                hass, [name], TEMPERATURE, stale_after_s=_ROOM_STALE_AFTER_S
            )

    def entity_id(self, name: str | None) -> str | None:
        """None for an input that is worked out from others."""
        channel = self.channels.get(name or "")
        return channel.entity_ids[0] if channel else None

    def owner(self, name: str | None) -> str | None:
        """The name of the asset or the user's rule that an input belongs to."""
        subentry = self._site.config_entry.subentries.get((name or "").partition(".")[0])
        return subentry.title if subentry else None

    def title(self, cause: Cause, name: str | None = None) -> str:
        """A cause in Home Assistant's language; for a user's rule, the name given to it."""
        if cause is Cause.USER_RULE and (title := self.owner(name)):
            return title
        hass = self._site.hass
        texts = async_get_cached_translations(hass, hass.config.language, "entity", DOMAIN)
        return texts.get(f"{_CAUSE_TEXTS}.{cause}", cause.value)

    def describe(self, cause: Cause, name: str | None) -> str:
        """Such as "Gas alarm (binary_sensor.station_gas_alarm)"."""
        source = self.entity_id(name) or self.owner(name)
        return f"{self.title(cause, name)} ({source})" if source else self.title(cause, name)
