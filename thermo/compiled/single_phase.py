"""Solvers for a state that is known to be homogeneous."""

from __future__ import annotations

import math

from tieline.thermo.compiled.codes import AT_LIQUID, AT_LN_K, AT_P, AT_Q, AT_RHO, AT_T, AT_VAPOUR
from tieline.thermo.compiled.energy import Point, pressure, quantity
from tieline.thermo.compiled.jit import inner
from tieline.thermo.compiled.memory import Pointer, fill, shift
from tieline.thermo.compiled.roots import Search, advance
from tieline.thermo.compiled.system import System


@inner
def write_state(row: Pointer, T: float, p: float, rho: float, Q: float, liquid: float, vapour: float) -> None:
    row[AT_T], row[AT_P], row[AT_RHO], row[AT_Q], row[AT_LIQUID], row[AT_VAPOUR] = (
        T,
        p,
        rho,
        Q,
        liquid,
        vapour,
    )


@inner
def write_one_phase(row: Pointer, T: float, p: float, rho: float) -> None:
    write_state(row, T, p, rho, math.nan, math.nan, math.nan)


@inner
def clear_state(system: System, row: Pointer) -> None:
    write_one_phase(row, math.nan, math.nan, math.nan)
    if system.count > 1:
        fill(shift(row, AT_LN_K), 0.0, system.count)


@inner
def density_between(
    system: System, x: Pointer, T: float, p: float, search: Search, known: tuple[float, float, float]
) -> float:
    """The density at (T, p), on a stretch of the isotherm where pressure rises. NaN if there is none.

    This is Halley's method, with the curvature of a cubic through the last two points. The first of
    those is `known`: a density, its pressure and the slope there, or NaN.
    """
    for _ in range(200):
        rho = search.x
        found, slope = pressure(system, x, T, rho)
        error = found - p if found == found else math.inf  # a cubic has no number beyond its covolume
        apart = rho - known[0]
        bend = error * (2 * slope + known[2] - 3 * (found - known[1]) / apart) / (apart * slope)
        aimed = slope - bend if abs(bend) < 0.5 * slope else slope
        # This step leaves about the square of its size or, with a sound curvature, its cube.
        sound = abs(apart) < 0.02 * rho and slope > 0.1 * system.R * T and abs(bend) < 1e-4 * slope
        if abs(error) < (1e-5 if sound else 1e-8) * rho * slope:
            return rho - error / aimed
        if abs(error) < 1e-14 * p:  # the isotherm is flat at the critical point
            return rho
        if not search.high - search.low > 1e-16 * rho:
            break
        known = rho, found, slope
        search = advance(search, error, aimed, 0.5 * rho, rho if rho < system.rho_c else 0.15 * rho)
    return math.nan


@inner
def gas_density(system: System, x: Pointer, T: float, p: float, start: float, high: float) -> float:
    """On the stretch that begins at zero density."""
    return density_between(system, x, T, p, Search(start, 0.0, high, math.inf), (0.0, 0.0, system.R * T))


@inner
def isobar_step(point: Point, p: float, kind: int, target: float, gas: bool) -> tuple[float, float, float]:
    """Newton's next T and density towards (p, target), and the size of the full step."""
    value, by_T, by_rho = quantity(point, kind)
    p_by_T, p_by_rho = point.T * point.p_T, point.rho * point.p_rho
    # A gas's pressure is linear in the logarithms, and a liquid's in the density.
    gas = gas and point.p > 0.0
    p_error = point.p * math.log(point.p / p) if gas else point.p - p
    determinant = p_by_T * by_rho - p_by_rho * by_T
    T_step = (p_by_rho * (value - target) - by_rho * p_error) / determinant
    rho_step = (by_T * p_error - p_by_T * (value - target)) / determinant
    size = abs(T_step) + abs(rho_step)
    if gas:
        damping = 1 / max(1.0, abs(T_step) / 0.5)
        # Without this the density of a gas would lag behind a large step in temperature.
        ratio = 1 + damping * T_step
        return point.T * ratio, point.rho * math.exp(min(damping * (rho_step + T_step), 0.7)) / ratio, size
    damping = 1 / max(1.0, abs(T_step) / 0.3, abs(rho_step) / 0.25)
    return point.T * (1 + damping * T_step), point.rho * (1 + damping * rho_step), size
