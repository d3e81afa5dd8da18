"""PVprog in closed loop with the energy manager and the plant's physics."""

import json
from dataclasses import replace

import numpy as np
import pytest

from custom_components.h2_microgrid.cli import main
from custom_components.h2_microgrid.ems.plant import Stack
from custom_components.h2_microgrid.simulator import strategies
from custom_components.h2_microgrid.simulator.plants import PLANTS, tank_holding
from custom_components.h2_microgrid.simulator.result import Case
from custom_components.h2_microgrid.simulator.series import Series
from tests.ems.forecast.scenes import DAY, MIDNIGHT, arch
from tests.needs import reference_data

EXAMPLE = PLANTS["pvprog"]


@pytest.mark.parametrize(
    ("strategy", "self_sufficiency", "curtailment"),
    [("pvprog", (52.3, 52.9), (0, 1.2)), ("none", (53.4, 53.8), (6.6, 7.0))],
)
def test_the_published_year(capsys, strategy, self_sufficiency, curtailment):
    data = str(reference_data("lindenberg_2013.csv.gz"))
    line = f"simulate --plant pvprog --ideal --json --strategy {strategy} --data"
    assert main([*line.split(), data]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert self_sufficiency[0] <= figures["self_sufficiency_pct"] <= self_sufficiency[1]
    assert curtailment[0] <= figures["curtailment_pct"] <= curtailment[1]


def third_day(strategy, peak_w, **plant):
    times = range(MIDNIGHT, MIDNIGHT + 3 * DAY, 300)
    pv_w = np.array([arch(now, peak_w) for now in times])
    series = Series(start=MIDNIGHT, step_s=300, pv_w=pv_w, load_w=np.full(pv_w.size, 500.0))
    design = replace(EXAMPLE, plant=replace(EXAMPLE.plant, **plant)).idealised()
    traces = strategies.run(strategy, Case(design, series)).traces
    return traces.curtailed_w[-288:].sum() / 12000, traces.battery_kwh[-288:].max()


def test_the_battery_takes_the_peak_and_still_fills():
    assert third_day("none", 4000)[0] > 3
    assert third_day("pvprog", 4000) == pytest.approx((0, 5), abs=0.15)


def test_stacks_absorb_a_peak_that_the_battery_cannot_hold():
    assert third_day("pvprog", 5000)[0] > 3
    hydrogen = {
        "stacks": (Stack(id="stack"),),
        "tank": tank_holding(50, 2400, has_compressor=False),
    }
    assert third_day("pvprog", 5000, **hydrogen) == pytest.approx((0, 5), abs=0.15)
