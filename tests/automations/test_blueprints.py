"""Each blueprint, loaded from the user's folder and fired by its own triggers on a real site."""

import asyncio
from datetime import timedelta

import pytest
from homeassistant.components import persistent_notification
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState, SupportsResponse
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.h2_microgrid.blueprint_files import async_install
from tests.home import call, entity_id, poll
from tests.site.safety.conftest import CELL, CELL_FAULT, GAS, PRESSURE, SOC

RECORD = [{"action": "test.record", "data": {"text": "{{ title }}: {{ message }}"}}]
GENERATOR = "input_boolean.generator"


@pytest.fixture(autouse=True)
async def no_template_problems(hass, caplog):
    for domain in ("homeassistant", "persistent_notification"):
        assert await async_setup_component(hass, domain, {})
    yield
    records = caplog.get_records("call")
    assert not [each for each in records if each.levelno >= 30 and "template" in each.name]


async def use(lab, name, **inputs):
    await async_install(lab.hass)
    await lab.automate({"use_blueprint": {"path": f"h2_microgrid/{name}.yaml", "input": inputs}})


async def settle():
    """Not `async_block_till_done`, which would wait for an automation's delay."""
    for _ in range(100):
        await asyncio.sleep(0)


async def jump(lab, to=None, **span):
    """Sensors report all the while."""
    lab.freezer.move_to(to or dt_util.utcnow() + timedelta(**span))
    lab.report()
    async_fire_time_changed(lab.hass)
    for _ in range(2):
        await settle()
        await lab.entry.runtime_data.async_refresh()
    await settle()


async def test_trip_alert_reaches_each_notifier_though_one_fails(lab, hass):
    sent = []

    async def send(message):
        if message.data["entity_id"] == ["notify.broken"]:
            raise HomeAssistantError("no signal")
        sent.append(message.data["title"])

    hass.services.async_register("notify", "send_message", send)
    await lab.start()
    await use(lab, "trip_alert", notify=["notify.broken", "notify.phone"], actions=RECORD)
    await lab.change(CELL_FAULT, "on")
    await lab.wait(15)
    await lab.change(GAS, "on")
    assert lab.heard() == [
        "Safety stop: Fuel cell fault (Cell). Stopped: Cell.",
        "Emergency stop: Gas alarm (binary_sensor.gas). Stopped: Box, Cell, Stack, Tank.",
    ]
    assert sent == ["Safety stop", "Emergency stop"]
    assert len(persistent_notification._async_get_or_create_notifications(hass)) == 2


@pytest.mark.parametrize("gas", ["on", "off"])
async def test_trip_alert_tells_of_a_trip_while_home_assistant_started(lab, hass, gas):
    hass.set_state(CoreState.not_running)
    lab.set(GAS, gas)
    await lab.start()
    await use(lab, "trip_alert", actions=RECORD)
    await hass.async_start()
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
    await hass.async_block_till_done()
    told = ["Emergency stop: In force since Home Assistant started: Gas alarm."]
    assert lab.heard() == told * (gas == "on")


async def test_low_hydrogen(lab, hass):
    await lab.start()
    await use(lab, "low_hydrogen", level=entity_id(hass, lab.entry, "tank_level"), actions=RECORD)
    lab.set(PRESSURE, 4)
    await jump(lab, minutes=1)
    assert lab.heard() == []
    await jump(lab, minutes=6)
    told = [f"Hydrogen is low: The tank is at {round(float(lab.state('tank_level')))} %."]
    assert lab.heard() == told
    await jump(lab, "2026-03-23 08:00:01+01:00")
    assert lab.heard() == told
    lab.set(PRESSURE, "unavailable")
    await jump(lab, minutes=1)
    await jump(lab, "2026-03-24 08:00:01+01:00")
    assert lab.heard() == []


@pytest.mark.parametrize(
    ("features", "kind", "unit", "calm", "storm"),
    [
        (3, "hourly", "Beaufort", {"wind_speed": 7}, {"wind_speed": 8}),
        (1, "daily", "m/s", {"wind_speed": 16}, {"wind_speed": None, "wind_gust_speed": 18}),
        (4, "twice_daily", "km/h", {"condition": "rainy"}, {"condition": "hail"}),
    ],
)
async def test_storm_reserve(lab, hass, features, kind, unit, calm, storm):
    slots = {}

    def forecasts(asked):
        assert asked.data["type"] == kind
        now = dt_util.utcnow()
        forecast = [
            {"datetime": (now + timedelta(hours=hours)).isoformat(), **slot}
            for hours, slot in slots.items()
        ]
        return {"weather.home": {"forecast": forecast}}

    async def reserve_with(forecast):
        slots.clear()
        slots.update(forecast)
        await jump(lab, minutes=30)
        await hass.async_block_till_done()
        return float(lab.state("outage_reserve_h"))

    hass.services.async_register(
        "weather", "get_forecasts", forecasts, supports_response=SupportsResponse.ONLY
    )
    lab.set("weather.home", "cloudy", supported_features=features, wind_speed_unit=unit)
    await lab.start()
    reserve = entity_id(hass, lab.entry, "outage_reserve_h")
    await use(lab, "storm_reserve", weather="weather.home", reserve=reserve, usual_hours=6)
    assert await reserve_with({-30: storm, 1: calm, 40: storm}) == 0
    assert await reserve_with({1: calm, 20: storm, 30: calm}) == 48
    assert await reserve_with({}) == 48
    assert await reserve_with({1: calm}) == 6
    await call(hass, lab.entry, "outage_reserve_h", "set_value", value=100)
    assert await reserve_with({1: storm}) == 100
    assert await reserve_with({1: calm}) == 100


async def test_fuel_cell_exercise_runs_and_ends_by_itself(lab, hass):
    await lab.start(mode="automatic")
    await use(lab, "fuel_cell_exercise", fuel_cell=lab.device("cell"), actions=RECORD)
    await jump(lab, "2026-03-23 07:00:01+01:00")
    await jump(lab, seconds=15)
    assert (CELL in lab.running(), lab.state("cell_reason")) == (True, "manual")
    for _ in range(3):
        await jump(lab, minutes=10)
    assert (CELL in lab.running(), lab.heard()) == (False, [])
    await jump(lab, "2026-03-24 07:00:01+01:00")
    assert lab.state("cell_override") == "automatic"


@pytest.mark.parametrize(
    ("obstacle", "told"),
    [
        ("observe", "Is it in automatic mode?"),
        ("override", "Manual override."),
        ("stop", "Emergency stop."),
    ],
)
async def test_fuel_cell_exercise_gives_way_and_says_so(lab, hass, obstacle, told):
    await lab.start(mode="observe" if obstacle == "observe" else "automatic")
    await use(lab, "fuel_cell_exercise", fuel_cell=lab.device("cell"), actions=RECORD)
    if obstacle == "override":
        await lab.act("set_override", device_id=lab.device("cell"), run=False, duration="05:00")
    elif obstacle == "stop":
        await lab.act("emergency_stop")
    await jump(lab, "2026-03-23 07:00:01+01:00")
    await jump(lab, minutes=6)
    [text] = lab.heard()
    assert text.startswith("The fuel cell was not exercised: Cell has not started")
    assert text.endswith(told)
    assert (CELL, "on") not in lab.writes


async def test_car_ready(lab, hass):
    async def wishes_at(moment):
        await jump(lab, moment)
        await hass.async_block_till_done()
        await poll(lab.entry)
        return [lab.state(f"box_{key}") for key in ("charge_mode", "target_energy", "deadline")]

    await lab.start()
    await use(lab, "car_ready", wallbox=lab.device("box"))
    monday = "2026-03-23T06:00:00+00:00"
    assert await wishes_at("2026-03-23 06:05:01+01:00") == ["deadline", "15.0", monday]
    await call(hass, lab.entry, "box_charge_mode", "select_option", option="fast")
    assert await wishes_at("2026-03-23 06:30:01+01:00") == ["fast", "15.0", monday]
    await call(hass, lab.entry, "box_charge_mode", "select_option", option="off")
    in_summer_time = "2026-03-30T05:00:00+00:00"
    assert await wishes_at("2026-03-27 07:00:01+01:00") == ["off", "15.0", in_summer_time]


@pytest.fixture
async def generator(lab):
    async def runs_after(*steps_in_minutes):
        for minutes in steps_in_minutes:
            await jump(lab, minutes=minutes)
        return lab.hass.states.get(GENERATOR).state == "on"

    # Home Assistant's general actions pass a list.
    for state in ("on", "off"):

        async def switch(service_call, state=state):
            targets = service_call.data["entity_id"]
            for target in [targets] if isinstance(targets, str) else targets:
                lab.set(target, state)

        lab.hass.services.async_register("input_boolean", f"turn_{state}", switch)
    lab.set(GENERATOR, "off")
    lab.set("binary_sensor.grid", "off")
    await lab.start()
    inputs = {"generator": GENERATOR, "soc": SOC, "grid": ["binary_sensor.grid"]}
    await use(lab, "last_resort_generator", actions=RECORD, **inputs)
    assert not await runs_after(20)
    return runs_after


async def test_the_generator_bridges_an_empty_battery(generator, lab):
    for glitch in (0, "unknown"):
        lab.set(SOC, glitch)
        await settle()
        lab.set(SOC, 60 if glitch == 0 else glitch)
        assert not await generator(2, 3, 2, 3)
    lab.set(CELL_FAULT, "on")
    lab.set(SOC, 10)
    await settle()
    assert await generator(2)
    assert lab.heard() == ["The generator was told to start: The battery is at 10 %."]
    lab.set(SOC, 55)
    assert await generator(3)
    assert not await generator(15)

    lab.set(SOC, 10)
    await settle()
    assert not await generator(2)
    assert await generator(13, 2)
    lab.set(SOC, "unavailable")
    assert await generator(60)
    assert not await generator(8 * 60)


async def test_the_generator_yields_to_the_grid_and_to_an_emergency_stop(generator, lab):
    lab.set("binary_sensor.grid", "on")
    lab.set(SOC, 10)
    assert not await generator(5, 2)
    lab.set("binary_sensor.grid", "off")
    assert await generator(3, 2)
    await lab.change(GAS, "on")
    assert not await generator()
    assert not await generator(18, 2, 3, 2)


async def test_maintenance_by_run_hours(lab):
    async def told_on(day, hours):
        lab.set("sensor.hours", hours)
        await jump(lab, f"2026-03-{day} 08:00:01+01:00")
        return lab.heard()

    lab.set("sensor.hours", 0, "min")
    lab.set("input_number.serviced", 500)
    await lab.start()
    inputs = {"run_hours": "sensor.hours", "serviced_at": "input_number.serviced"}
    await use(lab, "maintenance_by_run_hours", interval_hours=1000, actions=RECORD, **inputs)
    assert await told_on(23, 1499 * 60) == []
    assert await told_on(24, 1510 * 60) == [
        "Maintenance is due: sensor.hours has run 1010 h since its last service. "
        "Afterwards, set input_number.serviced to 1510."
    ]
    assert await told_on(25, "unavailable") == []
    lab.set("input_number.serviced", 1510)
    assert await told_on(26, 1520 * 60) == []
