"""Paths over the equilibrium surface along which one input is held, for pure fluids and mixtures alike.

They see the fluid only through its `equilibrium` callback, of (system, T, kind, value, row, point),
which solves the stable state at a temperature and a density. That surface is convex, so s, u and h
rise with T along an isochore, and p rises with density where one of those three is held. A point
without a temperature marks a hole in the surface, at which a search gives up.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from tieline.thermo.compiled.codes import (
    AT_Q,
    AT_T,
    DENSITY,
    FRACTION_BY_MASS,
    NO_STATE,
    PRESSURE,
    SOLVED,
    TEMPERATURE,
    TOO_COLD,
    TOO_HOT,
    UNSOLVED,
)
from tieline.thermo.compiled.energy import Point, is_physical, load_point, quantity, scale_of
from tieline.thermo.compiled.jit import inner
from tieline.thermo.compiled.memory import Pointer, call, stack
from tieline.thermo.compiled.roots import Search, advance, out_of_reach
from tieline.thermo.compiled.system import System, address_of


class Path(NamedTuple):
    """Hold one quantity, and seek a value of another.

    The place on the path is -ln T for an isochore, -sqrt(1 - T / Tc) for a line of constant vapour
    fraction, and ln rho for any other.
    """

    held: int
    value: float
    sought: int
    target: float


class Probe(NamedTuple):
    """The scaled error at a place and its slope. Off the surface, `error` is infinite and points back."""

    error: float
    slope: float
    outcome: int
    two_phase: bool


@inner
def equilibrium(system: System, T: float, kind: int, value: float, row: Pointer) -> Point:
    stored = stack(8)
    call(system.equilibrium, (address_of(system), T, kind, value, row, stored))
    return load_point(stored)


@inner
def _jump(system: System, T: float) -> float:
    """The step that rounding may leave in the surface. It is largest at the critical point."""
    distance = abs(T / system.Tc - 1)
    return 1e-6 if distance < 1e-4 else 1e-7 if distance < 1e-3 else 1e-9


@inner
def along_isochore(system: System, rho: float, kind: int, target: float, row: Pointer) -> tuple[Point, int]:
    """The temperature at which s, u or h has its target, starting from the one in `row`."""
    start = row[AT_T] if row[AT_T] > 0.0 else 1.05 * system.Tc
    T, search = start, Search(start, -math.inf, math.inf, math.inf)
    sound = math.nan  # a temperature at which the equation makes sense
    leaps, strayed = 0, False
    for attempt in range(120):
        T = min(max(T, system.T_low), system.T_high)
        point = equilibrium(system, T, DENSITY, rho, row)
        if point.T != point.T:
            return point, UNSOLVED
        value, slope, _ = quantity(point, kind)
        if is_physical(point) and slope > 0.0:
            error, sound = value - target, T
        elif sound > 0.0 and leaps < 4 and abs(T / system.Tc - 1) < 0.03:
            # Near its critical point an equation can have islands of instability. Look beyond.
            leaps += 1
            T *= 1 + math.copysign(0.002 * leaps, T - sound)
            continue
        elif sound > 0.0:
            error, strayed = math.copysign(math.inf, T - sound), True
        elif attempt < 12:  # a very dense fluid has only a band of such temperatures: look on both sides
            T = start * (1.35 if attempt % 2 else 0.75) ** (1 + attempt // 2)
            continue
        else:
            break
        closed = search.high - search.low < 1e-14 * T
        if abs(error) < (_jump(system, T) if closed else 1e-13) * max(
            slope, scale_of(system, kind, T, target)
        ):
            return point, SOLVED
        if (T <= system.T_low and error > 0.0) or (T >= system.T_high and error < 0.0):
            return point, TOO_COLD if error > 0.0 else TOO_HOT
        stuck = closed or out_of_reach(search, error / system.R, slope / (system.R * T))
        if stuck and system.T_split > T and not strayed:
            return point, UNSOLVED
        if closed or (strayed and stuck):
            if sound <= search.low:  # the equation gave out on the hot side
                return equilibrium(system, sound, DENSITY, rho, row), TOO_HOT
            break
        search = advance(Search(T, search.low, search.high, search.step), error, slope / T, 0.25 * T, T)
        T = search.x
    row[AT_T] = math.nan
    return point, NO_STATE


@inner
def _error(system: System, path: Path, point: Point) -> tuple[float, float, float]:
    """With its slopes by ln T and ln rho. Pressure and density go by their logarithms, for their range."""
    value, by_T, by_rho = quantity(point, path.sought)
    if (
        path.sought <= DENSITY
        and 0.0 < value < point.rho * system.R * point.T * 1e3
        and point.p_rho < 1e4 * point.T
    ):
        return math.log(value / path.target), by_T / value, by_rho / value
    scale = scale_of(system, path.sought, max(point.T, system.Tc), path.target)
    return (value - path.target) / scale, by_T / scale, by_rho / scale


@inner
def probe(system: System, path: Path, place: float, row: Pointer) -> Probe:
    if path.held <= FRACTION_BY_MASS:
        step = 1e-6 if place < -1e-3 else -1e-6
        beside = equilibrium(system, system.Tc * (1 - (place + step) ** 2), path.held, path.value, row)
        point = equilibrium(system, system.Tc * (1 - place**2), path.held, path.value, row)
        error = _error(system, path, point)[0]
        return Probe(error, (_error(system, path, beside)[0] - error) / step, SOLVED, True)

    if path.held == TEMPERATURE or path.held == DENSITY:
        T, rho = (path.value, math.exp(place)) if path.held == TEMPERATURE else (math.exp(-place), path.value)
        point = equilibrium(system, T, DENSITY, rho, row)
        if not is_physical(point):
            return Probe(math.inf, math.nan, NO_STATE if point.T > 0.0 else UNSOLVED, False)
        error, by_T, by_rho = _error(system, path, point)
        return Probe(error, by_rho if path.held == TEMPERATURE else -by_T, SOLVED, row[AT_Q] >= 0.0)

    point, outcome = along_isochore(system, math.exp(place), path.held, path.value, row)
    if outcome == NO_STATE or outcome == UNSOLVED:
        return Probe(math.inf, math.nan, outcome, False)
    held, held_by_T, held_by_rho = quantity(point, path.held)
    error, by_T, by_rho = _error(system, path, point)
    if outcome != SOLVED:
        # Just beyond a limit the surface can be extended. That matters for water, whose isentropes
        # dip below the triple point and come back. Further out, head for where the limit is met.
        overshoot = (path.value - held) / held_by_T
        side = error + by_T * overshoot if abs(overshoot) < 0.005 else -held_by_rho * overshoot
        return Probe(math.copysign(math.inf, side), math.nan, outcome, False)
    return Probe(error, by_rho - by_T * held_by_rho / held_by_T, SOLVED, row[AT_Q] >= 0.0)


@inner
def home_in(system: System, path: Path, search: Search, sign: float, row: Pointer) -> int:
    """Solve along the path, where the error times `sign` rises. Leaves the state in `row`."""
    barrier, best, best_place, stalls = NO_STATE, math.inf, math.nan, 0
    for _ in range(200):
        error, slope, outcome, _ = probe(system, path, search.x, row)
        if outcome != SOLVED:
            barrier = outcome
        # A liquid's pressure cannot be met more closely than its density is resolved.
        resolution = max(1.0, abs(slope)) if path.sought == PRESSURE else 1.0
        closed = search.high - search.low < 4e-15 * max(1.0, abs(search.x))
        best_place = search.x if abs(error) < best else best_place
        # Each time that a tiny error fails to shrink, rounding is the likelier cause.
        stalls, best = stalls + (best <= abs(error) < 1e-9 * resolution), min(best, abs(error))
        tolerance = _jump(system, row[AT_T]) if closed else 1e-13
        # On a flat stretch of the path, though, errors are tiny far from the root.
        if not closed and stalls > (5 if search.high - search.low < 1e-3 else 30):
            tolerance = 1e-9 if stalls > 12 else 1e-11
        if outcome == SOLVED and abs(error) < tolerance * resolution:
            return SOLVED
        if closed and outcome != SOLVED and best < 1e-10:  # the state lies on the edge of the surface
            search = Search(best_place, best_place, best_place, 0.0)
            continue
        if closed or search.x < -600.0 or outcome == UNSOLVED:
            break
        up = max(0.15, math.log(system.rho_c) - search.x)
        search = advance(search, sign * error, sign * slope, 0.4 + 4 * up, up)
    return barrier
