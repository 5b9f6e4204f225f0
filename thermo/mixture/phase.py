"""One phase of a mixture: its chemical potentials, and its density at a pressure."""

from __future__ import annotations

import math

from tieline.thermo.compiled.codes import COMPONENTS, LIQUID, VAPOUR
from tieline.thermo.compiled.energy import A00, A01, A02, A10, A11, pressure, residual
from tieline.thermo.compiled.jit import inner
from tieline.thermo.compiled.memory import Pointer, at_address, dot, shift, stack
from tieline.thermo.compiled.single_phase import gas_density
from tieline.thermo.compiled.system import System


@inner
def potentials(system: System, x: Pointer, T: float, rho: float, out: Pointer) -> None:
    """The kernel's output, with its composition part turned into derivatives by concentration c.

    With mu the residual chemical potentials over R T, the parts after the six Amn are: mu, dp/dc over
    R T, the slopes of mu by ln(1/T), and rho dmu/dc.
    """
    n = system.count
    residual(system, x, T, rho, 1, out)
    by_x, by_rho, by_tau, second = (
        shift(out, 6),
        shift(out, 6 + n),
        shift(out, 6 + 2 * n),
        shift(out, 6 + 3 * n),
    )
    mean_x, mean_rho, mean_tau = dot(x, by_x, n), dot(x, by_rho, n), dot(x, by_tau, n)
    shares = stack(COMPONENTS)
    for i in range(n):
        shares[i] = dot(x, shift(second, i * n), n)
    common = 2 * out[A01] + out[A02] + dot(x, shares, n)
    for i in range(n):
        shares[i] = by_rho[i] - mean_rho - shares[i]
    for i in range(n):
        by_x[i] += out[A00] + out[A01] - mean_x
        by_tau[i] += out[A10] + out[A11] - mean_tau
        by_rho[i] += 1 + 2 * out[A01] + out[A02] - mean_rho
        for j in range(n):
            second[i * n + j] += common + shares[i] + shares[j]


@inner
def pseudo_critical(system: System, x: Pointer) -> tuple[float, float]:
    """Kay's temperature and density: no true critical point, only a scale."""
    volume = 0.0
    for i in range(system.count):
        volume += x[i] / at_address(system.rho_scale)[i]
    return dot(x, at_address(system.T_scale), system.count), 1 / volume


@inner
def is_liquid(system: System, x: Pointer, T: float, rho: float) -> bool:
    T_scale, rho_scale = pseudo_critical(system, x)
    return T_scale > T and rho > 1.5 * rho_scale


@inner
def _dense_start(system: System, x: Pointer, T: float, p: float) -> float:
    """A liquid compressed beyond p. Guggenheim's law gives the first try."""
    T_scale, rho_scale = pseudo_critical(system, x)
    cold = max(1 - T / T_scale, 0.05)
    rho, low, high = 1.2 * rho_scale * (1 + 0.75 * cold + 1.75 * cold ** (1 / 3)), 0.0, math.inf
    for _ in range(60):
        found, slope = pressure(system, x, T, rho)
        if found > p and slope > 0.0:
            return rho
        if rho > 6 * rho_scale:  # no liquid is so dense
            break
        if found == found:
            low = rho
        else:
            high = rho
        rho = min(1.08 * rho, 0.5 * (max(low, 0.8 * rho) + high))
    return math.nan


@inner
def branch_density(system: System, x: Pointer, T: float, p: float, phase: int) -> float:
    """The root that is reached from the dilute or the dense end, or NaN where that branch has none.

    A multiparameter isotherm has false loops between the branches, so the steps are short, and the
    search ends as soon as the slope stops falling.
    """
    reach = 0.25 * pseudo_critical(system, x)[1]
    rho = min(p / (system.R * T), 0.2 * reach) if phase == VAPOUR else _dense_start(system, x, T, p)
    last = math.inf
    for _ in range(80):
        found, slope = pressure(system, x, T, rho)
        step = (p - found) / slope
        if slope > 0.0 and abs(step) < 1e-7 * rho:
            return rho + step
        if not slope > 0.0 or (slope > last and (step > 0.0) == (phase == VAPOUR)):
            break
        last = slope
        rho += min(max(step, -reach, -0.5 * rho), reach)
    return math.nan


@inner
def density(system: System, x: Pointer, T: float, p: float, phase: int) -> float:
    """The root of that phase, or else the only one there is, or else NaN."""
    rho = branch_density(system, x, T, p, phase)
    if not rho > 0.0:
        rho = branch_density(system, x, T, p, VAPOUR if phase == LIQUID else LIQUID)
    T_scale, rho_scale = pseudo_critical(system, x)
    # A supercritical isotherm can have its root near the point of inflection. A cold one has only a false
    # root there: water's equation, for one, has no liquid below about 230 K.
    if not rho > 0.0 and 0.7 * T_scale < T:
        rho = gas_density(system, x, T, p, min(p / (system.R * T), rho_scale), math.inf)
    return rho


@inner
def stable_density(system: System, x: Pointer, T: float, p: float) -> float:
    """The root of lower Gibbs energy."""
    a, best, lowest = stack(6), math.nan, math.inf
    for phase in (LIQUID, VAPOUR):
        rho = density(system, x, T, p, phase)
        residual(system, x, T, rho, 0, a)
        gibbs = a[A00] + a[A01] + math.log(rho)
        if gibbs < lowest:
            best, lowest = rho, gibbs
    return best
