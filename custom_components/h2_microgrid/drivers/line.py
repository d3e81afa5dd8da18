"""Who may speak next on a link that several devices share: stops, then writes, then polls."""

import asyncio
import heapq
import itertools
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import IntEnum

_stopping = ContextVar("stopping", default=False)
_before_read: ContextVar[Callable[[], Awaitable[None]] | None] = ContextVar(
    "before_read", default=None
)


@contextmanager
def stopping() -> Iterator[None]:
    """Mark the requests made inside as a stop, which overtakes all else on its link."""
    token = _stopping.set(True)
    try:
        yield
    finally:
        _stopping.reset(token)


def is_stopping() -> bool:
    return _stopping.get()


@contextmanager
def giving_way(wait: Callable[[], Awaitable[None]]) -> Iterator[None]:
    """Each read made inside first awaits this, so that stops on other links can pass too."""
    token = _before_read.set(wait)
    try:
        yield
    finally:
        _before_read.reset(token)


async def give_way() -> None:
    if (wait := _before_read.get()) and not is_stopping():
        await wait()


class Urgency(IntEnum):
    STOP = 0
    STOP_OF_SILENT_UNIT = 1
    WRITE = 2
    READ = 3


@dataclass(order=True)
class Turn:
    urgency: Urgency
    ticket: int
    unit: int = field(compare=False)
    granted: asyncio.Future[None] = field(compare=False)
    overdue_at: float = field(default=0.0, compare=False)
    deadline: asyncio.Timeout | None = field(default=None, compare=False)
    cut_short: bool = field(default=False, compare=False)


class Line:
    """One request at a time, the most urgent first.

    A stop does not interrupt a reply that is on its way, since both would be lost on RS-485.
    It cuts a neighbour's request short only once that reply is overdue.
    """

    def __init__(self, *, is_rtu: bool = False) -> None:
        self.is_rtu = is_rtu
        self.unanswered = 0
        """Requests in a row that no unit answered."""
        self._waiting: list[Turn] = []
        self._current: Turn | None = None
        self._tickets = itertools.count()

    def queue(self, unit: int, urgency: Urgency) -> Turn:
        turn = Turn(urgency, next(self._tickets), unit, asyncio.get_running_loop().create_future())
        heapq.heappush(self._waiting, turn)
        self._advance()
        return turn

    @asynccontextmanager
    async def take(self, turn: Turn, timeout_s: float, usual_s: float) -> AsyncIterator[None]:
        """Wait for the turn, then hold the line. Raises TimeoutError when its time is up."""
        try:
            await turn.granted
            turn.overdue_at = asyncio.get_running_loop().time() + usual_s
            async with asyncio.timeout(timeout_s) as turn.deadline:
                self._advance()
                yield
        finally:
            if self._current is turn:
                self._current = None
            self._advance()

    def _advance(self) -> None:
        while self._current is None and self._waiting:
            turn = heapq.heappop(self._waiting)
            if not turn.granted.cancelled():
                self._current = turn
                turn.granted.set_result(None)
        if self._current and self._waiting and self._waiting[0].urgency is Urgency.STOP:
            self._hurry(self._current, self._waiting[0].unit)

    @staticmethod
    def _hurry(turn: Turn, stopped_unit: int) -> None:
        deadline = turn.deadline
        if deadline is None or deadline.expired() or turn.unit == stopped_unit:
            return
        if turn.overdue_at < (deadline.when() or 0.0):
            turn.cut_short = True
            deadline.reschedule(turn.overdue_at)
