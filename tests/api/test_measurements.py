import warnings
from contextlib import nullcontext

import pytest
from CoolProp.CoolProp import PropsSI

import tieline as tl

TEMPERATURES = (250, 270, 290, 310)


def saturation(header, T=lambda T: T, p=lambda p: p):
    rows = [f"{T(value)},{p(PropsSI('P', 'T', value, 'Q', 0, 'R134a'))}" for value in TEMPERATURES]
    return "\n".join(["R134a", header, *rows])


def test_files_and_text_are_read_together(tmp_path):
    (tmp_path / "a.csv").write_text(saturation("T/K,p/Pa"), encoding="utf-8")
    with warnings.catch_warnings(action="error", category=UserWarning):
        found = tl.read_measurements(tmp_path / "a.csv", text=saturation("T/K,p"), units={"p": "Pa"})
    assert [(data.file, len(data)) for data in found] == [("a.csv", 4), ("Pasted text", 4)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (saturation("T/K,p/kPa"), "factor of about 1,000"),
        (saturation("T/K,p/bar", p=lambda p: p / 6894.76), "14.5 times"),
        (saturation("t/°C,p/Pa"), "far above the critical point"),
        (saturation("T/K,p/Pa", T=lambda T: 1.8 * T - 440), "far below the triple point"),
        ("R134a\nT/K,p/MPa,rho/(g/cm3)\n280,5,1290", "density is typically"),
        ("R134a\nT/K,p/MPa,viscosity/(Pa s)\n280,5,0.26", "viscosity is typically"),
    ],
)
def test_values_far_from_every_model_are_kept_with_a_warning(text, words):
    with pytest.warns(UserWarning, match=words):
        found = tl.read_measurements(text=text)
    assert words in found.warnings[0]
    assert words in found[0].notes[-1]
    assert not tl.read_measurements(text=text, check=False).warnings


@pytest.mark.parametrize(
    ("corrections", "words"),
    [
        ({"components": "R32,R1234yf", "basis": "mass"}, None),
        ({"components": "R32,R1234yf", "basis": "mole"}, "were by mass"),
        ({"components": "R1234yf,R32", "basis": "mass"}, "were the other component's"),
    ],
)
def test_a_wrong_basis_or_order_is_noticed(corrections, words):
    # Kamiaka et al. (2013), by mass.
    text = "T/K,p/kPa,x1\n273.15,569.2,0.196\n273.15,636.1,0.297\n273.15,686.4,0.397\n273.15,774.8,0.698"
    with pytest.warns(UserWarning, match=words) if words else nullcontext():
        assert len(tl.read_measurements(text=text, **corrections).warnings) == bool(words)


def test_a_wrong_order_is_noticed_where_the_model_is_poor_too():
    """The pressures are 6 % off the model, and swapped, the first liquid is beyond its critical point."""
    x = [0.1, 0.3, 0.5]
    mixtures = (tl.fluid({"R744": share, "R134a": 1 - share}, basis="mole") for share in x)
    rows = [f"330,{1.06 * each.state(T=330, Q=0).p},{share}" for each, share in zip(mixtures, x, strict=True)]
    text = "\n".join(["T/K,p/Pa,x1", *rows])
    assert not tl.read_measurements(text=text, components="R744,R134a", basis="mole").warnings
    with pytest.warns(UserWarning, match="were the other component's"):
        tl.read_measurements(text=text, components="R134a,R744", basis="mole")


def test_both_spellings_of_an_accent_name_one_fluid():
    text = "fluid,T/K,p/kPa\nNov\u00e9lane,250,100\nNove\u0301lane,260,150"
    (data,) = tl.read_measurements(text=text, check=False)
    assert data.components == ("Nov\u00e9lane",) and len(data) == 2


def test_assumptions_are_not_silent():
    with pytest.warns(UserWarning, match="mole fractions"):
        tl.read_measurements(text="T/K,p/bar,x1\n270,7,0.2", components=["R32", "R125"], check=False)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "Give a file"),
        ({"files": "absent.csv"}, "Cannot read absent.csv"),
        ({"files": "."}, "folder"),
        ({"text": "x", "unit": "K"}, "no correction 'unit'"),
        (
            {"text": "R32\nT/K,p/bar\n250,3.6", "columns": {"pressure": "p/kPa"}},
            "No column is called 'pressure'",
        ),
    ],
)
def test_mistakes(given, words):
    with pytest.raises(tl.TielineError, match=words):
        tl.read_measurements(**given)
