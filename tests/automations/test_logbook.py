"""What the logbook says, read back through a real recorder."""

import pytest
from homeassistant.helpers.translation import async_load_integrations
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from tests.home import call
from tests.site.safety.conftest import CELL, CELL_FAULT, GAS, STACK


@pytest.fixture
def hass(recorder_db_url, freezer, hass):
    freezer.move_to("2026-03-23 00:00:00+00:00")
    return hass


@pytest.fixture
async def lines(recorder_mock, hass, lab, hass_client):
    assert await async_setup_component(hass, "logbook", {})

    async def lines():
        await async_wait_recording_done(hass)
        entries = await (await (await hass_client()).get("/api/logbook/2026-03-23")).json()
        own = [entry for entry in entries if entry.get("domain") == "h2_microgrid"]
        return [f"{entry['name']} {entry['message']}" for entry in own]

    return lines


async def test_an_operator_reads_what_happened_and_why(lines, lab, hass):
    await lab.start(mode="automatic")
    await call(hass, lab.entry, "cell_override", "select_option", option="on")
    await lab.wait(15)
    await lab.change(CELL, "off")
    lab.deaf.add(CELL)
    await lab.wait(1)
    await call(hass, lab.entry, "mode", "select_option", option="observe")
    await lab.change(CELL_FAULT, "on")
    await lab.wait(15)
    lab.run(STACK)
    await lab.wait(1)
    await lab.act("emergency_stop", note="drill {0}")
    await lab.wait(1)
    await lab.change(GAS, "on")
    await lab.wait(1)
    await lab.change(GAS, "off")
    await lab.change(CELL_FAULT, "off")
    await lab.wait(1)
    await lab.act("reset_safety")
    assert [line for line in await lines() if "warned" not in line] == [
        "Cell started: Manual override",
        "Cell stopped: Not by the energy manager",
        "Safety stopped Cell: Fuel cell fault (Cell)",
        "Stack started: Not by the energy manager",
        "Safety made an emergency stop: Stopped by hand (drill {0})",
        "Stack stopped: Emergency stop",
        "Safety found during the emergency stop: Gas alarm (binary_sensor.gas)",
        "Safety was reset",
    ]


async def test_the_lines_are_in_home_assistants_language(lines, hass):
    hass.config.language = "de"
    await async_load_integrations(hass, {"h2_microgrid"})
    session = {"name": "Box", "energy_kwh": 7.3, "solar_share_pct": 80.2, "estimated": True}
    hass.bus.async_fire("h2_microgrid_charging_session", session)
    assert await lines() == ["Box hat etwa 7,3 kWh geladen, davon 80 % solar"]
