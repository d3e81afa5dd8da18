"""Dating, keeping and scoring a receiver's forecasts."""

import json

import numpy as np
import pytest

from custom_components.h2_microgrid.ems.forecast.archive import Archive

from .scenes import DAY, HOUR, MIDNIGHT

TODAY = MIDNIGHT // DAY


def hours_of(day):
    return day * DAY + HOUR * np.arange(97.0)


def values(day=TODAY, offset=0):
    """Each day is 3 K warmer than the one before."""
    days = [3 * (day - TODAY + ahead) + offset for ahead in range(4)]
    return {
        "temperature": [c for c in days for _ in range(24)],
        "temperature_max": [c for c in days for _ in range(4)],
    }


def receive(archive, hour, held, city=260):
    now = MIDNIGHT + hour * HOUR
    return archive.receive(now, int(now // DAY), city, held)


def measure(archive, hours, offset):
    for hour in hours:
        for minute, wobble in ((0, -1), (30, 1)):
            now = MIDNIGHT + hour * HOUR + minute * 60
            archive.measure(now, 3 * (hour // 24) + offset + wobble)


@pytest.mark.parametrize(
    ("hour", "day"), [(22, 0), (22, 1), (25, 0), (25, 1), (27.5, 1), (36, 1), (20, 0)]
)
def test_the_first_day_is_found_whenever_the_receiver_moves_it_on(hour, day):
    archive = Archive(hours_of)
    receive(archive, 15, values())
    assert receive(archive, hour, values(TODAY + day, offset=1))
    assert archive.issues[-1].day == TODAY + day


def test_the_first_day_never_moves_back():
    archive = Archive(hours_of)
    receive(archive, 25, values())
    receive(archive, 26, values(TODAY - 1))
    assert archive.issues[-1].day == TODAY + 1


def test_without_reception_a_forecast_keeps_its_dates():
    archive = Archive(hours_of)
    receive(archive, 15, values())
    assert not receive(archive, 60, values())
    assert not receive(archive, 61, {"temperature": [None] * 96})
    assert [issue.day for issue in archive.issues] == [TODAY]


def test_the_archive_keeps_one_issue_an_hour_for_two_weeks():
    archive = Archive(hours_of)
    for offset, hour in enumerate([5, 9, 9.1, 15, 14 * 24 + 6]):
        receive(archive, hour, values(offset=offset))
    assert [issue.values["temperature"][0] for issue in archive.issues] == [2, 3, 4]
    assert archive.issue_at(MIDNIGHT + 10 * HOUR) is archive.issues[0]
    assert archive.issue_at(MIDNIGHT) is None


def test_the_old_citys_forecast_is_not_taken_for_the_new_ones():
    archive = Archive(hours_of)
    receive(archive, 5, values())
    assert receive(archive, 6, values(), city=353)
    archive = Archive(hours_of, json.loads(json.dumps(archive.dump())))
    assert not receive(archive, 7, values(), city=353)
    assert archive.issues == []
    assert receive(archive, 12, values(offset=5), city=353)


def test_the_bias_corrects_later_issues_and_the_error_shows_it():
    archive = Archive(hours_of)
    receive(archive, 0, values())
    measure(archive, range(6), offset=2)
    assert archive.bias_k is None
    measure(archive, range(6, 25), offset=2)
    assert (archive.bias_k, archive.rmse_today_k, archive.rmse_ahead_k) == (2, 2, None)
    receive(archive, 24, values(TODAY + 1))
    measure(archive, range(25, 49), offset=2)
    assert (archive.rmse_today_k, archive.rmse_ahead_k) == pytest.approx((2**0.5, 2))
    restored = Archive(hours_of, json.loads(json.dumps(archive.dump())))
    assert (restored.bias_k, restored.rmse_today_k) == (2, archive.rmse_today_k)


def test_hours_that_were_over_when_a_forecast_arrived_are_not_scored():
    archive = Archive(hours_of)
    measure(archive, range(12), offset=9)
    receive(archive, 12, values())
    measure(archive, range(12, 20), offset=1)
    assert (archive.bias_k, archive.rmse_today_k) == (1, 1)


@pytest.mark.parametrize("damage", [{"version": 2}, {"issues": [{"day": 1}]}, {"measured": 3}])
def test_an_unreadable_archive_is_refused(damage):
    with pytest.raises(ValueError, match="archive is unreadable"):
        Archive(hours_of, Archive(hours_of).dump() | damage)
