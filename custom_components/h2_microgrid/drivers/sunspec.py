"""SunSpec inverters and their meters, with what SolarEdge and Fronius add."""

import asyncio
import time
from argparse import Namespace
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from modbus_connection import ModbusExceptionError, ModbusUnit
from modbus_connection.decode import combine_words
from modbus_connection.model.sunspec import SunSpecModel

from .ac_meter import MeterReadings, meter_readings, tidy
from .base import Identity, NoAnswerError, RefusedError, WrongDeviceError, flatten
from .link import Link
from .modbus import ModbusRules, read_only_unit
from .sunspec_limit import (
    FULL_PCT,
    ControlsModel,
    HeldLimit,
    Limiter,
    SolarEdgeLimit,
    solaredge_limiter,
)
from .sunspec_models import INVERTERS, METERS, Common, Model, Nameplate, find_chain, walk

RULES = ModbusRules(baud=115200, timeout_s=5.0)
STATES = (
    "off",
    "sleeping",
    "starting",
    "producing",
    "throttled",
    "shutting_down",
    "fault",
    "standby",
)
_EVENTS = (
    "ground_fault",
    "dc_overvoltage",
    "ac_disconnect",
    "dc_disconnect",
    "grid_disconnect",
    "cabinet_open",
    "manual_shutdown",
    "overtemperature",
    "overfrequency",
    "underfrequency",
    "ac_overvoltage",
    "ac_undervoltage",
    "string_fuse_blown",
    "undertemperature",
    "memory_loss",
    "hardware_test_failed",
)
_COMMON, _NAMEPLATE, _CONTROLS, _MPPT = 1, 120, 123, 160
_SOLAREDGE_METERS = (40121, 40295, 40469)
_SITE_POWER, _SITE_ENERGIES = 499, 501
_ASK_AGAIN_S = 60.0


@dataclass(frozen=True, kw_only=True)
class InverterReadings:
    state: str | None
    events: tuple[str, ...]
    power_w: float | None
    energy_kwh: float | None
    current_a: float | None
    voltage_l1_v: float | None
    voltage_l2_v: float | None
    voltage_l3_v: float | None
    frequency_hz: float | None
    apparent_power_va: float | None
    reactive_power_var: float | None
    power_factor_pct: float | None
    dc_current_a: float | None
    dc_voltage_v: float | None
    dc_power_w: float | None
    temperature_c: float | None


@dataclass(frozen=True, kw_only=True)
class SiteReadings:
    """The sum of all inverters on a Fronius Datamanager."""

    power_w: int | None
    energy_today_kwh: float | None
    energy_year_kwh: float | None
    energy_kwh: float | None


@dataclass(frozen=True, kw_only=True)
class Readings:
    inverter: InverterReadings | None
    meter: Mapping[int, MeterReadings | None]
    """By place in the chain, from 1."""
    site: SiteReadings | None
    rated_power_w: float | None
    limit_pct: float | None
    limit_fallback_s: float | None


class SunSpec:
    def __init__(
        self,
        unit: ModbusUnit,
        writable: set[tuple[int, int]] | None = None,
        *,
        invert: bool = False,
        site_totals: bool = False,
        limit: bool = False,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """`writable` is the unit's allow-list, filled here once the limit has been located."""
        self.meters: dict[int, Identity] = {}
        self.limiter: Limiter | None = None
        self._unit, self._clock = unit, clock
        self._writable = set() if writable is None else writable
        self._invert, self._wants_site, self._wants_limit = invert, site_totals, limit
        self._inverter: Model | None = None
        self._meters: dict[int, Model] = {}
        self._solaredge = self._fronius = False
        self._rated_w: float | None = None
        self._limit_pct: float | None = None
        self._held = HeldLimit(clock)
        self._limiting = asyncio.Lock()
        self._silent_until: dict[str, float] = {}

    async def identify(self) -> Identity:
        unit = self._unit
        chain = await find_chain(unit)
        if not chain or chain[0].model_id != _COMMON:
            raise WrongDeviceError("its SunSpec chain does not begin with the common model")
        identity = await self._identity(chain[0])
        maker = (identity.manufacturer or "").lower()
        self._solaredge, self._fronius = maker.startswith("solaredge"), maker.startswith("fronius")
        first = {model.model_id: model for model in reversed(chain)}
        if self._solaredge:
            await self._add_solaredge_meters(chain, first.get(_MPPT))

        inverter = next((model for model in chain if model.model_id in INVERTERS), None)
        self._inverter = INVERTERS[inverter.model_id](unit, inverter) if inverter else None
        await self._find_meters(chain, identity)
        if not (self._inverter or self._meters):
            found = ", ".join(str(model.model_id) for model in chain)
            raise WrongDeviceError(f"its SunSpec models ({found}) hold no inverter and no meter")
        if _NAMEPLATE in first:
            nameplate = Nameplate(unit, first[_NAMEPLATE])
            await self._optional("nameplate", nameplate.refresh)
            self._rated_w = nameplate.rated_w
        if self._wants_limit and inverter:
            await self._find_limiter(first.get(_CONTROLS))
        return identity

    async def read(self) -> Readings:
        inverter = _inverter(await self._inverter.values()) if self._inverter else None
        asleep = inverter is not None and inverter.state == "sleeping"
        meters = {place: await self._read_meter(place, asleep) for place in self._meters}
        if limiter := self.limiter:
            self._limit_pct = await self._optional("limit", limiter.read)
        has_site = self._fronius and self._wants_site and inverter
        return Readings(
            inverter=inverter,
            meter=meters,
            site=await self._read_site() if has_site else None,
            rated_power_w=self._rated_w,
            limit_pct=self._limit_pct,
            limit_fallback_s=limiter.fallback_s if limiter else None,
        )

    async def set_limit(self, percent: float) -> None:
        """In per cent of the rating; 100 ends the limit."""
        if self.limiter is None or not 0 <= percent <= 100:
            raise RefusedError(f"it takes no power limit of {percent:g} %")
        async with self._limiting:
            await self._held.set(self.limiter, percent)
            self._limit_pct = self._held.percent

    async def keep_limit(self, *, may_renew: bool) -> None:
        """Call every few seconds."""
        async with self._limiting:
            if self.limiter:
                await self._held.keep(self.limiter, self._limit_pct, may_renew=may_renew)

    async def release_limit(self) -> None:
        """End a limit of our own, and leave anybody else's."""
        if self._held.percent is not None:
            await self.set_limit(FULL_PCT)

    async def _identity(self, model: SunSpecModel) -> Identity:
        common = Common(self._unit, model)
        await common.refresh()
        texts = {name: getattr(common, name) or "" for name in Identity.__dataclass_fields__}
        return Identity(**{k: text.partition("\0")[0].strip() or None for k, text in texts.items()})

    async def _add_solaredge_meters(
        self, chain: list[SunSpecModel], mppt: SunSpecModel | None
    ) -> None:
        """Each meter has a fixed place, so an empty one ends the chain before the others."""
        for place in _SOLAREDGE_METERS:
            address = place + (mppt.span if mppt else 0)
            if address > chain[-1].address + chain[-1].span:
                found = await self._optional("places", walk, self._unit, address) or []
                if len(found) > 1 and found[0].model_id == _COMMON and found[1].model_id in METERS:
                    chain += found

    async def _find_meters(self, chain: list[SunSpecModel], own: Identity) -> None:
        meters, identities = {}, {}
        found = [pair for pair in pairwise(chain) if pair[1].model_id in METERS]
        for place, (before, model) in enumerate(found, 1):
            meters[place] = METERS[model.model_id](self._unit, model)
            if before is chain[0]:
                identities[place] = own
            else:
                is_named = before.model_id == _COMMON
                identities[place] = await self._identity(before) if is_named else Identity()
        self._meters, self.meters = meters, identities

    async def _find_limiter(self, controls: SunSpecModel | None) -> None:
        limiter: Limiter | None = None
        if self._solaredge:
            limiter = await self._optional("enhanced", solaredge_limiter, self._unit)
            limiter = limiter or SolarEdgeLimit(self._unit)
        elif controls:
            limiter = model = ControlsModel(self._unit, controls, fronius=self._fronius)
            percent = await self._optional("limit", model.read)
            if self.limiter is None and model.is_ours:
                # Left by an earlier run. Without an owner, polling could keep it for ever.
                self._held.adopt(percent)
        self.limiter = limiter
        self._writable.clear()
        self._writable.update(limiter.writable if limiter else ())

    async def _read_meter(self, place: int, asleep: bool) -> MeterReadings | None:
        try:
            raw = await self._meters[place].values()
        except ModbusExceptionError:
            if self._inverter is None:
                raise
            return None
        flows = [name for name in raw if name.startswith(("power", "current"))]
        if asleep and not any(raw[name] for name in flows):
            # Some sleeping inverters serve zeros in place of their meter's readings.
            raw |= dict.fromkeys(flows)
        return meter_readings(raw, export_positive=self._solaredge, invert=self._invert)

    async def _read_site(self) -> SiteReadings | None:
        read = self._unit.read_holding_registers
        if (power := await self._optional("site", read, _SITE_POWER, 2)) is None:
            return None
        words = await self._optional("site energy", read, _SITE_ENERGIES, 12) or []
        today, year, total = (tidy(_unsigned(words[at : at + 4]), 0.001) for at in (0, 4, 8))
        return SiteReadings(
            power_w=_unsigned(power),
            energy_today_kwh=today,
            energy_year_kwh=year,
            energy_kwh=total or None,
        )

    async def _optional[T, *Args](
        self, name: str, read: Callable[[*Args], Awaitable[T]], *arguments: *Args
    ) -> T | None:
        """Some devices meet a block that they lack with silence, which costs a whole timeout."""
        if self._clock() < self._silent_until.get(name, 0.0):
            return None
        try:
            return await read(*arguments)
        except NoAnswerError:
            self._silent_until[name] = self._clock() + _ASK_AGAIN_S
        except ModbusExceptionError:
            pass
        return None


def _unsigned(words: list[int]) -> int | None:
    return None if all(word == 0xFFFF for word in words) else combine_words(words)


def _inverter(raw: Mapping[str, float | None]) -> InverterReadings:
    state, events = int(raw["state"] or 0), int(raw["events"] or 0)
    celsius = raw["cabinet_c"] if raw["heat_sink_c"] is None else raw["heat_sink_c"]
    fields: dict[str, Any] = {
        name: tidy(raw.get(name)) for name in InverterReadings.__dataclass_fields__
    }
    fields.update(
        state=STATES[state - 1] if 0 < state <= len(STATES) else None,
        events=tuple(name for bit, name in enumerate(_EVENTS) if events >> bit & 1),
        energy_kwh=tidy(raw["energy_wh"] or None, 0.001),
        temperature_c=tidy(celsius),
    )
    return InverterReadings(**fields)


async def probe(link: Link, arguments: Namespace) -> dict[str, Any]:
    async with read_only_unit(link, arguments.unit, RULES) as unit:
        device = SunSpec(unit, invert=arguments.invert, site_totals=True, limit=True)
        identity = await device.identify()
        readings = asdict(await device.read())
    own = readings.pop("inverter") or readings["meter"].pop(1)
    readings["site"] = readings["site"] or {}
    return flatten(identity, own, readings)
