"""PVprog's two forecasts."""

import json
from datetime import UTC, datetime

import numpy as np
import pytest
from astral import Observer
from astral.sun import elevation

from custom_components.h2_microgrid.ems.forecast import Forecaster
from custom_components.h2_microgrid.ems.forecast.sun import clear_sky, sun_height
from custom_components.h2_microgrid.ems.plant import Plant, Pv
from custom_components.h2_microgrid.ems.values import Missing

from .scenes import DAY, HOUR, MIDNIGHT, arch, live, situation

PLANT = Plant(pvs=(Pv(id="roof", rated_w=5000),))
NOON = MIDNIGHT + 12 * HOUR


def learnt(until=NOON, days=2, plant=PLANT, **series):
    forecaster = Forecaster(plant)
    live(forecaster, MIDNIGHT - days * DAY, until, **series)
    return forecaster


def minutes(history, start, count):
    at = start // 60 - history.first
    return history.minutes[at : at + count].tolist()


@pytest.mark.parametrize(("hours", "weight"), [(0, 1), (1, 0.670), (2.5, 0.368), (6, 0.091)])
def test_the_recent_load_fades_by_quarter_hours(hours, weight):
    forecaster = learnt(load=lambda now: 1000.0 if now >= NOON - 900 else 0.0)
    assert forecaster.forecast(NOON, 15).load_w[int(hours * 4)] == pytest.approx(
        1000 * weight, abs=0.5
    )


@pytest.mark.parametrize(("hours", "weight"), [(0, 0), (1, 0.330), (2.5, 0.632), (6, 0.909)])
def test_the_same_quarter_hour_of_yesterday_takes_the_rest(hours, weight):
    spike = NOON - DAY + hours * HOUR
    forecast = learnt(load=lambda now: 1000.0 if now == spike else 0.0).forecast(NOON, 15)
    expected = [0.0] * 60
    expected[int(hours * 4)] = 1000 * weight
    assert forecast.load_w == pytest.approx(expected, abs=0.5)


def test_past_15_hours_the_load_is_the_mean_day():
    forecaster = learnt(load=lambda now: 900.0 if now < MIDNIGHT - DAY else 300.0)
    assert forecaster.forecast(NOON, 48).load_w[100] == pytest.approx(600, abs=0.1)


def test_pv_is_the_envelope_times_the_clearness_and_relaxes_overnight():
    forecaster = learnt(pv=lambda now: arch(now) * (0.5 if now >= MIDNIGHT else 1))
    forecast = forecaster.forecast(NOON + 70, 48)
    assert (forecast.start, forecast.step_s, len(forecast.pv_w)) == (NOON, 900, 192)
    assert forecast.pv_w[:48] == pytest.approx([arch(NOON + k * 900) / 2 for k in range(48)])
    assert 0.9 * 4000 < forecast.pv_w[96] < 4000


def test_at_dawn_the_clearness_is_still_last_evenings():
    def pv(now):
        return arch(now) * (0.25 if now >= NOON - DAY else 1)

    dawn = MIDNIGHT + 6 * HOUR + 1800
    assert learnt(dawn, pv=pv).forecast(dawn, 15).pv_w[22] == pytest.approx(1000)


@pytest.mark.parametrize(("days_ago", "remembered"), [(10, True), (11, False)])
def test_the_envelope_remembers_ten_days(days_ago, remembered):
    spike = NOON + HOUR - days_ago * DAY
    forecaster = learnt(days=12, pv=lambda now: 4800.0 if now == spike else arch(now))
    expected = 4800 if remembered else arch(spike)
    assert forecaster.forecast(NOON, 15).pv_w[4] == pytest.approx(expected)


def test_the_clearness_may_exceed_one_but_pv_not_its_rating():
    forecast = learnt(pv=lambda now: arch(now) * (2 if now >= MIDNIGHT else 1)).forecast(NOON, 6)
    assert forecast.pv_w[0] == 5000
    assert forecast.pv_w[20] == pytest.approx(2 * arch(NOON + 5 * HOUR))


def test_the_sample_of_this_moment_is_not_looked_at():
    forecaster = learnt(NOON - 900)
    forecaster.observe(situation(NOON, 9000.0, 9000.0))
    assert forecaster.forecast(NOON, 15) == learnt().forecast(NOON, 15)


def test_there_is_no_forecast_before_a_day_is_known_or_after_it_has_aged_out():
    assert learnt(days=0).forecast(NOON, 15) is None
    assert learnt().forecast(NOON + 5 * DAY, 15) is not None
    assert learnt().forecast(NOON + 12 * DAY, 15) is None


def test_a_site_without_pv_still_gets_its_load():
    forecast = learnt(plant=Plant(), pv=lambda now: Missing.NOT_MAPPED).forecast(NOON, 1)
    assert (forecast.pv_w, forecast.load_w) == ((0,) * 4, (500,) * 4)


def test_minute_means_are_weighted_by_time():
    forecaster = Forecaster(PLANT)
    for second, watts in [(0, 600.0), (50, 0.0), (55, 0.0), (58, 3000.0), (61, -5.0), (120, 0.0)]:
        forecaster.observe(situation(NOON + second, load_w=watts))
    assert minutes(forecaster.load, NOON, 2) == pytest.approx([600, 50])


@pytest.mark.parametrize("missing", [Missing.UNAVAILABLE, float("nan"), float("inf")])
def test_a_short_gap_is_bridged_and_never_counts_as_zero(missing):
    forecaster = Forecaster(PLANT)
    for minute, watts in enumerate([100.0, missing, missing, 400.0, 400.0]):
        forecaster.observe(situation(NOON + 60 * minute, load_w=watts))
    assert minutes(forecaster.load, NOON, 4) == pytest.approx([100, 200, 300, 400])


def test_a_long_gap_is_covered_by_other_days():
    forecaster = learnt(NOON - DAY, days=3)
    live(forecaster, NOON - DAY + 5 * HOUR, NOON)
    assert np.isnan(minutes(forecaster.pv, NOON - DAY + HOUR, 1)).all()
    whole = learnt().forecast(NOON, 15)
    assert forecaster.forecast(NOON, 15).pv_w == pytest.approx(whole.pv_w)
    assert forecaster.forecast(NOON, 15).load_w == pytest.approx(whole.load_w)


def test_an_hourly_series_is_not_taken_for_gaps():
    assert learnt(step_s=HOUR).forecast(NOON, 1).pv_w == pytest.approx([4000] * 4)


@pytest.mark.parametrize("back_s", [600, 2 * DAY, 400 * DAY])
def test_a_clock_that_is_set_back_leaves_no_future_behind(back_s):
    forecaster = learnt(days=4, load=lambda now: 9000.0 if now >= NOON - back_s else 500.0)
    start = NOON - back_s
    live(forecaster, start, start + DAY + 12 * HOUR)
    assert max(forecaster.forecast(start + DAY + 12 * HOUR, 48).load_w) < 4000
    assert minutes(forecaster.load, start, 10) == [500] * 10


def test_throttled_pv_is_learnt_as_what_the_sun_would_have_given():
    plant = Plant(pvs=PLANT.pvs, latitude=20.0, longitude=0.1)

    def sun(now):
        return 4 * float(clear_sky(np.array([now]), 20.0, 0.1)[0])

    forecaster = Forecaster(plant)
    for now in range(MIDNIGHT - 2 * DAY, MIDNIGHT + 9 * HOUR + 1, 300):
        full = now % DAY >= 10 * HOUR and sun(now) > 500
        forecaster.observe(situation(now, 500.0 if full else sun(now), pv_throttled=full))
    assert forecaster.forecast(now, 15).pv_w[12] == pytest.approx(sun(NOON), rel=0.1)


@pytest.mark.parametrize("latitude", [0.0, 50.0])
def test_with_nothing_to_go_by_throttled_pv_counts_as_measured(latitude):
    forecaster = Forecaster(Plant(pvs=PLANT.pvs, latitude=latitude))
    for now in (NOON, NOON + 60):
        forecaster.observe(situation(now, 700.0, pv_throttled=True))
    assert minutes(forecaster.pv, NOON, 1) == [700]


@pytest.mark.parametrize("longitude", [0.0, 1.0])
def test_history_survives_a_restart(longitude):
    before = learnt(pv=lambda now: round(arch(now)))
    stored = json.loads(json.dumps(before.dump()))
    after = Forecaster(Plant(pvs=PLANT.pvs, longitude=longitude), stored)
    assert after.forecast(NOON, 48) == before.forecast(NOON, 48)
    live(after, NOON + 300, NOON + 360, step_s=60)
    assert minutes(after.load, NOON, 6) == [500] * 6


@pytest.mark.parametrize(
    "damage", [{"version": 2}, {"pv": None}, {"load": {"first_minute": 1, "watts": "AAAA"}}]
)
def test_unreadable_history_is_refused(damage):
    with pytest.raises(ValueError, match="history is unreadable"):
        Forecaster(PLANT, learnt().dump() | damage)


def test_seeding_fills_only_the_unknown_past():
    forecaster = learnt(days=0)
    hours = range(MIDNIGHT - 20 * DAY, MIDNIGHT + DAY, HOUR)
    forecaster.seed(
        NOON, [(t, t + HOUR, arch(t)) for t in hours], [(t, t + HOUR, 800.0) for t in hours]
    )
    forecast = forecaster.forecast(NOON, 15)
    assert (forecast.load_w[0], forecast.load_w[40]) == pytest.approx((500, 794.5), abs=0.1)
    assert np.isnan(minutes(forecaster.load, NOON, 60)).all()


def test_the_sun_stands_where_astral_puts_it():
    times = np.arange(MIDNIGHT, MIDNIGHT + 365 * DAY, 9.37 * DAY)
    for place in [(53.05, 8.8), (-33.9, 151.2), (18.8, -99.2)]:
        expected = [
            elevation(Observer(*place), datetime.fromtimestamp(t, UTC), with_refraction=False)
            for t in times
        ]
        assert np.degrees(np.arcsin(sun_height(times, *place))) == pytest.approx(expected, abs=0.5)
