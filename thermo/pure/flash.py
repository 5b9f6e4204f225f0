"""A pure fluid's direct flashes. What they leave UNSOLVED goes on to `compiled.searches`."""

from __future__ import annotations

import math

from tieline.thermo.compiled.codes import (
    AT_LIQUID,
    AT_RHO,
    AT_T,
    AT_VAPOUR,
    DENSITY,
    ENERGY,
    ENTROPY,
    FRACTION_BY_MASS,
    NO_SATURATION,
    ON_SATURATION,
    PRESSURE,
    SOLVED,
    TEMPERATURE,
    TOO_COLD,
    UNSOLVED,
)
from tieline.thermo.compiled.energy import Point, is_physical, one_phase, scale_of
from tieline.thermo.compiled.inputs import screen
from tieline.thermo.compiled.jit import Entry, inner
from tieline.thermo.compiled.memory import Codes, Doubles, Pointer, Rows, at_address, data, shift
from tieline.thermo.compiled.roots import Search
from tieline.thermo.compiled.single_phase import (
    clear_state,
    density_between,
    gas_density,
    isobar_step,
    write_one_phase,
    write_state,
)
from tieline.thermo.compiled.system import System, system_at
from tieline.thermo.pure.curve import (
    LIQUID_DENSITY,
    LIQUID_SLOPE,
    LN_VAPOUR_DENSITY,
    along_curve,
    depth_of,
    saturation_at,
    saturation_at_pressure,
    series_at_depth,
    series_at_theta,
    theta_of,
)
from tieline.thermo.pure.starts import tabulated_start

_ROUNDING = 1e-9  # how far beyond the critical point still counts as on it
_BLOCK = 128


@inner
def write_saturated(row: Pointer, T: float, p: float, Q: float, liquid: float, vapour: float) -> None:
    write_state(row, T, p, liquid * vapour / ((1 - Q) * vapour + Q * liquid), Q, liquid, vapour)


@inner
def _saturated(system: System, Q: Doubles, kind: int, values: Doubles, rows: Rows, status: Codes) -> None:
    """Each step of a point waits for the one before. So a block of points takes each step together."""
    by_T, size = kind == TEMPERATURE, rows.shape[1]
    top = (1 + _ROUNDING) * (system.Tc if by_T else system.pc)
    for start in range(0, len(status), _BLOCK):
        stop = min(start + _BLOCK, len(status))
        for index in range(start, stop):
            value, row = values[index], shift(data(rows), index * size)
            clear_state(system, row)
            outcome = screen(system, FRACTION_BY_MASS, Q[index], kind, value)
            status[index] = outcome if outcome != UNSOLVED else NO_SATURATION if value > top else SOLVED
            value = value if outcome == UNSOLVED else top
            row[AT_T] = theta_of(system, value) if by_T else depth_of(system, value)
        for index in range(start, stop):
            row = shift(data(rows), index * size)
            row[AT_T], row[AT_LIQUID], row[AT_VAPOUR] = (
                series_at_theta(system, row[AT_T]) if by_T else series_at_depth(system, row[AT_T])
            )
        for index in range(start, stop):
            value, row = values[index], shift(data(rows), index * size)
            T, p = (value, math.exp(row[AT_T])) if by_T else (row[AT_T], value)
            vapour = math.exp(row[AT_VAPOUR])
            write_saturated(row, T, p, Q[index], max(row[AT_LIQUID], vapour), vapour)
            if status[index] == SOLVED and not T >= system.T_low:
                status[index] = TOO_COLD


@inner
def _at_T_and_p(system: System, T: float, p: float, row: Pointer) -> int:
    z, RT = at_address(system.z), system.R * T
    _, saturated, liquid, vapour = saturation_at(system, T)
    if T >= system.Tc:
        # Z falls with pressure much as it does on the critical isotherm, until the fluid is dense.
        Z = max(1 - 0.45 * p / system.pc * (system.Tc / T) ** 4, 0.3)
        rho = gas_density(system, z, T, p, min(p / (Z * RT), 1.6 * system.rho_c), math.inf)
    elif abs(p - saturated) < 1e-11 * p:
        return ON_SATURATION
    elif p < saturated:
        # Two virial terms that meet the saturated vapour.
        fall = (1 - saturated / (vapour * RT)) / vapour
        start = (
            2 * p / RT / (1 + math.sqrt(max(1 - 4 * fall * p / RT, 0.0)))
            if fall * vapour < 0.4
            else p / RT / (1 - fall * vapour * p / saturated)
        )
        rho = gas_density(system, z, T, p, start, vapour * (1 + 1e-9))
    else:
        # Murnaghan's law, with the exponent of a typical liquid.
        slope = along_curve(system, T, LIQUID_SLOPE) * RT
        start = liquid * math.sqrt(
            math.sqrt(math.sqrt(1 + 8 * (p - saturated) / (liquid * max(slope, 0.2 * RT))))
        )
        search = Search(min(start, 1.3 * liquid), liquid * (1 - 1e-9), math.inf, math.inf)
        rho = density_between(
            system, z, T, p, search, (liquid if start > 1.002 * liquid else math.nan, saturated, slope)
        )
    write_one_phase(row, T, p, rho)
    return SOLVED if rho > 0.0 else UNSOLVED


@inner
def _along_isobar(system: System, point: Point, p: float, kind: int, target: float, row: Pointer) -> int:
    """Newton's method from `point`, held out of the dome, whose false loops would trap it."""
    for _ in range(30):
        if not is_physical(point):
            break
        T, rho, size = isobar_step(point, p, kind, target, point.rho < system.rho_c)
        if size < 2e-6 and system.T_low <= T <= system.T_high:
            write_one_phase(row, T, p, rho)
            return SOLVED
        T = min(max(T, system.T_low), system.T_high)
        if system.Tc > T and point.rho > system.rho_c:
            rho = max(rho, along_curve(system, T, LIQUID_DENSITY))
        elif system.Tc > T:
            rho = min(rho, math.exp(along_curve(system, T, LN_VAPOUR_DENSITY)))
        point = one_phase(system, at_address(system.z), T, rho, kind == ENTROPY)
    return UNSOLVED


@inner
def _at_pressure(phase: Point, p: float, kind: int) -> float:
    return phase.s if kind == ENTROPY else phase.u if kind == ENERGY else phase.u + p / phase.rho


@inner
def _at_p_and(system: System, p: float, kind: int, target: float, row: Pointer) -> int:
    z, subcritical = at_address(system.z), p < system.pc
    T, rho = tabulated_start(system, p, target)
    if (
        T > 0.0
        and _along_isobar(system, one_phase(system, z, T, rho, kind == ENTROPY), p, kind, target, row)
        == SOLVED
    ):
        _, _, liquid, vapour = saturation_at(system, row[AT_T])
        if not vapour * (1 - 1e-9) < row[AT_RHO] < liquid * (1 + 1e-9):  # a cell can cut a corner of the dome
            return SOLVED
    T, _, liquid, vapour = saturation_at_pressure(system, p)
    has_dome = subcritical and T >= system.T_low
    if not has_dome:
        T, _, liquid, vapour = saturation_at(
            system, system.T_low if subcritical else max(0.97 * system.Tc, system.T_low)
        )
    start = one_phase(system, z, T, vapour, kind == ENTROPY)
    dew, rounding = _at_pressure(start, p, kind), 1e-12 * scale_of(system, kind, T, target)
    if target <= dew + rounding and (has_dome or not subcritical):
        start = one_phase(system, z, T, liquid, kind == ENTROPY)
        bubble = _at_pressure(start, p, kind)
        if has_dome and target >= bubble - rounding and dew > bubble:
            write_saturated(row, T, p, min(max((target - bubble) / (dew - bubble), 0.0), 1.0), liquid, vapour)
            return SOLVED
    return _along_isobar(system, start, p, kind, target, row)


@Entry
def flash(
    address: int, first_kind: int, second_kind: int, answer: int,
    first: Doubles, second: Doubles, rows: Rows, status: Codes,
) -> None:  # fmt: skip
    system = system_at(address)
    if first_kind <= FRACTION_BY_MASS and second_kind <= PRESSURE:
        _saturated(system, first, second_kind, second, rows, status)
        return
    for index in range(len(status)):
        row, a, b = shift(data(rows), index * rows.shape[1]), first[index], second[index]
        clear_state(system, row)
        outcome = screen(system, first_kind, a, second_kind, b)
        if outcome == UNSOLVED:
            if first_kind == TEMPERATURE and second_kind == PRESSURE:
                outcome = _at_T_and_p(system, a, b, row)
            elif first_kind == PRESSURE and second_kind > DENSITY:
                outcome = _at_p_and(system, a, second_kind, b, row)
        status[index] = outcome
