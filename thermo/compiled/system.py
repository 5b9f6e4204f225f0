"""The record through which compiled code sees a model and, where it has one, its feed."""

from __future__ import annotations

from typing import Any

import numba
import numpy as np
from numba.core import types
from numba.extending import intrinsic

System = Any  # a record of SYSTEM

SYSTEM = np.dtype(
    [
        ("count", "i8"),  # of components
        ("R", "f8"),
        # Addresses of the model's energy, and of one value for each component.
        ("kernel", "i8"),
        ("constants", "i8"),
        ("ideal_gas", "i8"),
        ("M", "i8"),
        ("T_scale", "i8"),
        ("rho_scale", "i8"),
        ("p_scale", "i8"),
        ("acentric", "i8"),
        # Addresses of the callbacks that solve mixtures.
        ("operations", "i8"),
        ("unaided", "i8"),
        # The feed: its mole fractions, its saturation curve or envelope, and its `equilibrium` callback.
        ("z", "i8"),
        ("boundary", "i8"),
        ("boundary_size", "i8"),
        ("starts", "i8"),  # see `pure.starts`
        ("T_sure", "f8"),  # above it, the envelope is known to enclose every two-phase state
        ("T_split", "f8"),  # below it, a liquid may split, and the surface may have jumps and holes
        ("equilibrium", "i8"),
        ("Tc", "f8"),
        ("pc", "f8"),
        ("rho_c", "f8"),
        ("T_low", "f8"),
        ("T_high", "f8"),
        ("p_high", "f8"),  # further answers are not sought beyond it
    ],
    align=True,
)
_RECORD = numba.from_dtype(SYSTEM)


@intrinsic
def system_at(_: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(_RECORD))

    return _RECORD(types.int64), generate


@intrinsic
def address_of(_: Any, system: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ptrtoint(arguments[0], context.get_value_type(types.int64))

    return types.int64(_RECORD), generate


class SystemHandle:
    """Python's side of a record: it keeps alive the arrays whose addresses the record holds."""

    def __init__(self, **fields: Any) -> None:
        self._fields = {
            name: np.array(value, dtype=float, order="C") if isinstance(value, np.ndarray) else value
            for name, value in fields.items()
        }
        self._record = np.zeros(1, SYSTEM)
        for name, value in self._fields.items():
            self._record[name] = value.ctypes.data if isinstance(value, np.ndarray) else value
        self.address: int = self._record.ctypes.data

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def extended(self, **fields: Any) -> SystemHandle:
        return SystemHandle(**self._fields | fields)
