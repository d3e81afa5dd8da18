"""Names that are stored or seen from outside, so they never change."""

import logging
from typing import Final

DOMAIN: Final = "h2_microgrid"
LOGGER: Final = logging.getLogger(__package__)

CONF_KIND: Final = "kind"
CONF_URL: Final = "url"
CONF_UNIT: Final = "unit"
CONF_SERIAL: Final = "serial"
CONF_POLL_INTERVAL: Final = "poll_interval_s"

SITE: Final = "site"
"""The kind of the one entry that is no device, and its unique id."""
