"""JSON messages as their senders really write them."""

import json

import pytest

from custom_components.h2_microgrid.drivers.base import NoAnswerError
from custom_components.h2_microgrid.drivers.json_topic import Field, JsonTopic, Kind
from tests.clock import Clock


def listener(*fields):
    clock = Clock()
    driver = JsonTopic(fields or [Field(key="u", path="u")], 10, clock)
    clock.now = 100
    return driver, clock


@pytest.mark.parametrize(
    ("payload", "path", "kind", "value"),
    [
        (b'{"u": 230.1}', "u", Kind.MEASUREMENT, 230.1),
        (b'\xef\xbb\xbf{"u": " 2.301E+02 "}\r\n\0', "u", Kind.MEASUREMENT, 230.1),
        (b'{"unit": "\xb0C", "u": 5}', "u", Kind.MEASUREMENT, 5),
        (b'{"a": {"U1.rms": [1, {"b": 7}]}}', "a.U1.rms.1.b", Kind.COUNTER, 7),
        (b"[3, 4]", "1", Kind.MEASUREMENT, 4),
        *(
            (b'{"u": %s}' % raw, "u", Kind.MEASUREMENT, None)
            for raw in (b"NaN", b"null", b'""', b'"230,1"', b"1e999", b"9" * 400, b"[1]")
        ),
        (b'{"u": "ON"}', "u", Kind.FLAG, True),
        (b'{"u": false}', "u", Kind.FLAG, False),
        (b'{"u": 0}', "u", Kind.FLAG, False),
        (b'{"u": 2}', "u", Kind.FLAG, None),
        (b'{"u": "\\ud800%s"}' % (b"x" * 300), "u", Kind.TEXT, "x" * 254),
        (b'{"u": "S\xfcd\\u0000"}', "u", Kind.TEXT, "Süd"),
        ('{"u": "Süd"}'.encode("utf-16"), "u", Kind.TEXT, "Süd"),
    ],
    ids=lambda value: str(value)[:20],
)
async def test_values(payload, path, kind, value):
    driver, _ = listener(Field(key="key", path=path, kind=kind))
    driver.receive(payload)
    assert await driver.read() == {"key": value}


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        (b"", "not JSON"),
        (b"{'u': 1}", "not JSON"),
        (b"[" * 60000, "not JSON"),
        (b"230.1", "single value"),
        (b'{"U": 1, "a": {"b": [2]}}', r"it has 'U', 'a\.b\.0'"),
        (b" " * 70000, "more than 65536 bytes"),
    ],
    ids=lambda value: str(value)[:20],
)
async def test_a_bad_message_leaves_values_to_age_and_is_named(payload, cause):
    driver, clock = listener()
    driver.receive(b'{"u": 1}')
    clock.now += 9
    driver.receive(payload)
    assert await driver.read() == {"u": 1}
    clock.now += 1
    with pytest.raises(NoAnswerError, match=cause):
        await driver.read()


async def test_each_value_ages_alone():
    driver, clock = listener(Field(key="u", path="u"), Field(key="i", path="i", scale=-0.1))
    driver.receive(b'{"u": 1, "i": 3}')
    clock.now += 6
    driver.receive(b'{"u": 2}')
    assert await driver.read() == {"u": 2, "i": -0.3}
    clock.now += 6
    assert await driver.read() == {"u": 2}


async def test_the_senders_envelope_is_believed():
    driver, clock = listener()
    for _ in range(11):
        driver.receive(json.dumps({"software_timestamp": "12:00:00", "u": 1}).encode())
        clock.now += 1
    with pytest.raises(NoAnswerError, match="repeats"):
        await driver.read()
    driver.receive(b'{"software_timestamp": "12:00:12", "connected": true, "u": 2}')
    assert await driver.read() == {"u": 2}
    driver.receive(b'{"software_timestamp": "12:00:13", "connected": false, "u": 0}')
    with pytest.raises(NoAnswerError, match="lost its own device"):
        await driver.read()
