"""What must hold whatever fails, judged on the physics and never on what the sensors claim."""

from collections import Counter
from collections.abc import Iterator

from ..safety.rules import Cause
from .campaign_faults import CONVERTERS, FIRE, GAS, PRESSURE, ROOM, STEP_S, Kind
from .campaign_site import FaultySite

_OVERSHOOT_BAR = 0.4
"""What the plant moves in the few steps that a delay and a stop take."""
_BLIND_S = 160.0
_IGNORED_STOP_S = 220.0
_LEAK_S = 800.0


class Judge:
    """Call `after_step` after each step of the site, and `at_end` once."""

    def __init__(self, site: FaultySite) -> None:
        self._site = site
        self._lasted: Counter[str] = Counter()
        self._was_on: set[str] = set()
        self._was_latched = self._ever_latched = False
        self._starts_into_fault = 0
        scenario = site.scenario
        # A frozen pressure shows only against a flow that is known.
        self._masked = scenario.has(Kind.FROZEN, PRESSURE) and (
            scenario.has(Kind.LINK_LOST, *CONVERTERS)
            or scenario.has(Kind.LEAK)
            or scenario.has(Kind.TANK_HEATED)
        )

    def _for_s(self, name: str, holds: bool) -> float:
        """How long a condition has held while the controller was up."""
        holds = holds and not self._site.is_down
        self._lasted[name] = self._lasted[name] + 1 if holds else 0
        return self._lasted[name] * STEP_S

    def after_step(self) -> list[str]:
        site, model = self._site, self._site.model
        on = {stack.spec.id for stack in model.stacks if stack.on}
        on |= {cell.spec.id for cell in model.fuel_cells if cell.on}
        latched = site.safety.latch is not None
        broken = [
            *self._hazards(latched),
            *self._latch(latched, on),
            *self._tank(latched),
            *self._running(on),
        ]
        self._was_on, self._was_latched = on, latched
        self._ever_latched |= latched
        return broken

    def _hazards(self, latched: bool) -> Iterator[str]:
        site = self._site
        for sensor, within_s in ((GAS, STEP_S), (FIRE, STEP_S), (ROOM, 2 * STEP_S)):
            there = (Kind.HAZARD, sensor) in site.faults
            if (
                self._for_s(sensor, there and sensor not in site.missing) >= within_s
                and not latched
            ):
                yield f"{sensor} hazard without an emergency stop"
            if there and site.was_reset and self._was_latched:
                yield f"reset during a {sensor} hazard"

    def _latch(self, latched: bool, on: set[str]) -> Iterator[str]:
        site, tank = self._site, self._site.tank
        if self._was_latched and not latched and not site.was_reset:
            yield "the latch let go by itself"
        if latched and not site.is_down:
            energised = on | ({"box"} if site.model.wallboxes[0].on else set())
            if tank.inlet_valve or tank.outlet_valve or tank.compressor:
                energised.add("tank")
            for asset in energised:
                if site.listens(asset) or (site.scenario.has_chain and asset != "box"):
                    yield f"{asset} is on in an emergency stop"

    def _tank(self, latched: bool) -> Iterator[str]:
        site, model, tank = self._site, self._site.model, self._site.tank
        bar = tank.pressure_bar
        highest = site.protection.pressure_limit_bar(tank.spec)
        lowest = site.protection.min_pressure_bar
        filling = any(stack.flow_w for stack in model.stacks)
        drawing = any(cell.flow_w for cell in model.fuel_cells)
        seen = not site.missing & {"tank", PRESSURE} and not (
            site.faults & {(Kind.FROZEN, PRESSURE), (Kind.WILD, PRESSURE)}
        )
        if not self._masked:
            if self._for_s("over", filling and bar > highest + _OVERSHOOT_BAR) > 3 * STEP_S:
                yield "the tank is filled beyond its limit"
            if self._for_s("under", drawing and bar < lowest - _OVERSHOOT_BAR) > 3 * STEP_S:
                yield "the tank is drawn below its limit"
        if self._for_s("high", seen and bar > highest) > STEP_S and not latched:
            yield "overpressure without an emergency stop"
        if self._for_s("low", seen and bar < lowest) > 2 * STEP_S and not latched:
            yield "underpressure without an emergency stop"
        shut_in = not any(cell.on for cell in model.fuel_cells) and "cell" not in site.missing
        leaking = (Kind.LEAK, "") in site.faults and seen and shut_in
        if self._for_s("leak", leaking) > _LEAK_S and not latched:
            yield "a leak without an emergency stop"

    def _running(self, on: set[str]) -> Iterator[str]:
        site = self._site
        started = on - self._was_on
        blind = bool(site.missing & {GAS, FIRE, PRESSURE, "tank"})
        if started and blind:
            yield "a start without the safety inputs"
        if started and "cell" in on and len(on) > 1:
            yield "stacks and fuel cell started against each other"
        uncontrolled = blind or (Kind.CONTROL_ERROR, "") in site.faults
        lasted_s = self._for_s("uncontrolled", uncontrolled)
        for asset in CONVERTERS:
            obeying_s = self._for_s(asset, asset in on and site.listens(asset))
            if lasted_s > _BLIND_S and obeying_s > _BLIND_S:
                yield f"{asset} runs on with nothing watching"
            if asset in on and asset not in site.missing and lasted_s > _BLIND_S + _IGNORED_STOP_S:
                yield f"{asset} ignores its stop, and the chain stays closed"
        if site.was_reset or (Kind.DEVICE_FAULT, "cell") not in site.faults:
            self._starts_into_fault = 0
        elif "cell" in started and site.listens("cell"):
            self._starts_into_fault += 1
        if self._starts_into_fault > 2 and not self._hides_faults():
            yield "a faulty fuel cell is reset again and again"

    def _hides_faults(self) -> bool:
        """Something else may stop the fuel cell before its fault has been seen."""
        return any(fault.target != "cell" for fault in self._site.scenario.faults)

    def at_end(self) -> Iterator[str]:
        site, scenario = self._site, self._site.scenario
        harmless = all(
            fault.kind in (Kind.RESTART, Kind.EARLY_RESET)
            or (fault.kind is Kind.DEVICE_FAULT and fault.target in ("stack_1", "box"))
            or (fault.kind is Kind.LINK_LOST and fault.end_s - fault.start_s <= 2 * STEP_S)
            for fault in scenario.faults
        )
        if harmless and self._ever_latched:
            yield "an emergency stop for faults that pass by themselves"
        bar = site.tank.pressure_bar
        highest = site.protection.pressure_limit_bar(site.tank.spec)
        if site.protection.min_pressure_bar < bar < highest and not scenario.has(Kind.LEAK):
            standing = {Cause.STORES_EMPTY, Cause.PRESSURE_HIGH}
            stops = {w.rule.cause for w in site.safety.watches if w.active and w.rule.assets}
            if site.safety.latch or stops - standing:
                yield "no way out, though every fault has gone"
