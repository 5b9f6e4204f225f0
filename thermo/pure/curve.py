"""A pure fluid's saturation curve, read from its expansions, and solved exactly to build them.

The variable is theta = sqrt(1 - T / Tc), in which both densities are smooth up to the critical point.
So is theta itself in the depth, sqrt(ln(pc / p)).
"""

from __future__ import annotations

import math

from numpy.polynomial.legendre import leggauss

from tieline.thermo.compiled.energy import A00, A01, A02, A10, residual
from tieline.thermo.compiled.jit import Entry, inner
from tieline.thermo.compiled.memory import Doubles, Pointer, Rows, at_address, data, shift, stack
from tieline.thermo.compiled.system import System, system_at

# The table starts with two indices of BINS entries each, which lead to the pieces by theta and by depth.
# A piece has, for theta and for depth, its end, middle and inverse half-width. Then come its polynomials.
BINS, DEEPEST = 256, 8.0
BY_THETA, BY_DEPTH = 0, 3
END, MIDDLE, SCALE = range(3)
LN_P, LN_P_SLOPE, LIQUID_DENSITY, LN_VAPOUR_DENSITY, LIQUID_SLOPE, THETA = range(6)
SOLVED_SERIES, TERMS = 5, 12
PIECE = 6 + 6 * TERMS
_GAUSS_NODES, _GAUSS_WEIGHTS = leggauss(32)


@inner
def _series(piece: Pointer, series: int, x: float) -> float:
    c, square = shift(piece, 6 + series * TERMS), x * x
    even, odd = c[TERMS - 2], c[TERMS - 1]
    for k in range(TERMS - 4, -1, -2):
        even, odd = even * square + c[k], odd * square + c[k + 1]
    return even + x * odd


@inner
def theta_of(system: System, T: float) -> float:
    return math.sqrt(max(system.Tc - T, 0.0) / system.Tc)


@inner
def _locate(system: System, variable: int, value: float) -> tuple[Pointer, float]:
    """The piece, and the place within it from -1 to 1."""
    table = at_address(system.boundary)
    slot = value * BINS if variable == BY_THETA else value * (BINS / DEEPEST)
    index = int(table[min(int(slot), BINS - 1) + (0 if variable == BY_THETA else BINS)])
    piece: Pointer = shift(table, 2 * BINS + index * PIECE)
    while value > piece[variable + END]:  # the last piece has no end
        piece = shift(piece, PIECE)
    return piece, (value - piece[variable + MIDDLE]) * piece[variable + SCALE]


@inner
def along_curve(system: System, T: float, series: int) -> float:
    piece, x = _locate(system, BY_THETA, theta_of(system, T))
    return _series(piece, series, x)


@inner
def depth_of(system: System, p: float) -> float:
    return math.sqrt(max(math.log(system.pc / p), 0.0)) if p > 1e-200 else 30.0


@inner
def series_at_theta(system: System, theta: float) -> tuple[float, float, float]:
    """ln p, the liquid's density and the logarithm of the vapour's."""
    piece, x = _locate(system, BY_THETA, theta)
    return _series(piece, LN_P, x), _series(piece, LIQUID_DENSITY, x), _series(piece, LN_VAPOUR_DENSITY, x)


@inner
def series_at_depth(system: System, depth: float) -> tuple[float, float, float]:
    """The same with T in place of ln p. It is zero below the curve's cold end."""
    piece, x = _locate(system, BY_DEPTH, depth)
    theta = _series(piece, THETA, x)
    T, x = system.Tc * (1 - theta * theta) if x < 1.01 else 0.0, (theta - piece[MIDDLE]) * piece[SCALE]
    return T, _series(piece, LIQUID_DENSITY, x), _series(piece, LN_VAPOUR_DENSITY, x)


@inner
def saturation_at(system: System, T: float) -> tuple[float, float, float, float]:
    """T, p and the densities of the liquid and the vapour. Above the critical point they are its own."""
    ln_p, liquid, ln_vapour = series_at_theta(system, theta_of(system, T))
    vapour = math.exp(ln_vapour)
    return T, math.exp(ln_p), max(liquid, vapour), vapour


@inner
def saturation_at_pressure(system: System, p: float) -> tuple[float, float, float, float]:
    """The same from p. T is zero below the curve's cold end."""
    T, liquid, ln_vapour = series_at_depth(system, depth_of(system, p))
    vapour = math.exp(ln_vapour)
    return T, p, max(liquid, vapour), vapour


@inner
def _integrated_differences(system: System, T: float, liquid: float, vapour: float) -> tuple[float, float]:
    """Nearly equal phases differ by less than rounding, but the integral of dp/drho between them is sharp."""
    a, pressures, potentials = stack(6), 0.0, 0.0
    half = 0.5 * (liquid - vapour)
    for k in range(len(_GAUSS_NODES)):
        rho = vapour + half * (1 + _GAUSS_NODES[k])
        residual(system, at_address(system.z), T, rho, 0, a)
        part = half * _GAUSS_WEIGHTS[k] * (1 + 2 * a[A01] + a[A02])
        pressures += part / liquid
        potentials += part / rho
    return pressures, potentials


@Entry
def coexistence(address: int, T: Doubles, rows: Rows) -> None:
    """Newton's method from the densities in `rows`, whose columns are the solved series. NaN if it fails."""
    system = system_at(address)
    z, first, second = at_address(system.z), stack(6), stack(6)
    for index in range(len(T)):
        row = shift(data(rows), SOLVED_SERIES * index)
        liquid, vapour = row[LIQUID_DENSITY], math.exp(row[LN_VAPOUR_DENSITY])
        row[LN_P], last = math.nan, math.inf
        for _ in range(60):
            residual(system, z, T[index], liquid, 0, first)
            residual(system, z, T[index], vapour, 0, second)
            gap = math.log(liquid / vapour)
            pressures = (liquid * (1 + first[A01]) - vapour * (1 + second[A01])) / liquid
            potentials = gap + first[A00] + first[A01] - second[A00] - second[A01]
            if 0.0 < gap < 0.05:
                pressures, potentials = _integrated_differences(system, T[index], liquid, vapour)
            stiff_liquid, stiff_vapour = 1 + 2 * first[A01] + first[A02], 1 + 2 * second[A01] + second[A02]
            if not (gap > 0.0 and stiff_liquid > 0.0 and stiff_vapour > 0.0):
                break
            change = (vapour * potentials - liquid * pressures) / (liquid - vapour)
            liquid_step, vapour_step = change / stiff_liquid, (change + potentials) / stiff_vapour
            size = abs(liquid_step) + abs(vapour_step)
            # Go on to the level of rounding, where the steps stop shrinking.
            if (
                abs(pressures) + abs(potentials) < 1e-9
                and size < 1e-2 * gap
                and not 1e-15 < size < 0.5 * last
            ):
                RT, Z = system.R * T[index], 1 + second[A01]
                entropy_rise = gap + second[A10] - second[A00] - first[A10] + first[A00]
                row[LN_P] = math.log(vapour * RT * Z)
                row[LN_P_SLOPE] = entropy_rise / (T[index] * Z * (1 - vapour / liquid))
                row[LIQUID_DENSITY], row[LN_VAPOUR_DENSITY] = liquid, math.log(vapour)
                row[LIQUID_SLOPE] = stiff_liquid
                break
            damping = 1 / max(1.0, abs(liquid_step) / min(0.1, 0.2 * gap), abs(vapour_step) / (0.2 * gap))
            liquid, vapour = liquid * (1 + damping * liquid_step), vapour * math.exp(damping * vapour_step)
            last = size
