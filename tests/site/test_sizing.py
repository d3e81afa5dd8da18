"""Sizing on the site's own history, through a real recorder."""

import asyncio
from datetime import timedelta
from pathlib import Path

import pytest
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import async_import_statistics
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.h2_microgrid.const import DOMAIN
from tests.site.rig import add_site, asset

PV = asset("pv", "Roof", {"power_w": "sensor.pv"}, rated_w=10000)
GRID = asset("grid", "Grid", {"power_w": "sensor.feed_in"}, inverted=["power_w"])
BATTERY = asset("battery", "Battery", {"soc": "sensor.soc"})
METERED = {"general": {"load_w": ["sensor.load"]}}
PV_W = [10000 * (9 <= hour < 15) for hour in range(24)] * 3


@pytest.fixture
def hass(recorder_db_url, hass, tmp_path):
    hass.config.config_dir = str(tmp_path)
    return hass


@pytest.fixture
def record(recorder_mock, hass):
    async def record(entity_id, means, unit="W"):
        """Hourly means up to now. None is a gap."""
        end = dt_util.utcnow().replace(minute=0, second=0, microsecond=0)
        about = {
            "source": "recorder",
            "statistic_id": entity_id,
            "name": None,
            "mean_type": StatisticMeanType.ARITHMETIC,
            "has_sum": False,
            "unit_class": "power",
            "unit_of_measurement": unit,
        }
        rows = [
            {"start": end - timedelta(hours=len(means) - hour), "mean": mean}
            for hour, mean in enumerate(means)
            if mean is not None
        ]
        async_import_statistics(hass, about, rows)
        await async_wait_recording_done(hass)

    return record


def run(hass, **data):
    return hass.services.async_call(DOMAIN, "run_sizing", data, blocking=True, return_response=True)


async def refusal(hass, **data):
    with pytest.raises(HomeAssistantError) as caught:
        await run(hass, **data)
    return str(caught.value)


async def test_the_load_follows_from_the_meters_and_gaps_from_a_nearby_day(
    record, hass, hass_client_no_auth
):
    pv_kw = [None if hour in (34, 35) else w / 1000 for hour, w in enumerate(PV_W)]
    await record("sensor.pv", pv_kw, "kW")
    await record("sensor.feed_in", [w - 1000 for w in PV_W])
    await add_site(hass, PV, GRID)
    answer = await run(hass, strategies="none", pv_kwp="5, 10", import_price=0.5, export_price=0.1)

    assert (answer["hours"], answer["filled_hours"]) == (72, 2)
    half, whole = answer["runs"]
    assert (half["pv_kwh"], whole["pv_kwh"], whole["load_kwh"]) == pytest.approx((90, 180, 72))
    assert whole["cost_eur"] == pytest.approx(3 * (18 * 0.5 - 54 * 0.1))
    browser = await hass_client_no_auth()
    page = await (await browser.get(answer["url"])).text()
    assert page == Path(answer["file"]).read_text()
    assert "of which 2 were missing" in page
    assert (await browser.get(answer["url"].partition("?")[0])).status == 401


async def test_the_report_is_for_those_who_may_read_every_entity(
    record, hass, hass_client, hass_admin_user
):
    await record("sensor.pv", PV_W)
    await record("sensor.feed_in", [w - 1000 for w in PV_W])
    await add_site(hass, PV, GRID)
    unsigned = (await run(hass, strategies="none"))["url"].partition("?")[0]
    client = await hass_client()
    assert (await client.get(unsigned)).status == 200
    hass_admin_user.mock_policy({"entities": {"entity_ids": {"sensor.pv": True}}})
    assert (await client.get(unsigned)).status == 401


async def test_what_the_stacks_took_is_no_load(record, hass):
    await record("sensor.pv", PV_W)
    await record("sensor.load", [1000 + w / 5 for w in PV_W])
    await record("sensor.stack", [w / 5 for w in PV_W])
    stack = asset("stack", "Stack", {"on": "switch.stack", "power_w": "sensor.stack"})
    tank = asset("tank", "Tank", {"pressure_bar": "sensor.pressure"})
    await add_site(hass, PV, BATTERY, stack, tank, options=METERED)
    without, with_hydrogen = (await run(hass))["runs"]
    assert without["load_kwh"] == pytest.approx(72)
    assert with_hydrogen["hydrogen_made_kg"] > without["hydrogen_made_kg"] == 0


async def test_each_refusal_names_its_cause(record, hass, tmp_path):
    await add_site(hass, PV, BATTERY, options=METERED)
    await record("sensor.pv", PV_W)
    assert "sensor.load has no long-term statistics" in await refusal(hass)
    await record("sensor.load", [500] * 30)
    assert "30 complete hours; sensor.load has the fewest" in await refusal(hass)
    await record("sensor.load", [500] * 72)
    assert "no tank to resize" in await refusal(hass, tank_kg=[5])
    assert "the limit is 100" in await refusal(hass, pv_kwp=list(range(51)))
    (tmp_path / DOMAIN).write_text("in the way")
    saving, second = await asyncio.gather(refusal(hass), refusal(hass))
    assert "could not be saved" in saving
    assert "already running" in second


@pytest.mark.parametrize(
    ("assets", "cause"),
    [((GRID,), "PV asset"), ((PV,), "needs the load"), ((PV, BATTERY), "sensor for Battery")],
)
async def test_a_site_that_cannot_tell_its_load(recorder_mock, hass, assets, cause):
    await add_site(hass, *assets)
    assert cause in await refusal(hass)


async def test_without_a_recorder(hass):
    await add_site(hass, PV, GRID)
    assert "needs the recorder" in await refusal(hass)


async def test_the_predictive_strategy_runs_in_quarter_hours_and_fewer_sizes(record, hass):
    await record("sensor.pv", PV_W)
    await record("sensor.load", [1000] * len(PV_W))
    await add_site(hass, PV, BATTERY, options=METERED)
    answer = await run(hass, strategies="none, predictive")
    plain, planned = answer["runs"]
    assert planned["unserved_kwh"] == pytest.approx(plain["unserved_kwh"])
    assert "steps of 15 min" in Path(answer["file"]).read_text()
    assert "limit is 20" in await refusal(hass, strategies="predictive", pv_kwp=list(range(21)))
