"""The hydrogen that the year ahead asks for."""

import json
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from custom_components.h2_microgrid.ems.planner.seasons import Seasons
from custom_components.h2_microgrid.simulator.plants import PLANTS

PLANT = PLANTS["seasonal"].plant


def month(number):
    return datetime(2026, number, 15, tzinfo=UTC).timestamp()


def after_one_day(latitude):
    seasons = Seasons(replace(PLANT, latitude=latitude))
    seasons.learn(month(3), pv_kwh=40, load_kwh=20)
    return seasons


@pytest.mark.parametrize(("latitude", "autumn", "spring"), [(53, 10, 4), (-53, 4, 10)])
def test_the_need_is_highest_before_the_dark_months(latitude, autumn, spring):
    seasons = after_one_day(latitude)
    assert seasons.need_kg(month(autumn)) > 30
    assert seasons.need_kg(month(spring)) < 5


def test_the_equator_has_no_winter_until_the_site_has_seen_one():
    seasons = after_one_day(0)
    assert seasons.need_kg(month(6)) == 0
    for day in range(365):
        seasons.learn(month(1) + day * 86400, pv_kwh=5 if 160 < day < 220 else 40, load_kwh=20)
    assert seasons.need_kg(month(6)) == pytest.approx(60 * 15 * 0.07, rel=0.15)


def test_what_was_learnt_survives_a_restart():
    seasons = after_one_day(53)
    restored = Seasons(replace(PLANT, latitude=53), json.loads(json.dumps(seasons.dump())))
    assert restored.knows(month(3))
    assert restored.need_kg(month(10)) == seasons.need_kg(month(10))


@pytest.mark.parametrize("damage", [{"version": 2}, {"weeks": [[1, -1, 1]] * 52}, {"day": []}])
def test_damaged_storage_is_refused(damage):
    with pytest.raises(ValueError, match="unreadable"):
        Seasons(PLANT, after_one_day(53).dump() | damage)
