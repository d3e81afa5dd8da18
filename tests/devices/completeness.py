"""Check a loaded device's entities against its strings and roles."""

import json
from pathlib import Path

from homeassistant.helpers import entity_registry as er

from custom_components import h2_microgrid

_PACKAGE = Path(h2_microgrid.__file__).parent


def assert_complete(hass, entry):
    """Each entity, enabled or not, reads, has texts and a picture; each role has its entity."""
    texts = json.loads((_PACKAGE / "translations/en.json").read_text())["entity"]
    icons = json.loads((_PACKAGE / "icons.json").read_text())["entity"]
    for entity in er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id):
        text = texts[entity.domain][entity.translation_key]
        assert entity.original_device_class or entity.translation_key in icons[entity.domain]
        assert set((entity.capabilities or {}).get("options", ())) <= set(text.get("state", ()))
    device = entry.runtime_data
    for group in device.groups:
        for description in group.descriptions:
            if value_fn := getattr(description, "value_fn", None):
                assert isinstance(value_fn(device.data), int | float | str | None)
    enabled = {d.key for d in device.groups[0].descriptions if d.entity_registry_enabled_default}
    assert {key for roles in device.kind.roles.values() for key in roles.values()} <= enabled
