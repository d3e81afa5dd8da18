"""A bus that notices a returning broker at once."""

from datetime import timedelta

import pytest

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.site.parts.mqtt_bus import part


@pytest.fixture(autouse=True)
def quick_ticks(monkeypatch):
    monkeypatch.setattr(part, "TICK", timedelta(seconds=0.05))


@pytest.fixture
async def unloading(hass, mqtt_entry):
    """Our entries go before the broker does."""
    yield
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        await hass.config_entries.async_unload(entry.entry_id)
