"""The published Helmholtz pairs that measurements or similar pairs speak against. Their values are kept."""

from collections.abc import Mapping
from pathlib import Path

import tieline as tl
from pairs import common, estimation
from tieline.plugins.pairs.similarity import has_many_like_it
from tieline.store import library
from tieline.thermo.datasets import DataSet

#: Per cent in bubble pressure. An estimate from similar pairs is this far off once in twenty times.
DISTRUST = 10.0
#: Borne out by measurements that are not among the audit's: doi 10.1016/j.jct.2013.01.017.
_CONFIRMED = {("R32", "1-Butene")}


def write(folder: Path) -> None:
    measured = common.measured_binaries(folder)
    found = {"measurements": _refitted(measured), "similar pairs": _unlike_others({*measured, *_CONFIRMED})}
    records = {
        common.key(pair): {"against": witness, "aad": round(error, 2)}
        for witness, errors in found.items()
        for pair, error in errors.items()
    }
    common.write("pairs", "doubtful", records)


def _refitted(measured: Mapping[common.Pair, list[DataSet]]) -> dict[common.Pair, float]:
    published = common.known_pairs(("pairs",))
    return {
        pair: tl.compare(measured[pair], "helmholtz", parameters="published").statistics("p").aad
        for pair in common.known_pairs(("audited_pairs",))
        if pair in published
    }


def _unlike_others(measured: set[common.Pair]) -> dict[common.Pair, float]:
    """The kij of similar pairs misses these by far more than their own. Unusual fluids are not judged."""
    found = {}
    for pair, kij in estimation.kij_regression()[1].items():
        if pair not in measured and all(has_many_like_it(library.compounds()[name]) for name in pair):
            points, (_, misfit) = (
                common.reference_points(pair),
                common.read("pr_vdw", "reference")[common.key(pair)],
            )
            error = common.score(tl.compare(points, "pr-vdw", overrides=common.values(pair, kij=kij)))
            if error > misfit + DISTRUST:
                found[pair] = error
    return found
