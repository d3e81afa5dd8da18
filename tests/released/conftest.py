"""One device of each kind that the simulated plant lacks."""

from contextlib import AsyncExitStack
from types import SimpleNamespace

import pytest

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.simulator.servers.hmc import Multimeter, PowerAnalyser
from custom_components.h2_microgrid.simulator.servers.hoymiles import HmsInverter, OpenDtu
from custom_components.h2_microgrid.simulator.servers.janitza import JanitzaMeter
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit
from custom_components.h2_microgrid.simulator.servers.sonnen import SonnenBattery
from custom_components.h2_microgrid.simulator.servers.sunspec import Meter, SolarEdgeInverter

HMS_SERIAL = "116400000001"
TOKEN = "not-a-secret"


@pytest.fixture
async def others(hass, broker, mqtt_entry):
    inverter, plain = SolarEdgeInverter(), SimulatedUnit()
    inverter.meters = [Meter("A", 100, 1, 1)]
    plain.holding.update({0: 7, 1: 1})
    units = {"sunspec": inverter, "janitza": JanitzaMeter()}
    units |= dict.fromkeys(("modbus", "enertwin", "guentner_gmm"), plain)
    servers = {kind: ModbusServer({1: unit}) for kind, unit in units.items()}
    servers |= {"hmc8012": Multimeter(), "hmc8015": PowerAnalyser()}
    servers["sonnen"] = SonnenBattery(token=TOKEN)
    async with AsyncExitStack() as stack:
        for server in servers.values():
            await (await stack.enter_async_context(server)).start()
        dtu = await stack.enter_async_context(OpenDtu([HmsInverter(HMS_SERIAL)], "roof/"))
        await dtu.start(broker.host, broker.port)
        dtu.publish()
        peer = await stack.enter_async_context(broker.peer())
        peer.publish("lab/analyser", {"power": 1}, retain=True)
        yield SimpleNamespace(servers=servers, peer=peer)
        for entry in hass.config_entries.async_entries(DOMAIN):
            await hass.config_entries.async_unload(entry.entry_id)
