"""The safety service: the rules of `safety/` on entity states, and the stops that follow."""

from .part import SafetyPart

PART = SafetyPart
