"""Fixtures and settings for all tests."""

import logging
import os

import pytest
from homeassistant.loader import DATA_CUSTOM_COMPONENTS
from hypothesis import HealthCheck, settings

# Imported first, so that the test plugin's own custom_components does not shadow ours.
import custom_components.h2_microgrid  # noqa: F401

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# These wait for minutes in real time, so they start first and the others run meanwhile.
SLOW_FILES = ("test_demo.py", "test_soak.py", "test_dashboard.py", "test_simulated_plant.py")


def pytest_sessionstart():
    logging.getLogger("sqlalchemy.engine").setLevel(logging.WARNING)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in SLOW_FILES)


@pytest.fixture(autouse=True)
def loopback_sockets(socket_enabled):
    """Tests talk to simulated devices over real sockets."""


@pytest.fixture
def hass(hass):
    """A Home Assistant that finds this integration."""
    hass.data.pop(DATA_CUSTOM_COMPONENTS, None)
    hass.loop.set_debug(False)  # its tracebacks would cost more than the tests do
    report = hass.loop.get_exception_handler()

    def report_unless_abandoned(loop, context):
        # The Modbus library shields a connect, which may fail after its caller has been unloaded.
        if context["message"] != "ModbusConnectionError exception in shielded future":
            report(loop, context)

    hass.loop.set_exception_handler(report_unless_abandoned)
    return hass


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI nothing skips: a missing package must not pass unseen."""
    report = yield
    excused = os.environ.get("H2_MICROGRID_NO_REFERENCE_DATA") and "../shared" in str(
        report.longrepr
    )
    if report.skipped and os.environ.get("CI") and not excused:
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report
