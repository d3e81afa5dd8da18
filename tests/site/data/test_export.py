"""The export, from a real recorder on SQLite and on PostgreSQL, over HTTP."""

import csv
import io
import time
import tracemalloc
from datetime import UTC, datetime

import aiohttp
import pytest
import sqlalchemy
import voluptuous as vol
from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import RecorderRuns, States, StatesMeta
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import async_import_statistics
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, Unauthorized, UnknownUser
from homeassistant.helpers.recorder import session_scope
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.site.parts.data import export, recorded
from tools.postgres import postgres_programs, running_postgres

URL = "/api/h2_microgrid/export.csv"
# In Berlin the clocks went back an hour after this.
T0 = datetime(2025, 10, 26, 0, 0, tzinfo=UTC).timestamp()
on_both = pytest.mark.parametrize("recorder_db_url", ["sqlite", "postgresql"], indirect=True)


@pytest.fixture(scope="module")
def postgres():
    if (programs := postgres_programs()) is None:
        pytest.skip("postgresql is not installed")
    with running_postgres(programs) as url:
        yield url


@pytest.fixture
def recorder_db_url(request, tmp_path):
    if getattr(request, "param", "sqlite") == "sqlite":
        return f"sqlite:///{tmp_path}/recorder.db"
    url = request.getfixturevalue("postgres")
    engine = sqlalchemy.create_engine(url)
    with engine.begin() as connection:
        connection.exec_driver_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    engine.dispose()
    return url


@pytest.fixture
def hass(recorder_db_url, hass):
    return hass


def moment(seconds):
    return datetime.fromtimestamp(T0 + seconds, UTC)


async def final_status(request):
    """Reads to the end: SQLite crashes if the recorder closes it under a running download."""
    response = await request
    await response.read()
    return response.status


class Recording:
    def __init__(self, hass, browser):
        self.hass, self.browser = hass, browser

    def set(self, seconds, entity_id, state, unit=None, **attributes):
        attributes |= {"unit_of_measurement": unit} if unit else {}
        self.hass.states.async_set(entity_id, state, attributes, timestamp=T0 + seconds)

    async def insert(self, table, rows):
        def insert():
            with session_scope(hass=self.hass) as session:
                session.execute(sqlalchemy.insert(table), rows)

        await get_instance(self.hass).async_add_executor_job(insert)

    async def link(self, entity_id, start=0, end=100, context=None, **wishes):
        wishes |= {"entity_id": entity_id, "start": moment(start), "end": moment(end)}
        return await self.hass.services.async_call(
            DOMAIN, "export_history", wishes, True, context, return_response=True
        )

    async def download(self, *arguments, **wishes):
        await async_wait_recording_done(self.hass)
        response = await self.browser.get((await self.link(*arguments, **wishes))["url"])
        assert response.status == 200, await response.text()
        return await response.read()

    async def rows(self, *arguments, **wishes):
        """The header, and each row as seconds since T0 and the cells behind the times."""
        header, *rows = csv.reader(
            io.StringIO((await self.download(*arguments, **wishes)).decode())
        )
        return header[2:], [(round(float(row[1]) - T0, 3), *row[2:]) for row in rows]


@pytest.fixture
async def recording(recorder_mock, hass, hass_client_no_auth):
    await hass.config.async_set_time_zone("Europe/Berlin")
    assert await async_setup_component(hass, DOMAIN, {})
    return Recording(hass, await hass_client_no_auth())


@on_both
async def test_changes_and_a_table_across_pages(recording, monkeypatch):
    monkeypatch.setattr(recorded, "PAGE_ROWS", 2)
    recording.set(-50, "sensor.pv", 1, "W")
    recording.set(-5, "sensor.pv", 7.3, "W")
    for value in (10, 11, 12):
        recording.set(10, "sensor.pv", value, "W")
    recording.set(12.5, "switch.stack", "on")
    recording.set(15, "switch.stack", "on", note="only an attribute")
    recording.set(16, "sensor.other", 5)
    recording.set(18, "sensor.pv", "unavailable", "W")
    recording.set(25, "sensor.pv", 3.2, "kW")
    recording.set(35, "sensor.pv", -40, "W")
    recording.set(50, "sensor.pv", 99, "W")
    asked = ["sensor.pv", "switch.stack", "sensor.never", "sensor.pv"]

    assert await recording.rows(asked, 0, 50) == (
        ["entity_id", "value", "unit"],
        [
            (0, "sensor.pv", "7.3", "W"),
            *((10, "sensor.pv", value, "W") for value in ("10", "11", "12")),
            (12.5, "switch.stack", "on", ""),
            (18, "sensor.pv", "", "W"),
            (25, "sensor.pv", "3.2", "kW"),
            (35, "sensor.pv", "-40", "W"),
        ],
    )
    assert await recording.rows(asked, 0, 50, interval=10) == (
        ["sensor.pv [W]", "switch.stack", "sensor.never"],
        [
            (0, "7.3", "", ""),
            (10, "12", "", ""),
            (20, "", "on", ""),
            (30, "3.2 [kW]", "on", ""),
            (40, "-40", "on", ""),
        ],
    )


@on_both
async def test_no_value_is_carried_through_a_time_when_home_assistant_was_down(recording):
    recording.set(1, "sensor.pv", 1)
    recording.set(35, "sensor.pv", 2)
    recording.set(45, "sensor.last_sign_of_life", 0)
    recording.set(65, "sensor.pv", 3)
    runs = [(0, 15, False), (34, 64, True), (64, 500, False)]
    await recording.insert(
        RecorderRuns,
        [{"start": moment(a), "end": moment(b), "closed_incorrect": c} for a, b, c in runs],
    )
    _, rows = await recording.rows("sensor.pv", 10, 80, interval=10)
    assert [value for _, value in rows] == ["1", "", "", "2", "", "", "3"]
    _, rows = await recording.rows("sensor.pv", 20, 50, interval=10)
    assert [value for _, value in rows] == ["", "", "2"]


@on_both
async def test_hourly_statistics_reach_further_back(recording, hass):
    def add(entity_id, unit, unit_class, field, values):
        about = {"source": "recorder", "statistic_id": entity_id, "name": None}
        about |= {"unit_of_measurement": unit, "unit_class": unit_class, "has_sum": field != "mean"}
        about["mean_type"] = StatisticMeanType(int(field == "mean"))
        rows = [{"start": moment(3600 * hour), field: value} for hour, value in values.items()]
        async_import_statistics(hass, about, rows)

    add("sensor.pv", "W", "power", "mean", {0: 100.5, 2: 0.0, 3: 7})
    add("sensor.made", "kWh", "energy", "state", {0: 29.47, 1: 29.48})
    assert await recording.rows(
        ["sensor.pv", "sensor.made", "switch.x"], 0, 3 * 3600, statistics=True, interval=5
    ) == (
        ["sensor.pv [W]", "sensor.made [kWh]", "switch.x"],
        [(0, "100.5", "29.47", ""), (3600, "", "29.48", ""), (7200, "0", "", "")],
    )
    with pytest.raises(HomeAssistantError, match="no hourly statistics"):
        await recording.link("sensor.pv", -7200, 0, statistics=True)
    with pytest.raises(HomeAssistantError, match="export the hourly statistics"):
        await recording.link("sensor.pv")


@on_both
async def test_memory_stays_flat_at_ten_times_the_rows(recording, caplog):
    caplog.set_level("WARNING", "sqlalchemy.engine")  # pytest would keep every statement
    names = [f"sensor.s{index}" for index in range(2)]
    await recording.insert(
        StatesMeta, [{"metadata_id": 100 + i, "entity_id": name} for i, name in enumerate(names)]
    )
    await recording.insert(
        States,
        [
            {"metadata_id": 100 + row % 2, "state": f"{row}.5", "last_updated_ts": T0 + row}
            for row in range(25_000)
        ],
    )

    async def peak_bytes(rows):
        url = (await recording.link(names, 0, rows))["url"]
        tracemalloc.start()
        try:
            response = await recording.browser.get(url)
            lines = sum([chunk.count(b"\n") async for chunk in response.content.iter_any()])
            assert lines == rows + 1
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    await peak_bytes(10)  # fills the caches of compiled statements
    few, many = await peak_bytes(2500), await peak_bytes(25_000)
    # The larger file alone has 1.5 MB.
    assert many < few + 500_000


async def test_a_spreadsheet_gets_its_numbers_and_no_formula(recording):
    recording.set(0, "sensor.a", 7.3, "°C")
    recording.set(1800.25, "sensor.b", '=HYPERLINK("x";"y")\n@z', "+x")
    recording.set(3600, "sensor.a", -0.5, "°C")
    data = await recording.download(["sensor.a", "sensor.b"], 0, 7200, dialect="spreadsheet")
    assert data.decode() == (
        "\ufefftime;unix_time;entity_id;value;unit\r\n"
        "2025-10-26 02:00:00;1761436800,000;sensor.a;7,3;°C\r\n"
        '2025-10-26 02:30:00;1761438600,250;sensor.b;"\'=HYPERLINK(""x"";""y"") @z";\'+x\r\n'
        "2025-10-26 02:00:00;1761440400,000;sensor.a;-0,5;°C\r\n"
    )
    plain = (await recording.download("sensor.a", 0, 7200)).decode().splitlines()
    assert [line.split(",")[0] for line in plain[1:]] == [
        "2025-10-26T02:00:00.000+02:00",
        "2025-10-26T02:00:00.000+01:00",
    ]


async def test_a_script_downloads_up_to_now_with_its_token(recording, hass, hass_client):
    client = await hass_client()
    hass.states.async_set("sensor.a", 1)
    hass.states.async_set("sensor.b", 2)
    asked = "entity_id=sensor.a&entity_id=sensor.b&start=2025-10-26 02:30&end=8000-01-01"
    response = await client.get(f"{URL}?{asked}")
    assert "export_20251026_023000_" in response.headers["Content-Disposition"]
    *_, last = csv.reader(io.StringIO(await response.text()))
    assert last[2:4] == ["sensor.b", "2"]
    assert float(last[1]) == pytest.approx(time.time(), abs=300)

    for query, cause in {
        "entity_id=sensor.a": "start",
        "entity_id=no id&start=2025-01-01": "entity_id",
        "entity_id=sensor.a&start=yesterday": "yesterday",
        "entity_id=sensor.a&start=0001-01-01": "out of range",
        "entity_id=sensor.a&start=8000-01-01": "in the past",
        "entity_id=sensor.a&start=2020-01-01&interval=1": "more than 10000000 rows",
        "entity_id=sensor.a&start=2020-01-01&dialect=excel": "dialect",
    }.items():
        response = await client.get(f"{URL}?{query}")
        assert (response.status, cause in await response.text()) == (400, True), query
    with pytest.raises(vol.Invalid, match="at most 100"):
        await recording.link([f"sensor.s{index}" for index in range(101)])


async def test_only_a_reader_of_the_entities_gets_them(recording, hass_client, hass_admin_user):
    recording.set(1, "sensor.a", 1)
    recording.set(1, "sensor.b", 2)
    many = ["sensor.a", *(f"sensor.{'long_name_' * 7}{index}" for index in range(99))]
    assert len((await recording.rows(many, interval=50))[0]) == 100
    url = (await recording.link("sensor.a"))["url"]
    for refused in (url.partition("&authSig")[0], url.replace("ticket=", "ticket=0")):
        assert (await recording.browser.get(refused)).status == 401

    hass_admin_user.mock_policy({"entities": {"entity_ids": {"sensor.a": True}}})
    client, context = await hass_client(), Context(user_id=hass_admin_user.id)
    for entity_id, status in (("sensor.a", 200), ("sensor.a,sensor.b", 401)):
        request = client.get(f"{URL}?entity_id={entity_id}&start=2025-01-01")
        assert await final_status(request) == status
    with pytest.raises(Unauthorized):
        await recording.link("sensor.b", context=context)
    with pytest.raises(UnknownUser):
        await recording.link("sensor.a", context=Context(user_id="gone"))


async def test_only_the_newest_links_are_kept(recording, monkeypatch):
    monkeypatch.setattr(export, "_MOST_LINKS", 2)
    recording.set(1, "sensor.a", 1)
    links = [(await recording.link("sensor.a"))["url"] for _ in range(3)]
    assert [await final_status(recording.browser.get(link)) for link in links] == [410, 200, 200]


async def test_a_database_that_fails_midway_breaks_the_download(recording, monkeypatch):
    def fail(*_):
        raise sqlalchemy.exc.OperationalError("", None, OSError("connection lost"))

    recording.set(1, "sensor.a", 1)
    monkeypatch.setattr(recorded.History, "_outages", fail)
    with pytest.raises(aiohttp.ClientPayloadError):
        await recording.download("sensor.a")
    monkeypatch.setattr(recorded.History, "_rows", fail)
    with pytest.raises(HomeAssistantError, match="could not be read"):
        await recording.link("sensor.a")


async def test_without_a_recorder(hass):
    await async_setup_component(hass, DOMAIN, {})
    with pytest.raises(HomeAssistantError, match="needs the recorder"):
        await Recording(hass, None).link("sensor.a")
