"""Coarse slots as fine curves."""

import logging

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.h2_microgrid.ems.forecast.resample import Shape, Slots, resample
from custom_components.h2_microgrid.ems.forecast.sun import clear_sky, sun_height
from tests.needs import reference_data

from .scenes import DAY, HOUR, MIDNIGHT

BREMEN = (53.05, 8.80)
NAN = float("nan")


def fine(values, shape, step_s=300, start=MIDNIGHT, place=BREMEN):
    edges = start + 6.0 * HOUR * np.arange(len(values) + 1)
    cuts = np.arange(start, edges[-1] + 1, step_s)
    return resample(Slots(edges, np.array(values, float)), shape, cuts, place)


def test_the_sun_shaped_year_of_bremen_has_at_most_60_percent_of_the_flat_error():
    pv = np.loadtxt(reference_data("bremen_2021.csv.gz"), delimiter=",", skiprows=1, usecols=1)
    slots = pv.reshape(-1, 24).mean(axis=1) / 5  # 5 kWp gives about 5 W per W/m²
    shaped = 5 * fine(slots, Shape.IRRADIANCE, 900, start=1609455600)
    flat, ours = (np.sqrt(np.mean((x - pv) ** 2)) for x in (5 * slots.repeat(24), shaped))
    logging.getLogger(__name__).info("RMSE: flat %.1f W, sun-shaped %.1f W", flat, ours)
    assert ours <= 0.6 * flat


@settings(max_examples=60, deadline=None)
@given(
    st.lists(st.sampled_from([0, 0, 0.1, 0.5, 0.9, 1, NAN]), min_size=1, max_size=8),
    st.sampled_from([(Shape.IRRADIANCE, 1200), (Shape.SUNSHINE, 6), (Shape.AMOUNT, 60)]),
    st.sampled_from([300, 900, 1800, 3600]),
    st.integers(0, 364),
    st.sampled_from([BREMEN, (69.6, 19.0), (36.7, -4.4)]),
)
def test_every_slot_keeps_its_energy_and_nothing_is_negative(shares, kind, step_s, day, place):
    shape, highest = kind
    values = [share * highest for share in shares]
    result = fine(values, shape, step_s, MIDNIGHT + day * DAY, place).reshape(len(values), -1)
    kept = result.mean(axis=1) if shape is Shape.IRRADIANCE else result.sum(axis=1)
    assert kept == pytest.approx(values, nan_ok=True, abs=1e-6)
    assert not (result < 0).any()
    if shape is Shape.SUNSHINE:
        assert not (result > step_s / HOUR + 1e-9).any()


def test_irradiance_is_dark_at_night_and_has_no_steps():
    result = fine([75, 600, 300, 0], Shape.IRRADIANCE)
    assert not result[sun_height(MIDNIGHT + 300 * np.arange(288) + 150.0, *BREMEN) < 0].any()
    assert np.abs(np.diff(result)).max() < 15


def test_a_clear_day_comes_back_as_it_was():
    sky = clear_sky(MIDNIGHT + 300 * np.arange(288) + 150.0, *BREMEN)
    assert fine(sky.reshape(4, -1).mean(axis=1), Shape.IRRADIANCE) == pytest.approx(sky)


def test_a_rounded_up_dawn_slot_makes_no_spike():
    for day in range(100, 140):
        assert fine([25, 200], Shape.IRRADIANCE, start=MIDNIGHT + day * DAY)[:72].max() < 300


def test_rain_sets_in_and_ends_gradually():
    result = fine([0, 7.2, 7.2, 0], Shape.AMOUNT)
    assert np.abs(np.diff(result)).max() < 0.01
    assert not result[:72].any()


def test_a_level_is_smooth_and_never_overshoots():
    result = fine([0, 0, 8, 9, 0], Shape.LEVEL)
    assert (result.min(), result.max()) == pytest.approx((0, 9), abs=0.01)
    assert result[180] == pytest.approx(8, abs=0.05)
    assert np.abs(np.diff(result, 2)).max() < 0.02


@pytest.mark.parametrize("values", [[3, NAN, 5], [3, NAN, NAN], [NAN] * 3])
def test_an_unknown_slot_stays_unknown(values):
    result = fine(values, Shape.LEVEL, HOUR)
    assert np.isnan(result).tolist() == np.isnan(values).repeat(6).tolist()


def test_codes_are_held_and_the_slots_own_step_changes_nothing():
    assert fine([1, 8], Shape.HELD, 3 * HOUR).tolist() == [1, 1, 8, 8]
    assert fine([1, 8], Shape.LEVEL, 6 * HOUR).tolist() == [1, 8]
