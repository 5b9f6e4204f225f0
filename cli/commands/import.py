"""`tieline import`: files of measurements, listed or kept in a project."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from tieline.cli import datasets, options, output
from tieline.cli.measurements import (
    answer_hint,
    correction_options,
    corrections_from,
    open_document,
    read_files,
)
from tieline.store.importers import (
    Corrections,
    Document,
)
from tieline.store.project import Project
from tieline.store.units import UnitSystem
from tieline.thermo.errors import InputError


def _show_preview(document: Document, corrections: Corrections, project: Project) -> None:
    preview = document.preview(corrections, project.substances)
    for table in preview.tables:
        systems = "; ".join(" + ".join(names) for names in table.systems) or "fluids not known yet"
        output.show(f"{document.name}, {table.label}: {table.row_count} rows, {systems}")
        rows = [
            [str(column.number), column.title, table.cells[0][index], str(column.meaning)]
            for index, column in enumerate(table.columns)
        ]
        output.show_rows([["Column", "Title", "First value", "Read as"], *rows], right={0})
    if not preview.tables:
        output.show(f"{document.name} is ThermoML, which says what each value is.")
    for _, question in preview.questions:
        output.show(f"Open: {question.text} {answer_hint(question)}")


@click.command()
@click.argument("paths", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@correction_options
@click.option("--preview", is_flag=True, help="Only show how each column would be read.")
@click.option("--points", is_flag=True, help="Print every point.")
@click.option("--check/--no-check", default=None, help="Compare with a model. By default, tables are.")
@options.project_option
@click.option(
    "-o",
    "--output",
    "target",
    type=options.FILE,
    metavar="FILE.h5",
    help="Add the data sets to this project.",
)
@options.units_options
@options.json_option
def command(
    paths: tuple[Path, ...],
    preview: bool,
    points: bool,
    check: bool | None,
    project_path: Path | None,
    target: Path | None,
    units: UnitSystem,
    as_json: bool,
    **given: Any,
) -> None:
    """Read files of measurements.

    They may be ThermoML, CSV, text in columns, xlsx, xls or ods.

    A FILE of - is standard input. A COLUMN is its number, its letter or its title. If any file cannot be
    read whole, nothing is imported.

    \b
    Examples:
      tieline import lab.csv
      tieline import lab.csv --preview
      tieline import lab.csv --components R32,R1234yf --basis mole --unit p=kPa -o plant.h5
    """
    corrections = corrections_from(given)
    if target and project_path and target.resolve() != project_path.resolve():
        raise InputError(
            "The project that -o names also supplies the fluids. Leave out --project.", "project"
        )
    project = options.load_project(project_path, target)
    if preview:
        if as_json or target:
            raise InputError("--preview only shows the columns. Leave out --json and -o.")
        for path in paths:
            _show_preview(open_document(path), corrections, project)
        return
    read = read_files(paths, corrections, project, check)
    found, nothing = list(read), "There are no measurements of a kind that Tieline reads."
    if not found:
        if target or not read.skipped:
            raise InputError(nothing, "file")
        output.report(nothing)  # the files are sound, and all that they hold is accounted for
    if target:
        found = project.add_datasets(found)
        project.save(target)
        output.report(f"Saved {target}.")
    if as_json:
        output.show_json([datasets.to_data(data) for data in found])
    elif points:
        for data in found:
            datasets.show_points(data, units)
            output.show()
    elif found:
        datasets.show(found, units)
