"""The short path from one reading to a stop."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custom_components.h2_microgrid.ems.values import Missing
from custom_components.h2_microgrid.safety.watch import Urgency

from .rig import HEALTHY, Rig


@pytest.mark.parametrize(
    ("name", "reading", "urgency"),
    [
        ("gas", True, Urgency.EMERGENCY),
        ("tank.pressure_bar", 30.1, Urgency.EMERGENCY),
        ("gas", Missing.UNAVAILABLE, Urgency.EVALUATE),
        ("tank.pressure_bar", 29.9, Urgency.EVALUATE),
        ("room", 90.0, Urgency.EVALUATE),
        ("cell.fault", True, Urgency.EVALUATE),
        ("gas", False, Urgency.NONE),
        ("tank.pressure_bar", 15.1, Urgency.NONE),
        ("stack.power_w", 2000.0, Urgency.NONE),
        ("box.on", Missing.UNAVAILABLE, Urgency.NONE),
    ],
)
def test_only_a_reading_that_changes_a_stop_is_urgent(name, reading, urgency):
    rig = Rig()
    rig.run(5)
    assert rig.safety.urgency(name, reading) is urgency


READINGS = st.booleans() | st.floats(-5, 100) | st.just(Missing.STALE)


@given(st.lists(st.tuples(st.sampled_from(sorted(HEALTHY)), READINGS), max_size=8))
def test_a_stop_sent_ahead_is_always_latched_afterwards(changes):
    rig = Rig()
    rig.run()
    for name, reading in changes:
        ahead = rig.safety.urgency(name, reading) is Urgency.EMERGENCY
        assert rig.run(0, {name: reading}).emergency or not ahead


def test_the_chain_is_left_alone_while_an_input_is_late_and_is_not_blamed_for_it():
    rig = Rig()
    assert rig.run(60, {"gas": Missing.UNAVAILABLE, "chain": False}).chain is None
    assert rig.run(5, {"gas": False}).chain is True
    assert rig.safety.trips == []
    assert rig.run(0, {"gas": True}).chain is False
