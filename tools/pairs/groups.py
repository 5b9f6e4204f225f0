"""UNIFAC groups from each library fluid's SMILES, and the paper's printed parameters."""

import re
from collections import Counter

import tieline as tl
from pairs import common
from tieline.store import library

_PLAIN = {3: "CH3", 2: "CH2", 1: "CH", 0: "C"}
#: By the carbon's counts of fluorine and hydrogen.
_FLUORINATED = {(3, 0): "CF3", (2, 0): "CF2", (1, 0): "CF", (1, 2): "CH2F", (2, 1): "CHF2", (1, 1): "CHF"}
#: A lone carbon fits no group as it is. Of the ways to build R32, R23 and R14, these fit the data best.
_METHANES = {
    "R41": {"CH3": 1, "F": 1},
    "R32": {"CH2": 1, "F": 2},
    "R23": {"CHF2": 1, "F": 1},
    "R14": {"CF3": 1, "F": 1},
}
#: Tables 4 and 2 of J. Refrigeration 38(5), 2017, 29.
PRINTED_ENERGIES = {
    "A_CH2_CF2": 42.257,
    "A_CH2_F": 117.766,
    "A_CF2_CH2": -7.474,
    "A_CF2_F": 218.900,
    "A_F_CH2": 1538.301,
    "A_F_CF2": 16.030,
}
_PRINTED_KIJ = {
    "R1234yf|R290": 0.1086,
    "R1234yf|R134a": 0.0185,
    "R1234yf|R32": 0.0259,
    "R134a|R290": 0.1647,
    "R134a|R32": -0.0350,
    "R134a|R125": 0.0025,
    "R32|R125": 0.0100,
}


def write() -> None:
    found = {
        name: _METHANES.get(name) or groups_of(each.smiles) for name, each in library.compounds().items()
    }
    common.write("pr_ws_unifac", "groups", {name: counts for name, counts in found.items() if counts})
    printed = {"energies": PRINTED_ENERGIES, "kij": _PRINTED_KIJ}
    common.write("pr_ws_unifac", "paper", printed | {"aad": 0.0})
    error = tl.compare(common.paper_binary(), "pr-ws-unifac", parameters="published").statistics("p").aad
    common.write("pr_ws_unifac", "paper", printed | {"aad": round(error, 2)})


def groups_of(smiles: str) -> dict[str, int]:
    """Empty unless it is an alkane from ethane up or a fluorocarbon.

    The table has no double bond, so an HFO's carbons count by their own hydrogen and fluorine alone.
    """
    plain = re.sub(r"[/\\]", "", smiles)
    if not re.fullmatch(r"[CF()=\d]+", plain) or plain.count("C") < 2 or ("=" in plain and "F" not in plain):
        return {}
    atoms, bonds = _graph(plain)
    counts: Counter[str] = Counter()
    for index, atom in enumerate(atoms):
        if atom == "C":
            own = [(a + b - index, order) for a, b, order in bonds if index in (a, b)]
            fluorine, hydrogen = sum(atoms[other] == "F" for other, _ in own), 4 - sum(o for _, o in own)
            counts[_FLUORINATED[fluorine, hydrogen] if fluorine else _PLAIN[hydrogen]] += 1
    return dict(counts)


def _graph(smiles: str) -> tuple[list[str], list[tuple[int, int, int]]]:
    atoms: list[str] = []
    bonds, branches, rings, previous, order = [], [], {}, -1, 1
    for symbol in smiles:
        if symbol == "(":
            branches.append(previous)
        elif symbol == ")":
            previous = branches.pop()
        elif symbol == "=":
            order = 2
        elif symbol in rings:
            bonds.append((rings.pop(symbol), previous, 1))
        elif symbol.isdigit():
            rings[symbol] = previous
        else:
            bonds += [(previous, len(atoms), order)] if atoms else []
            previous, order = len(atoms), 1
            atoms.append(symbol)
    return atoms, bonds
