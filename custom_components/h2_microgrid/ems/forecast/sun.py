"""The sun's path, good to about half a degree, and what a clear sky lets through."""

import numpy as np

from ...units import DAY_S, Floats

_NOON_OF_1_JANUARY_2000 = 946728000.0
_ARRAY_LATITUDE = 0.4
"""A plane tilted towards the equator lies parallel to the ground that much nearer to it."""
_LOW_SUN = 0.1


def sun_height(times: Floats, latitude: float, longitude: float) -> Floats:
    """The sine of the sun's elevation: negative at night."""
    # The low-precision solar coordinates of the Astronomical Almanac.
    days = (times - _NOON_OF_1_JANUARY_2000) / DAY_S
    anomaly = np.radians(357.528 + 0.9856003 * days)
    along = np.radians(
        280.46 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.02 * np.sin(2 * anomaly)
    )
    obliquity = np.radians(23.437)
    declination = np.arcsin(np.sin(obliquity) * np.sin(along))
    ascension = np.arctan2(np.cos(obliquity) * np.sin(along), np.cos(along))
    hour_angle = np.radians(280.46061837 + 360.98564736629 * days + longitude) - ascension
    north = np.radians(latitude)
    height: Floats = np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(
        declination
    ) * np.cos(hour_angle)
    return height


def clear_sky(times: Floats, latitude: float, longitude: float) -> Floats:
    """Global irradiance on the ground in W/m², after Haurwitz."""
    height = sun_height(times, latitude, longitude)
    return np.where(height > 0, 1098 * height * np.exp(-0.059 / np.maximum(height, 1e-3)), 0.0)


def clear_sky_on_array(times: Floats, latitude: float, longitude: float) -> Floats:
    """The same on a typical array: facing the equator, tilted by 60 % of the latitude."""
    height = sun_height(times, latitude, longitude)
    facing = np.maximum(sun_height(times, _ARRAY_LATITUDE * latitude, longitude), 0.0)
    beam = 1353 * 0.7 ** (np.maximum(height, 0.02) ** -0.678)  # after Meinel
    return np.where(height > 0, beam * (facing + 0.1), 0.0)


def on_array(irradiance: Floats, times: Floats, latitude: float, longitude: float) -> Floats:
    """Global irradiance on the ground, as that typical array gets it."""
    height = np.maximum(sun_height(times, latitude, longitude), _LOW_SUN)
    facing = np.maximum(sun_height(times, _ARRAY_LATITUDE * latitude, longitude), 0.0)
    # The diffuse share by the sky's clearness, after Orgill and Hollands.
    diffuse = np.interp(irradiance / (1361 * height), [0, 0.35, 0.75], [1, 0.913, 0.177])
    tilted: Floats = irradiance * (diffuse + (1 - diffuse) * facing / height)
    return tilted
