"""The equations of two phases in equilibrium, with their Jacobian.

The unknowns (`codes.LN_T` and on) include both densities, so no density root is ever chosen. The
compositions follow from the feed, the K values and the vapour fraction, which lets a component be absent.
"""

from __future__ import annotations

import math

from tieline.thermo.compiled.codes import (
    COMPONENTS,
    DENSITY,
    DERIVATIVES,
    ENTHALPY,
    ENTROPY,
    FRACTION,
    FRACTION_BY_MASS,
    GAP,
    LN_K,
    LN_LIQUID,
    LN_T,
    LN_VAPOUR,
    PRESSURE,
    SPLIT,
    TEMPERATURE,
    UNKNOWN,
)
from tieline.thermo.compiled.energy import A00, A01, A02, A10, A11, A20
from tieline.thermo.compiled.ideal import ideal_component
from tieline.thermo.compiled.jit import inner
from tieline.thermo.compiled.memory import Pointer, at_address, dot, fill, shift
from tieline.thermo.compiled.system import System
from tieline.thermo.mixture.phase import potentials

# A phase's workspace: its `potentials`; its mole fractions; the slopes of their logarithms by ln K and
# by the vapour fraction; their sum before normalising, which is 1 at a solution; its density; its T.
FRACTIONS = DERIVATIVES
_BY_K, _BY_SPLIT, _SUM = FRACTIONS + COMPONENTS, FRACTIONS + 2 * COMPONENTS, FRACTIONS + 3 * COMPONENTS
DENSITY_OF, TEMPERATURE_OF = _SUM + 1, _SUM + 2
PHASE = TEMPERATURE_OF + 1
PHASES = 2 * PHASE  # the liquid, then the vapour


@inner
def compose(system: System, z: Pointer, X: Pointer, phases: Pointer) -> None:
    """Fill in both phases' compositions and densities."""
    n, vapour = system.count, shift(phases, PHASE)
    phases[_SUM] = vapour[_SUM] = 0.0
    for i in range(n):
        K = math.exp(X[LN_K + i])
        share = 1 / (1 - X[SPLIT] + X[SPLIT] * K)
        share = share if share > 0.0 or z[i] == 0.0 else math.nan
        phases[FRACTIONS + i], vapour[FRACTIONS + i] = z[i] * share, z[i] * share * K
        phases[_BY_K + i], vapour[_BY_K + i] = -X[SPLIT] * K * share, (1 - X[SPLIT]) * share
        phases[_BY_SPLIT + i] = vapour[_BY_SPLIT + i] = (1 - K) * share
        phases[_SUM] += phases[FRACTIONS + i]
        vapour[_SUM] += vapour[FRACTIONS + i]
    for side in range(2):
        phase = shift(phases, side * PHASE)
        phase[DENSITY_OF], phase[TEMPERATURE_OF] = (
            math.exp(X[LN_LIQUID + side]) * phase[_SUM],
            math.exp(X[LN_T]),
        )
        for i in range(n):
            phase[FRACTIONS + i] /= phase[_SUM]


@inner
def evaluate(system: System, z: Pointer, X: Pointer, phases: Pointer) -> float:
    """Fill in both phases. Returns the lesser dp/drho over R T, which is NaN off the model's domain."""
    compose(system, z, X, phases)
    least = math.inf
    for side in range(2):
        phase = shift(phases, side * PHASE)
        potentials(system, shift(phase, FRACTIONS), phase[TEMPERATURE_OF], phase[DENSITY_OF], phase)
        stiffness = 1 + 2 * phase[A01] + phase[A02] + 0 * phase[A00]
        least = least if stiffness >= least or least != least else stiffness
    return least


@inner
def chain(row: Pointer, phases: Pointer, side: int, i: int, slope: float) -> None:
    """Add to a row what follows from a slope by one phase's concentration, times its density."""
    phase = shift(phases, side * PHASE)
    slope *= phase[FRACTIONS + i]
    row[LN_LIQUID + side] += slope
    row[LN_K + i] += slope * phase[_BY_K + i]
    row[SPLIT] += slope * phase[_BY_SPLIT + i]


@inner
def _add_pressure(system: System, phases: Pointer, side: int, weight: float, row: Pointer) -> float:
    """A phase's p / (R T) times `weight`, and its slopes."""
    phase = shift(phases, side * PHASE)
    for i in range(system.count):
        chain(row, phases, side, i, weight * phase[DENSITY_OF] * phase[6 + system.count + i])
    row[LN_T] -= weight * phase[DENSITY_OF] * phase[A11]
    return float(weight * phase[DENSITY_OF] * (1 + phase[A01]))


@inner
def equilibrium_conditions(
    system: System, X: Pointer, phases: Pointer, errors: Pointer, jacobian: Pointer
) -> None:
    """Equal fugacities, equal pressures and equal sums of fractions: all rows but the last two."""
    n, vapour = system.count, shift(phases, PHASE)
    size = LN_K + n
    fill(jacobian, 0.0, size * (n + 2))
    sums, pressures = shift(jacobian, n * size), shift(jacobian, (n + 1) * size)
    for i in range(n):
        row = shift(jacobian, i * size)
        errors[i] = X[LN_K + i] + X[LN_VAPOUR] - X[LN_LIQUID] + vapour[6 + i] - phases[6 + i]
        row[LN_T] = phases[6 + 2 * n + i] - vapour[6 + 2 * n + i]
        row[LN_K + i], row[LN_VAPOUR], row[LN_LIQUID] = 1.0, 1.0, -1.0
        for j in range(n):
            chain(row, phases, 0, j, -phases[6 + (3 + i) * n + j])
            chain(row, phases, 1, j, vapour[6 + (3 + i) * n + j])
        chain(sums, phases, 0, i, -1.0)
        chain(sums, phases, 1, i, 1.0)
    sums[LN_LIQUID] = sums[LN_VAPOUR] = 0.0
    errors[n] = math.log(vapour[_SUM] / phases[_SUM])
    weight = 1 / max(phases[DENSITY_OF], vapour[DENSITY_OF])
    errors[n + 1] = _add_pressure(system, phases, 0, weight, pressures) + _add_pressure(
        system, phases, 1, -weight, pressures
    )


@inner
def _add_energy(system: System, X: Pointer, phases: Pointer, side: int, kind: int, row: Pointer) -> float:
    """A phase's share of s, u or h, and its slopes."""
    n, phase = system.count, shift(phases, side * PHASE)
    R, T = system.R, phase[TEMPERATURE_OF]
    amount = (X[SPLIT] if side else 1 - X[SPLIT]) * phase[_SUM]
    molar, cv = R * (phase[A10] - phase[A00]) if kind == ENTROPY else R * T * phase[A10], -R * phase[A20]
    for i in range(n):
        x = phase[FRACTIONS + i]
        if x > 0.0:
            u, s, cv_i = ideal_component(system, i, T, X[LN_T])
            cv += x * cv_i
            if kind == ENTROPY:
                ideal = s - R * math.log(x * phase[DENSITY_OF])
                partial = ideal + R * (phase[6 + 2 * n + i] - phase[6 + i] - 1)
            else:
                ideal = u
                partial = u + R * T * (phase[6 + 2 * n + i] + (phase[6 + n + i] if kind == ENTHALPY else 0.0))
            molar += x * ideal
            chain(row, phases, side, i, amount * partial)
    row[LN_T] += amount * cv * (1.0 if kind == ENTROPY else T)
    if kind == ENTHALPY:
        molar += R * T * (1 + phase[A01])
        row[LN_T] += amount * R * T * (1 + phase[A01] - phase[A11])
    row[LN_LIQUID + side] -= amount * molar
    row[SPLIT] += (1.0 if side else -1.0) * phase[_SUM] * molar
    return float(amount * molar)


@inner
def natural(kind: int, value: float) -> float:
    """The form in which `measure` gives a quantity, and in which it is most nearly linear."""
    if kind == TEMPERATURE or kind == PRESSURE:
        return math.log(value)
    return 1 / value if kind == DENSITY else value


@inner
def measure(system: System, z: Pointer, X: Pointer, phases: Pointer, kind: int, row: Pointer) -> float:
    """A quantity of the whole in its `natural` form, with its slopes by the unknowns in `row`."""
    n, vapour = system.count, shift(phases, PHASE)
    fill(row, 0.0, LN_K + n)
    if kind >= UNKNOWN or kind == TEMPERATURE or kind == FRACTION:
        index = kind - UNKNOWN if kind >= UNKNOWN else LN_T if kind == TEMPERATURE else SPLIT
        row[index] = 1.0
        return X[index]
    if kind == GAP:
        row[LN_LIQUID], row[LN_VAPOUR] = 1.0, -1.0
        return X[LN_LIQUID] - X[LN_VAPOUR]
    if kind == PRESSURE:  # the vapour's, since a liquid's is a small difference of large terms
        reduced = vapour[DENSITY_OF] * (1 + vapour[A01])
        row[LN_T] = 1.0
        _add_pressure(system, phases, 1, 1 / reduced, row)
        return math.log(reduced * system.R) + X[LN_T]
    if kind == DENSITY:
        v_liquid, v_vapour = phases[_SUM] / phases[DENSITY_OF], vapour[_SUM] / vapour[DENSITY_OF]
        row[LN_LIQUID], row[LN_VAPOUR] = (X[SPLIT] - 1) * v_liquid, -X[SPLIT] * v_vapour
        row[SPLIT] = v_vapour - v_liquid
        return float(-row[LN_LIQUID] - row[LN_VAPOUR])
    if kind == FRACTION_BY_MASS:
        masses = at_address(system.M)
        weight = vapour[_SUM] / dot(z, masses, n)
        for i in range(n):
            chain(row, phases, 1, i, X[SPLIT] * weight * masses[i])
        ratio = weight * dot(shift(vapour, FRACTIONS), masses, n)
        row[LN_VAPOUR] = 0.0
        row[SPLIT] += ratio
        return float(X[SPLIT] * ratio)
    return _add_energy(system, X, phases, 0, kind, row) + _add_energy(system, X, phases, 1, kind, row)
