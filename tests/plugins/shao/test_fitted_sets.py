"""Sets fitted on demand, checked on points other than their nodes."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import linprog

import tieline as tl
from tieline.plugins.shao import fitting, form
from tieline.plugins.shao.minimax import minimax
from tieline.thermo import conformance

_random = np.random.default_rng(2012)
HARD = ["Helium", "Water", "MethylStearate", "R744", "R410A", "R472A"]
DRAWN = [*_random.choice(tl.fluids(), 8, replace=False), *_random.choice(tl.blends(), 6, replace=False)]


def shao(spec, **settings):
    return tl.fluid(spec, model="shao", overrides=settings)


def largest_error(fitted, equation, variable="T"):
    low, high = fitted.limits(variable)
    values = np.exp(np.random.default_rng(1).uniform(np.log(low), np.log(high), 300))
    inputs = {variable: np.append(values, [low, high] if variable == "T" else [])}
    ours, theirs = ([each.state(Q=Q, **inputs) for Q in (0, 1)] for each in (fitted, equation))
    ratios = [
        getattr(ours[Q], name) / getattr(theirs[Q], name) for Q in (0, 1) for name in ("p", "rho", "cp")
    ]
    ratios.append((ours[1].h - ours[0].h) / (theirs[1].h - theirs[0].h))
    return np.abs(np.subtract(ratios, 1)).max()


@pytest.mark.parametrize("name", [*HARD, *map(str, DRAWN)])
def test_a_default_set_holds_its_limit_from_T_and_from_p(name):
    fitted, equation = shao(name), tl.fluid(name)
    assert largest_error(fitted, equation, "T") < 0.006
    assert largest_error(fitted, equation, "p") < 0.006
    conformance.check(fitted)


def test_values_and_slopes_agree_with_coolprop():
    T = np.linspace(215, 335, 7)
    for Q in (0, 1):
        state = tl.fluid("R134a", model="shao", reference="native").state(T=T, Q=Q)
        for name, key in {"p": "P", "rho": "D", "h": "H", "s": "S", "cp": "C"}.items():
            below, at, above = (PropsSI(key, "T", T + step, "Q", Q, "R134a") for step in (-0.01, 0, 0.01))
            assert getattr(state, name) == pytest.approx(at, rel=1e-3)
            slope = (above - below) / 0.02
            assert state.derivative(name) == pytest.approx(slope, abs=0.04 * np.abs(slope).max())


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("R134a", 213.15, 338.15),  # the paper's
        ("R744", 223.15, 300.15),
        ("R1234ze(E)", 223.15, 343.15),
        ("R125", 223.15, 339.177 - 5),
        ("Water", 273.16, 343.15),
        ("Nitrogen", 0.6 * 126.192, 0.97 * 126.192),
        ("Benzene", 278.674, 343.15),
        ("SulfurHexafluoride", 223.555, 318.723 - 5),
    ],
)
def test_the_default_range(name, low, high):
    assert shao(name).limits("T") == pytest.approx((low, high), abs=0.01)


def test_the_papers_range_goes_by_composition():
    mine = tl.fluid({"R125": 50, "R32": 50}, basis="mass", model="shao")
    assert mine.limits("T") == (213.15, 338.15)


@pytest.mark.parametrize(("name", "low", "high"), [("R290", 86.0, 369.8), ("R407C", 180.0, 358.0)])
def test_a_wide_range_is_split_and_its_pressure_stays_continuous_and_rising(name, low, high):
    fitted = shao(name, T_min=low, T_max=high)
    assert fitted.limits("T") == (low, high)
    assert largest_error(fitted, tl.fluid(name)) < 0.006
    joints = np.unique(
        [
            row[0]
            for value in fitted.parameters
            if value.name.startswith(("T_of", "cp"))
            for row in value.value[1:]
        ]
    )
    assert len(fitted.parameters.table("T_of_ln_p")) > 1
    for Q in (0, 1):
        before, after = (fitted.state(T=joints + step, Q=Q) for step in (-1e-10, 1e-10))
        assert after.p == pytest.approx(before.p, rel=1e-8)
        assert after.cp == pytest.approx(before.cp, rel=1e-7)
        T = np.linspace(low, high, 50_001)
        p = fitted.state(T=T, Q=Q).p
        assert np.all(np.diff(p) > 0)
        assert np.abs(fitted.state(p=p, Q=Q).T - T).max() < 0.005
        order = np.random.default_rng(0).permutation(len(T))
        assert np.array_equal(fitted.state(T=T[order], Q=Q).p, p[order])


def test_a_range_stops_short_of_a_mixtures_highest_pressure():
    spec = {"Methane": 0.3, "R290": 0.7}
    fitted = tl.fluid(spec, basis="mole", model="shao")
    assert largest_error(fitted, fitted.parent) < 0.006 and "levels off" in fitted.notes[0]
    for T_max in (333.0, 334.0):
        with pytest.raises(tl.TielineError, match="Leave that out of the range"):
            tl.fluid(spec, basis="mole", model="shao", overrides={"T_max": T_max})


def test_the_stored_error_is_the_largest():
    fitted, T = shao("R32"), np.linspace(213.15, 338.15, 1777)
    for table, name, Q in (("T_of_ln_p", "p", 0), ("ln_rho_vapour", "rho", 1), ("cp_liquid", "cp", 0)):
        wanted = PropsSI({"p": "P", "rho": "D", "cp": "C"}[name], "T", T, "Q", Q, "R32")
        error = np.abs(getattr(fitted.state(T=T, Q=Q), name) / wanted - 1).max()
        assert error <= fitted.parameters.table(table)[:, -1].max() <= 1.05 * error


def test_the_solve_is_as_good_as_a_linear_programme_over_many_exponents():
    T, Tc = np.linspace(220, 340, 121), 374.21
    y = np.log(PropsSI("D", "T", T, "Q", 1, "R134a"))

    def best_for(exponent):
        basis = np.column_stack([np.vander((T - 280) / 60, 4), (1 - T / Tc) ** exponent / 0.41**exponent])
        rows = np.column_stack([np.vstack([basis, -basis]), -np.ones(2 * len(T))])
        return linprog(np.eye(6)[5], rows, np.append(y, -y), bounds=(None, None)).fun

    ours = np.abs(form.value(minimax(T, y, np.ones(len(T)), Tc), T, Tc) - y).max()
    assert ours <= 1.01 * min(map(best_for, np.arange(-3.75, 12, 0.5)))


def test_any_energy_model_can_be_the_parent():
    kij, spec = {("R32", "R1234yf"): 0.04}, {"R32": 0.3, "R1234yf": 0.7}
    fitted = tl.fluid(spec, basis="mole", model="shao", kij=kij, overrides={"parent": "pr-vdw"})
    assert largest_error(fitted, tl.fluid(spec, basis="mole", model="pr-vdw", kij=kij)) < 0.006
    assert largest_error(fitted, tl.fluid(spec, basis="mole")) > 0.03
    own = tl.compound("Mine", M=0.1, Tc=380.0, pc=3.5e6, acentric=0.3, cp=900.0)
    assert largest_error(shao(own), tl.fluid(own)) < 0.006


@pytest.mark.parametrize("reference", [None, "IIR", "ASHRAE", "NBP", "native"])
@pytest.mark.parametrize("settings", [{}, {"T_min": 290}])
def test_reference_states_hold_even_beyond_the_range(reference, settings):
    fitted = tl.fluid("R407C", model="shao", reference=reference, overrides=settings)
    ours, theirs = (each.state(T=300, Q=1) for each in (fitted, tl.fluid("R407C", reference=reference)))
    assert fitted.reference == (reference or "IIR")
    assert (ours.h, ours.s) == (pytest.approx(theirs.h, abs=40), pytest.approx(theirs.s, abs=0.6))


def test_the_reference_state_is_exact_within_the_range():
    state = shao("R290").state(T=273.15, Q=0)
    assert (state.h, state.s) == pytest.approx((200e3, 1e3), rel=1e-12)
    assert shao("Nitrogen").reference == "native"
    with pytest.raises(tl.TielineError, match="does not exist for R744"):
        _ = tl.fluid("R744", model="shao", reference="NBP").state(T=280, Q=0).h


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"T_min": 300, "T_max": 280}, "T_min below T_max"),
        ({"T_max": 380}, "below the critical point"),
        ({"T_min": 100}, "no liquid below 169.85"),
        ({"T_min": 300, "T_max": 300.0001}, "Widen"),
        ({"T_min": float("nan")}, "finite"),
        ({"parent": "shao"}, "no equation of state"),
        ({"parent": 3}, "any energy model"),
        ({"colour": 3}, "no parameter colour"),
        ({"rho_liquid": [[300, 250, 1, 0, 0, 0, 0, 1, 0]]}, "rows that rise"),
        ({"T_of_ln_p": [[213.15, 338.15, 0, -1, 0, 0, 0, 1, 0]]}, "no pressure that rises"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(tl.TielineError, match=message):
        shao("R134a", **settings)


def test_a_table_can_be_overridden():
    edited = shao("R134a", rho_liquid=[[220, 330, 2000, -2, 0, 0, 0, 1, 0]], T_min=220, T_max=330)
    assert edited.state(T=300, Q=0).rho == pytest.approx(1400)
    assert edited.parameters.find("rho_liquid").source == "Given by the user"


@pytest.mark.filterwarnings("error")
def test_a_piece_that_overflows_is_refused_without_a_warning():
    T = np.linspace(146, 236, fitting._NODES)
    ln_p = np.log(np.where(T < 155, 3800 + 150 * (T - 146), 8000 + 155 * (T - 155)))  # a line that jumps
    with pytest.raises(tl.TielineError, match="cannot hold"):
        fitting._split(fitting._pressure_fitter(T, ln_p, np.zeros(len(T)), 243.0, np.log(21000)))
