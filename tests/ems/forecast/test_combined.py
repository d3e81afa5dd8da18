"""The site's own forecast together with other sources."""

import json

import numpy as np
import pytest

from custom_components.h2_microgrid.ems.forecast.combined import HISTORY, Basis, Combined
from custom_components.h2_microgrid.ems.forecast.sources import Curve
from custom_components.h2_microgrid.ems.plant import Plant, Pv
from custom_components.h2_microgrid.ems.values import Missing

from .scenes import DAY, HOUR, MIDNIGHT, arch, live, situation

EQUATOR = (0.1, 0.0)
PLANT = Plant(pvs=(Pv(id="pv", rated_w=5000),), latitude=EQUATOR[0], longitude=EQUATOR[1])
NAN = float("nan")


def curve(start, hours, pv=arch):
    edges = start + 900.0 * np.arange(4 * hours + 1)
    return Curve(edges, np.array([pv(t) for t in edges[:-1]], float))


def changeable(now):
    return arch(now) * (1.0, 0.2, 0.7, 0.1)[int(now // DAY) % 4]


def run(combined, days, sources):
    for now in range(MIDNIGHT, MIDNIGHT + days * DAY + 1, 900):
        combined.own.observe(situation(now, changeable(now)))
        if now % (6 * HOUR) == 0:
            for name, pv in sources.items():
                combined.offer(name, curve(now, 48, pv))
        combined.score(now)
    return now


def test_alone_the_history_is_the_forecast():
    combined = Combined(PLANT)
    assert (combined.forecast(MIDNIGHT, 15), combined.basis(MIDNIGHT)) == (None, Basis.NONE)
    live(combined.own, MIDNIGHT, now := MIDNIGHT + DAY + 9 * HOUR)
    assert combined.forecast(now, 48) == combined.own.forecast(now, 48)
    assert combined.basis(now) is Basis.HISTORY


def test_a_source_that_sees_the_weather_coming_takes_over():
    combined = Combined(PLANT)
    now = run(combined, 6, {"good": changeable, "blind": arch})
    errors = {name: score.rmse_w for name, score in combined.scores.items()}
    assert errors["good"] < 5
    assert min(errors["blind"], errors[HISTORY]) > 300
    assert combined.pv_w(now, 96) == pytest.approx(curve(now, 24, changeable).watts, abs=10)
    assert combined.basis(now) is Basis.BOTH


def test_a_source_that_is_always_too_high_is_scaled_down():
    combined = Combined(PLANT)
    now = run(combined, 12, {"high": lambda now: 1.5 * changeable(now)})
    assert combined.pv_w(now, 96).sum() == pytest.approx(
        curve(now, 24, changeable).watts.sum(), rel=0.15
    )


def test_no_source_promises_more_than_the_rating():
    combined = Combined(PLANT)
    combined.offer("wild", curve(MIDNIGHT, 24, lambda now: 1e9))
    assert combined.pv_w(MIDNIGHT, 96).max() == 5000


@pytest.mark.parametrize("nothing", [None, Curve(np.array([0.0, 1.0]), np.array([NAN]))])
def test_a_silent_source_is_used_while_it_lasts(nothing):
    combined = Combined(PLANT)
    live(combined.own, MIDNIGHT - DAY, MIDNIGHT, pv=lambda now: Missing.STALE)
    combined.offer("web", curve(MIDNIGHT + 6 * HOUR, 6))
    combined.offer("web", nothing)
    assert combined.forecast(MIDNIGHT, 48).pv_w == pytest.approx(curve(MIDNIGHT, 12).watts)
    assert combined.basis(MIDNIGHT) is Basis.SOURCES
    for later in (12 * HOUR, DAY + HOUR):
        assert combined.forecast(MIDNIGHT + later, 48) is None
        assert combined.basis(MIDNIGHT + later) is Basis.NONE


def test_a_source_that_was_dropped_is_forgotten():
    combined = Combined(PLANT)
    for name in ("a", "b"):
        combined.offer(name, curve(MIDNIGHT, 24))
    combined.keep(["b"])
    assert (combined.in_use(MIDNIGHT), list(combined.scores)) == (["b"], [HISTORY, "b"])


def test_everything_survives_a_restart():
    combined = Combined(PLANT)
    now = run(combined, 3, {"web": lambda now: arch(now) or NAN})
    restored = Combined(PLANT, json.loads(json.dumps(combined.dump(), allow_nan=False)))
    restored.score(now)
    assert restored.scores == combined.scores
    assert restored.pv_w(now, 192) == pytest.approx(combined.pv_w(now, 192), abs=2)


@pytest.mark.parametrize(
    "damage",
    [{"version": 2}, {"history": 1}, {"scores": []}, {"curves": {"a": {"edges": [], "watts": []}}}],
)
def test_unreadable_storage_is_refused(damage):
    with pytest.raises(ValueError, match="stored forecast is unreadable"):
        Combined(PLANT, Combined(PLANT).dump() | damage)


@pytest.mark.parametrize(
    ("wh", "at_end", "watts"),
    [
        ({1: 300, 0: 100, 2: 200}, False, [100, 300, 200, NAN]),
        ({0: 50, 0.5: 150, 3: 10, 3.5: 20}, False, [200, NAN, NAN, 30]),
        ({0: 100, 1: float("inf"), 2: -5}, False, [100, NAN, 0, NAN]),
        ({0.5: 0, 1: 50, 2: 300, 2.25: 10, 4: 0}, True, [NAN, 300, 10, 0]),
    ],
)
def test_energies_become_power(wh, at_end, watts):
    made = Curve.of_energies({h * HOUR: e for h, e in wh.items()}, stamped_at_end=at_end)
    assert made.means(0, HOUR, 4) == pytest.approx(watts, nan_ok=True)


def test_one_value_has_no_length():
    assert Curve.of_energies({0: 100}, stamped_at_end=False) is None


def test_arrays_add_up_where_all_are_known():
    east, west = curve(MIDNIGHT, 24, lambda now: 100), curve(MIDNIGHT + 6 * HOUR, 6, lambda now: 10)
    total = Curve.total([east, west], EQUATOR).means(MIDNIGHT, 3 * HOUR, 5)
    assert total == pytest.approx([100, 100, 110, 110, NAN], nan_ok=True)
