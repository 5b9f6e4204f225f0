"""Michelsen's tangent-plane test: can any other phase lower the Gibbs energy?"""

from __future__ import annotations

import math

from tieline.thermo.compiled.codes import (
    AT_LIQUID,
    AT_LN_K,
    AT_P,
    AT_Q,
    AT_RHO,
    AT_T,
    AT_VAPOUR,
    COMPONENTS,
    DERIVATIVES,
    LIQUID,
    MATRIX,
    VAPOUR,
)
from tieline.thermo.compiled.jit import Entry, inner
from tieline.thermo.compiled.linear import solve_linear
from tieline.thermo.compiled.memory import (
    Codes,
    Pointer,
    Rows,
    at_address,
    copy,
    data,
    dot,
    largest,
    shift,
    stack,
)
from tieline.thermo.compiled.system import System, system_at
from tieline.thermo.mixture.phase import density, is_liquid, potentials

UNSTABLE = -1e-9
# Which new phases a test looks for.
ANY, ONLY_LIQUIDS, NO_LIQUIDS = range(3)
# What `liquids_split` finds. In the last case, the phase that stands for the vapour is a liquid too.
ONE_LIQUID, WOULD_SPLIT, TWO_LIQUIDS = range(3)


@inner
def wilson(system: System, i: int, T: float) -> float:
    """ln(K p), estimated from the component's critical constants."""
    reduced = at_address(system.T_scale)[i] / T
    return float(
        math.log(at_address(system.p_scale)[i]) + 5.373 * (1 + at_address(system.acentric)[i]) * (1 - reduced)
    )


@inner
def weighted(system: System, x: Pointer, ln_ratios: Pointer, w: Pointer) -> float:
    """Write x exp(ln_ratios), normalised, and return its sum before that."""
    total = 0.0
    for i in range(system.count):
        w[i] = x[i] * math.exp(min(ln_ratios[i], 600.0))
        total += w[i]
    for i in range(system.count):
        w[i] /= total
    return total


@inner
def _newton_step(system: System, w: Pointer, phase: Pointer, errors: Pointer, step: Pointer) -> bool:
    """Whether the step is short and leads downhill."""
    n, matrix = system.count, stack(MATRIX)
    by_concentration = shift(phase, 6 + n)
    stiffness = dot(w, by_concentration, n)
    for i in range(n):
        step[i] = errors[i]
        for j in range(n):
            at_pressure = (
                phase[6 + (3 + i) * n + j] + 1 - by_concentration[i] * by_concentration[j] / stiffness
            )
            matrix[i * n + j] = at_pressure * w[j] + (i == j)
    solve_linear(matrix, step, n, 1)
    downhill = 0.0
    for i in range(n):
        downhill += w[i] * errors[i] * step[i]
    return downhill > 0.0 and largest(step, n) < 2.0


@inner
def _descend(
    system: System, x: Pointer, T: float, p: float, plane: Pointer, root: int, ln_ratios: Pointer
) -> tuple[float, float]:
    """Minimise the distance from a start, by substitution and then Newton. Returns it, and the density.

    Substitution overshoots where unlike molecules attract, so a step that goes uphill is shortened.
    """
    n, phase, w = system.count, stack(DERIVATIVES), stack(COMPONENTS)
    errors, step, origin, slopes = stack(COMPONENTS), stack(COMPONENTS), stack(COMPONENTS), stack(COMPONENTS)
    distance, rho, wait, newton, share = math.inf, math.nan, 3, False, 1.0
    for _ in range(150):
        total, last = weighted(system, x, ln_ratios, w), distance
        rho = density(system, w, T, p, root)
        potentials(system, w, T, rho, phase)
        for i in range(n):
            errors[i] = ln_ratios[i] + phase[6 + i] + math.log(rho) - plane[i]
        distance = 1 + total * (dot(w, errors, n) - 1)
        if last < math.inf and not distance <= last + 1e-10 and (newton or share > 0.1):
            distance, wait, share, newton = (
                last,
                4 if newton else wait,
                share if newton else 0.4 * share,
                False,
            )
            for i in range(n):
                ln_ratios[i] = origin[i] - share * slopes[i]
            continue
        if not 1e-8 < largest(errors, n) < math.inf:
            break
        wait, share = wait - 1, min(1.5 * share, 1.0)
        newton = wait < 0 and _newton_step(system, w, phase, errors, step)
        for i in range(n):
            origin[i], slopes[i] = ln_ratios[i], errors[i]
            ln_ratios[i] -= step[i] if newton else share * errors[i]
    return distance, rho


@inner
def least_distance(
    system: System, x: Pointer, T: float, p: float, rho: float, wanted: int, best: Pointer
) -> tuple[float, float]:
    """The least tangent-plane distance of a new phase, and its density. `best` gets its ln(w / x).

    The starts are an ideal gas, Wilson's vapour and liquid, and each component as a nearly pure liquid.
    """
    n, feed, w = system.count, stack(DERIVATIVES), stack(COMPONENTS)
    plane, trial = shift(feed, 6), stack(COMPONENTS)
    potentials(system, x, T, rho, feed)
    for i in range(n):
        plane[i] += math.log(rho)
    least, least_rho = 0.0, math.nan
    for start in range(-1 if wanted == ONLY_LIQUIDS else -3, 0 if wanted == NO_LIQUIDS else n):
        if start >= 0 and x[start] == 0.0:
            continue
        for i in range(n):
            if start >= 0:
                trial[i] = -math.log(x[i]) if i == start else -7.0
            elif start == -3:
                trial[i] = plane[i] - math.log(p / (system.R * T))
            else:
                trial[i] = (wilson(system, i, T) - math.log(p)) * (1.0 if start == -2 else -1.0)
        distance, found = _descend(system, x, T, p, plane, VAPOUR if start < -1 else LIQUID, trial)
        weighted(system, x, trial, w)
        if distance < least and (wanted == ANY or is_liquid(system, w, T, found) == (wanted == ONLY_LIQUIDS)):
            least, least_rho = distance, found
            copy(trial, best, n)
    return least, least_rho


@Entry
def liquids_split(address: int, z: Rows, rows: Rows, out: Codes) -> None:
    """Each state's verdict, ONE_LIQUID and on. `z` has one row for all, or one for each."""
    system = system_at(address)
    n, x, y, ratios = system.count, stack(COMPONENTS), stack(COMPONENTS), stack(COMPONENTS)
    for index in range(len(rows)):
        row, feed = shift(data(rows), index * rows.shape[1]), shift(data(z), index * n if len(z) > 1 else 0)
        T, Q, rho = row[AT_T], row[AT_Q], row[AT_LIQUID if row[AT_Q] >= 0.0 else AT_RHO]
        for i in range(n):
            x[i] = feed[i] / (1 - Q + Q * math.exp(row[AT_LN_K + i])) if Q >= 0.0 else feed[i]
            y[i] = x[i] * math.exp(row[AT_LN_K + i])
        out[index] = ONE_LIQUID
        if Q >= 0.0 and is_liquid(system, y, T, row[AT_VAPOUR]):
            out[index] = TWO_LIQUIDS
        elif Q >= 0.0 or is_liquid(system, x, T, rho):  # near its critical point, a liquid is not dense
            distance = least_distance(system, x, T, row[AT_P], rho, ONLY_LIQUIDS, ratios)[0]
            out[index] = WOULD_SPLIT if distance < 100 * UNSTABLE else ONE_LIQUID
