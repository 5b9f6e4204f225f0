"""A second try at states that a third phase has spoilt.

Where a liquid can split, the equations have several branches. The solvers may then end on an unstable
one, or on none, although a stable state exists.
"""

from __future__ import annotations

import numpy as np

from tieline.thermo.compiled import codes
from tieline.thermo.compiled.codes import AT_P, AT_Q, AT_RHO, AT_T
from tieline.thermo.mixture.branches import Branches
from tieline.thermo.mixture.homogeneous import Homogeneous
from tieline.thermo.mixture.points import flash_points
from tieline.thermo.mixture.unknowns import Held, as_rows, natural, put_given
from tieline.thermo.model import Array
from tieline.thermo.solver import Inputs, Solver, Status


class Rescue:
    def __init__(self, solver: Solver, T_top: float) -> None:
        self._solver, self._homogeneous = solver, Homogeneous(solver)
        self._branches = Branches(solver.model, solver.system, T_top)
        self.T_split = self._branches.T_split
        self._failures = [
            codes.UNSOLVED,
            codes.NO_STATE,
            *([codes.TOO_COLD, codes.BROKEN_LINE] * bool(self.T_split)),
        ]

    def settle(self, inputs: Inputs, rows: Array, status: Status) -> None:
        """Replace each failure, and each state whose liquid splits, by a stable state if there is one."""
        failed = np.flatnonzero(np.isin(status, self._failures)) if status.any() else ()
        for index in (*self._unstable(rows, status), *failed):
            given = {inputs.first_kind: inputs.first[index], inputs.second_kind: inputs.second[index]}
            status[index] = self._again(given, rows[index], status[index])

    def _unstable(self, rows: Array, status: Status) -> Array:
        """Two-phase states whose liquid splits. A vapour that would condense becomes one of them."""
        solver, T = self._solver, rows[:, AT_T]
        if not (self.T_split and (cold := (status == codes.SOLVED) & (self.T_split > T)).any()):
            return np.empty(0, int)
        wet = np.flatnonzero(cold & (rows[:, AT_Q] >= 0))
        dry = cold & (self._branches.T_false_dew > T) & np.isnan(rows[:, AT_Q])
        dry = np.flatnonzero(dry & (rows[:, AT_RHO] < solver.centre.rho_molar))
        if len(dry):
            dry = dry[flash_points(solver.model, solver.z, T[dry], rows[dry, AT_P]).rows[:, AT_Q] >= 0]
        return np.asarray(np.r_[wet[self._branches.splits(rows[wet])], dry])

    def _again(self, given: dict[int, float], row: Array, outcome: int) -> int:
        goal = [Held(kind, natural(kind, value)) for kind, value in given.items()]
        solved, by_fraction = outcome == codes.SOLVED, goal[0].kind <= codes.FRACTION_BY_MASS
        near = row[AT_T] if solved else self._solver.T_low if outcome == codes.TOO_COLD else None
        point, stable = self._branches.best(goal, given.get(codes.TEMPERATURE, near))
        found = None if point is None else as_rows(point)
        if solved and not stable and row[AT_Q] >= 0:
            return outcome
        # The limit of cold is met reliably in one phase.
        settled = stable or solved or by_fraction or outcome == codes.TOO_COLD
        if not settled and (single := self._homogeneous.solve(goal)) is not None:
            found = single
        if found is None:
            unexplained = solved or outcome == codes.UNSOLVED
            return (
                codes.THREE_PHASES
                if unexplained and given.get(codes.TEMPERATURE, 0) < self.T_split
                else outcome
            )
        row[:] = found
        put_given(row, given)
        return codes.SOLVED
