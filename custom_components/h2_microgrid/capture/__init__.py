"""Synchronised capture: several buses sampled on one clock. No Home Assistant."""


class CaptureError(Exception):
    """A capture cannot be set up as asked. The message is one line that names the cause."""
