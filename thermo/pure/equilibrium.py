"""A pure fluid's `equilibrium` callback, on which `compiled.searches` builds every other flash."""

from __future__ import annotations

import math

from tieline.thermo.compiled.codes import DENSITY
from tieline.thermo.compiled.energy import Point, one_phase, store_point
from tieline.thermo.compiled.jit import Callback, inner
from tieline.thermo.compiled.memory import Pointer, at_address
from tieline.thermo.compiled.single_phase import write_one_phase, write_state
from tieline.thermo.compiled.system import system_at
from tieline.thermo.pure.curve import LN_P_SLOPE, along_curve, saturation_at


@inner
def _saturated_cv(phase: Point, p_T: float) -> float:
    """A phase's share of the two-phase cv, as it follows the saturation curve."""
    expansion = phase.T * ((p_T - phase.p_T) / phase.rho) ** 2 / max(phase.p_rho, 1e-30)
    if phase.p_rho * phase.rho < 0.01 * phase.p:  # it is 0 / 0 at the critical point
        expansion = min(expansion, 100 * phase.cv)
    return phase.cv + expansion


@Callback
def equilibrium(address: int, T: float, kind: int, value: float, row: Pointer, out: Pointer) -> None:
    """At T and either a density or a vapour fraction."""
    system = system_at(address)
    z, rho, Q = at_address(system.z), value, math.nan
    p = liquid = vapour = math.nan
    if kind != DENSITY:
        _, p, liquid, vapour = saturation_at(system, T)
        Q, rho = value, 1 / ((1 - value) / liquid + value / vapour)
    elif system.Tc > T:
        _, p, liquid, vapour = saturation_at(system, T)
        if vapour * (1 - 1e-15) <= rho <= liquid * (1 + 1e-15) and vapour < liquid:
            Q = min(max((liquid - rho) / (liquid - vapour) * (vapour / rho), 0.0), 1.0)
    if not Q >= 0.0:
        point = one_phase(system, z, T, rho, True)
        # A cold liquid's pressure is a small difference of large terms, and rounding can undercut saturation.
        write_one_phase(row, T, max(point.p, p) if rho > liquid else point.p, rho)
    else:
        first, second = one_phase(system, z, T, liquid, True), one_phase(system, z, T, vapour, True)
        p_T = p * along_curve(system, T, LN_P_SLOPE)
        cv = (1 - Q) * _saturated_cv(first, p_T) + Q * _saturated_cv(second, p_T)
        u, s = (1 - Q) * first.u + Q * second.u, (1 - Q) * first.s + Q * second.s
        point = Point(T, rho, p, u, s, cv, p_T, 0.0)
        write_state(row, T, p, rho, Q, liquid, vapour)
    store_point(point, out)
