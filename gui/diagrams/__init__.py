"""From a diagram's settings to its figure and table, for the tabs and the command alike. No Qt is used."""

from __future__ import annotations

from pkgutil import resolve_name

from tieline.gui.diagrams.drawing import Brief, Drawing
from tieline.store.calculation import Calculation
from tieline.store.project import Project
from tieline.store.units import UnitSystem

#: For each kind of saved calculation that has a plot, the function that turns a Brief into a Drawing.
KINDS = {
    "envelope": "tieline.gui.diagrams.envelope:draw",
    "binary": "tieline.gui.diagrams.binary:draw",
    "deviations": "tieline.gui.diagrams.deviations:draw",
    "ternary": "tieline.gui.diagrams.ternary:draw",
    "chart": "tieline.gui.diagrams.chart:draw",
    "cycle": "tieline.gui.diagrams.cycle:draw",
    "screening": "tieline.gui.diagrams.screening:draw",
    "diagnostics": "tieline.gui.diagrams.diagnostics:draw",
    "saturation": "tieline.gui.diagrams.tables:draw_saturation",
    "isoproperty": "tieline.gui.diagrams.tables:draw_isoproperty",
    "correlation": "tieline.gui.diagrams.correlations:draw_correlation",
    "forms": "tieline.gui.diagrams.correlations:draw_forms",
    "fit": "tieline.gui.diagrams.deviations:draw_fit",
}


def draw(kind: str, brief: Brief) -> Drawing:
    return resolve_name(KINDS[kind])(brief)


def redraw(calculation: Calculation, project: Project, units: UnitSystem) -> Drawing:
    return draw(calculation.kind, Brief.of(calculation.settings, project, units))
