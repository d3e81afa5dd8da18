"""A site on entities of another integration, which obey as real ones would."""

from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.h2_microgrid.const import DOMAIN
from tests.home import call


class Equipment:
    """Sensors, and `input_boolean` and `input_number` entities whose commands are recorded."""

    def __init__(self, hass):
        self.hass = hass
        self.writes = []
        self.failing = set()
        """Entities whose commands raise."""
        self.deaf = set()
        """Entities that accept commands and do not change."""
        for domain, action, state in (
            ("input_boolean", "turn_on", "on"),
            ("input_boolean", "turn_off", "off"),
            ("valve", "open_valve", "open"),
            ("valve", "close_valve", "closed"),
            ("input_number", "set_value", None),
        ):
            hass.services.async_register(domain, action, self._handler(state))

    def _handler(self, state):
        async def handle(service_call):
            target, value = service_call.data["entity_id"], state or service_call.data["value"]
            self.writes.append((target, value))
            if target in self.failing:
                raise HomeAssistantError("no answer")
            if target not in self.deaf:
                self.hass.states.async_set(target, value, self.hass.states.get(target).attributes)

        return handle

    def set(self, entity_id, value, unit=None, **attributes):
        """Report a value. Without a unit or attributes, the entity keeps those that it has."""
        if unit:
            attributes["unit_of_measurement"] = unit
        known = self.hass.states.get(entity_id)
        self.hass.states.async_set(entity_id, value, attributes or (known and known.attributes))
        return entity_id

    def report(self):
        """Every sensor reports its value again."""
        for state in self.hass.states.async_all("sensor"):
            self.hass.states.async_set(state.entity_id, state.state, state.attributes)


def asset(asset_type, name, entities, inverted=(), **parameters):
    """A subentry. Its id, which is the asset's, is its name in lower case."""
    return {
        "subentry_id": name.lower().replace(" ", "_"),
        "subentry_type": asset_type,
        "title": name,
        "unique_id": None,
        "data": {"entities": entities, "inverted": list(inverted), "parameters": parameters},
    }


async def add_site(hass, *subentries, options=None, mode=None):
    """Load a site named Microgrid. `await poll(entry)` runs a cycle at once."""
    await async_setup_component(hass, DOMAIN, {})
    entry = MockConfigEntry(
        domain=DOMAIN,
        title="Microgrid",
        unique_id="site",
        data={"kind": "site"},
        options=options or {},
        subentries_data=subentries,
    )
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
    if mode:
        await call(hass, entry, "mode", "select_option", option=mode)
    return entry
