"""The blueprints reach the user's folder, and never overwrite what the user has done."""

import shutil

import pytest
from homeassistant.components.automation.helpers import async_get_blueprints
from homeassistant.components.blueprint import Blueprint
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from pytest_homeassistant_custom_component.common import async_mock_service

from custom_components.h2_microgrid import blueprint_files
from custom_components.h2_microgrid.blueprint_files import async_install


async def test_all_seven_load_and_home_assistants_examples_still_come(lab, hass):
    hass.set_state(CoreState.starting)
    await lab.automate()
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
    await hass.async_block_till_done()
    found = await async_get_blueprints(hass).async_get_blueprints()
    assert all(isinstance(blueprint, Blueprint) for blueprint in found.values())
    assert len([path for path in found if path.startswith("h2_microgrid/")]) == 7
    assert "homeassistant/motion_light.yaml" in found


@pytest.fixture
def folders(hass, tmp_path, monkeypatch):
    hass.config.config_dir = str(tmp_path)
    monkeypatch.setattr(blueprint_files, "SHIPPED", tmp_path)

    def ship(version, *names):
        for name in names:
            (tmp_path / f"{name}.yaml").write_text(version)

    return ship, tmp_path / "blueprints" / "automation" / "h2_microgrid"


def contents(folder):
    return {path.stem: path.read_text() for path in folder.iterdir() if path.is_file()}


async def test_an_update_replaces_only_untouched_copies(hass, folders, hass_storage):
    ship, folder = folders
    reloads = async_mock_service(hass, "automation", "reload")
    names = ("untouched", "edited", "deleted")
    ship("1", *names)
    await async_install(hass)
    (folder / "edited.yaml").write_text("1 # mine")
    (folder / "deleted.yaml").unlink()
    (folder / "taken.yaml").write_text("mine")
    await async_install(hass)
    await hass.async_block_till_done()
    assert not reloads

    for version in "23":
        ship(version, *names, "taken", "new")
        await async_install(hass)
        mine = {"edited": "1 # mine", "taken": "mine"}
        assert contents(folder) == {"untouched": version, "new": version, **mine}
    await hass.async_block_till_done()
    assert len(reloads) == 2

    hass_storage["h2_microgrid.blueprints"]["data"] = ["damaged"]
    ship("4", *names)
    await async_install(hass)
    assert contents(folder) == {"untouched": "3", "new": "3", "deleted": "4", **mine}
    shutil.rmtree(folder)
    await async_install(hass)
    assert contents(folder)["edited"] == "4"


async def test_one_that_cannot_be_written_is_named_and_the_rest_come(hass, folders, caplog):
    ship, folder = folders
    ship("1", "blocked", "free")
    (folder / "blocked.yaml").mkdir(parents=True)
    await async_install(hass)
    assert contents(folder) == {"free": "1"}
    assert "Cannot install the blueprint" in caplog.text
