"""An RTU reply does not name its request, so a late or repeated one can pass for the next.

A reply is in doubt if its unit still owed one, or if it equals the reply to another request just
before. The request is then made again.
"""

import asyncio
from collections.abc import Awaitable, Callable, Hashable

from modbus_connection import ModbusExceptionError

# The client library drops what arrives while it expects nothing.
_DRAIN_S = 0.1


class StrayReplies:
    """Of one unit."""

    def __init__(self) -> None:
        self.owed = False
        """A request has ended without its reply, which may yet come."""
        self._last: tuple[Hashable, object] = (None, None)

    async def read[T](self, request: Hashable, ask: Callable[[], Awaitable[T]]) -> T:
        outcome = await _outcome(ask)
        last_request, last_reply = self._last
        if self.owed:
            self.owed = False
            await asyncio.sleep(_DRAIN_S)
            outcome = await _outcome(ask)
        elif request != last_request and _reply(outcome) == last_reply:
            outcome = await _outcome(ask)
            # If the first was a stray, the reply to this second request is still to come.
            self.owed |= _reply(outcome) != last_reply
        self._last = request, _reply(outcome)
        if isinstance(outcome, ModbusExceptionError):
            raise outcome
        return outcome


async def _outcome[T](ask: Callable[[], Awaitable[T]]) -> T | ModbusExceptionError:
    try:
        return await ask()
    except ModbusExceptionError as refusal:
        return refusal


def _reply(outcome: object) -> object:
    return type(outcome) if isinstance(outcome, Exception) else outcome
