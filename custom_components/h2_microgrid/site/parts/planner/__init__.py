"""The predictive strategy on a site: prices, the solver's thread, and what the plan gains."""

from .part import PlannerPart

PART = PlannerPart
