"""The fault campaign, and the proof that it can fail."""

import pytest

from custom_components.h2_microgrid.safety.rules import Cause, Severity
from custom_components.h2_microgrid.simulator.campaign import (
    main,
    run_campaign,
    trips_without_faults,
)
from custom_components.h2_microgrid.simulator.campaign_faults import Kind, scenario
from custom_components.h2_microgrid.simulator.plants import PLANTS
from custom_components.h2_microgrid.simulator.result import Case
from custom_components.h2_microgrid.simulator.series_reader import Spelling, read_series
from custom_components.h2_microgrid.simulator.weather import three_day_cases
from tests.needs import reference_data

SEEDS = range(1000)


def test_a_thousand_fault_sequences_break_no_invariant():
    outcome = run_campaign(SEEDS)
    assert outcome.broken == {}
    # A plant that never runs, or rules that never trip, would prove nothing.
    assert outcome.stack_starts > 300
    assert outcome.fuel_cell_starts > 200
    assert len(outcome.trips) >= 15
    assert {fault.kind for seed in SEEDS for fault in scenario(seed).faults} == set(Kind)


@pytest.mark.parametrize(
    ("cause", "noticed"),
    [
        (Cause.GAS_ALARM, "gas hazard without an emergency stop"),
        (Cause.FIRE_ALARM, "fire hazard without an emergency stop"),
        (Cause.OVERHEATING, "room hazard without an emergency stop"),
        (Cause.OVERPRESSURE, "overpressure without an emergency stop"),
        (Cause.UNDERPRESSURE, "underpressure without an emergency stop"),
        (Cause.PRESSURE_STUCK, "its limit"),
        (Cause.LEAK, "a leak without an emergency stop"),
        (Cause.SAFETY_INPUT_LOST, "a start without the safety inputs|nothing watching"),
        (Cause.CONTROL_ERROR, "nothing watching|ignores its stop"),
        (Cause.STOP_FAILED, "ignores its stop"),
        (Cause.FUEL_CELL_FAILED, "reset again and again"),
    ],
)
def test_the_campaign_fails_when_a_rule_is_taken_out(cause, noticed):
    (what,) = run_campaign(SEEDS, [cause], until_broken=True).broken.values()
    assert any(phrase in what for phrase in noticed.split("|"))


def test_the_command_names_the_seed_that_broke(capsys):
    assert main(["--count", "3"]) == 0
    assert "0 of 3 sequences" in capsys.readouterr().out
    assert main(["--count", "3", "--without", "fire_alarm"]) == 1
    assert "seed 2: fire hazard without an emergency stop" in capsys.readouterr().out


def only_empty_stores(trips):
    return {(trip.cause, trip.severity) for trip in trips} <= {
        (Cause.STORES_EMPTY, Severity.STOP_ASSET)
    }


@pytest.mark.parametrize(
    ("plant", "data"), [("hamburg", "bremen_2021.csv.gz"), ("la-luz", "temixco_2018.csv.gz")]
)
def test_a_fault_free_year_has_no_emergency_stop(plant, data):
    series = read_series(reference_data(data), Spelling())
    trips = trips_without_faults(Case.scaled(PLANTS[plant], series))
    assert trips, "these plants run empty now and then, so the rules must have seen it"
    assert only_empty_stores(trips)


@pytest.mark.parametrize("sun", ["high", "low"])
def test_fault_free_days_in_short_steps_have_no_emergency_stop(sun):
    design = PLANTS["la-luz"]
    assert only_empty_stores(trips_without_faults(Case(design, three_day_cases(design)[sun])))
