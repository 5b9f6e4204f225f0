"""Equilibria that need no envelope, for a composition that changes from point to point."""

from __future__ import annotations

import math

from tieline.thermo.compiled.codes import (
    AT_P,
    AT_T,
    COMPONENTS,
    FRACTION,
    LIQUID,
    LN_K,
    LN_LIQUID,
    LN_T,
    LN_VAPOUR,
    NO_SATURATION,
    PRESSURE,
    SOLVED,
    SPLIT,
    TEMPERATURE,
    UNKNOWNS,
    UNSOLVED,
    VAPOUR,
)
from tieline.thermo.compiled.jit import Callback, Entry, inner
from tieline.thermo.compiled.memory import (
    Codes,
    Doubles,
    Pointer,
    Rows,
    call,
    copy,
    data,
    shift,
    stack,
)
from tieline.thermo.compiled.roots import Search, advance
from tieline.thermo.compiled.single_phase import clear_state, write_one_phase
from tieline.thermo.compiled.system import System, address_of, system_at
from tieline.thermo.mixture.equations import FRACTIONS, PHASE, PHASES, compose
from tieline.thermo.mixture.phase import density, is_liquid, potentials, pseudo_critical, stable_density
from tieline.thermo.mixture.split import FOLLOW, NEWTON, Goal, separation, solve, write_split
from tieline.thermo.mixture.stability import ANY, NO_LIQUIDS, UNSTABLE, least_distance, weighted, wilson


@inner
def _balance(system: System, z: Pointer, X: Pointer, by_split: bool) -> float:
    """Meet Rachford and Rice's equation, by the vapour fraction or by a common shift of the ln K."""
    search = Search(0.5, 0.0, 1.0, math.inf) if by_split else Search(0.0, -math.inf, math.inf, math.inf)
    for _ in range(60):
        Q, factor = (search.x, 1.0) if by_split else (X[SPLIT], math.exp(search.x))
        liquid = vapour = liquid_slope = vapour_slope = 0.0
        for i in range(system.count):
            K = factor * math.exp(X[LN_K + i])
            share = 1 / (1 - Q + Q * K)
            liquid += z[i] * share
            vapour += z[i] * share * K
            liquid_slope += z[i] * share * share * (1 - K if by_split else -Q * K)
            vapour_slope += z[i] * share * share * K * (1 - K if by_split else 1 - Q)
        sign = -1.0 if by_split else 1.0
        error, slope = math.log(vapour / liquid), vapour_slope / vapour - liquid_slope / liquid
        search = advance(search, sign * error, sign * slope, 20.0, 20.0)
        if abs(search.step) < 1e-10:
            break
    if by_split:
        X[SPLIT] = search.x
    else:
        for i in range(system.count):
            X[LN_K + i] += search.x
    return search.x


@inner
def _substitute(system: System, z: Pointer, X: Pointer, p: float, share: float) -> float:
    """A share of one round of successive substitution at the temperature in X. Returns the ln K's error."""
    phases, T = stack(PHASES), math.exp(X[LN_T])
    compose(system, z, X, phases)
    for side in range(2):
        phase = shift(phases, side * PHASE)
        rho = density(system, shift(phase, FRACTIONS), T, p, VAPOUR if side else LIQUID)
        potentials(system, shift(phase, FRACTIONS), T, rho, phase)
        X[LN_LIQUID + side] = math.log(rho)
    moved = 0.0
    for i in range(system.count):
        ln_K = phases[6 + i] - phases[PHASE + 6 + i] + X[LN_LIQUID] - X[LN_VAPOUR]
        moved += abs(ln_K - X[LN_K + i])
        X[LN_K + i] += share * (ln_K - X[LN_K + i])
    return moved


@inner
def _wilson_pressure(system: System, z: Pointer, X: Pointer, T: float) -> float:
    X[LN_T] = math.log(T)
    for i in range(system.count):
        X[LN_K + i] = wilson(system, i, T) - 11.5
    return math.exp(11.5 - _balance(system, z, X, False))


@inner
def _saturate(system: System, z: Pointer, goal: Goal, X: Pointer) -> int:
    """Solve well below the critical point, where a rough start will do, and follow from there."""
    T_scale = pseudo_critical(system, z)[0]
    X[SPLIT], T, outcome = goal.first, math.exp(goal.second), UNSOLVED
    if goal.second_kind == PRESSURE:
        T = 0.7 * T_scale
        for _ in range(3):
            T /= max(
                1 + (math.log(_wilson_pressure(system, z, X, T)) - goal.second) * T / (6.8 * T_scale), 0.5
            )
    for start in (min(T, 0.8 * T_scale), 0.65 * T_scale, 0.9 * T_scale, 0.5 * T_scale):
        X[SPLIT] = goal.first
        p = _wilson_pressure(system, z, X, start)
        for _ in range(12):
            _substitute(system, z, X, p, 1.0)
            change = _balance(system, z, X, False)
            p *= math.exp(min(max(-change, -1.0), 0.7))
            if abs(change) < 0.02:
                break
        solved = solve(system, NEWTON, z, X, Goal(FRACTION, goal.first, TEMPERATURE, X[LN_T]))
        if solved and X[LN_LIQUID] - X[LN_VAPOUR] > -separation(system, z, X) / 2:
            if solve(system, FOLLOW, z, X, goal):
                return SOLVED
            if math.log(start) < X[LN_T] and X[LN_LIQUID] - X[LN_VAPOUR] < 1.5:
                return NO_SATURATION  # it stalled at the top of the envelope
    return outcome


@inner
def _flash(system: System, z: Pointer, T: float, p: float, row: Pointer) -> int:
    """At (T, p), by a stability test. A second liquid is not sought: see `stability.liquids_split`."""
    n, X, trial, w = system.count, stack(UNKNOWNS), stack(UNKNOWNS), stack(COMPONENTS)
    rho = stable_density(system, z, T, p)
    if not rho > 0.0:
        return UNSOLVED
    write_one_phase(row, T, p, rho)
    wanted = NO_LIQUIDS if is_liquid(system, z, T, rho) else ANY
    distance, other = least_distance(system, z, T, p, rho, wanted, shift(X, LN_K))
    if not distance < UNSTABLE:
        return SOLVED
    weighted(system, z, shift(X, LN_K), w)
    boils = other / pseudo_critical(system, w)[1] < rho / pseudo_critical(system, z)[1]
    X[LN_T], X[SPLIT] = math.log(T), 0.0 if boils else 1.0
    X[LN_LIQUID], X[LN_VAPOUR] = math.log(rho if boils else other), math.log(other if boils else rho)
    for i in range(n):
        X[LN_K + i] *= 1.0 if boils else -1.0
    moved = math.inf
    for rounds in (0, 3, 6, 20, 60, 200, 400):
        if not moved > 1e-9:  # it has settled, or lost a density
            break
        # Where unlike molecules attract, whole rounds overshoot and swing to and fro.
        share = 1.0 if rounds < 20 else 0.4
        for _ in range(rounds):
            if moved > 1e-9:
                _balance(system, z, X, True)
                moved = _substitute(system, z, X, p, share)
        copy(X, trial, LN_K + n)
        goal = Goal(TEMPERATURE, X[LN_T], PRESSURE, math.log(p))
        if (
            (rounds or distance > -0.01)
            and solve(system, NEWTON, z, trial, goal)
            and abs(trial[SPLIT] - 0.5) <= 0.5
        ):
            write_split(system, z, trial, row)
            return SOLVED
    return UNSOLVED


@Callback
def unaided(
    address: int,
    z: Pointer,
    first_kind: int,
    first: float,
    second_kind: int,
    second: float,
    row: Pointer,
    outcome: Pointer,
) -> None:
    """At (T, p), or at a vapour fraction and either T or p."""
    system, X = system_at(address), stack(UNKNOWNS)
    clear_state(system, row)
    if first_kind == TEMPERATURE:
        outcome[0] = _flash(system, z, first, second, row)
    else:
        outcome[0] = _saturate(system, z, Goal(first_kind, first, second_kind, math.log(second)), X)
        if outcome[0] == SOLVED:
            write_split(system, z, X, row)
    if first_kind == TEMPERATURE:
        row[AT_T] = first
    row[AT_T if second_kind == TEMPERATURE else AT_P] = second


@inner
def solve_unaided(
    system: System, z: Pointer, first_kind: int, first: float, second_kind: int, second: float, row: Pointer
) -> int:
    outcome = stack(1)
    call(system.unaided, (address_of(system), z, first_kind, first, second_kind, second, row, outcome))
    return int(outcome[0])


@Entry
def unaided_states(
    address: int, first_kind: int, second_kind: int, z: Rows,
    first: Doubles, second: Doubles, rows: Rows, status: Codes,
) -> None:  # fmt: skip
    system = system_at(address)
    for index in range(len(status)):
        feed, row = shift(data(z), index * system.count), shift(data(rows), index * rows.shape[1])
        status[index] = solve_unaided(system, feed, first_kind, first[index], second_kind, second[index], row)
