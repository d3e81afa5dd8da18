"""The firmware's core, built once for the host with sanitizers."""

import pytest

from .rig import Firmware, make


@pytest.fixture(scope="session")
def binary(tmp_path_factory):
    return make("host", "g++", tmp_path_factory.mktemp("firmware")) / "station"


@pytest.fixture
def unbooted(binary):
    with Firmware(binary) as firmware:
        yield firmware


@pytest.fixture
def firmware(unbooted):
    """Warm, with its chain closed and every relay on."""
    unbooted.boot()
    unbooted.arm()
    return unbooted
