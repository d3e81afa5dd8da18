"""Unix times on Home Assistant's own clock."""

from datetime import datetime

from homeassistant.util import dt as dt_util


def local(seconds: float) -> datetime:
    return dt_util.as_local(dt_util.utc_from_timestamp(seconds))


def local_text(seconds: float) -> str:
    """ISO 8601, to the second."""
    return local(round(seconds)).isoformat()
