"""Where set-up starts: the site, the simulated plant, or a device."""

from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigFlowResult, OptionsFlow
from homeassistant.core import callback

from .const import DOMAIN
from .devices.flow import DeviceOptions, DeviceSteps
from .devices.registry import KINDS

_SIMULATED_PLANT = "simulated_plant"


class MicrogridConfigFlow(DeviceSteps, domain=DOMAIN):
    VERSION = 1
    MINOR_VERSION = 1

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        return self.async_show_menu(step_id="user", menu_options=["device"])

    async def async_step_device(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        kinds = [key for key in KINDS if key != _SIMULATED_PLANT]
        return self.async_show_menu(step_id="device", menu_options=kinds, sort=True)

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return DeviceOptions()
