"""Race CoolProp on the same random states, one thread each: python benchmarks/speed.py

Every time is of a whole public call with one property read, the best of a few runs.
"""

import argparse
import json
import os
import time
from collections.abc import Callable
from itertools import combinations
from typing import Any

os.environ["NUMBA_NUM_THREADS"] = "1"

import numpy as np
import teqp
from CoolProp import CoolProp

import tieline as tl

PURE, BLENDS = ("R1234yf", "R744", "Water"), ("R410A", "R454B", "R449A")
# Each pair, and the property that is read.
RACES = (("T", "p", "rho"), ("p", "h", "T"), ("p", "s", "T"), ("T", "Q_molar", "p"), ("p", "Q_molar", "T"))
KEYS = {"T": "T", "p": "P", "rho": "Dmass", "h": "Hmass", "s": "Smass", "Q_molar": "Q"}
_TEQP_BASES: list[Any] = []  # a model that teqp derives from another does not keep that one alive


def best_time(work: Callable[[], Any], runs: int) -> tuple[float, Any]:
    times = []
    for _ in range(runs):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def random_states(fluid: Any, count: int, inputs: tuple[str, str]) -> Any:
    """From 0.62 of the critical temperature up. A third of the (p, h) and (p, s) states are two-phase."""
    random, critical = np.random.default_rng(1), fluid.critical
    T_low = max(0.62 * critical.T, 1.02 * fluid.T_min)
    saturated = fluid.state(
        T=random.uniform(T_low, 0.9 * critical.T, count), Q_molar=random.uniform(size=count)
    )
    if "Q_molar" in inputs:
        return saturated
    p = critical.p * np.exp(random.uniform(np.log(0.02), np.log(2), count))
    single = fluid.state(T=random.uniform(T_low, 1.1 * critical.T, count), p=p)
    if inputs == ("T", "p"):
        return single
    wet = random.uniform(size=count) < 1 / 3
    return fluid.state(T=np.where(wet, saturated.T, single.T), rho=np.where(wet, saturated.rho, single.rho))


def their_name(fluid: Any) -> str:
    if len(fluid.z) == 1:
        return str(fluid.name)
    return "&".join(f"{name}[{z!r}]" for name, z in zip(fluid.components, fluid.z.tolist(), strict=True))


def teqp_model(fluid: Any) -> Any:
    """With CoolProp's pure equations, which are newer than teqp's, and our pairs without their departures."""
    records = [json.loads(CoolProp.get_fluid_param_string(each.cas, "JSON"))[0] for each in fluid.compounds]
    model = teqp.build_multifluid_model(
        records, teqp.get_datapath(), flags={"force-estimate": "yes", "estimate": "Lorentz-Berthelot"}
    )
    _TEQP_BASES.append(model)
    pairs: dict[str, Any] = {}
    for i, j in combinations(range(len(records)), 2):
        values = {
            theirs: fluid.parameters.matrix(ours)[i, j]
            for theirs, ours in (
                ("betaT", "beta_T"),
                ("gammaT", "gamma_T"),
                ("betaV", "beta_v"),
                ("gammaV", "gamma_v"),
            )
        }
        pairs.setdefault(str(i), {})[str(j)] = {"BIP": values | {"Fij": 0.0}, "departure": {"type": "none"}}
    return teqp.build_multifluid_mutant(model, pairs) if pairs else model


def low_level(fluid: Any, first: str, second: str, read: str) -> Callable[[float, float], float]:
    state = CoolProp.AbstractState("HEOS", "&".join(fluid.components))
    state.set_mole_fractions(fluid.z.tolist())
    a, b, wanted = (CoolProp.get_parameter_index(KEYS[name]) for name in (first, second, read))

    def solve(x: float, y: float) -> float:
        try:
            state.update(*CoolProp.generate_update_pair(a, x, b, y))
        except ValueError:
            return np.nan
        return float(state.keyed_output(wanted))

    return solve


def race(name: str, first: str, second: str, read: str, count: int) -> str:
    fluid = tl.fluid(name, parameters="published", reference="native")
    pure = len(fluid.z) == 1
    states = random_states(fluid, count if pure else count // 10, (first, second))
    a, b = getattr(states, first), getattr(states, second)
    ours, found = best_time(lambda: getattr(fluid.state(**{first: a, second: b}), read), 5)

    # CoolProp gets the first of the same states, as many as it solves in a moment.
    few, name_for_them = 2000 if pure else 40, their_name(fluid)
    x, y = a[:few], b[:few]

    def props(x: Any, y: Any) -> Any:
        try:
            return CoolProp.PropsSI(KEYS[read], KEYS[first], x, KEYS[second], y, name_for_them)
        except ValueError:
            return np.nan

    theirs, expected = best_time(lambda: props(x, y), 3 if pure else 1)
    errors = np.abs(found[:few] / expected - 1)
    # CoolProp's mixtures take h and s from slightly different ideal gases: see docs/models.md.
    agree = errors < (1e-7 if pure else 5e-4 if second in "hs" else 1e-6)
    if agree.sum() < 0.9 * np.isfinite(expected).sum():
        raise SystemExit(f"{name} ({first}, {second}): the answers differ, by up to {np.nanmax(errors):.1e}")

    pairs, solve = (
        list(zip(x.tolist(), y.tolist(), strict=True))[: few // 4],
        low_level(fluid, first, second, read),
    )
    scalars = [
        best_time(lambda one=one: [one(*pair) for pair in pairs], 3 if pure else 1)[0] / len(pairs) * 1e6  # type: ignore[misc]
        for one in (lambda x, y: getattr(fluid.state(**{first: x, second: y}), read), props, solve)
    ]
    ours, theirs = ours / len(a) * 1e6, theirs / few * 1e6
    cells = [name, f"({first}, {second[0]})", f"{ours:.2f}", f"{theirs:.1f}", f"{theirs / ours:.0f}x"]
    return " | ".join(["", *cells, f"{agree.sum()}/{few}", *(f"{each:.1f}" for each in scalars), ""]).strip()


def bubble_points(name: str) -> str:
    """teqp has no flash, but it polishes a bubble point. It starts 1 % from the answer."""
    fluid = tl.fluid(name, parameters="published", reference="native")
    T, z = random_states(fluid, 200, ("T", "Q_molar")).T.tolist(), np.array(fluid.z)
    bubbles, model = fluid.state(T=T, Q=0), teqp_model(fluid)
    liquids, vapours = bubbles.liquid.rho_molar[:, None] * z, bubbles.vapour.rho_molar[:, None] * bubbles.y
    starts = list(zip(T, 1.01 * liquids, 0.99 * vapours, strict=True))

    def polish(T: float, liquid: Any, vapour: Any) -> float:
        if len(z) == 1:
            return float(model.pure_VLE_T(T, liquid[0], vapour[0], 10)[1])
        return float(model.mix_VLE_Tx(T, liquid, vapour, z, 1e-8, 1e-8, 1e-8, 1e-8, 10)[2].sum())

    ours = best_time(lambda: [fluid.state(T=each, Q=0).p for each in T], 3)[0]
    theirs, found = best_time(lambda: [polish(*start) for start in starts], 3)
    differ = np.abs(np.array(found) / bubbles.vapour.rho_molar - 1).max()
    return f"| {name} | {ours / len(T) * 1e6:.0f} | {theirs / len(T) * 1e6:.0f} | {differ:.0e} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fluids", nargs="*", default=[*PURE, *BLENDS])
    parser.add_argument("--points", type=int, default=100_000, help="for a pure fluid; a blend gets a tenth")
    options = parser.parse_args()
    print("Microseconds a state: in arrays, then in scalar calls.")
    print("| Fluid | Inputs | Tieline | PropsSI | Ratio | Agree | Tieline | PropsSI | AbstractState |")
    for name in options.fluids:
        for first, second, read in RACES:
            print(race(name, first, second, read, options.points), flush=True)
    print("Microseconds for a bubble point at T, in scalar calls. teqp's blends lack their departures.")
    print("| Fluid | Tieline | teqp | Largest difference in vapour density |")
    for name in options.fluids:
        print(bubble_points(name), flush=True)


if __name__ == "__main__":
    main()
