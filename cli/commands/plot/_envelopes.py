"""What the views of a fluid's envelope share."""

from __future__ import annotations

import click

from tieline.cli.commands.plot import _common as common
from tieline.cli.options import FluidChoice
from tieline.cli.subjects import Subject


def envelope_command(view: str, summary: str, *examples: str) -> click.Command:
    lines = "".join(f"\n  tieline plot {view} {example}" for example in examples)

    @click.command(view, help=f"{summary}\n\n\b\nExamples:{lines}")
    @click.argument("name", metavar="FLUID")
    @common.models_option
    @common.log_option
    @common.diagram_options
    def command(
        name: str, models: tuple[str, ...], log: bool, choice: FluidChoice, to: common.Destination
    ) -> None:
        common.plot("envelope", Subject(name, choice), {"view": view, "models": models, "log": log}, to)

    return command
