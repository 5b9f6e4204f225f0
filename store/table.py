"""A table of results as plain data, and as text for a spreadsheet."""

from __future__ import annotations

import csv
import io
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tieline.store.atomic import replacing
from tieline.store.units import METRIC, UnitSystem, format_number, unit_system
from tieline.thermo.errors import InputError, UnknownNameError
from tieline.thermo.quantities import QUANTITIES, Quantity

PHASE = Quantity("phase", "Phase", "")
_EXPORTED_DIGITS = 10


@dataclass(frozen=True, eq=False)
class Column:
    """SI numbers, NaN where there is none, or else text.

    `qualifier` tells apart the columns of one quantity: "liquid", "dew", a component's name.
    """

    quantity: Quantity
    values: NDArray[Any]
    qualifier: str = ""

    def __post_init__(self) -> None:
        given = np.atleast_1d(self.values)
        values = np.array(given, dtype=object if given.dtype.kind in "OUT" else float)
        values.flags.writeable = False
        object.__setattr__(self, "values", values)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Column)
            and (self.name, self.quantity.unit, self.is_text)
            == (other.name, other.quantity.unit, other.is_text)
            and np.array_equal(self.values, other.values, equal_nan=not self.is_text)
        )

    @classmethod
    def of(cls, name: str, values: ArrayLike, qualifier: str = "") -> Column:
        """For a property of a state, or its phase."""
        return cls(PHASE if name == "phase" else QUANTITIES[name], np.asarray(values), qualifier)

    @property
    def name(self) -> str:
        """Such as `h_liquid`."""
        return f"{self.quantity.name}_{self.qualifier}" if self.qualifier else self.quantity.name

    @property
    def title(self) -> str:
        """Such as `Enthalpy, liquid`."""
        return f"{self.quantity.title}, {self.qualifier}" if self.qualifier else self.quantity.title

    @property
    def is_text(self) -> bool:
        return self.values.dtype.kind == "O"

    def heading(self, units: UnitSystem) -> str:
        """Such as `Enthalpy, liquid [kJ/kg]`."""
        return units.label(self.title, self.quantity)

    def converted(self, units: UnitSystem) -> NDArray[Any]:
        return self.values if self.is_text else units.shown(self.values, self.quantity)

    def texts(self, units: UnitSystem, digits: int = 6, *, keep_zeros: bool = False) -> list[str]:
        values = self.converted(units).tolist()
        if self.is_text:
            return list(map(str, values))
        return [format_number(value, digits, keep_zeros=keep_zeros) for value in values]


@dataclass(frozen=True)
class Table:
    """Columns of equal length. `table["h_liquid"]` gives one's SI values, and `len(table)` the rows.

    `status` is "ok" for each row, or says why it has gaps. `about` tells where the numbers come from
    (fluid, model, reference state, sources), as headings and text.
    """

    title: str
    columns: tuple[Column, ...]
    status: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    about: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.status and self.columns:
            object.__setattr__(self, "status", ("ok",) * len(self.columns[0].values))
        if any(column.values.shape != (len(self),) for column in self.columns):
            raise InputError(f"Every column of the table {self.title!r} must have one value for each row.")

    def __len__(self) -> int:
        return len(self.status)

    def __getitem__(self, name: str) -> NDArray[Any]:
        for column in self.columns:
            if column.name == name:
                return column.values
        raise UnknownNameError(f"The table has no column {name!r}. It has {', '.join(self.names)}.")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def _is_blank(self) -> bool:
        """Whether no row has any number beyond the first column's."""
        numeric = (column.values for column in self.columns[1:] if not column.is_text)
        return "ok" not in self.status and all(np.isnan(values).all() for values in numeric)

    def to_text(self, units: UnitSystem | str = METRIC, *, separator: str = "\t", about: bool = False) -> str:
        """Headings and rows: by default, as the clipboard wants them.

        A column of status appears if a row needs it. `about` adds the title, sources and notes below.
        """
        units = unit_system(units)
        failed = any(status != "ok" for status in self.status)
        columns = [*self.columns, *[Column(Quantity("status", "Status", ""), np.array(self.status))] * failed]
        rows: list[Sequence[str]] = [[as_text(column.heading(units)) for column in columns]]
        rows += zip(*(_cells(column, units) for column in columns), strict=True)
        if about:
            lines = [("Table", self.title), *self.about.items(), *(("Note", note) for note in self.notes)]
            rows += [[], *([f"# {heading}", as_text(text)] for heading, text in lines)]
        return delimited(rows, separator)

    def write(self, path: str | os.PathLike[str], units: UnitSystem | str = METRIC) -> None:
        """As CSV, or with tabs if the name ends in .tsv or .txt. A failed write keeps the old file."""
        suffix = Path(path).suffix.lower()
        if suffix not in (".csv", ".tsv", ".txt"):
            raise InputError(f"A table is written as text. End the name {path} in .csv or .tsv.", "path")
        text = self.to_text(units, separator="," if suffix == ".csv" else "\t", about=True)
        with replacing(path) as file:
            # Without the byte-order mark, Excel reads ° and ³ in the local code page.
            file.write(text.encode("utf-8-sig", errors="replace"))

    def to_data(self) -> dict[str, Any]:
        """What JSON can hold: SI numbers, with None for NaN."""
        return {
            "title": self.title,
            "about": dict(self.about),
            "units": {column.name: column.quantity.unit for column in self.columns},
            "columns": {column.name: plain(column.values) for column in self.columns},
            "status": list(self.status),
            "notes": list(self.notes),
        }


def plain(value: Any) -> Any:
    """Arrays as lists, and None for a number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_text(text: str) -> str:
    """Marked with an apostrophe where a spreadsheet would take it for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def delimited(rows: Iterable[Sequence[str]], separator: str = "\t") -> str:
    """Cells quoted as spreadsheets expect. Pass any that a user wrote through `as_text` first."""
    output = io.StringIO()
    csv.writer(output, delimiter=separator, lineterminator="\n").writerows(rows)
    return output.getvalue()


def _cells(column: Column, units: UnitSystem) -> list[str]:
    texts = column.texts(units, _EXPORTED_DIGITS)
    return list(map(as_text, texts)) if column.is_text else texts
