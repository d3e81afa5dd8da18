"""Rounds of trouble, each followed by a calm in which everything must come back unaided."""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import psutil

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.demo.client import RefusedError
from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.demo.plant import add_plant
from tools.rig.observer import Observer, Seen, observing, until
from tools.rig.plant import serving
from tools.rig.usage import ask_witness, rss_mb, witnessed

from .invariants import STOP_S, Invariants
from .plant import ProxiedPlant
from .truth import Record

EMERGENCY_STOP = "binary_sensor.microgrid_emergency_stop"
MISTREATED_SHARE = 0.1
RECOVERY_S = 240.0
_NOON, _NIGHT = 12, 23
_DOWN_S = 12.0
# What may differ between the first and the last calm of one process.
_GROWTH = {"rss_mb": 15, "heap_blocks": 30_000, "tasks": 10, "listeners": 5, "files": 5}


@dataclass(frozen=True, kw_only=True)
class Round:
    trouble_s: float
    night: bool = False
    gas: bool = False
    kill: bool = False


@dataclass
class Findings:
    failures: list[str] = field(default_factory=list)
    tally: Counter[str] = field(default_factory=Counter)
    recoveries_s: list[float] = field(default_factory=list)
    usage: list[dict[str, float]] = field(default_factory=list)
    """After each calm of the longest-lived process."""


class Soak:
    ha: HomeAssistantProcess
    observer: Observer

    def __init__(self, seed: int, say: Callable[[str], None]) -> None:
        self.findings = Findings()
        self._say, self._chance, self._started = say, Random(seed), time.monotonic()
        self._plant = ProxiedPlant(self._chance, self.findings.tally)
        self._record, self._invariants = Record(self._plant), Invariants(self._plant)
        self._watching = AsyncExitStack()
        self._usage: list[dict[str, float]] = []

    async def run(self, folder: Path, rounds: Iterable[Round]) -> Findings:
        async with serving(self._plant) as remote, witnessed(folder) as self.ha, self._watching:
            for proxy in self._plant.proxies.values():
                proxy.before_reply = self._record.sample
            judging = asyncio.create_task(self._judge())
            try:
                await self._plant.ask({"cars": 1})
                await add_plant(self.ha, remote)
                await self._charge_slowly()
                await self._watch()
                for each in rounds:
                    self._note(str(each))
                    await self._trouble(each)
                    await self._calm(each)
            finally:
                judging.cancel()
            self._end_of_process()
        return self.findings

    async def _charge_slowly(self) -> None:
        """So that the car leaves some surplus for the stacks."""
        call = self.ha.client.call
        await call("number.set_value", entity_id="number.wallbox_1_fixed_power", value=4.2)
        await call("select.select_option", entity_id="select.wallbox_1_charge_mode", option="fixed")

    def _note(self, text: str) -> None:
        self._say(f"{time.monotonic() - self._started:5.0f} s  {text}")

    def _fail(self, what: str) -> None:
        if what not in self.findings.failures:
            self.findings.failures.append(what)
            self._note(f"FAILED: {what}")

    async def _judge(self) -> None:
        while True:
            self._record.sample()
            for what in self._invariants.broken():
                self._fail(what)
            await asyncio.sleep(0.1)

    async def _watch(self) -> None:
        self.observer = await self._watching.enter_async_context(observing(self.ha))
        self.observer.on_change = self._check_state
        for entity, seen in self.observer.states.items():
            self._check_state(entity, seen)

    def _check_state(self, entity: str, seen: Seen) -> None:
        self.findings.tally["states_checked"] += entity in self._record.truths
        if self._record.is_wrong(entity, seen.state):
            self._fail(f"{entity} showed {seen.state}")
        unexpected = "off" if self._invariants.must_be_latched else "on"
        if (entity, seen.state) == (EMERGENCY_STOP, unexpected):
            self._fail(f"the emergency stop went {seen.state} by itself")

    async def _trouble(self, this: Round) -> None:
        self._plant.mistreat(MISTREATED_SHARE)
        await self._plant.ask({"hour": _NIGHT if this.night else _NOON})
        await asyncio.gather(
            asyncio.sleep(this.trouble_s),
            self._reboot_devices(this.trouble_s),
            self._reload_entries(this.trouble_s),
        )
        if this.gas:
            await self._leak_gas()
        if this.kill:
            await self._kill()
        self._plant.mistreat(0.0)

    async def _reboot_devices(self, within_s: float) -> None:
        chance = self._chance
        for key in chance.sample(sorted(self._plant.proxies), 2):
            await asyncio.sleep(chance.uniform(0, within_s / 4))
            self._note(f"reboot {key}")
            await self._plant.reboot(key, chance.uniform(2, within_s / 4))
            self.findings.tally["reboot"] += 1

    async def _reload_entries(self, within_s: float) -> None:
        entries = sorted(await self.ha.client.entries(DOMAIN), key=lambda entry: entry["title"])
        for entry in self._chance.sample(entries, 3):
            await asyncio.sleep(self._chance.uniform(0, within_s / 3))
            self._note(f"reload {entry['title']}")
            path = f"/api/config/config_entries/entry/{entry['entry_id']}/reload"
            await self.ha.client.request("POST", path)
            self.findings.tally["reload"] += 1

    async def _leak_gas(self) -> None:
        await self._plant.ask({"gas_leak": True})
        self._invariants.must_be_latched = True
        await self._expect(
            "gas trips the stop", lambda: self.observer.state(EMERGENCY_STOP) == "on"
        )
        await self._plant.ask({"gas_leak": False})
        await asyncio.sleep(2)
        self.findings.tally["gas_leak"] += 1

    async def _kill(self) -> None:
        invariants = self._invariants
        await self._watching.aclose()
        self.ha.kill()
        invariants.is_down, invariants.is_up = True, False
        self._end_of_process()
        await asyncio.sleep(_DOWN_S)
        invariants.is_down = False
        await self.ha.start()
        await self._watch()
        invariants.is_up = True
        self.findings.tally["kill"] += 1

    async def _calm(self, this: Round) -> None:
        began, model = time.monotonic(), self._plant.world.model
        await self._expect("every entity has a value again", lambda: not self._missing())
        if this.gas:
            await self._reset()
        await self._expect("the chain closes", lambda: self._plant.station.server.chain_closed)
        self.findings.recoveries_s.append(round(time.monotonic() - began, 1))
        if this.night:
            await self._expect("the fuel cell runs", lambda: model.fuel_cells[0].flow_w > 0)
        else:
            await self._expect("a stack runs", lambda: any(s.flow_w for s in model.stacks))
        usage = await ask_witness(self.ha, "count")
        files = psutil.Process(self.ha.child.pid).num_fds()
        self._usage.append(usage | {"rss_mb": round(rss_mb(self.ha)), "files": files})
        self._note(f"recovered: {self._usage[-1]}")

    def _missing(self) -> list[str]:
        record = self._record
        return [
            name for name in record.truths if record.is_missing(name, self.observer.state(name))
        ]

    async def _reset(self) -> None:
        def state(entity: str) -> str | None:
            return self.observer.state(entity)

        gas = "binary_sensor.simulated_station_gas_alarm"
        await self._expect(
            "the stop is latched, and the gas has gone",
            lambda: (state(EMERGENCY_STOP), state(gas)) == ("on", "off"),
        )
        # A reset is rightly refused until each stop has been read back.
        deadline = time.monotonic() + STOP_S
        while refusal := await self._try_reset():
            self._note(refusal)
            if time.monotonic() > deadline:
                self._fail(f"no reset within {STOP_S:g} s: {refusal}")
                return
            await asyncio.sleep(2)

    async def _try_reset(self) -> str | None:
        """Why it was refused, if it was."""
        self._invariants.must_be_latched = False
        try:
            await self.ha.client.call("h2_microgrid.reset_safety")
        except RefusedError as error:
            self._invariants.must_be_latched = True
            return str(error)
        return None

    async def _expect(self, what: str, condition: Callable[[], bool]) -> None:
        try:
            await until(condition, RECOVERY_S)
        except TimeoutError:
            self._fail(f"waited in vain until {what}; without a value: {self._missing()}")

    def _end_of_process(self) -> None:
        for problem in self.ha.problems("Traceback"):
            if f"custom_components/{DOMAIN}" in problem:
                self._fail(f"{problem.splitlines()[0]} ... {problem.splitlines()[-1]}")
        usage, self._usage = self._usage, []
        self.findings.usage = max(self.findings.usage, usage, key=len)
        # Caches fill during the first round.
        for key, allowed in _GROWTH.items() if len(usage) > 2 else ():
            if (growth := usage[-1][key] - usage[1][key]) > allowed:
                self._fail(f"{key} grew by {growth}")
