"""What a driver offers to a synchronised capture."""

from collections.abc import Awaitable, Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

type Value = float | str | bool | None


@dataclass(frozen=True)
class Sampler:
    """Reads some of a device's values, with as few requests as it can. It never writes."""

    read: Callable[[], Awaitable[Sequence[Value]]]
    requests: Callable[[], int] = lambda: 1


@runtime_checkable
class Sampled(Protocol):
    def quantities(self) -> Mapping[str, str | None]:
        """The key of each value that can be sampled, with its unit."""

    def sampler(self, keys: Collection[str]) -> Sampler:
        """Its values come in the order of `keys`."""
