"""Tieline: refrigerant thermodynamics. docs/interface.md says exactly what is public."""

from tieline import diagrams
from tieline.charts import chart
from tieline.correlations import compare_saturation, fit_saturation
from tieline.cycles import compare_cycles, cycle
from tieline.diagnostics import diagnose
from tieline.equations import fit_helmholtz
from tieline.exports import export
from tieline.factory import blends, fluid, fluids, models
from tieline.measurements import read_measurements
from tieline.regression import compare, fit, fit_report, refit
from tieline.screening import screen
from tieline.store.calculation import Calculation
from tieline.store.definitions import compound
from tieline.store.project import Project
from tieline.tables import isoproperty_table, saturation_table
from tieline.thermo.datasets import DataSet
from tieline.thermo.errors import TielineError
from tieline.thermo.fitting.record import FreeParameter
from tieline.thermo.parameters import ParameterValue

__all__ = [
    "Calculation",
    "DataSet",
    "FreeParameter",
    "ParameterValue",
    "Project",
    "TielineError",
    "blends",
    "chart",
    "compare",
    "compare_cycles",
    "compare_saturation",
    "compound",
    "cycle",
    "diagnose",
    "diagrams",
    "export",
    "fit",
    "fit_helmholtz",
    "fit_report",
    "fit_saturation",
    "fluid",
    "fluids",
    "isoproperty_table",
    "models",
    "read_measurements",
    "refit",
    "saturation_table",
    "screen",
]


def __dir__() -> list[str]:
    """Completion offers what is public, and not the modules behind it."""
    return __all__
