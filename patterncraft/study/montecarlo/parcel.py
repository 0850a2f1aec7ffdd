"""Packing a call for another machine."""

import io
import pickle
import types
from typing import Any

import cloudpickle

from patterncraft.errors import PatterncraftError
from patterncraft.network.system import System
from patterncraft.network.topology.sectors import SectorList

# pathlib is left out on purpose: what holds a path may read a file, and workers have none.
_ON_EVERY_WORKER = {"patterncraft", "numpy", "builtins", "copyreg", "functools"}


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Leave out the arrays that a network caches, which can take hundreds of megabytes."""
        if isinstance(value, System):
            choices = value.setting, value.precoder, value.power, value.pilot_reuse
            return System, (value.scenario, *choices)
        if isinstance(value, SectorList):
            return SectorList, (value.sectors,)
        return super().reducer_override(value)


class _SelfContainedPickler(_Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, type | types.FunctionType | types.BuiltinFunctionType):
            package = (value.__module__ or "").partition(".")[0]
            if package not in _ON_EVERY_WORKER or "<" in value.__qualname__:
                raise pickle.PicklingError(value.__qualname__)
        return super().reducer_override(value)


def pack(value: Any) -> bytes:
    """Return anything as bytes. The only code of a user's that must travel is for path loss."""
    try:
        return _dumps(_Pickler, value)
    except Exception as error:  # a user's object can raise anything
        raise _stranded(error) from None


def pack_if_self_contained(value: Any) -> bytes | None:
    """Return a value as bytes, unless it holds a path, a closure or somebody else's code."""
    try:
        return _dumps(_SelfContainedPickler, value)
    except Exception:
        return None


def unpack(parcel: bytes) -> Any:
    try:
        return pickle.loads(parcel)
    except (ImportError, AttributeError) as error:
        raise _stranded(error) from None


def _dumps(pickler: type[_Pickler], value: Any) -> bytes:
    buffer = io.BytesIO()
    pickler(buffer).dump(value)
    return buffer.getvalue()


def _stranded(error: Exception) -> PatterncraftError:
    return PatterncraftError(
        f"The cluster's workers cannot run this study's code ({error}). A path-loss function must "
        "be defined in your script, or in a module that is installed on every worker, and must "
        "hold no open file or lock."
    )
