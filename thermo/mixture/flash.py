"""A mixture's direct flashes. What they leave UNSOLVED goes on to `compiled.searches` or to `lines`."""

from __future__ import annotations

import math

from tieline.thermo.compiled.codes import (
    AT_P,
    AT_Q,
    AT_T,
    DENSITY,
    ENTROPY,
    FRACTION_BY_MASS,
    LIQUID,
    LN_K,
    LN_T,
    ON_SATURATION,
    ONE_OF_SEVERAL,
    PRESSURE,
    SOLVED,
    SPLIT,
    TEMPERATURE,
    TOO_COLD,
    UNKNOWNS,
    UNSOLVED,
    WHOLE,
)
from tieline.thermo.compiled.energy import one_phase
from tieline.thermo.compiled.inputs import screen
from tieline.thermo.compiled.jit import Entry, inner
from tieline.thermo.compiled.memory import Codes, Doubles, Pointer, Rows, at_address, data, shift, stack
from tieline.thermo.compiled.roots import Search
from tieline.thermo.compiled.single_phase import (
    clear_state,
    density_between,
    gas_density,
    isobar_step,
    write_one_phase,
)
from tieline.thermo.compiled.system import System, system_at
from tieline.thermo.mixture.boundary import (
    CROSSING,
    EITHER,
    LOST,
    between,
    crossings,
    feed_density,
    inside,
    on_isotherm,
    polish,
)
from tieline.thermo.mixture.split import Goal, separation, write_split
from tieline.thermo.mixture.unaided import solve_unaided


@inner
def _may_wind(system: System, light: Pointer, dense: Pointer) -> bool:
    """With one edge all but critical, a line of constant vapour fraction can pass here three times."""
    first, second = (
        separation(system, at_address(system.z), light),
        separation(system, at_address(system.z), dense),
    )
    return min(first, second) < min(0.01, 0.2 * max(first, second))


@inner
def _saturated(system: System, fraction: int, Q: float, kind: int, value: float, row: Pointer) -> int:
    light, dense, spare, X = stack(CROSSING), stack(CROSSING), stack(CROSSING), stack(UNKNOWNS)
    goal = Goal(kind, math.log(value), fraction, Q)
    bubbles = crossings(system, kind, goal.first, 0.0, spare, dense) if Q < 1.0 else 0
    dews = crossings(system, kind, goal.first, 1.0, light, spare) if Q > 0.0 else 0
    if 0.0 < Q < 1.0:
        solved = bubbles == 1 and dews == 1 and not _may_wind(system, light, dense)
        solved = solved and inside(system, goal, light, dense, Q, X)
    else:
        X = light if Q == 1.0 else dense
        # Two crossings close together are beside a turn of the line, where Newton's method may take either.
        clear = bubbles + dews == 1 or (
            bubbles + dews > 1 and abs(feed_density(X) - feed_density(spare)) > 0.02
        )
        solved = clear and polish(system, X, goal)
    if not solved:
        return UNSOLVED
    write_split(system, at_address(system.z), X, row)
    if not 0.0 < Q < 1.0:
        row[AT_Q] = Q
    return ONE_OF_SEVERAL if max(bubbles, dews) > 1 else SOLVED


@inner
def _at_T_and_p(system: System, T: float, p: float, row: Pointer) -> int:
    z, light, dense, X = at_address(system.z), stack(CROSSING), stack(CROSSING), stack(UNKNOWNS)
    goal = Goal(TEMPERATURE, math.log(T), PRESSURE, math.log(p))
    count = crossings(system, TEMPERATURE, goal.first, EITHER, light, dense)
    side = on_isotherm(system, goal, count, light, dense, X)
    if (
        count
        and (side == WHOLE or side == LOST)
        and abs(dense[LN_K + system.count] - light[LN_K + system.count]) < 1e-10
    ):
        return ON_SATURATION if count > 1 else solve_unaided(system, z, TEMPERATURE, T, PRESSURE, p, row)
    if side == LOST:
        return solve_unaided(system, z, TEMPERATURE, T, PRESSURE, p, row)
    if side == WHOLE:
        write_split(system, z, X, row)
        return SOLVED
    if side == LIQUID:
        start = math.exp(feed_density(dense))
        rho = density_between(
            system, z, T, p, Search(start, 0.995 * start, math.inf, math.inf), (math.nan, 0.0, 0.0)
        )
    else:
        high = 1.005 * math.exp(feed_density(light)) if count else math.inf
        rho = gas_density(system, z, T, p, min(p / (system.R * T), 2 * system.rho_c, 0.99 * high), high)
    write_one_phase(row, T, p, rho)
    return SOLVED if rho > 0.0 else UNSOLVED


@inner
def _along_isobar(
    system: System, T: float, rho: float, p: float, kind: int, target: float, row: Pointer
) -> int:
    """Newton's method in one phase. A result within the envelope lies on a false loop, and is refused."""
    light, dense = stack(CROSSING), stack(CROSSING)
    for _ in range(30):
        point = one_phase(system, at_address(system.z), T, rho, kind == ENTROPY)
        if not (point.cv > 0.0 and point.p_rho > 0.0):
            break
        T, rho, size = isobar_step(point, p, kind, target, rho < system.rho_c)
        if size < 1e-7 and max(system.T_low, system.T_sure) <= T <= system.T_high:
            count = crossings(system, TEMPERATURE, math.log(T), EITHER, light, dense)
            ln_p, last = math.log(p), LN_K + system.count
            below = ln_p < light[last] + 1e-4 and math.log(rho) < feed_density(light) + 1e-3
            above = ln_p > dense[last] - 1e-4 and math.log(rho) > feed_density(dense) - 1e-3
            write_one_phase(row, T, p, rho)
            return SOLVED if count == 0 or below or above else UNSOLVED
        T = min(max(T, system.T_low), system.T_high)
    return UNSOLVED


@inner
def _at_p_and(system: System, p: float, kind: int, target: float, row: Pointer) -> int:
    light, dense, X = stack(CROSSING), stack(CROSSING), stack(CROSSING)
    goal = Goal(PRESSURE, math.log(p), kind, target)
    count = crossings(system, PRESSURE, goal.first, EITHER, light, dense)
    if count == 0:  # above the envelope, start from its critical point; below it, from an ideal gas
        rho = 1.3 * system.rho_c if p > 0.5 * system.pc else p / (system.R * system.Tc)
        return _along_isobar(system, system.Tc, rho, p, kind, target, row)
    if count == 1 and light[SPLIT] == 1.0 and system.T_sure <= system.T_low:
        # The isobar leaves the envelope through its cold end, so the coldest bubble point stands in.
        count += crossings(system, TEMPERATURE, math.log(0.9995 * system.T_low), 0.0, X, dense)
    if count % 2 or math.exp(dense[LN_T]) < system.T_sure:
        return UNSOLVED
    side = between(system, goal, light, dense, X)
    if side == WHOLE:
        write_split(system, at_address(system.z), X, row)
        return SOLVED
    edge = dense if side == LIQUID else light
    if side == LOST:
        return UNSOLVED
    return _along_isobar(system, math.exp(edge[LN_T]), math.exp(feed_density(edge)), p, kind, target, row)


@Entry
def flash(
    address: int, first_kind: int, second_kind: int, answer: int,
    first: Doubles, second: Doubles, rows: Rows, status: Codes,
) -> None:  # fmt: skip
    system = system_at(address)
    for index in range(len(status)):
        row, a, b = shift(data(rows), index * rows.shape[1]), first[index], second[index]
        clear_state(system, row)
        outcome = screen(system, first_kind, a, second_kind, b)
        if outcome == UNSOLVED:
            if first_kind <= FRACTION_BY_MASS and second_kind <= PRESSURE and answer == 0:
                outcome = _saturated(system, first_kind, a, second_kind, b, row)
            elif first_kind == TEMPERATURE and second_kind == PRESSURE:
                outcome = _at_T_and_p(system, a, b, row)
            elif first_kind == PRESSURE and second_kind > DENSITY:
                outcome = _at_p_and(system, a, second_kind, b, row)
        for kind, value in ((first_kind, a), (second_kind, b)):
            if kind == TEMPERATURE or kind == PRESSURE:
                row[AT_T if kind == TEMPERATURE else AT_P] = value
        status[index] = TOO_COLD if outcome <= ONE_OF_SEVERAL and row[AT_T] < system.T_low else outcome
