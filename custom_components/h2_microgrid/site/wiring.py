"""From the site's subentries to a Plant, and from entity states to a Snapshot."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant

from ..ems.plant import Asset, Plant, Wallbox
from ..ems.snapshot import Snapshot
from ..ems.values import NOT_MAPPED
from .assets import ASSET_TYPES, DEFAULT_STALE_AFTER_S, STALE_AFTER, AssetType, Role
from .channel import AgeOfReport, Channel, CurrentAsSwitch
from .quantities import CURRENT, POWER

GENERAL = "general"
"""The section of the site's options that belongs to no part."""
LOAD = "load_w"


@dataclass(frozen=True)
class WiredAsset:
    name: str
    type: str
    spec: Asset
    channels: Mapping[str, Channel]
    """By role; only those that are mapped."""

    @property
    def id(self) -> str:
        return self.spec.id


def channel_for(
    hass: HomeAssistant, role: Role, entities: str | list[str], rated_w: float = 1.0, **options: Any
) -> Channel:
    entity_ids = [entities] if isinstance(entities, str) else entities
    quantity = role.quantity
    if role.enables == "has_limit":
        quantity = replace(POWER, factors={"%": rated_w / 100 / len(entity_ids)})
    return Channel(hass, entity_ids, quantity, **options)


def _own_minimum_a(hass: HomeAssistant, entity_id: str) -> float:
    state = hass.states.get(entity_id)
    if state is None:
        return 0.0
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    return CURRENT.convert(float(state.attributes.get("min", 0.0)), unit) or 0.0


def _wire(hass: HomeAssistant, subentry: ConfigSubentry) -> WiredAsset:
    asset_type = ASSET_TYPES[subentry.subentry_type]
    entities, parameters = subentry.data["entities"], dict(subentry.data.get("parameters", {}))
    stale_after_s = parameters.pop(STALE_AFTER, DEFAULT_STALE_AFTER_S)
    mapped = {
        role.enables: key in entities for key, role in asset_type.roles.items() if role.enables
    }
    spec = asset_type.model(id=subentry.subentry_id, **parameters, **mapped)
    if isinstance(spec, Wallbox):
        lowest_a = max(spec.min_current_a, _own_minimum_a(hass, entities["current_a"]))
        spec = replace(
            spec, min_current_a=lowest_a, max_current_a=max(spec.max_current_a, lowest_a)
        )
    channels = {
        key: channel_for(
            hass,
            role,
            entities[key],
            getattr(spec, "rated_w", 1.0),
            inverted=key in subentry.data.get("inverted", ()),
            stale_after_s=stale_after_s if role.ages else 0.0,
        )
        for key, role in asset_type.roles.items()
        if key in entities
    }
    if beat := channels.pop("external_heartbeat", None):
        channels["external_heartbeat_age_s"] = AgeOfReport(hass, beat.entity_ids, beat.quantity)
    if subentry.subentry_type == "wallbox" and "on" not in channels:
        current = channels["current_a"]
        channels["on"] = CurrentAsSwitch(hass, current.entity_ids, current.quantity)
    return WiredAsset(subentry.title, subentry.subentry_type, spec, channels)


class Wiring:
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass = hass
        self.assets: Mapping[str, WiredAsset] = {
            subentry.subentry_id: _wire(hass, subentry)
            for subentry in entry.subentries.values()
            if subentry.subentry_type in ASSET_TYPES
        }
        general = entry.options.get(GENERAL, {})
        self.load = Channel(
            hass,
            general.get(LOAD, ()),
            POWER,
            inverted=general.get("load_inverted", False),
            stale_after_s=general.get(STALE_AFTER, DEFAULT_STALE_AFTER_S),
        )
        specs: dict[str, Any] = {}
        self._readers: list[tuple[AssetType, str, list[tuple[str, Channel]]]] = []
        for key, asset_type in ASSET_TYPES.items():
            of_type = [asset for asset in self.assets.values() if asset.type == key]
            found = tuple(asset.spec for asset in of_type)
            specs[asset_type.field] = next(iter(found), None) if asset_type.single else found
            known = {field.name for field in fields(asset_type.reading)}
            self._readers += [
                (
                    asset_type,
                    asset.id,
                    [item for item in asset.channels.items() if item[0] in known],
                )
                for asset in of_type
            ]
        self.plant = Plant(latitude=hass.config.latitude, longitude=hass.config.longitude, **specs)

    def outdated(self) -> bool:
        """Whether a wallbox now has a higher minimum, so that it would draw more than planned."""
        return any(
            _own_minimum_a(self._hass, self.assets[box.id].channels["current_a"].entity_ids[0])
            > box.min_current_a
            for box in self.plant.wallboxes
        )

    def channels(self) -> Iterator[tuple[str, Channel]]:
        """Each mapped input, named `<asset id>.<role>` or `load_w`."""
        if self.load.entity_ids:
            yield LOAD, self.load
        for asset in self.assets.values():
            for role, channel in asset.channels.items():
                yield f"{asset.id}.{role}", channel

    def label(self, name: str) -> str:
        """An input's name for people: its entities, or else its asset and role."""
        asset_id, _, role = name.partition(".")
        asset = self.assets.get(asset_id)
        channel = asset.channels.get(role) if asset else self.load
        if channel and channel.entity_ids:
            return ", ".join(channel.entity_ids)
        return f"{asset.name}: {role}" if asset else name

    def snapshot(self, now: float) -> Snapshot:
        parts: dict[str, Any] = {}
        for asset_type, asset_id, channels in self._readers:
            reading = asset_type.reading(**{role: channel.read(now) for role, channel in channels})
            if asset_type.single:
                parts[asset_type.field] = reading
            else:
                parts.setdefault(asset_type.field, {})[asset_id] = reading
        if self.plant.grid:
            meter = self.assets[self.plant.grid.id].channels.get("power_w")
            parts["grid"].reported_at = meter.reported_at() if meter else None
        load_w = self.load.read(now) if self.load.entity_ids else NOT_MAPPED
        return Snapshot(now=now, load_w=load_w, **parts)
