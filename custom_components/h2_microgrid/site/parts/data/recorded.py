"""Read the recorder page by page. All of it blocks, and belongs in the recorder's executor.

Home Assistant's history functions return a whole range at once. Here each entity has a cursor
that follows the database's own index, and no transaction outlasts a page, so neither the
range's length nor a slow download costs memory or holds the recorder up.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import Any, NamedTuple

from homeassistant.components.recorder.db_schema import (
    RecorderRuns,
    StateAttributes,
    States,
    StatesMeta,
    Statistics,
    StatisticsMeta,
)
from homeassistant.components.recorder.models import process_timestamp
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import session_scope
from homeassistant.util.json import json_loads_object
from sqlalchemy import Select, func, or_, select

from .cells import NOTHING, Value, value_of

PAGE_ROWS = 500


class Change(NamedTuple):
    at: float
    column: int
    """The entity's place among those asked for."""
    value: Value


class _Source:
    def __init__(
        self, hass: HomeAssistant, entity_ids: Sequence[str], start: float, end: float
    ) -> None:
        self._hass, self.entity_ids, self.start, self.end = hass, entity_ids, start, end

    def _rows(self, statement: Select[Any]) -> Sequence[Any]:
        with session_scope(hass=self._hass, read_only=True) as session:
            connection = session.connection()
            rows = connection.execute(statement).all()
            if connection.dialect.name == "sqlite":
                # Or each of the recorder's connections would fill its 16 MB cache, and keep it.
                connection.exec_driver_sql("PRAGMA shrink_memory")
            return rows

    def _pages(
        self, statement: Select[Any], column: int, value: Callable[..., Value]
    ) -> Iterator[Change]:
        """The statement selects a time, a row id that orders equal times, and `value`'s input."""
        time, row_id, *_ = statement.selected_columns
        statement = statement.where(time < self.end).order_by(time, row_id).limit(PAGE_ROWS)
        last_time, last_id = self.start, -1
        while rows := self._rows(
            statement.where(time >= last_time, or_(time > last_time, row_id > last_id))
        ):
            last_time, last_id = rows[-1][:2]
            # Attributes can be large, and are not kept while other entities have their turn.
            rows = [Change(row[0], column, value(*row[2:])) for row in rows]
            yield from rows


def _merged(*streams: Iterator[Change]) -> Iterator[Change]:
    return heapq.merge(*streams, key=attrgetter("at"))


class History(_Source):
    """Every change of state, as long as the recorder keeps it."""

    def __init__(
        self, hass: HomeAssistant, entity_ids: Sequence[str], start: float, end: float
    ) -> None:
        super().__init__(hass, entity_ids, start, end)
        meta = select(StatesMeta.entity_id, StatesMeta.metadata_id)
        self._ids = dict(self._rows(meta.where(StatesMeta.entity_id.in_(entity_ids))))
        self._parsed: tuple[str | None, object] = (None, None)
        latest = [self._last_before(end, column) for column in range(len(entity_ids))]
        self.has_data = any(latest)
        self.units = [change.value.unit if change else None for change in latest]

    def changes(self) -> Iterator[Change]:
        """In order of time. Each entity's value at the start comes first, with that time."""
        columns = range(len(self.entity_ids))
        outages = self._outages()
        down_at = max((at for at in outages if at < self.start), default=0.0)
        for column in columns:
            before = self._last_before(self.start, column)
            if before and before.at > down_at:
                yield before._replace(at=self.start)
        gaps = (
            Change(at, column, NOTHING)
            for at in outages
            if self.start <= at < self.end
            for column in columns
        )
        values: dict[int, Value] = {}
        pages = (self._pages(self._states(column), column, self._value) for column in columns)
        for change in _merged(*pages, gaps):
            # The recorder also has a row for each change of an attribute.
            if values.get(change.column) != change.value:
                values[change.column] = change.value
                yield change

    def _states(self, column: int) -> Select[Any]:
        return (
            select(
                States.last_updated_ts, States.state_id, States.state, StateAttributes.shared_attrs
            )
            .outerjoin(StateAttributes, States.attributes_id == StateAttributes.attributes_id)
            .where(States.metadata_id == self._ids.get(self.entity_ids[column], -1))
        )

    def _value(self, state: str | None, attributes: str | None) -> Value:
        if attributes != self._parsed[0]:
            unit = json_loads_object(attributes or "{}").get(ATTR_UNIT_OF_MEASUREMENT)
            self._parsed = (attributes, unit)
        return value_of(state, self._parsed[1])

    def _last_before(self, moment: float, column: int) -> Change | None:
        time = States.last_updated_ts
        statement = self._states(column).where(time < moment)
        rows = self._rows(statement.order_by(time.desc(), States.state_id.desc()).limit(1))
        return Change(rows[0][0], column, self._value(*rows[0][2:])) if rows else None

    def _outages(self) -> list[float]:
        """When Home Assistant went down. No value may be carried on through such a time."""
        runs = select(RecorderRuns.start, RecorderRuns.end, RecorderRuns.closed_incorrect)
        outages = []
        for run, following in pairwise(self._rows(runs.order_by(RecorderRuns.start))):
            if run.end and not run.closed_incorrect:
                outages.append(process_timestamp(run.end).timestamp())
                continue
            # A crash leaves no end. The last thing that was recorded stands in for it.
            time, restart = States.last_updated_ts, process_timestamp(following.start).timestamp()
            [(last,)] = self._rows(select(func.max(time)).where(time < restart))
            if last:
                outages.append(last)
        return sorted(outages)


class HourlyStatistics(_Source):
    """Long-term statistics: a measurement's mean, or a counter's reading at the hour's end."""

    def __init__(
        self, hass: HomeAssistant, entity_ids: Sequence[str], start: float, end: float
    ) -> None:
        super().__init__(hass, entity_ids, start, end)
        name = StatisticsMeta.statistic_id
        meta = select(name, StatisticsMeta.id, StatisticsMeta.unit_of_measurement)
        found = {row[0]: row[1:] for row in self._rows(meta.where(name.in_(entity_ids)))}
        self._ids, self.units = zip(
            *(found.get(entity_id, (-1, None)) for entity_id in entity_ids), strict=True
        )
        self.has_data = any(next(self._hours(column), None) for column in range(len(entity_ids)))

    def changes(self) -> Iterator[Change]:
        return _merged(*map(self._hours, range(len(self.entity_ids))))

    def _hours(self, column: int) -> Iterator[Change]:
        def value(number: float | None) -> Value:
            return Value(None if number is None else f"{number:.12g}", self.units[column])

        statement = select(
            Statistics.start_ts, Statistics.id, func.coalesce(Statistics.mean, Statistics.state)
        )
        return self._pages(
            statement.where(Statistics.metadata_id == self._ids[column]), column, value
        )
