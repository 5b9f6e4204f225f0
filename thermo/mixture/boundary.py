"""Using a traced envelope to tell the phase and to start Newton's method."""

from __future__ import annotations

import math

from tieline.thermo.compiled.codes import (
    DENSITY,
    ENTROPY,
    FRACTION,
    FRACTION_BY_MASS,
    LIQUID,
    LN_K,
    LN_LIQUID,
    LN_T,
    LN_VAPOUR,
    PRESSURE,
    SPLIT,
    TEMPERATURE,
    UNKNOWNS,
    VAPOUR,
    WHOLE,
)
from tieline.thermo.compiled.energy import one_phase, quantity, scale_of
from tieline.thermo.compiled.jit import inner
from tieline.thermo.compiled.memory import Pointer, at_address, copy, shift, stack
from tieline.thermo.compiled.system import System
from tieline.thermo.mixture.split import (
    FOLLOW,
    GRADIENTS,
    MEASURE,
    NEWTON,
    SLOPES,
    Goal,
    operate,
    separation,
    solve,
)

# A segment of the envelope is ln T and ln p at both its ends, then a cubic over 0-1 for each entry of
# a crossing. A crossing is the unknowns, then ln p.
CROSSING = UNKNOWNS + 1
EITHER = -1.0  # the bubble line or the dew line
LOST = -1


@inner
def _cubic(c: Pointer, t: float) -> float:
    return c[0] + t * (c[1] + t * (c[2] + t * c[3]))


@inner
def feed_density(X: Pointer) -> float:
    """Its logarithm, at a bubble or dew point."""
    return X[LN_VAPOUR] if X[SPLIT] > 0.5 else X[LN_LIQUID]


@inner
def _lighter(first: Pointer, second: Pointer, size: int) -> bool:
    """Of two crossings of one line, the outer is the stable one. Where they nearly meet, density tells."""
    outward = second[size - 1] - first[size - 1] + 10 * (first[LN_T] - second[LN_T])
    if first[SPLIT] == second[SPLIT] and abs(outward) > 1e-6:
        return outward > 0.0
    return feed_density(first) < feed_density(second)


@inner
def crossings(system: System, kind: int, ln_value: float, line: float, light: Pointer, dense: Pointer) -> int:
    """How often an isotherm or isobar crosses the envelope, and where the feed is lightest and densest."""
    size, count, found = LN_K + system.count + 1, 0, stack(CROSSING)
    ends, column = (0, LN_T) if kind == TEMPERATURE else (2, size - 1)
    for index in range(system.boundary_size):
        segment = shift(at_address(system.boundary), index * 4 * (size + 1))
        start, end = segment[ends] - ln_value, segment[ends + 1] - ln_value
        if (start < 0.0) == (end < 0.0) or not (line == EITHER or line == segment[4 + 4 * SPLIT]):
            continue
        c, t, low, high = shift(segment, 4 + 4 * column), start / (start - end), 0.0, 1.0
        for _ in range(50):
            error = _cubic(c, t) - ln_value
            if abs(error) < 4e-15:
                break
            low, high = (t, high) if (error < 0.0) == (start < 0.0) else (low, t)
            t -= error / (c[1] + t * (2 * c[2] + 3 * t * c[3]))
            t = t if low < t < high else 0.5 * (low + high)
        for i in range(size):
            found[i] = _cubic(shift(segment, 4 + 4 * i), t)
        if count == 0 or _lighter(found, light, size):
            copy(found, light, size)
        if count == 0 or _lighter(dense, found, size):
            copy(found, dense, size)
        count += 1
    return count


@inner
def polish(system: System, X: Pointer, goal: Goal) -> bool:
    """From an interpolated X to the exact equations. X stays as it is if that fails."""
    z, size, trial = at_address(system.z), LN_K + system.count, stack(UNKNOWNS)
    copy(X, trial, size)
    apart = separation(system, z, X)
    solved = solve(system, NEWTON, z, trial, goal) and (
        apart > 0.02 or 0.7 < separation(system, z, trial) / apart < 1.4
    )
    if solved:
        copy(trial, X, size)
    return solved


@inner
def _will_do(system: System, X: Pointer, goal: Goal) -> bool:
    """Within microkelvins of the critical point, rounding hides the solution from Newton's method.

    There the interpolation is the better answer, provided that it meets the equations.
    """
    z, out = at_address(system.z), stack(GRADIENTS)
    if not 0.0 < separation(system, z, X) < 0.02:
        return False
    operate(system, SLOPES, z, X, goal, out)
    return bool(out[2 * (LN_K + system.count)] < 1e-7)


@inner
def _finish(system: System, X: Pointer, goal: Goal) -> bool:
    return polish(system, X, goal) or _will_do(system, X, goal)


@inner
def _at_edge(system: System, X: Pointer, kind: int) -> float:
    """A quantity at a crossing: the logarithm of p or of the density, or else s, u or h."""
    if kind == PRESSURE or kind == DENSITY:
        return X[LN_K + system.count] if kind == PRESSURE else feed_density(X)
    feed = one_phase(
        system, at_address(system.z), math.exp(X[LN_T]), math.exp(feed_density(X)), kind == ENTROPY
    )
    return quantity(feed, kind)[0]


@inner
def _exact_edge(system: System, X: Pointer, goal: Goal) -> bool:
    edge, out = Goal(FRACTION, X[SPLIT], goal.first_kind, goal.first), stack(GRADIENTS)
    solved = _finish(system, X, edge)
    X[SPLIT] = edge.first
    operate(system, MEASURE, at_address(system.z), X, Goal(PRESSURE, 0.0, FRACTION, 0.0), out)
    X[LN_K + system.count] = out[0]
    return solved


@inner
def _is_near(X: Pointer, light: Pointer, dense: Pointer, size: int) -> bool:
    """A solution far from both crossings may belong to another liquid, or to a false loop."""
    for i in range(size):
        if i != SPLIT and abs(X[i] - 0.5 * (light[i] + dense[i])) > abs(light[i] - dense[i]) + 0.3:
            return False
    return True


@inner
def inside(system: System, goal: Goal, light: Pointer, dense: Pointer, share: float, X: Pointer) -> bool:
    """The two-phase state about `share` of the way from the dense crossing to the light one.

    The goal's first quantity is the one that both crossings have in common.
    """
    size = LN_K + system.count
    for i in range(size):
        X[i] = dense[i] + share * (light[i] - dense[i])
    slack = 0.0 if goal.second_kind <= FRACTION_BY_MASS else 1e-6
    if (
        polish(system, X, goal)
        and abs(X[SPLIT] - 0.5) <= 0.5 + slack + 1e-12
        and _is_near(X, light, dense, size)
    ):
        return True
    for attempt in range(2):
        edge = light if (share > 0.5) == (attempt == 0) else dense
        if _exact_edge(system, edge, goal):
            copy(edge, X, size)
            if solve(system, FOLLOW, at_address(system.z), X, goal) and abs(X[SPLIT] - 0.5) <= 0.5 + 1e-6:
                return True
    for i in range(size):
        X[i] = dense[i] + share * (light[i] - dense[i])
    # A given vapour fraction is better left to `walk`, which has a line of its own for it.
    return (
        goal.second_kind > FRACTION_BY_MASS and _finish(system, X, goal) and abs(X[SPLIT] - 0.5) <= 0.5 + 1e-6
    )


@inner
def between(system: System, goal: Goal, light: Pointer, dense: Pointer, X: Pointer) -> int:
    """VAPOUR or LIQUID for a state beyond either crossing, WHOLE for one solved between them, or LOST."""
    kind = goal.second_kind
    target = -math.log(goal.second) if kind == DENSITY else goal.second
    sign = -1.0 if kind <= DENSITY else 1.0  # the direction towards the light side
    scale = 1.0 if kind <= DENSITY else scale_of(system, kind, math.exp(light[LN_T]), target)
    # The interpolation decides, unless the state is within its reach of an edge.
    margin = scale * (3e-4 if kind == PRESSURE else 5e-3)
    at_light = _at_edge(system, light, kind)
    if abs(target - at_light) < margin and _exact_edge(system, light, goal):
        at_light = _at_edge(system, light, kind)
    if sign * (target - at_light) > 1e-11 * scale:
        return VAPOUR
    at_dense = _at_edge(system, dense, kind)
    if abs(target - at_dense) < margin and _exact_edge(system, dense, goal):
        at_dense = _at_edge(system, dense, kind)
    if sign * (at_dense - target) > (1e-13 if kind == DENSITY else 1e-11) * scale:
        return LIQUID
    share = (target - at_dense) / (at_light - at_dense)
    if kind == DENSITY:
        share = math.expm1(at_dense - target) / math.expm1(at_dense - at_light)
    share = min(max(share, 0.0), 1.0) if share == share else 0.5
    return WHOLE if inside(system, goal, light, dense, share, X) else LOST


@inner
def on_isotherm(system: System, goal: Goal, count: int, light: Pointer, dense: Pointer, X: Pointer) -> int:
    """As `between`, for an isotherm with any number of crossings."""
    if count % 2 or math.exp(goal.first) < system.T_sure:
        return LOST
    return between(system, goal, light, dense, X) if count else VAPOUR
