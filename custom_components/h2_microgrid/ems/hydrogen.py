"""Hydrogen as a real gas. Pressures are gauge, as transmitters report them."""

# Abel-Noble equation of state, p (1/density - b) = R T: within 1 % up to 700 bar.
_GAS_CONSTANT = 4124.2  # J/(kg K)
_COVOLUME = 7.691e-3  # m³/kg
_ATMOSPHERE_BAR = 1.01325
_PA_PER_BAR = 1e5
_ZERO_CELSIUS = 273.15

KG_PER_NORMAL_LITRE = 0.08988e-3


def _density(absolute_bar: float, temperature_c: float) -> float:
    pascal = absolute_bar * _PA_PER_BAR
    return pascal / (_GAS_CONSTANT * (temperature_c + _ZERO_CELSIUS) + _COVOLUME * pascal)


def stored_kg(pressure_bar: float, volume_l: float, temperature_c: float) -> float:
    """The mass that can leave a tank: what it holds, less what stays at 0 bar gauge."""
    full = _density(max(pressure_bar, 0.0) + _ATMOSPHERE_BAR, temperature_c)
    return (full - _density(_ATMOSPHERE_BAR, temperature_c)) * volume_l / 1000


def pressure_bar(mass_kg: float, volume_l: float, temperature_c: float) -> float:
    """The inverse of `stored_kg`."""
    density = mass_kg * 1000 / volume_l + _density(_ATMOSPHERE_BAR, temperature_c)
    pascal = density * _GAS_CONSTANT * (temperature_c + _ZERO_CELSIUS) / (1 - _COVOLUME * density)
    return pascal / _PA_PER_BAR - _ATMOSPHERE_BAR
