"""A device from a register table, in Home Assistant and with `probe`."""

import asyncio

import pytest
from aiohttp import FormData
from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.setup import async_setup_component

from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.drivers.base import RefusedError
from custom_components.h2_microgrid.drivers.register_table import driver
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, RefusalError
from custom_components.h2_microgrid.supervision import supervision
from tests.drivers.table_rig import CSV, VALUES, YAML, rig
from tests.home import add_device, call, choose, entity_id, poll, state, submit_device
from tests.probing import probe_failure, probed

TABLE = CSV.read_text()


@pytest.fixture
def unit():
    return rig()


@pytest.fixture
async def server(unit):
    async with ModbusServer({1: unit}) as server:
        await server.start()
        yield server


def attributes(hass, entry, key):
    return hass.states.get(entity_id(hass, entry, key)).attributes


def requests(log):
    found = [(request.function, request.address, len(request.values)) for request in log]
    log.clear()
    return found


async def test_a_pasted_table_becomes_entities(server, hass, unit):
    entry = (await submit_device(hass, "modbus", server.url, name="Rig", table=TABLE))["result"]
    words = {True: "on", False: "off"}
    expected = {key: words[v] if isinstance(v, bool) else str(v) for key, v in VALUES.items()}
    assert {key: state(hass, entry, key) for key in VALUES} == expected
    domains = [entity_id(hass, entry, key) for key in ("fan_speed", "mode", "pump", "door")]
    assert domains == [
        "number.rig_fan_speed",
        "select.rig_mode",
        "switch.rig_pump",
        "binary_sensor.rig_door",
    ]
    oil, energy = attributes(hass, entry, "oel_temperature"), attributes(hass, entry, "energy")
    assert (oil["friendly_name"], oil["device_class"]) == ("Rig Öl temperature", "temperature")
    assert (energy["device_class"], energy["state_class"]) == ("energy", "total_increasing")
    assert not unit.writes

    unit.holding |= {0: 0xFFFF, 3: 654, 6: 9}
    await poll(entry)
    shown = [state(hass, entry, key) for key in ("grid_current", "oel_temperature", "state")]
    assert (shown, attributes(hass, entry, "state")["code"]) == (["unknown", "25.4", "unknown"], 9)
    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["readings"]["values_power"] == -70000


async def test_an_upload_survives_errors_in_its_form(
    server, hass, hass_client, tmp_path, monkeypatch
):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    await async_setup_component(hass, "file_upload", {})
    client, flows = await hass_client(), hass.config_entries.flow

    async def upload(content):
        form = FormData()
        form.add_field("file", content, filename="table.csv")
        return (await (await client.post("/api/file_upload", data=form)).json())["file_id"]

    for answers, cause in (
        ({"table_file": await upload(b"PK\x03\x04")}, "save it as CSV"),
        ({"table_file": "0" * 32}, "choose the file again"),
        ({"table": TABLE.replace("int32", "in32")}, "line 3 (Power), column 'type'"),
        ({"table": "name,address,type,access\nA,1,bool,w"}, "no register can be read"),
        ({"table": "name,address,type,unit,device_class\nA,1,int,V,power"}, "none, voltage"),
        ({"table": "name,address,type\nA,40100,int"}, "line 2 (A: holding 99): exception 2"),
    ):
        result = await submit_device(hass, "modbus", server.url, **answers)
        assert cause in result["description_placeholders"]["cause"]
    result = await submit_device(hass, "modbus", server.url)
    assert result["errors"] == {"table": "no_register_table"}

    link = {"host": "127.0.0.1", "port": int(server.url.rpartition(":")[2])}
    answers = link | {"table_file": await upload(TABLE.encode("utf-16")), "table": "old"}
    result = await flows.async_configure(result["flow_id"], answers | {"max_registers": 2})
    assert "line 11 (Model)" in result["description_placeholders"]["cause"]
    result = await flows.async_configure(result["flow_id"], answers)
    await hass.async_block_till_done()
    assert result["data"]["table"] == TABLE
    assert "table_file" not in result["data"]


async def test_a_new_table_replaces_the_entities(server, hass):
    entry = await add_device(hass, "modbus", server.url, name="Rig", table=TABLE)
    flows = hass.config_entries.flow
    result = await choose(flows, await entry.start_reconfigure_flow(hass), "modbus_tcp")
    table = (
        "name,key,address,type,unit,device_class,state_class,deadband\n"
        "Fan,fan_speed,10,u16,%,humidity,none,5\nBalance,,6,int16,Wh\nAlarm,,6,bool,,problem"
    )
    link = {"host": "127.0.0.1", "port": int(server.url.rpartition(":")[2])}
    await flows.async_configure(result["flow_id"], link | {"table": table})
    await hass.async_block_till_done()
    assert entity_id(hass, entry, "fan_speed") == "sensor.rig_fan_speed"
    assert "state_class" not in attributes(hass, entry, "fan_speed")
    assert attributes(hass, entry, "balance")["state_class"] == "total"
    assert attributes(hass, entry, "alarm")["device_class"] == "problem"
    assert hass.states.get("sensor.rig_power") is None


async def test_a_stored_table_that_no_longer_reads_is_named(server, hass):
    entry = await add_device(hass, "modbus", server.url, table="name,address\nA,1")
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert "line 2 (A), column 'type'" in entry.reason
    await hass.config_entries.async_unload(entry.entry_id)


async def test_writes_keep_to_bounds_bits_and_the_flash_budget(server, hass, unit):
    entry = await add_device(hass, "modbus", server.url, table=TABLE)
    await call(hass, entry, "fan_speed", "set_value", value=97.4)
    await call(hass, entry, "pump", "turn_off")
    await call(hass, entry, "mode", "select_option", option="manual")
    assert [(w.function, w.address, w.values) for w in unit.writes] == [
        (6, 10, (195,)),
        (6, 7, (0x0501,)),
    ]
    assert (state(hass, entry, "fan_speed"), state(hass, entry, "pump")) == ("97.5", "off")
    device = entry.runtime_data.driver
    by_key = {register.key: register for register in device.registers}
    with pytest.raises(RefusedError, match=r"takes 10 to 97\.5, not 98"):
        await device.write(by_key["fan_speed"], 98)
    with pytest.raises(RefusedError, match="not allowed"):
        await device.write(by_key["grid_current"], 1)

    for code in (0, 3) * 12:
        await device.write(by_key["mode"], code)
    with pytest.raises(HomeAssistantError, match="24 writes a day"):
        await call(hass, entry, "mode", "select_option", option="automatic")
    await call(hass, entry, "valve", "turn_on")
    assert unit.coils[11] == 1


async def test_other_ways_to_write_and_the_emergency_stop(server, hass, unit):
    table = (
        "name,address,type,bit,access,min,max,write_function,interlock\n"
        "Target,40005,float32,,w,0,50\nBurner,40008,,1,rw,,,16\nFan,40008,,2,rw,,,,no\n"
        "Valve,00012,,,rw,,,15"
    )
    entry = await add_device(hass, "modbus", server.url, table=table)
    await call(hass, entry, "target", "set_value", value=1.5)
    await asyncio.gather(*(call(hass, entry, key, "turn_on") for key in ("burner", "fan", "valve")))
    assert (unit.holding[4], unit.holding[7], unit.coils[11]) == (0x3FC0, 0x050F, 1)
    assert sorted(write.function for write in unit.writes) == [6, 15, 16, 16]
    assert state(hass, entry, "target") == "unknown"
    assert 4 not in {read.address for read in unit.reads}

    supervision(hass).latched = True
    await call(hass, entry, "burner", "turn_off")
    await call(hass, entry, "fan", "turn_on")
    with pytest.raises(ServiceValidationError, match="emergency stop"):
        await call(hass, entry, "burner", "turn_on")


async def test_field_case_21_a_refused_register_costs_only_itself(server, hass, unit, monkeypatch):
    unit.holding |= dict.fromkeys([8, 9, *range(12, 20)], 0)
    entry = await add_device(hass, "modbus", server.url, table=TABLE)
    whole = [(1, 11, 1), (2, 4, 1), (3, 0, 23), (4, 100, 2)]
    assert requests(unit.reads) == whole
    read, code = unit.read, 4

    def failing(function, address, count):
        if function == 3 and address <= 7 < address + count:
            raise RefusalError(code)
        return read(function, address, count)

    unit.read = failing
    await poll(entry)
    lost = [key for key in VALUES if state(hass, entry, key) == "unavailable"]
    assert lost == ["pump", "stage"]
    messages = attributes(hass, entry, "refused_registers")["messages"]
    assert messages[0] == "line 7 (Pump: holding 7): exception 4"
    unit.read = read
    unit.reads.clear()
    await poll(entry)
    assert (state(hass, entry, "pump"), state(hass, entry, "refused_registers")) == ("on", "off")
    assert len(requests(unit.reads)) > len(whole)
    monkeypatch.setattr(driver, "_REPLAN_AFTER_S", -1)
    await poll(entry)
    assert requests(unit.reads) == whole

    unit.read, code = failing, 11
    await poll(entry)
    assert state(hass, entry, "power") == "unavailable"


@pytest.mark.parametrize(
    ("kind", "baud", "counts"), [("enertwin", 19200, [80, 20]), ("guentner_gmm", 9600, [20] * 5)]
)
async def test_presets_fill_the_form_and_limit_reads(hass, unit, kind, baud, counts):
    unit.holding = dict.fromkeys(range(100), 0)
    table = "name,address,type\n" + "\n".join(f"r{at},{at},uint32" for at in range(0, 100, 2))
    async with ModbusServer({1: unit}) as server:
        entry = (await submit_device(hass, kind, await server.start("serial"), table=table))[
            "result"
        ]
        assert f"baud={baud}&parity=N" in entry.data["url"]
        assert [count for *_, count in requests(unit.reads)][: len(counts)] == counts
        await hass.config_entries.async_unload(entry.entry_id)


@pytest.mark.parametrize("table", [CSV, YAML])
async def test_probe(server, unit, capsys, table):
    words = ("modbus", server.url, "--table", str(table))
    assert await probed(capsys, *words, "--max-gap", "0", "--timeout-ms", "9000") == VALUES
    del unit.holding[3]
    assert await probed(capsys, *words) == VALUES | {"oel_temperature": None}
    assert not unit.writes


async def test_probe_names_the_cause(server, unit, capsys):
    for words, cause in (
        ((), "--table FILE"),
        (("--table", "missing.csv"), "missing.csv: No such file"),
        (("--table", str(CSV), "--numbering", "from_1"), "line 2 (Grid current)"),
        (("--table", str(CSV), "--max-registers", "126"), "must be 1 to 125"),
    ):
        assert cause in await probe_failure(capsys, "modbus", server.url, *words)
    unit.read = lambda function, address, count: [0]
    line = await probe_failure(capsys, "modbus", server.url, "--table", str(CSV))
    assert "1 values came for the 23 from address 0" in line
