"""Price entities in the shapes that integrations give them."""

import time
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from homeassistant.core import SupportsResponse
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.h2_microgrid.site.parts.planner.price_lists import factor_of
from custom_components.h2_microgrid.site.parts.planner.price_source import PriceSource

BERLIN = ZoneInfo("Europe/Berlin")
MIDNIGHT = datetime(2026, 6, 10, tzinfo=BERLIN)
HOURLY = [round(0.01 * hour - 0.15, 2) for hour in range(48)]
NOW = 13


@pytest.fixture(autouse=True)
async def berlin(freezer, hass):
    await hass.config.async_update(time_zone="Europe/Berlin")
    freezer.move_to(MIDNIGHT + timedelta(hours=NOW, minutes=5))


def records(start, price, end=None, *, factor=1, minutes=60, spell=datetime.isoformat):
    step = timedelta(minutes=minutes)
    return [
        {start: spell(MIDNIGHT + n * step), price: HOURLY[n * minutes // 60] * factor}
        | ({end: spell(MIDNIGHT + (n + 1) * step)} if end else {})
        for n in range(48 * 60 // minutes)
    ]


def hours_ahead(source, hours=48 - NOW):
    source.read(time.time())
    curve = source.curve(time.time())
    return curve and curve.means(time.time() // 3600 * 3600, hours, 3600).tolist()


def source_of(hass, state, unit="EUR/kWh", entity="sensor.price", **attributes):
    hass.states.async_set(entity, state, {"unit_of_measurement": unit, **attributes})
    return PriceSource(hass, entity, None)


RAW = records("start", "value", "end", minutes=15, spell=lambda at: at)
SHAPES = {
    "nordpool_custom": {"raw_today": RAW[:96], "raw_tomorrow": RAW[96:], "today": HOURLY[:24]},
    "entsoe": {"prices": records("time", "price", spell=str)},
    "epex": {"data": records("start_time", "price_per_kwh", "end_time")},
    "epex_cents": {"data": records("start_time", "price_ct_per_kwh", "end_time", factor=100)},
    "epex_mwh": {"data": records("start_time", "price_eur_per_mwh", factor=1000)},
    "octopus": {"rates": records("start", "value_inc_vat", "end", minutes=30)},
    "frank": {"prices": records("from", "price", "till")},
    "amber": {"forecasts": records("start_time", "per_kwh", "end_time", minutes=5)},
    "other_scale": {"forecast": records("datetime", "electricity_price", factor=1e7)},
    "tibber_graph": {"today": records("startsAt", "total")[::-1]},
    "epoch_ms": {"data": records("timestamp", "price", spell=lambda at: at.timestamp() * 1000)},
    "local_times": {"data": records("hour", "price", spell=lambda at: f"{at:%Y-%m-%d %H:%M}")},
    "mapping": {"hours": {record["at"]: record["price"] for record in records("at", "price")}},
    "bare": {"today": HOURLY[:24], "tomorrow": [p for p in HOURLY[24:] for _ in range(4)]},
    "decimal_commas": {
        "prices_today": [str(p).replace(".", ",") for p in HOURLY[:24]],
        "prices_tomorrow": HOURLY[24:],
    },
    "pvpc": {f"price_{'next_day_' * (n // 24)}{n % 24:02}h": HOURLY[n] for n in range(48)},
    "two_steps": {"coarse": records("time", "value"), "fine": records("time", "value", minutes=15)},
    "rubbish": {
        "prices": [None, 3, {"start": "2026-13-45 00:00", "price": 1}, *records("start", "price")],
        "more": [{"start": MIDNIGHT, "price": bad} for bad in (None, "nan", True, 10**400)],
        "friendly_name": "Price",
    },
}


@pytest.mark.parametrize("shape", SHAPES)
async def test_every_shape_gives_the_same_prices(hass, shape):
    source = source_of(hass, HOURLY[NOW], **SHAPES[shape])
    assert hours_ahead(source) == pytest.approx(HOURLY[NOW:])


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        *((unit, 1) for unit in ("EUR/kWh", "€/kWh", "$ / kWh", "CHF per kWh", "kr/kWh")),
        *((unit, 0.01) for unit in ("ct/kWh", "Cent/kWh", "c/kWh", "öre/kWh", "p/kWh", "Rp./kWh")),
        ("EUR/MWh", 0.001),
        ("EUR/Wh", 1000),
        *((unit, None) for unit in ("EUR", "kWh", "EUR/m³", None)),
    ],
)
def test_units(unit, factor):
    assert factor_of(unit) == factor


@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 23), ("2026-10-25", 25)])
async def test_a_bare_list_follows_the_clock_change(hass, freezer, day, hours):
    freezer.move_to(datetime.fromisoformat(day).replace(tzinfo=BERLIN))
    source = source_of(hass, 0, "ct/kWh", today=list(range(hours)), tomorrow=[None] * 24)
    assert hours_ahead(source, hours) == pytest.approx([hour / 100 for hour in range(hours)])


async def test_a_hole_ends_the_known_prices(hass):
    prices = records("start", "price")
    source = source_of(hass, HOURLY[NOW], prices=prices[:20] + prices[23:])
    source.read(time.time())
    assert source.curve(time.time()).edges[-1] == (MIDNIGHT + timedelta(hours=20)).timestamp()


async def test_an_entity_without_a_list_repeats_its_last_day(hass, freezer):
    source = source_of(hass, 0.2)
    for quarter in range(96):
        source_of(hass, 0.4 if 8 <= quarter < 12 else 0.2)
        source.read(time.time())
        freezer.tick(900)
    assert hours_ahead(source, 4) == pytest.approx([0.2, 0.2, 0.4, 0.2])


async def test_a_number_that_a_person_sets_holds_from_then_on(hass, freezer):
    source = source_of(hass, 0.2, entity="input_number.price")
    source.read(time.time())
    freezer.tick(3600)
    source_of(hass, 0.3, entity="input_number.price")
    assert hours_ahead(source, 48) == pytest.approx([0.3] * 48)


async def test_a_price_without_a_unit_is_not_guessed(hass):
    assert hours_ahead(source_of(hass, 25, None)) is None


def one_day(data, key, **shape):
    day = (datetime.fromisoformat(data[key]).date() - MIDNIGHT.date()).days
    return records(**shape)[24 * day : 24 * day + 24]


def _dutch(data):
    assert data["start"] == data["end"]
    utc = {"spell": lambda at: str(at.astimezone(UTC))}
    return {"prices": one_day(data, "start", start="timestamp", price="price", **utc)}


ACTIONS = {
    ("nordpool", "GER-current_price", "get_prices_for_date"): lambda data: {
        area: one_day(data, "date", start="start", price="price", end="end", factor=1000)
        for area in data["areas"]
        if area == "GER"
    },
    ("tibber", "home", "get_prices"): lambda data: {
        "prices": {
            "Cabin": one_day(data, "start", start="start_time", price="price", factor=2),
            "House": one_day(data, "start", start="start_time", price="price"),
        }
    },
    ("energyzero", "x_today_energy_current_hour_price", "get_energy_prices"): _dutch,
    ("easyenergy", "x_today_energy_usage_current_hour_price", "get_energy_usage_prices"): _dutch,
    ("easyenergy", "x_today_energy_return_current_hour_price", "get_energy_return_prices"): _dutch,
}


def integration(hass, domain, unique_id, action, answer):
    entry = MockConfigEntry(domain=domain)
    entry.add_to_hass(hass)
    entity = er.async_get(hass).async_get_or_create("sensor", domain, unique_id, config_entry=entry)
    hass.services.async_register(
        domain, action, lambda call: answer(call.data), supports_response=SupportsResponse.ONLY
    )
    return source_of(hass, HOURLY[NOW], entity=entity.entity_id)


@pytest.mark.parametrize("names", ACTIONS, ids="_".join)
async def test_lists_that_come_from_an_action(hass, names):
    source = integration(hass, *names, ACTIONS[names])
    assert source.wants_asking(time.time())
    await source.async_ask(time.time())
    assert hours_ahead(source) == pytest.approx(HOURLY[NOW:])
    assert not source.wants_asking(time.time() + 20 * 3600)
    assert source.wants_asking(time.time() + 24 * 3600)


async def test_an_action_that_fails_is_logged_once_and_asked_again_later(hass, freezer, caplog):
    def refuse(data):
        raise ServiceValidationError("no connection")

    source = integration(hass, "tibber", "home", "get_prices", refuse)
    for _ in range(2):
        assert source.wants_asking(time.time())
        await source.async_ask(time.time())
        assert not source.wants_asking(time.time() + 60)
        freezer.tick(1800)
    assert caplog.text.count("No list of prices") == 1
    assert hours_ahead(source, 2) == pytest.approx([HOURLY[NOW]] * 2)
