"""Addresses as people type them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custom_components.h2_microgrid.drivers.base import BadLinkError
from custom_components.h2_microgrid.drivers.link import Link, parse_link, require_scheme


@pytest.mark.parametrize(
    ("url", "link"),
    [
        (" TCP://Plant.local:1502/ ", Link(scheme="tcp", host="plant.local", port=1502)),
        ("rtu+tcp://[::1]:4196", Link(scheme="rtu+tcp", host="::1", port=4196)),
        ("socketcan://can0", Link(scheme="socketcan", path="can0")),
        (
            "socketcand://pi:29536/can0",
            Link(scheme="socketcand", host="pi", port=29536, path="can0"),
        ),
        (
            "serial:///dev/serial/by-path/pci-0:1%20a?baud=19200&parity=e&stopbits=2",
            Link(
                scheme="serial",
                path="/dev/serial/by-path/pci-0:1 a",
                baud=19200,
                parity="E",
                stopbits=2,
            ),
        ),
    ],
)
def test_a_url_is_read_and_written_back(url, link):
    assert parse_link(url) == link
    assert parse_link(str(link)) == link


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("192.0.2.1", "must start with"),
        ("tcp://:502", "needs a host"),
        ("tcp://a..b", "needs a host"),
        ("tcp://host:70000", "out of range"),
        ("serial://", "names no port"),
        ("serial:///dev/x?baud=fast", "baud must be"),
        ("serial:///dev/x?parity=x", "parity must be"),
        ("serial:///dev/x?speed=1", "unknown setting 'speed'"),
    ],
)
def test_a_bad_url_names_its_fault(url, cause):
    with pytest.raises(BadLinkError, match=cause):
        parse_link(url)


def test_a_link_of_the_wrong_type_names_the_right_ones():
    with pytest.raises(BadLinkError, match="tcp:// or serial://"):
        require_scheme(parse_link("slcan:///dev/x"), "tcp", "serial")


@given(st.sampled_from(["", "tcp://", "serial://", "serial:///x?baud="]), st.text())
def test_any_text_is_a_link_or_a_named_error(start, rest):
    try:
        link = parse_link(start + rest)
    except BadLinkError:
        return
    assert link.host or link.path
