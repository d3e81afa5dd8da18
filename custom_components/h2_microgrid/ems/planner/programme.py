"""A linear programme, built from whole time series at once and solved with HiGHS."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...units import Floats

if TYPE_CHECKING:
    from highspy import Highs

type Columns = NDArray[np.int32]
type Figure = float | Floats

INFINITE = float("inf")


class SolverError(Exception):
    """HiGHS gave no optimum."""


class SolverMissingError(SolverError):
    """The package highspy cannot be imported."""


class Programme:
    """Minimises a cost. After the first `solve`, only bounds change and rows are added."""

    def __init__(self, time_limit_s: float = INFINITE) -> None:
        self._time_limit_s = time_limit_s
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[tuple[Columns, Floats]] = []
        self._width = 0
        self._height = 0
        self._highs: Highs | None = None

    def variables(
        self, count: int, upper: Figure = INFINITE, *, lower: Figure = 0.0, cost: Figure = 0.0
    ) -> Columns:
        block = np.empty((3, count))
        block[0], block[1], block[2] = cost, lower, upper
        self._columns.append(block)
        self._width += count
        return np.arange(self._width - count, self._width, dtype=np.int32)

    def constrain(
        self, terms: Sequence[tuple[Columns, Figure]], lower: Figure, upper: Figure
    ) -> slice:
        """Row i is the sum of `factor[i] * columns[i]` over the terms."""
        indices = np.column_stack([columns for columns, _ in terms])
        factors = np.empty(indices.shape)
        for position, (_, factor) in enumerate(terms):
            factors[:, position] = factor
        self._add_rows(indices, factors, lower, upper)
        return slice(self._height - len(indices), self._height)

    def constrain_sum(self, columns: Columns, factors: Floats, lower: float, upper: float) -> None:
        self._add_rows(columns[np.newaxis], factors[np.newaxis], lower, upper)

    def _add_rows(self, indices: Columns, factors: Floats, lower: Figure, upper: Figure) -> None:
        block = np.empty((3, len(indices)))
        used = factors != 0
        block[0], block[1], block[2] = lower, upper, used.sum(axis=1)
        self._rows.append(block)
        self._height += len(indices)
        self._entries.append((indices[used], factors[used]))

    def limit(self, columns: Columns, upper: Floats) -> None:
        """Set new upper bounds. The next solve starts from the last optimum."""
        self._solver().changeColsBounds(len(columns), columns, np.zeros(len(columns)), upper)

    def solve(self) -> Floats:
        """The value of each variable at the optimum."""
        highs = self._solver()
        highs.run()
        status = highs.getModelStatus()
        if status.name != "kOptimal":
            raise SolverError(highs.modelStatusToString(status))
        return np.array(highs.getSolution().col_value)

    @property
    def cost(self) -> float:
        return self._solver().getObjectiveValue()

    def prices(self, rows: slice) -> Floats:
        """What the cost would rise by if these rows' bounds rose by one."""
        return np.array(self._solver().getSolution().row_dual[rows])

    def _solver(self) -> Highs:
        if self._highs is None:
            self._highs = self._load()
        if self._rows:
            self._pass_rows(self._highs)
        return self._highs

    def _load(self) -> Highs:
        try:
            import highspy
        except ImportError as error:
            raise SolverMissingError(str(error)) from error

        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        options: dict[str, bool | int | float | str] = {
            "output_flag": False,
            "time_limit": self._time_limit_s,
            # These programmes are sparse and well scaled: the extras cost more than they save.
            "presolve": "off",
            "simplex_scale_strategy": 0,
            "simplex_dual_edge_weight_strategy": 1,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        cost, lower, upper = np.concatenate(self._columns, axis=1)
        nothing = np.empty(0, dtype=np.int32)
        highs.addCols(self._width, cost, lower, upper, 0, nothing, nothing, np.empty(0))
        return highs

    def _pass_rows(self, highs: Highs) -> None:
        lower, upper, lengths = np.concatenate(self._rows, axis=1)
        indices = np.concatenate([indices for indices, _ in self._entries])
        factors = np.concatenate([factors for _, factors in self._entries])
        starts = (np.cumsum(lengths) - lengths).astype(np.int32)
        highs.addRows(len(starts), lower, upper, len(indices), starts, indices, factors)
        self._rows, self._entries = [], []
