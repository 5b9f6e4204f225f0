"""CoolProp's side of the sweep. It runs in a process of its own, since a call may never return."""

import multiprocessing
from collections import Counter
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from tieline.thermo.conformance.round_trips import PAIRS, fixed_by, random_states
from tieline.thermo.fluid import EnergyFluid

_KEYS = {"T": "T", "p": "P", "rho": "Dmolar", "h": "Hmolar", "s": "Smolar", "u": "Umolar", "Q": "Q"}


def _serve(pipe: Connection) -> None:
    """Answers each request with a temperature, with NaN for an error, or with None for an unknown fluid."""
    from CoolProp import CoolProp

    CoolProp.AbstractState("HEOS", "Water")  # loads its library
    pipe.send("ready")
    states: dict[str, Any] = {}
    while True:
        try:
            names, z, (first, a), (second, b) = pipe.recv()
        except EOFError:  # the sweep has ended
            return
        try:
            if names not in states:
                states = {names: CoolProp.AbstractState("HEOS", names)}
        except ValueError:
            pipe.send(None)
            continue
        try:
            state, index = states[names], CoolProp.get_parameter_index
            state.set_mole_fractions(z)
            state.update(*CoolProp.generate_update_pair(index(first), a, index(second), b))
            pipe.send(state.T())
        except (ValueError, RuntimeError):
            pipe.send(np.nan)


class Rival:
    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()
        self._pipe.recv()

    def _verdict(self, request: tuple[Any, ...], T: float) -> str:
        self._pipe.send(request)
        try:
            if self._pipe.poll(self._patience):
                found = self._pipe.recv()
                if found is None:
                    return "refused for want of a fluid or a pair"
                return "right" if abs(found / T - 1) < 1e-3 else "lost" if np.isnan(found) else "wrong"
            verdict = f"unanswered after {self._patience:g} s"
        except EOFError:  # it crashed
            verdict = "lost"
        self._process.kill()
        self._start()
        return verdict

    def counts(self, fluid: EnergyFluid, count: int, random: np.random.Generator) -> Counter[str]:
        """The same round trips, from our states, judged by temperature alone."""
        names, counts = "&".join(compound.cas for compound in fluid.compounds), Counter[str]()
        for states in random_states(fluid, count, random):
            for pair in PAIRS:
                some = states[fixed_by(states, pair)]
                some = some[~some.liquid_splits]
                keys = [_KEYS[name] for name in pair]
                columns = [getattr(some, name if name in "Tp" else f"{name}_molar") for name in pair]
                for T, *values in zip(some.T, *columns, strict=True):
                    counts[self._verdict((names, fluid.z.tolist(), *zip(keys, values, strict=True)), T)] += 1
        return counts
