"""Scoring and blending PV forecasts."""

import json

import numpy as np
import pytest

from custom_components.h2_microgrid.ems.forecast.history import History
from custom_components.h2_microgrid.ems.forecast.sources import Curve, Score, blend
from custom_components.h2_microgrid.ems.forecast.sun import clear_sky, on_array

from .scenes import DAY, HOUR, MIDNIGHT

NAN = float("nan")


def scored(watts, seen_w=1000.0, hours=30, gain=1.0):
    score, history = Score(), History(0)
    for now in range(MIDNIGHT, MIDNIGHT + hours * HOUR + 1, 900):
        history.add(now, seen_w)
        if now % HOUR == 0:
            score.settle(now, history)
            score.issue(now // HOUR, np.broadcast_to(watts, 24), gain)
    return score


def test_a_curve_gives_means_only_where_it_covers_the_step():
    curve = Curve(np.array([0.0, 600, 1800, 2700, 3600]), np.array([300, 600, NAN, 50]))
    expected = [NAN, 400, 600, NAN, 50, NAN]
    assert curve.means(-900, 900, 6) == pytest.approx(expected, nan_ok=True)


def test_the_error_is_the_root_mean_square_of_what_was_issued():
    assert scored(1300.0).rmse_w == pytest.approx(300)
    assert scored(1300.0, gain=0.5).rmse_w == pytest.approx(350)
    assert scored(1300.0, hours=2).rmse_w is None


def test_hours_without_a_measurement_or_a_forecast_are_not_scored():
    assert scored(1300.0, seen_w=None).rmse_w is None
    assert scored(NAN).rmse_w is None
    score = scored(1300.0)
    score.settle(MIDNIGHT + 40 * DAY, History(0))
    assert (score.rmse_w, score.issued) == (pytest.approx(300), [])


def test_the_gain_moves_towards_what_was_seen():
    assert Score().gain(1000) == 1
    assert scored(2000.0, hours=200).gain(1000) == pytest.approx(0.5, abs=0.02)


def test_the_blend_trusts_each_source_where_it_has_been_right():
    good_near = scored(np.array([1100.0] * 3 + [1300.0] * 21))
    good_far = scored(np.array([1300.0] * 3 + [1100.0] * 21))
    blended = blend([(np.full(16, 100.0), good_near), (np.full(16, 200.0), good_far)], 16)
    assert blended == pytest.approx([110] * 12 + [190] * 4)


def test_the_blend_uses_whoever_has_a_value():
    sources = [(np.array([100, NAN, NAN]), scored(1100.0)), (np.array([300, 300, NAN]), Score())]
    assert blend(sources, 3) == pytest.approx([200, 300, NAN], nan_ok=True)
    assert np.isnan(blend([], 2)).all()


def test_a_score_survives_a_restart():
    score = scored(1300.0)
    assert Score.restore(json.loads(json.dumps(score.dump()))) == score


def test_a_tilted_array_gains_from_a_clear_winter_sun_but_not_from_clouds():
    noon = np.array([MIDNIGHT + 194 * DAY + 12.0 * HOUR])
    clear = clear_sky(noon, 50, 0)
    assert 1.8 < on_array(clear, noon, 50, 0)[0] / clear[0] < 2.5
    assert on_array(clear / 10, noon, 50, 0) == pytest.approx(clear / 10, rel=0.05)
