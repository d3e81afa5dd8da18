"""How a feature plugs into the site."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import voluptuous as vol
from homeassistant.config_entries import ConfigSubentryFlow
from homeassistant.core import HomeAssistant

if TYPE_CHECKING:
    from .runtime import Site


class Part:
    """One instance lives as long as the site is loaded. Override what you need."""

    key: ClassVar[str]
    """Names its section of the site's options, its options step, and its diagnostics."""
    order: ClassVar[int] = 50
    """Lower is set up earlier and stopped later."""
    essential: ClassVar[bool] = False
    """If its set-up fails, the site does not run. Any other part is then left out."""
    subentry_flows: ClassVar[Mapping[str, type[ConfigSubentryFlow]]] = {}

    def __init__(self, site: Site) -> None:
        self.site, self.hass = site, site.hass
        self.options: Mapping[str, Any] = site.config_entry.options.get(self.key, {})

    async def async_setup(self) -> None:
        """Runs before the site's first cycle. Other integrations' entities may come later."""

    async def async_stop(self) -> None:
        """Runs on unload, and when Home Assistant stops."""

    def diagnostics(self) -> Mapping[str, Any]:
        return {}

    @classmethod
    def register(cls, hass: HomeAssistant) -> None:
        """Register actions and views, once, whether or not there is a site."""

    @classmethod
    def options_form(cls, hass: HomeAssistant) -> vol.Schema | None:
        """With a form, the part has a line in the site's options. Saving reloads the site."""
        return None

    @classmethod
    def check_options(cls, hass: HomeAssistant, answers: dict[str, Any]) -> dict[str, Any]:
        """What to store for the form's answers. It may raise FormError."""
        return answers
