"""What a module here says about its kind of device."""

from collections.abc import Awaitable, Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant

from ..const import CONF_UNIT, CONF_URL
from ..descriptions import Description
from ..drivers.base import Driver
from ..drivers.modbus import ModbusRules
from .context import DeviceContext

if TYPE_CHECKING:
    from .device import Device

type Fields = Mapping[Any, Any]
"""A form's fields, as the mapping that `vol.Schema` takes."""


@dataclass(frozen=True, kw_only=True)
class DeviceKind[DriverT: Driver[Any] = Any, ReadingsT = Any]:
    key: str
    title: str
    """The name that a new entry gets. Entity ids begin with it."""
    connect: Callable[[DeviceContext], Awaitable[DriverT]]
    entities: Callable[[Device[DriverT, ReadingsT]], Iterable[Description[ReadingsT]]]
    """Asked once, after the first poll."""

    schemes: tuple[str, ...] = ()
    """The links that the flow offers; none for a device without an address."""
    modbus: ModbusRules | None = None
    port: int = 0
    baud: int = 0
    """The flow's defaults for a device that does not speak Modbus."""
    fields: Fields = field(default_factory=dict)
    """Asked with the link, and stored in the entry's data."""
    link_fields: Mapping[str, Fields] = field(default_factory=dict)
    """By scheme: fields that only that link has."""
    prepare: Callable[[HomeAssistant, dict[str, Any]], Awaitable[dict[str, Any]]] | None = None
    """Turns the form's answers into what is stored. It may raise FormError."""
    address: tuple[str, ...] = (CONF_URL, CONF_UNIT)
    """The stored fields that tell two devices apart if they have no serial number."""
    secrets: tuple[str, ...] = ()
    """Fields and readings that diagnostics hide."""
    options: Fields = field(default_factory=dict)
    poll_s: float = 5.0
    fastest_poll_s: float = 1.0

    roles: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By type of site asset: which of the entities (by key) plays which role."""
    platforms: tuple[Platform, ...] = ()
    """Platforms beyond those that descriptions cover."""
    after_setup: Callable[[Device[DriverT, ReadingsT]], Awaitable[None]] | None = None
    before_any_load: Callable[[HomeAssistant, ConfigEntry], Awaitable[None]] | None = None
    """Awaited before each entry of any kind loads. It may raise ConfigEntryNotReady."""
    before_removal: Callable[[HomeAssistant, str], Awaitable[None]] | None = None
    """Gets the id of an entry that the user removes."""
    register: Callable[[HomeAssistant], None] | None = None
    """Registers the kind's actions, once, whether or not such a device exists."""
