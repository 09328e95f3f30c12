"""BCP's master problem on HiGHS: give each path in a pool a share, so that each agent's shares sum to one."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from aspmapf.baselines.bcp.rows import TOLERANCE, Column, Row, Shares
from aspmapf.model.errors import InputError

UNIT = 2**20  # prices are whole numbers of 1 / UNIT steps, so that sums of them are exact


class Solution(NamedTuple):
    value: float
    shares: Shares
    whole: bool  # no agent falls back on its stand-in
    budgets: list[int]  # per agent: a path that costs less, with its tolls, would improve the solution
    prices: dict[Row, int]  # the positive ones


class Master:
    """Each agent also has a stand-in, a column that meets no other row, so there is always a solution."""

    def __init__(self, agents: int, seed: int):
        self.agents = agents
        self.columns: dict[Column, None] = {}  # both in the order of the linear program
        self.rows: dict[Row, None] = {}
        self._highs = _new_highs(seed)
        for agent in range(agents):
            self._highs.addRow(1, 1, *_sparse([]))
            self._highs.addCol(0, 0, np.inf, *_sparse([(agent, 1)]))

    def add_columns(self, columns: Iterable[Column]) -> bool:
        """Whether any of them is new."""
        before = len(self.columns)
        for column in columns:
            if column not in self.columns:
                self.columns[column] = None
                weights = enumerate((row.weight(column) for row in self.rows), self.agents)
                self._highs.addCol(column.cost, 0, np.inf, *_sparse([(column.agent, 1), *weights]))
        return len(self.columns) > before

    def add_rows(self, rows: Iterable[Row]) -> bool:
        """Whether any of them is new."""
        before = len(self.rows)
        for row in rows:
            if row not in self.rows:
                self.rows[row] = None
                weights = enumerate(map(row.weight, self.columns), self.agents)
                self._highs.addRow(-np.inf, row.limit, *_sparse(weights))
        return len(self.rows) > before

    def restrict(self, allowed: Callable[[Column], bool], stand_in_cost: int) -> None:
        """Set the program up for one node of the tree."""
        most = np.array([np.inf if allowed(column) else 0 for column in self.columns])
        indices = np.arange(self.agents + len(most), dtype=np.int32)
        self._highs.changeColsBounds(len(most), indices[self.agents :], np.zeros(len(most)), most)
        costs = np.full(self.agents, stand_in_cost, float)
        self._highs.changeColsCost(self.agents, indices[: self.agents], costs)

    def solve(self) -> Solution:
        self._run()
        solution, agents = self._highs.getSolution(), self.agents
        values, duals = solution.col_value, solution.row_dual
        shares = zip(self.columns, values[agents:], strict=True)
        prices = zip(self.rows, duals[agents:], strict=True)
        return Solution(
            value=self._highs.getObjectiveValue(),
            shares={column: share for column, share in shares if share > TOLERANCE},
            whole=max(values[:agents]) <= TOLERANCE,
            budgets=[round(dual * UNIT) for dual in duals[:agents]],
            prices={row: round(-dual * UNIT) for row, dual in prices if -dual * UNIT >= 1},
        )

    def _run(self) -> None:
        for _ in range(2):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == type(status).kOptimal:
                return
            self._highs.clearSolver()  # a basis that has gone bad is the usual cause
        raise RuntimeError(f"HiGHS ended with: {self._highs.modelStatusToString(status)}")


def _new_highs(seed: int) -> Any:
    try:
        import highspy
    except ImportError:
        raise InputError(
            '--strategy bcp needs the HiGHS solver; in a clone of aspmapf, run: pip install ".[bcp]"'
        ) from None
    highs = highspy.Highs()
    settings: dict[str, Any] = {
        "output_flag": False,
        "threads": 1,
        "presolve": "off",
        "random_seed": seed % 2**31,
    }
    for name, value in settings.items():
        highs.setOptionValue(name, value)
    if highs.run() == highspy.HighsStatus.kError:
        # The calling program has sized HiGHS's pool already. Its threads did not survive the fork.
        highs.setOptionValue("threads", 0)
    return highs


def _sparse(entries: Iterable[tuple[int, int]]) -> tuple[int, Any, Any]:
    kept = {index: weight for index, weight in entries if weight}
    return len(kept), np.array(list(kept), np.int32), np.array(list(kept.values()), float)
