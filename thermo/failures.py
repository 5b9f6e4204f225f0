"""Why a point has no answer, in words."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from tieline.thermo.compiled import codes
from tieline.thermo.errors import ConvergenceError, InputError, NoSuchStateError, TielineError
from tieline.thermo.inputs import KINDS, Given, describe

if TYPE_CHECKING:
    from tieline.thermo.fluid import EnergyFluid


def failure(fluid: EnergyFluid, given: Given, index: int, code: int) -> TielineError:
    values = {name: float(column[index]) for name, column in zip(given.names, given.values, strict=True)}
    if code == codes.BAD_INPUT:
        return bad_input(values)
    where = f"{fluid.name} at {given.describe(index)}"
    field = "T" if "T" in values else given.names[1]
    solver = fluid._solver
    if code == codes.TOO_COLD:
        return NoSuchStateError(
            f"{where} lies below {_cold_limit(fluid, 'p' in values)}. Choose a warmer state.", field
        )
    if code == codes.TOO_HOT:
        limit = f"{solver.T_high:.5g} K, far beyond the range of its equation"
        return NoSuchStateError(f"{where} lies above {limit}. Check the values and their units.", field)
    if code == codes.NO_SATURATION:
        return NoSuchStateError(
            f"{where} has no liquid and vapour in equilibrium: {_hot_limit(fluid)}. "
            f"Lower {field}, or give another input in place of {given.names[0]}.",
            field,
        )
    if code == codes.ON_SATURATION:
        return NoSuchStateError(
            f"{where} lies on the saturation curve, where T and p do not fix the state. "
            "Give Q, rho, h, s or u in place of one of them.",
            "p",
        )
    if code == codes.BROKEN_LINE:
        return NoSuchStateError(
            f"{where} has no vapour in equilibrium with one liquid: in this model that line of the envelope "
            "ends before it, as it does where a second liquid forms. Give T and p, or try another model.",
            field,
        )
    if code == codes.THREE_PHASES:
        return NoSuchStateError(
            f"No state with one liquid was found for {where}. In this model the mixture can form a second "
            f"liquid below about {solver.T_split:.3g} K. Choose a warmer state, or try another model.",
            field,
        )
    if code == codes.NO_SUCH_ANSWER:
        return NoSuchStateError(f"{where} has no further answer. Ask for a lower one.", "answer")
    if code == codes.NO_STATE:
        return NoSuchStateError(
            f"There is no state of {where} above {_cold_limit(fluid, False)}, and "
            "within reach of its equation. Check the values, their units and the reference state.",
            given.names[1],
        )
    return ConvergenceError(f"No solver converged for {where}. Try another pair of inputs, or another model.")


def bad_input(values: dict[str, float]) -> InputError:
    for name, value in values.items():
        if not math.isfinite(value):
            return InputError(
                f"{name} is {'NaN' if math.isnan(value) else 'infinite'}. Give a finite number.", name
            )
        if KINDS[name] <= codes.FRACTION_BY_MASS and not 0 <= value <= 1:
            return InputError(f"{describe(name, value)}, but a vapour fraction lies between 0 and 1.", name)
        if codes.TEMPERATURE <= KINDS[name] <= codes.DENSITY and value <= 0:
            return InputError(f"{describe(name, value)}, but it must be above zero, in absolute units.", name)
    return InputError(
        f"{' and '.join(describe(*item) for item in values.items())} are too large to work with."
    )


def _cold_limit(fluid: EnergyFluid, with_pressure: bool) -> str:
    T = fluid.T_min
    limit = f"{T:.6g} K"
    present = [compound for compound, z in zip(fluid.compounds, fluid.z, strict=True) if z > 0]
    if len(present) > 1:
        return f"{limit}, the mean of its components' triple points"
    if with_pressure:
        limit += f" and {fluid.state(T=T, Q=0, errors='nan').p:.6g} Pa"
    T_triple = present[0].T_triple
    if T_triple is None:
        return f"{limit}, the lower limit of a fluid whose triple point is not given"
    if math.isclose(T, T_triple):
        return f"the triple point, {limit}"
    return f"{limit}, where its equation gives out above the triple point of {T_triple:.6g} K"


def _hot_limit(fluid: EnergyFluid) -> str:
    try:
        return f"it lies beyond the critical point, {fluid.critical.T:.8g} K and {fluid.critical.p:.8g} Pa"
    except TielineError:
        return "it lies beyond the phase envelope"
