"""The HMC8012 and HMC8015, in Home Assistant and with `probe`."""

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError

from custom_components.h2_microgrid.cli import main
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.drivers import scpi
from custom_components.h2_microgrid.drivers.base import (
    NoAnswerError,
    RefusedError,
    UnreachableError,
)
from custom_components.h2_microgrid.drivers.hmc8015 import QUANTITIES
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.simulator.servers.hmc import Multimeter, PowerAnalyser
from tests.devices.completeness import assert_complete
from tests.home import add_device, call, poll, state, submit_device
from tests.probing import probe_failure, probed


@pytest.fixture
async def meter():
    async with Multimeter() as meter:
        meter.inputs |= {"VOLT:DC": 48.25, "VOLT:AC": 0.123, "RES": 470, "CAP": 4.7e-9, "TEMP": 21}
        yield meter


@pytest.fixture
async def analyser():
    async with PowerAnalyser() as analyser:
        analyser.current_a, analyser.phase_deg = 2.0, 60.0
        yield analyser


@pytest.fixture
def unanswered(monkeypatch):
    """Only this query times out quickly, so that a busy machine fails no other."""

    def shorten(line):
        query = scpi.Scpi.query

        async def impatient(self, *lines):
            monkeypatch.setattr(scpi, "TIMEOUT_S", 0.05 if lines[-1] == line else 30)
            return await query(self, *lines)

        monkeypatch.setattr(scpi.Scpi, "query", impatient)

    return shorten


def states(hass, entry, *keys):
    return [state(hass, entry, key) for key in keys]


async def test_a_clamp_on_the_multimeter_with_overload_limits_and_errors(meter, hass):
    settings = {"function": "ac_voltage", "range": 0.4, "adc_rate": "fast", "clamp_factor": 100}
    limits = {"lowest_value": -1, "highest_value": 30, "zero_is_fault": True}
    entry = (await submit_device(hass, "hmc8012", meter.url, **settings, **limits))["result"]
    assert (meter.function, meter.range, meter.adc_rate) == ("VOLT:AC", 0.4, "FAST")
    # A poll by the timer would empty the error queue behind this test's back.
    hass.config_entries.async_update_entry(entry, pref_disable_polling=True)
    await hass.config_entries.async_reload(entry.entry_id)
    assert states(hass, entry, "current", "problem", "message") == ["12.3", "off", "none"]
    assert_complete(hass, entry)
    written = len(meter.settings)
    for volts, overload, message in (
        (0.5, "on", "the input is overloaded"),
        (0.35, "off", "the current is above its limit of 30"),
        (-0.1, "off", "the current is below its limit of -1"),
        (0, "off", "the current is exactly 0"),
    ):
        meter.inputs["VOLT:AC"] = volts
        await poll(entry)
        shown = states(hass, entry, "current", "problem", "overload", "message")
        assert shown == ["unknown", "on", overload, message]
    meter.inputs["VOLT:AC"] = 0.1231
    meter.errors += ['-410, "Query INTERRUPTED"'] * 2
    await poll(entry)
    assert states(hass, entry, "current", "message") == ["12.31", "-410 Query INTERRUPTED"]
    assert len(meter.settings) == written
    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["readings"]["value"] == 12.31
    assert "020512345" not in str(report)


async def test_ohms_never_pass_for_volts_and_an_outage_restores_the_settings(meter, hass):
    entry = await add_device(hass, "hmc8012", meter.url, serial="020512345")
    meter.function = "RES"
    await poll(entry)
    assert states(hass, entry, "voltage", "function", "problem") == ["unknown", "resistance", "on"]
    await call(hass, entry, "apply_settings", "press")
    assert state(hass, entry, "voltage") == "48.25"

    await meter.close()
    await poll(entry)
    assert state(hass, entry, "voltage") == "unavailable"
    meter.function, identity, meter.identity = "CAP", meter.identity, "HAMEG,HMC8012,999,01.400"
    await meter.start(parse_link(meter.url).port)
    await poll(entry)
    assert (meter.function, state(hass, entry, "voltage")) == ("CAP", "unavailable")
    meter.identity = identity
    await poll(entry)
    assert state(hass, entry, "voltage") == "48.25"


async def test_another_function_replaces_the_sensor(meter, hass):
    entry = await add_device(hass, "hmc8012", meter.url)
    hass.config_entries.async_update_entry(entry, data={**entry.data, "function": "capacitance"})
    await hass.config_entries.async_reload(entry.entry_id)
    assert float(state(hass, entry, "capacitance")) == 4.7e-9
    assert hass.states.get("sensor.hmc8012_voltage") is None
    assert_complete(hass, entry)


async def test_forms_name_what_is_wrong_and_write_nothing(meter, analyser, hass):
    for kind, answers, errors in (
        ("hmc8012", {"range": 5}, {"range": "hmc_range"}),
        ("hmc8012", {"function": "frequency", "range": 4}, {"range": "hmc_volts_and_amperes_only"}),
        ("hmc8012", {"clamp_factor": 0}, {"clamp_factor": "hmc_clamp_zero"}),
        ("hmc8015", {"lowest_current": 2, "highest_current": 1}, {"lowest_current": "hmc_limits"}),
        ("hmc8015", {}, {"base": "wrong_device"}),
    ):
        assert (await submit_device(hass, kind, meter.url, **answers))["errors"] == errors
    assert not meter.settings


async def test_a_refused_setting_is_named(analyser, hass):
    entry = await add_device(hass, "hmc8015", analyser.url, current_range_a=133)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert "CHAN1:CURR:RANG 133 with -222 Data out of range" in entry.reason
    await hass.config_entries.async_unload(entry.entry_id)


async def test_the_analyser_scales_counts_and_protects(analyser, hass):
    analyser.energy_wh = 150
    settings = {"quantities": list(QUANTITIES), "voltage_range_v": 300, "clamp_factor": -10}
    entry = (await submit_device(hass, "hmc8015", analyser.url, **settings))["result"]
    assert analyser.ranges == {"VOLT": 300, "CURR": None}
    keys = ("voltage", "current", "power", "apparent_power", "frequency", "energy")
    assert [*map(float, states(hass, entry, *keys))] == [230, 20, -2300, 4600, 50, -1.5]
    assert float(state(hass, entry, "power_factor")) == -0.5
    assert float(state(hass, entry, "phase_angle")) == -120
    assert_complete(hass, entry)

    await call(hass, entry, "start_energy", "press")
    await call(hass, entry, "reset_energy", "press")
    assert (analyser.integrating, float(state(hass, entry, "energy"))) == (True, 0)
    analyser.protection = True
    await poll(entry)
    shown = states(hass, entry, "protection", "voltage", "current", "power")
    assert shown == ["on", "230.0", "unknown", "unknown"]
    await call(hass, entry, "reset_protection", "press")
    assert states(hass, entry, "protection", "current") == ["off", "20.0"]
    await analyser.close()
    with pytest.raises(HomeAssistantError, match="No connection"):
        await call(hass, entry, "stop_energy", "press")


async def test_the_analyser_gives_no_value_that_it_cannot_trust(analyser, hass):
    entry = await add_device(hass, "hmc8015", analyser.url, highest_voltage=250)
    keys = ("voltage", "current", "power", "power_factor")
    analyser.current_a = 0
    await poll(entry)
    assert states(hass, entry, *keys, "problem") == ["230.0", "0.0", "0.0", "unknown", "off"]
    analyser.voltage_v, analyser.current_a = 400, 1
    await poll(entry)
    assert states(hass, entry, *keys) == ["unknown", "1.0", "unknown", "unknown"]

    analyser.voltage_v, analyser.functions = 230, ["P", "FI", "URMS"]
    await poll(entry)
    assert states(hass, entry, *keys) == ["230.0", "unknown", "115.0", "unknown"]
    assert "list lacks current" in state(hass, entry, "message")
    analyser.replies["CHAN1:MEAS:DATA?"] = "1.0,9.91E37,-9.9E37"
    await poll(entry)
    assert states(hass, entry, "voltage", "power", "overload") == ["unknown", "unknown", "on"]


async def test_probe_reads_the_multimeter_as_it_is_set(meter, capsys):
    meter.identity = "Rohde&Schwarz,HMC8012,020512345,01.400"
    found = await probed(capsys, "hmc8012", meter.url)
    assert (found["model"], found["voltage_v"], found["current_a"]) == ("HMC8012", 48.25, None)
    found = await probed(capsys, "hmc8012", meter.url, "--clamp-factor", "0.1")
    assert (found["voltage_v"], found["current_a"]) == (None, 4.825)
    for function, key, value in (("CAP", "capacitance_f", 4.7e-9), ("TEMP", "temperature_c", 21)):
        meter.function = function
        assert (await probed(capsys, "hmc8012", meter.url))[key] == value
    meter.replies["READ?"] = "9.91000000E+37"
    found = await probed(capsys, "hmc8012", meter.url)
    assert (found["temperature_c"], found["overload"]) == (None, False)
    meter.function = "DIOD"
    assert (await probed(capsys, "hmc8012", meter.url))["function"] == "other"
    assert not meter.settings
    with pytest.raises(SystemExit):
        main(["probe", "hmc8012", meter.url, "--clamp-factor", "0"])


async def test_probe_changes_the_analysers_list_only_if_asked(analyser, capsys, unanswered):
    found = await probed(capsys, "hmc8015", analyser.url)
    assert (found["power_w"], found["frequency_hz"], found["protection"]) == (230, None, False)
    analyser.functions = []
    assert (await probed(capsys, "hmc8015", analyser.url))["voltage_v"] is None
    assert not analyser.settings
    analyser.replies["CHAN1:CURR:PROT?"] = None
    unanswered("CHAN1:CURR:PROT?")
    found = await probed(capsys, "hmc8015", analyser.url, "--select-values")
    assert (found["frequency_hz"], found["power_factor"], found["protection"]) == (50, 0.5, None)


@pytest.mark.parametrize(
    ("kind", "query", "reply", "cause"),
    [
        ("hmc8012", "*IDN?", "HTTP/1.1 400", "calls itself 'HTTP/1.1 400'"),
        ("hmc8012", "*IDN?", "x" * 5000, "not SCPI"),
        ("hmc8012", "READ?", "hello", "'hello' is not a reading"),
        ("hmc8012", "SYST:ERR?", "what", "not an entry of the error queue"),
        ("hmc8015", "CHAN1:MEAS:DATA?", "1,2", "2 values came for 3 functions"),
        ("hmc8015", "CHAN1:MEAS:DATA?", "#212abc", "binary"),
    ],
    ids=lambda value: value[:16],
)
async def test_probe_names_a_bad_reply(meter, analyser, capsys, kind, query, reply, cause):
    instrument = meter if kind == "hmc8012" else analyser
    instrument.replies[query] = reply
    assert cause in await probe_failure(capsys, kind, instrument.url)


async def test_a_late_reply_is_never_taken_for_the_next(meter, unanswered):
    link = scpi.Scpi(parse_link(meter.url))
    unanswered("READ?")
    await link.query("*OPC?")
    meter.delay_s = 60
    with pytest.raises(NoAnswerError, match=r"no answer to READ\?"):
        await link.query("READ?")
    meter.delay_s = 0
    assert (await link.query("FUNC?"), meter.wire.connections) == ("VOLT", 2)
    with pytest.raises(RefusedError, match="-113"):
        await link.apply("CONF:COLOUR")
    link.close()
    with pytest.raises(UnreachableError, match="closed"):
        await link.query("FUNC?")
