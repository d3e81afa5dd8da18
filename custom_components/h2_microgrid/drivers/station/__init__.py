"""The sensor station of firmware/station, over its serial link or its telegram bus."""

import argparse
from typing import Any

from ..base import BadLinkError, flatten
from ..link import Link, require_scheme
from .client import Station
from .gpio_link import DEFAULT_LINES, GpioLink
from .serial_link import SerialLink
from .status import CHANNELS, PRESSURE

SCHEMES = ("serial", "tcp", "gpio")
_UNITS = {"humidity": "pct", "level": "pct", "temperature": "c", "pressure": "bar"}


def station_at(link: Link, lines: str = DEFAULT_LINES) -> Station:
    """Nothing is opened before the first read."""
    require_scheme(link, *SCHEMES)
    if link.scheme == "gpio":
        return Station(GpioLink(link.path, lines))
    if link.scheme == "tcp" and link.port is None:
        raise BadLinkError("a serial bridge needs its port, as in tcp://host:4001")
    return Station(SerialLink(link))


def add_probe_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--gpio-lines",
        default=DEFAULT_LINES,
        metavar="LINES",
        help="station on gpio:///dev/gpiochip0: clock, reset and data 7 to 0 (%(default)s)",
    )


async def probe(link: Link, arguments: argparse.Namespace) -> dict[str, Any]:
    station = station_at(link, getattr(arguments, "gpio_lines", DEFAULT_LINES))
    try:
        identity, status = await station.identify(), await station.read()
    finally:
        await station.close()
    values = {
        f"{channel.key}_{_UNITS[channel.quantity]}": reading.value if reading else None
        for channel in CHANNELS
        if (reading := status.channels.get(channel.key)) or channel is PRESSURE
    }
    summary = {
        "chain_closed": status.chain_closed,
        "causes": status.causes,
        "last_trip": status.last_trip,
        "outputs": status.outputs,
        "gas_alarm": status.gas_alarm,
        "fire_alarm": status.fire_alarm,
        "sensor_fault": status.sensor_fault,
        "problems": [f"{key}: {health}" for key, health in status.problems.items()],
        "watchdog_reset": status.watchdog_reset,
        "uptime_h": None if status.uptime_s is None else status.uptime_s / 3600,
        "max_temperature_c": status.max_temperature_c,
    }
    return flatten(identity, summary, values)
