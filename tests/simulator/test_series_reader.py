"""Users' series give the same result as clean ones, or an error that names the cause."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from custom_components.h2_microgrid.simulator.series_reader import (
    Spelling,
    read_series,
    with_prices,
)
from custom_components.h2_microgrid.tables import TableError

BERLIN = ZoneInfo("Europe/Berlin")
START = datetime(2021, 1, 13, 22, 30, tzinfo=UTC)
PV_W = [0, 1250, 2500.5, 10]
LOAD_W = [400, 300, 1500, 200.5]


@pytest.fixture
def save(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "data.csv").write_text(text, encoding=encoding)
        return tmp_path / "data.csv"

    return save


def table(header="time,pv_w,load_w", time="%Y-%m-%dT%H:%M%:z", number=str, separator=","):
    lines = [header.replace(",", separator)]
    for step, powers in enumerate(zip(PV_W, LOAD_W, strict=True)):
        moment = (START + timedelta(minutes=15 * step)).astimezone(BERLIN)
        stamp = time(moment) if callable(time) else moment.strftime(time)
        lines.append(separator.join([stamp, *map(number, powers)]))
    return "\n".join(lines) + "\n"


def upside_down(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


def day_number(moment):
    return str((moment.timestamp() + 3600) / 86400 + 25569)


VARIANTS = {
    "clean": table(),
    "german": table(
        "Zeitstempel,Erzeugung [kW],Verbrauch [kW]",
        "%d.%m.%Y %H:%M",
        lambda w: str(w / 1000).replace(".", ","),
        ";",
    ),
    "tabs": table(separator="\t"),
    "energy a step": table("time,PV (kWh),Load (kWh)", number=lambda w: str(w / 4000)),
    "units in cells": table("time,pv,load", number=lambda w: f"{w} W"),
    "row of units": table("time,pv,load\n,W,W"),
    "title and total": "My export\n\n" + table() + "Total,3760.5,2400.5\n",
    "date and time apart": table("Date,Time,pv_w,load_w", "%d/%m/%Y,%H:%M"),
    "american": table(time="%m/%d/%y %I:%M:%S %p"),
    "month name": table(time="%d %b %Y %H:%M"),
    "month name first": table(time="%b %d %Y %H:%M %z"),
    "year first": table(time="%Y/%m/%d %H:%M"),
    "posix seconds": table(time=lambda moment: f"{moment.timestamp():.0f}"),
    "posix milliseconds": table(time=lambda moment: f"{moment.timestamp() * 1000:.0f}"),
    "spreadsheet days": table(time=day_number),
    "newest first": upside_down(table()),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variants_read_like_the_clean_file(save, name):
    series = read_series(save(VARIANTS[name], "utf-16"), Spelling(usual_offset_s=3600))
    assert (series.start, series.step_s) == (START.timestamp(), 900)
    assert series.pv_w == pytest.approx(PV_W)
    assert series.load_w == pytest.approx(LOAD_W)


@pytest.mark.parametrize("zone", [BERLIN, None])
@pytest.mark.parametrize("day", [(3, 27), (10, 30)])
def test_local_times_across_a_clock_change(save, day, zone):
    start = datetime(2021, *day, 12, tzinfo=UTC)
    stamps = [(start + timedelta(minutes=15 * n)).astimezone(BERLIN) for n in range(96)]
    rows = "".join(f"{stamp:%Y-%m-%d %H:%M},{n},1\n" for n, stamp in enumerate(stamps))
    notes = []
    spelling = Spelling(zone=zone, usual_offset_s=3600, on_note=notes.append)
    series = read_series(save("time,pv_w,load_w\n" + rows), spelling)
    assert (series.start, series.step_s, series.utc_offset_s) == (start.timestamp(), 900, 3600)
    assert series.pv_w.tolist() == list(range(96))
    assert ["1 clock change" in note for note in notes] == ([] if zone else [True])


CLEAN = table()
REFUSED = {
    "names no unit": table("time,pv,load_w"),
    "names both kw and w": table("time,pv_w_kw,load_w"),
    "could be the PV": "time,pv1 pv w,pv2 pv w,load_w\n2021-01-01,1,1,1\n",
    "no header row with the columns time, pv_w and load_w": table("time,pv_w,other"),
    "line 4, column 'pv_w': 'n/a' is not a number": CLEAN.replace("2500.5", "n/a"),
    "line 2, column 'load_w': -400 is negative": CLEAN.replace(",400", ",-400"),
    "line 3, column 'pv_w': -1250 is negative": CLEAN.replace("1250", "-1250"),
    "more than 1 GW": CLEAN.replace("1250", "1e12"),
    "line 5.*1800 s after the row before": CLEAN.replace("00:15", "00:30"),
    "line 5.*repeats the time": CLEAN.replace("00:15", "00:00"),
    "line 5.*out of order": CLEAN.replace("14T00:15", "13T23:50"),
    "line 3: 'soon' is not a date": CLEAN.replace("2021-01-13T23:45+01:00", "soon"),
    "line 2.* is not a date": table(time="13.01.2021 25:%M"),
    "line 2: '7' is not a date": table(time="7"),
    "some times have a UTC offset": CLEAN.replace("45+01:00", "45"),
    "one row is not a series": "\n".join(CLEAN.splitlines()[:2]),
    "day or the month first": "time,pv_w,load_w\n1/2/21 0:00,1,1\n1/2/21 1:00,1,1\n",
    "decimals or thousands": table(number=lambda _: "1.234", separator=";"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_read_names_file_and_cause(save, cause):
    with pytest.raises(TableError, match=f"data.csv: .*{cause}"):
        read_series(save(REFUSED[cause]), Spelling())


def test_the_user_can_settle_the_decimal_mark(save):
    path = save(REFUSED["decimals or thousands"])
    assert read_series(path, Spelling(decimal_mark=",")).pv_w[0] == 1234


def test_an_inverters_draw_at_night_is_no_pv(save):
    assert read_series(save(CLEAN.replace(",0,", ",-5,")), Spelling()).pv_w[0] == 0


@pytest.mark.parametrize(
    ("year", "column", "values"),
    [
        (2021, "eur_per_kwh", (0.1, -0.05)),
        (2025, "Preis EUR/MWh", (100, -50)),
        (2021, "eur_per_kwh", (0.1, "(0.05)")),
        (2021, "ct_per_kwh", (10, "5-")),
    ],
)
def test_prices_lie_over_the_series_by_day_of_year(save, year, column, values):
    series = read_series(save(CLEAN), Spelling())
    text = f"time,{column}\n{year}-01-13T23:00+01:00,{values[0]}\n"
    text += f"{year}-01-14T00:00+01:00,{values[1]}\n"
    assert with_prices(series, save(text), Spelling()).price.tolist() == [0.1, 0.1, -0.05, -0.05]


def test_prices_that_do_not_cover_the_series(save):
    series = read_series(save(CLEAN), Spelling())
    text = "time,ct_per_kwh\n2025-06-01T00:00Z,10\n2025-06-01T01:00Z,10\n"
    with pytest.raises(TableError, match="no price for 01-13"):
        with_prices(series, save(text), Spelling())


@pytest.mark.parametrize("step_s", [60, 420, 1800])
def test_resampling_keeps_the_energy(save, step_s):
    series = read_series(save(CLEAN), Spelling())
    other = series.resampled(step_s)
    assert other.energy_kwh(other.pv_w) == pytest.approx(np.sum(PV_W) / 4000)
