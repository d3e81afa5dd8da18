"""A configuration folder of the test's own."""

import pytest


@pytest.fixture
def folder(hass, tmp_path):
    """The data folder."""
    hass.config.config_dir = str(tmp_path)
    return tmp_path / "h2_microgrid"
