"""What each release stored still opens, and what it named still exists. See record.py."""

import json
from pathlib import Path

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.devices.registry import KINDS
from custom_components.h2_microgrid.site.assets import ASSET_TYPES
from custom_components.h2_microgrid.storage import EntryStore
from tests.devices.test_simulated_plant import ready
from tests.devices.test_sonnen import MANUAL

from .names import public_names

pytest_plugins = ["tests.broker"]
RECORDINGS = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in RECORDINGS.glob("*/names.txt"))
KEPT = {
    "binary_sensor.microgrid_emergency_stop": "on",
    "sensor.microgrid_safety_cause": "manual",
    "select.microgrid_mode": "automatic",
    "select.microgrid_strategy": "hysteresis",
    "switch.microgrid_data_log": "on",
    "number.wallbox_1_fixed_power": "5.0",
    "select.simulated_plant_weather": "overcast",
}
_FIELDS = ("entry_id", "title", "unique_id", "source", "version", "minor_version", "options")


def rows(release, name):
    lines = (RECORDINGS / release / f"{name}.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]


@pytest.fixture
def opened(monkeypatch):
    """The stored files that were read and understood."""
    keys, load = set(), EntryStore.async_load

    async def noting(store, parse):
        def parse_and_note(data):
            parsed = parse(data)
            keys.add(store._store.key)
            return parsed

        return await load(store, parse_and_note)

    monkeypatch.setattr(EntryStore, "async_load", noting)
    return keys


@pytest.mark.parametrize("release", RELEASES)
async def test_a_release_opens_whole_and_keeps_its_names(
    hass, hass_storage, others, opened, release
):
    stored = {row["key"]: row for row in rows(release, "storage")}
    hass_storage.update(stored)
    for row in rows(release, "entries"):
        server = others.servers.get(row["data"]["kind"])
        MockConfigEntry(
            domain=DOMAIN,
            data=row["data"] | ({"url": server.url} if server else {}),
            subentries_data=row["subentries"],
            **{field: row[field] for field in _FIELDS},
        ).add_to_hass(hass)
    others.servers["sonnen"].mode = MANUAL
    await async_setup_component(hass, DOMAIN, {})
    await ready(hass)

    entries = hass.config_entries.async_entries(DOMAIN)
    assert [entry.title for entry in entries if entry.state is not ConfigEntryState.LOADED] == []
    assert opened == stored.keys()
    assert [key for _, key in ir.async_get(hass).issues if "unreadable" in key] == []
    assert {name: hass.states.get(name).state for name in KEPT} == KEPT
    assert others.servers["sonnen"].mode != MANUAL
    safety = await hass.services.async_call(
        DOMAIN, "get_safety", blocking=True, return_response=True
    )
    assert safety["trips"][0]["note"] == "Drill"
    assert safety["trips"][0]["readings"]
    assert "Hot room" in {rule["name"] for rule in safety["rules"]}

    released = set((RECORDINGS / release / "names.txt").read_text().splitlines())
    assert sorted(released - await public_names(hass, others.peer)) == []


def test_the_recordings_hold_every_kind_of_entry_and_subentry():
    entries = [row for release in RELEASES for row in rows(release, "entries")]
    assert {entry["data"]["kind"] for entry in entries} == {"site", *KINDS}
    subentries = {one["subentry_type"] for entry in entries for one in entry["subentries"]}
    assert subentries == {"safety_rule", *ASSET_TYPES}
