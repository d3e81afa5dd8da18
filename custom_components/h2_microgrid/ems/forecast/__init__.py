"""Forecasts of PV and load from the site's own history, and the arithmetic around them."""

from .forecaster import STEP_S, Forecaster

__all__ = ["STEP_S", "Forecaster"]
