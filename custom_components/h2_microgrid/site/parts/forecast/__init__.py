"""The site's forecast of PV and load, and the PVprog strategy that rests on it."""

from .part import ForecastPart

PART = ForecastPart
