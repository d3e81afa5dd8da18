"""Set-up and the dashboard as a user meets them: in Chromium, against one real Home Assistant."""

import asyncio
import csv
import re

import pytest
from playwright.async_api import expect

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.demo.plant import add_plant
from custom_components.h2_microgrid.simulator.servers.enapter import SimulatedElectrolyser
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from tests.browser.visit import PHONE, visit
from tests.needs import program
from tests.real_ha import becomes

pytestmark = pytest.mark.timeout(600)

MARKUP = "<img src=x onerror=window.ran=1>"
LATCH = "binary_sensor.microgrid_emergency_stop"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    program("chromium")
    ha = HomeAssistantProcess(tmp_path_factory.mktemp("browser"))
    yield ha
    asyncio.run(ha.stop())


@pytest.fixture
async def running(shared, socket_enabled):
    """Started by the first test that needs it: a module's fixture is given no sockets."""
    if not shared.client.token:
        await shared.start()
    return shared


async def remove_entries(ha):
    while entries := await ha.client.entries(DOMAIN):
        await ha.client.request(
            "DELETE", f"/api/config/config_entries/entry/{entries[0]['entry_id']}"
        )


@pytest.fixture
async def empty(running):
    await remove_entries(running)
    yield running
    await remove_entries(running)


@pytest.fixture
async def ha(running):
    await add_plant(running)
    await running.client.command(f"{DOMAIN}/opened")
    return running


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def node(here, name):
    return here.card("flow").get_by_role("button", name=re.compile(f"^{name}"))


async def fill(page, **answers):
    for label, value in answers.items():
        role = "spinbutton" if value.isdecimal() else "textbox"
        await page.locator("step-flow-form").get_by_role(role, name=label).fill(value)


async def finish(page):
    """Close the last step, which may offer to rename the new devices."""
    await page.locator("step-flow-create-entry").wait_for(state="attached")
    await page.get_by_role("button", name=re.compile("^(Skip and finish|Finish)$")).click()
    await expect(page.locator("step-flow-create-entry")).to_have_count(0)


async def test_a_newcomer_adds_a_device_a_site_and_an_asset_whose_names_stay_text(empty):
    async with (
        ModbusServer({1: SimulatedElectrolyser()}) as server,
        visit(empty.url, empty.client.token) as here,
    ):
        page, port = here.page, (await server.start()).rpartition(":")[2]
        await here.open(f"/config/integrations/dashboard/add?domain={DOMAIN}")
        await button(page, "OK").click()
        await page.get_by_text("A device", exact=True).click()
        await page.get_by_text("Enapter electrolyser").click()
        await fill(page, Name=MARKUP, Host="127.0.0.1", Port=port)
        await button(page, "Submit").click()
        await finish(page)

        # The dashboard must reach a page that was loaded before the integration was.
        await page.locator("ha-sidebar").get_by_text("H2 Microgrid").click()
        await expect(here.card("status")).to_contain_text("There is no site yet")
        await page.get_by_role("link", name="Open the integration").click()
        await button(page, "Add device or site").click()
        await page.get_by_text("The site", exact=True).click()
        await button(page, "Submit").click()
        await finish(page)

        await button(page, "Add stack").click()
        await fill(page, Name=f"Stack {MARKUP}")
        await page.locator("dialog-data-entry-flow ha-selector-select").click()
        await page.locator("dialog-data-entry-flow").get_by_text(MARKUP, exact=True).click()
        await button(page, "Next").click()
        await page.get_by_text("Run switch").wait_for()
        await button(page, "Next").click()
        await button(page, "Submit").click()
        await finish(page)

        await page.locator("ha-sidebar").get_by_text("H2 Microgrid").click()
        await expect(here.card("assets")).to_contain_text(f"Stack {MARKUP}")
        await expect(node(here, "Stacks")).to_contain_text("0 W")
        await expect(here.card("status")).to_contain_text("has no gas alarm")

        await server.close()
        await expect(node(here, "Stacks")).to_have_accessible_name("Stacks – No data")
        await expect(here.card("status")).to_contain_text(f"No link to: {MARKUP}")
        await here.view("Safety")
        await expect(here.card("rules")).to_contain_text(MARKUP)
        await here.view("Data")
        await expect(here.card("links").get_by_role("row", name=MARKUP)).to_contain_text("Down")
        assert await page.locator('img[src="x"]').count() == 0
        assert await page.evaluate("window.ran") is None
        assert here.errors == []


async def test_each_view_fits_a_phone_in_german_and_silence_is_never_shown_as_safe(ha):
    is_muted = False

    def relay(browser_side):
        server_side = browser_side.connect_to_server()
        server_side.on_message(lambda message: is_muted or browser_side.send(message))

    async with visit(ha.url, ha.client.token, size=PHONE, theme="dark", language="de") as here:
        await here.page.route_web_socket(re.compile("/api/websocket"), relay)
        await here.open("/")
        for title, card, text in (
            ("Plan", "plan", "Speicherstände"),
            ("Sicherheit", "rules", "Gasalarm"),
            ("Laden", "wallbox", "Sollleistung"),
            ("Daten", "history", "Leistung (W)"),
            ("Übersicht", "flow", "Brennstoffzelle"),
        ):
            await here.view(title)
            await expect(here.card(card).first).to_contain_text(text)
            overflows = "cards => cards.filter(card => card.scrollWidth > card.clientWidth).length"
            assert await here.page.locator("ha-card").evaluate_all(overflows) == 0

        await expect(node(here, "PV")).to_contain_text(re.compile(r"\d,\d\skW"))
        is_muted = True
        await expect(here.card("status")).to_contain_text("Keine Verbindung")
        await expect(here.card("status")).not_to_contain_text("in Ordnung")
        await expect(node(here, "PV")).to_have_accessible_name("PV – Keine Daten")
        is_muted = False
        await expect(node(here, "PV")).to_contain_text("kW")
        assert here.errors == []


async def test_an_operator_watches_charges_stops_and_resets(ha):
    async def set_plant(key, value):
        entity_id = f"number.simulated_plant_{key}"
        await ha.client.call("number.set_value", entity_id=entity_id, value=value)

    async with visit(ha.url, ha.client.token) as here:
        page, safety = here.page, here.card("safety")
        await here.open("/")
        await expect(here.card("status")).to_contain_text("Safety OK")
        await expect(node(here, "Cars")).to_contain_text("0 of 5 plugged in")
        await set_plant("cars", 1)
        await expect(node(here, "Cars")).to_contain_text("1 of 5 plugged in")

        await here.view("Charging")
        box = here.card("wallbox").first
        await button(box, "Fixed power").click()
        await box.get_by_role("slider").fill("6.9")
        await becomes(ha, "number.wallbox_1_fixed_power", "6.9")
        await expect(box).to_contain_text(re.compile(r"≈\s6.9\skW.*Set power6.9\skW"))
        await set_plant("cars", 0)
        await button(box, "Energy by a time").click()
        await box.get_by_label("Ready by").fill("2099-07-01T07:30")
        await button(box, "Set").click()
        await becomes(ha, "datetime.wallbox_1_deadline", "2099-07-01T05:30:00+00:00")

        await here.view("Safety")
        await button(safety, "Emergency stop").press("Enter")
        await becomes(ha, LATCH, "on")
        await expect(safety.get_by_role("status")).to_contain_text("Stopped by hand")
        await expect(safety).to_contain_text("FeedbackOpen")

        await button(safety, "Reset …").press("Enter")
        await expect(button(safety, "Cancel")).to_be_focused()
        await page.keyboard.press("Enter")
        await ha.client.call(f"{DOMAIN}.inject_fault", fault="gas_leak", active=True)
        await expect(safety).to_contain_text("No reset while this persists: Gas alarm")
        await expect(here.card("trips")).to_contain_text(re.compile("Stopped by hand.*Then: .*Gas"))
        await button(safety, "Reset …").click()
        await button(safety, "Reset").click()
        await expect(safety.get_by_role("alert")).to_contain_text("The reset is refused")

        await ha.client.call(f"{DOMAIN}.inject_fault", fault="gas_leak", active=False)
        await expect(safety).not_to_contain_text("No reset while")
        assert await ha.client.state(LATCH) == "on"
        await button(safety, "Reset …").click()
        await button(safety, "Reset").click()
        await becomes(ha, LATCH, "off")
        await expect(safety.get_by_role("status")).to_contain_text("Safety OK")
        assert here.errors == []


async def test_an_engineer_reads_the_plan_charts_an_entity_and_downloads_it(ha):
    async with visit(ha.url, ha.client.token) as here:
        page, history = here.page, here.card("history")
        await here.open("/h2-microgrid/plan")
        chart = here.card("chart").filter(has_text="Forecast (kW)")
        await expect(chart).to_contain_text(re.compile(r"PV[\d.]+\skW"))
        now = await chart.locator(".head").inner_text()
        await chart.get_by_role("img").press("End")
        await expect(chart.locator(".head")).not_to_have_text(now, use_inner_text=True)

        await here.view("Data")
        await history.get_by_role("searchbox").fill("station tank pressure")
        await button(history, "Add Simulated station Tank pressure").click()
        await expect(here.card("chart").filter(has_text="Pressure (bar)")).to_contain_text(
            re.compile(r"\d\sbar")
        )
        await history.get_by_label("CSV for").select_option("plain")
        async with page.expect_download() as download:
            await button(history, "Download CSV").click()
        lines = (await (await download.value).path()).read_text().splitlines()
        pressures = [
            row for row in csv.reader(lines) if "sensor.simulated_station_tank_pressure" in row
        ]
        assert pressures
        assert "bar" in pressures[0]

        await button(history, "Other").click()
        await history.get_by_label("From").fill("2001-01-01T00:00")
        await history.get_by_label("To", exact=True).fill("2000-01-01T00:00")
        await expect(history).to_contain_text("Enter a start that lies before the end.")
        await expect(button(history, "Download CSV")).to_be_disabled()
        await history.get_by_label("To", exact=True).fill("2001-01-02T00:00")
        await expect(history).to_contain_text("Nothing was recorded in this range.")

        await here.card("recording").get_by_role("switch").click()
        await becomes(ha, "sensor.microgrid_data_log_state", "logging")
        async with page.expect_download() as download:
            await here.card("recording").get_by_role("button", name=".csv").first.click()
        assert (await download.value).suggested_filename.endswith(".csv")
        assert here.errors == []
    assert ha.problems(DOMAIN + ".dashboard") == []
