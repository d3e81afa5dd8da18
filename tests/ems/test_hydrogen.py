"""The real-gas equation against published densities."""

import pytest

from custom_components.h2_microgrid.ems.hydrogen import pressure_bar, stored_kg
from custom_components.h2_microgrid.ems.values import Missing


@pytest.mark.parametrize(("bar", "kg_per_m3"), [(350, 24.0), (700, 40.2)])
def test_density_at_the_usual_filling_pressures(bar, kg_per_m3):
    assert stored_kg(bar, 1000, 15) == pytest.approx(kg_per_m3, rel=0.01)


def test_the_ideal_gas_is_a_fifth_high_at_300_bar():
    ideal_kg = 300e5 * 0.6 / (4124.2 * 288.15)
    assert ideal_kg / stored_kg(300, 600, 15) == pytest.approx(1.19, abs=0.01)


def test_an_empty_tank_holds_nothing_usable():
    assert stored_kg(0, 600, 15) == stored_kg(-0.15, 600, 15) == 0


@pytest.mark.parametrize("bar", [0.6, 30, 300])
def test_pressure_follows_from_mass(bar):
    assert pressure_bar(stored_kg(bar, 600, -5), 600, -5) == pytest.approx(bar)


def test_a_missing_input_cannot_be_taken_for_a_flag():
    with pytest.raises(TypeError):
        bool(Missing.STALE)
