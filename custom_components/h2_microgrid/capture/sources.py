"""The devices of a capture, and which of their values it takes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

from ..drivers.sampling import Sampled, Sampler
from . import CaptureError


@dataclass(frozen=True)
class Candidate:
    name: str
    bus: Hashable
    """Devices on one bus are read one after another."""
    driver: Sampled


@dataclass(frozen=True)
class Source:
    name: str
    bus: Hashable
    units: Mapping[str, str | None]
    """By key, in the order of the sampler's values."""
    sampler: Sampler


def choose(
    candidates: Sequence[Candidate], values: Sequence[str] = (), *, each: bool = True
) -> list[Source]:
    """A value is `device.key`, `device.*`, or a key of any device. With none, all are taken.

    A device of which nothing is chosen is an error, or without `each`, left out.
    """
    unused = dict.fromkeys(values)
    sources = []
    for candidate in candidates:
        name, units = candidate.name, {}
        for key, unit in candidate.driver.quantities().items():
            spellings = {key, f"{name}.{key}", f"{name}.*"}.intersection(values)
            if spellings or not values:
                units[key] = unit
            for spelling in spellings:
                unused.pop(spelling, None)
        sources.append(Source(name, candidate.bus, units, candidate.driver.sampler(list(units))))
    if unused:
        known = [f"{one.name}.{key}" for one in candidates for key in one.driver.quantities()]
        raise _unknown(next(iter(unused)), known)
    for source in sources:
        if each and not source.units:
            raise CaptureError(f"no value of {source.name} is chosen; {source.name}.* takes all")
    return [source for source in sources if source.units]


def locate(sources: Sequence[Source], value: str) -> tuple[int, int]:
    """Which source has this one value, and where among its values."""
    places = {
        f"{source.name}.{key}": (at, position)
        for at, source in enumerate(sources)
        for position, key in enumerate(source.units)
    }
    found = [name for name in places if value in (name, name.partition(".")[2])]
    if len(found) > 1:
        raise CaptureError(f"{value!r} can be {' or '.join(found)}")
    if not found:
        raise _unknown(value, list(places))
    return places[found[0]]


def by_bus(sources: Sequence[Source]) -> list[list[int]]:
    buses: dict[Hashable, list[int]] = {}
    for at, source in enumerate(sources):
        buses.setdefault(source.bus, []).append(at)
    return list(buses.values())


def _unknown(value: str, known: Sequence[str]) -> CaptureError:
    more = f" and {len(known) - 20} more" if len(known) > 20 else ""
    return CaptureError(
        f"there is no value {value[:60]!r}; there are {', '.join(known[:20])}{more}"
    )
