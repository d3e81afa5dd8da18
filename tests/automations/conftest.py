"""The safety tests' site, with automations on it."""

import pytest
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.site.devices import asset_device_id
from tests.home import poll
from tests.site.safety.conftest import Lab


class Automated(Lab):
    def __init__(self, hass, freezer):
        super().__init__(hass, freezer)
        self.calls = async_mock_service(hass, "test", "record")

    def device(self, asset_id):
        return asset_device_id(self.entry.runtime_data, asset_id)

    async def automate(self, *automations):
        config = {"automation": list(automations)}
        assert await async_setup_component(self.hass, "automation", config)
        await self.hass.async_block_till_done()
        states = [state.state for state in self.hass.states.async_all("automation")]
        assert states == ["on"] * len(automations)

    async def cycle(self):
        """One cycle decides, and the next sees what came of it."""
        for _ in range(2):
            await poll(self.entry)

    def heard(self):
        """What has been recorded since the last look."""
        texts = [call.data["text"] for call in self.calls]
        self.calls.clear()
        return texts


@pytest.fixture
async def lab(freezer, hass, tmp_path):
    hass.config.config_dir = str(tmp_path)
    await hass.config.async_set_time_zone("Europe/Berlin")
    freezer.move_to("2026-03-23 06:00:10+01:00")  # a Monday, before the clocks go forward
    assert await async_setup_component(hass, DOMAIN, {})
    yield Automated(hass, freezer)
    if hass.states.async_all("automation"):
        await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, True)
