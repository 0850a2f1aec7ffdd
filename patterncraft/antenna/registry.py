"""The registry of parametric models: the ``kind`` of a spec ``kind:key=value``.

Another package adds one with an entry point in the group ``patterncraft.models``. It names a
class or function that takes numbers by keyword and returns a `RadiationPattern`.
"""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from importlib.metadata import EntryPoint, entry_points

from patterncraft.antenna.models import model_spec
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, require_number, suggest

_GROUP = "patterncraft.models"
_BUILT_IN = {
    "ideal": "patterncraft.antenna.models:IdealSector",
    "3gpp": "patterncraft.antenna.models:ParabolicElement",
    "cone": "patterncraft.antenna.cone:ConeReflector",
}


def model_kinds() -> tuple[str, ...]:
    """Return the names of all models."""
    return tuple(_registry())


def model_parameters(kind: str) -> tuple[str, ...]:
    """Return the names of a model's parameters."""
    return tuple(_signature(kind))


def build_model(kind: str, parameters: Mapping[str, float]) -> RadiationPattern:
    """Return a model, named for the parameters that were given."""
    known = _signature(kind)
    for key, value in parameters.items():
        if key not in known:
            raise PatterncraftError(
                f"The {kind} model has no parameter '{key}'. {suggest(key, known)}"
            )
        require_number(key, value)
    for key, parameter in known.items():
        if parameter.default is parameter.empty and key not in parameters:
            raise PatterncraftError(f"The {kind} model needs a value for {key}.")
    pattern = _factory(kind)(**parameters)
    # A built-in model spells its own spec, which may pin down defaults as well.
    spec = pattern.info.spec if kind in _BUILT_IN else model_spec(kind, parameters)
    return pattern.with_info(name=model_spec(kind, parameters, digits=6), spec=spec)


@cache
def _registry() -> dict[str, EntryPoint]:
    registry = {kind: EntryPoint(kind, home, _GROUP) for kind, home in _BUILT_IN.items()}
    for point in entry_points(group=_GROUP):
        registry.setdefault(point.name.lower(), point)
    return registry


def _factory(kind: str) -> Callable[..., RadiationPattern]:
    if kind not in _registry():
        raise PatterncraftError(f"There is no model '{kind}'. {suggest(kind, _registry())}")
    point = _registry()[kind]
    try:
        return point.load()
    except (ImportError, AttributeError) as error:
        raise PatterncraftError(
            f"The {kind} model cannot be loaded from {point.value}: {error}. Reinstall the "
            "package that provides it."
        ) from error


def _signature(kind: str) -> dict[str, inspect.Parameter]:
    return {
        key: parameter
        for key, parameter in inspect.signature(_factory(kind)).parameters.items()
        if key != "name"
        and parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    }
