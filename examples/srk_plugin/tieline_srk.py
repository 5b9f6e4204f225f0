"""Soave-Redlich-Kwong, as a plugin: a declaration and one energy function, with no derivative."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from tieline.extend import (
    GAS_CONSTANT,
    Compound,
    EnergyPlugin,
    Parameter,
    Parameters,
    ParameterValue,
    Validity,
)

# These put the equation's critical point at the fluid's Tc and pc.
OMEGA_A = 1 / (9 * (2 ** (1 / 3) - 1))
OMEGA_B = (2 ** (1 / 3) - 1) / 3


class SoaveRedlichKwong(EnergyPlugin):
    id = "srk"
    title = "Soave-Redlich-Kwong"
    sources = ("Soave (1972), Chem. Eng. Sci. 27, 1197",)
    # The schema gives the window its form, the project file its fields and the fitter its unknowns.
    schema = (Parameter("kij", "Interaction parameter", "pair", bounds=(-1.0, 1.0), fittable=True),)

    def parameters(self, compounds: Sequence[Compound], parameter_set: str) -> Iterable[ParameterValue]:
        for first, second in combinations(compounds, 2):
            note = f"The pair {first.name} + {second.name} is estimated, with kij = 0."
            yield ParameterValue("kij", (first.name, second.name), 0.0, "Estimated", note)

    def validity(self, compound: Compound, parameters: Parameters) -> Validity:
        return Validity(T_max=2 * compound.Tc, p_max=10 * compound.pc)

    def critical_estimate(self, compound: Compound, parameters: Parameters) -> tuple[float, float]:
        return compound.Tc, 3 * compound.pc / (GAS_CONSTANT * compound.Tc)

    def residual_energy(
        self, T: Any, rho: Any, x: Any, compounds: Sequence[Compound], parameters: Parameters
    ) -> Any:
        Tc, pc, acentric = np.array([(each.Tc, each.pc, each.acentric) for each in compounds]).T
        slope = 0.480 + 1.574 * acentric - 0.176 * acentric**2
        root_a = GAS_CONSTANT * Tc * np.sqrt(OMEGA_A / pc) * abs(1 + slope * (1 - np.sqrt(T / Tc)))
        a = (x * root_a) @ (1 - parameters.matrix("kij")) @ (x * root_a)
        b = x @ (OMEGA_B * GAS_CONSTANT * Tc / pc)
        return -np.log1p(-b * rho) - a / (b * GAS_CONSTANT * T) * np.log1p(b * rho)
