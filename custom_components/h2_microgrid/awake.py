"""Keeps the event loop from sleeping, at the price of one busy core.

asyncio rounds each sleep up to a whole millisecond, and an idle core can take several to wake.
"""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def staying_awake() -> Iterator[None]:
    """All other work of the loop goes on meanwhile."""
    loop = asyncio.get_running_loop()
    next_turn: asyncio.Handle

    def turn() -> None:
        nonlocal next_turn
        next_turn = loop.call_soon(turn)

    turn()
    try:
        yield
    finally:
        next_turn.cancel()
