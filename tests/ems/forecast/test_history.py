"""Minute means."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.h2_microgrid.ems.forecast.history import History

from .scenes import MIDNIGHT


@settings(max_examples=50)
@given(st.lists(st.none() | st.integers(0, 9000), min_size=1, max_size=40))
def test_whole_minutes_give_the_same_as_their_halves(watts):
    whole, halves = History(0), History(0)
    for minute, value in enumerate([*watts, None], -20):
        whole.add(MIDNIGHT + 60 * minute, value)
        for second in (0, 30):
            halves.add(MIDNIGHT + 60 * minute + second, value)
    assert whole.first == halves.first
    np.testing.assert_array_equal(whole.minutes, halves.minutes)
