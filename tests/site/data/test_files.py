"""Listing and downloading the data folder."""

import os

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.setup import async_setup_component

from custom_components.h2_microgrid.const import DOMAIN

FILES = "/api/h2_microgrid/files/"
NAMES = ["sizing.html", "log/log_20260101_000000.csv", "captures/Prüfung #2 100% a+b?.csv"]


@pytest.fixture
async def listed(hass, folder):
    await async_setup_component(hass, DOMAIN, {})

    async def listed(context=None, **wishes):
        return await hass.services.async_call(
            DOMAIN, "list_files", wishes, True, context, return_response=True
        )

    return listed


def fill(folder):
    for age, name in enumerate([*NAMES, ".hidden", ".work/part.csv"]):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)
        os.utime(folder / name, (0, 1e9 - age))


async def test_each_listed_file_downloads_by_its_link(listed, folder, hass_client_no_auth):
    assert (await listed())["files"] == []
    fill(folder)
    answer, browser = await listed(), await hass_client_no_auth()
    assert [file["name"] for file in answer["files"]] == NAMES
    assert answer["files"][0]["modified"] == "2001-09-09T01:46:40+00:00"
    assert answer["free_bytes"] > 0
    for file in answer["files"]:
        response = await browser.get(file["url"])
        assert await response.read() == file["name"].encode()
        assert file["size_bytes"] == len(file["name"].encode())
        assert response.headers["Content-Security-Policy"] == "sandbox"
        assert (await browser.get(file["path"])).status == 401
    assert response.content_disposition.filename == "Prüfung #2 100% a+b?.csv"

    assert [file["name"] for file in (await listed(folder="log/"))["files"]] == [NAMES[1]]
    answer = await listed(limit=1)
    assert (len(answer["files"]), answer["total"]) == (1, 3)


async def test_nothing_leads_out_of_the_folder(listed, folder, hass_client):
    fill(folder)
    beside = folder.parent / "beside.txt"
    beside.write_text("not data")
    (folder / "link.csv").symlink_to(beside)
    (folder / "up").symlink_to(folder.parent)
    assert (await listed())["total"] == len(NAMES)
    for outside in ("..", "up", str(folder.parent), "log/../.."):
        with pytest.raises(ServiceValidationError, match="not within the data folder"):
            await listed(folder=outside)
    client = await hass_client()
    assert (await client.get(FILES + NAMES[0])).status == 200
    refused = ("link.csv", "up/beside.txt", "..%2Fbeside.txt", str(beside), ".hidden", "log")
    for name in (*refused, "a%00", "x" * 300):
        assert (await client.get(FILES + name)).status in (400, 404), name


async def test_files_are_for_those_who_may_read_every_entity(
    listed, folder, hass_client, hass_admin_user, hass_read_only_user
):
    fill(folder)
    assert (await listed(Context(user_id=hass_read_only_user.id)))["total"] == len(NAMES)
    hass_admin_user.mock_policy({"entities": {"entity_ids": {"sensor.a": True}}})
    with pytest.raises(Unauthorized):
        await listed(Context(user_id=hass_admin_user.id))
    assert (await (await hass_client()).get(FILES + NAMES[0])).status == 401
