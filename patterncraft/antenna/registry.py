"""The registry of parametric models: the first word of a spec ``model:key=value``.

Another package adds one with an entry point in the group ``patterncraft.models``. It names a
class or function that takes numbers by keyword and returns a `RadiationPattern`. A parameter that
is annotated as ``str`` is given text instead.
"""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import get_args

from patterncraft.antenna.models import model_spec
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, require_number, suggest

_GROUP = "patterncraft.models"
_BUILT_IN = {
    "ideal": "patterncraft.antenna.models:IdealSector",
    "3gpp": "patterncraft.antenna.models:ParabolicElement",
    "cone": "patterncraft.antenna.cone:ConeReflector",
}


def model_names() -> tuple[str, ...]:
    """Return the names of all models."""
    return tuple(_registry())


def is_built_in(model: str) -> bool:
    """Whether a model comes with this package, and not from another's entry point."""
    return model in _BUILT_IN


def model_parameters(model: str) -> tuple[str, ...]:
    """Return the names of a model's parameters."""
    return tuple(_signature(model))


def takes_text(model: str, key: str) -> bool:
    """Whether a parameter's value is text, such as a cone's ``feed``, and not a number."""
    annotation = _signature(model)[key].annotation
    return annotation in (str, "str") or str in get_args(annotation)


def build_model(model: str, parameters: Mapping[str, float | str]) -> RadiationPattern:
    """Return a model, named for the parameters that were given."""
    known = _signature(model)
    for key, value in parameters.items():
        if key not in known:
            raise PatterncraftError(
                f"The {model} model has no parameter '{key}'. {suggest(key, known)}"
            )
        if not takes_text(model, key):
            require_number(key, value)
    for key, parameter in known.items():
        if parameter.default is parameter.empty and key not in parameters:
            raise PatterncraftError(f"The {model} model needs a value for {key}.")
    pattern = _factory(model)(**parameters)
    # A built-in model spells its own spec, which may pin down defaults as well.
    spec = pattern.info.spec if model in _BUILT_IN else model_spec(model, parameters)
    return pattern.with_info(name=model_spec(model, parameters, digits=6), spec=spec)


@cache
def _registry() -> dict[str, EntryPoint]:
    registry = {model: EntryPoint(model, home, _GROUP) for model, home in _BUILT_IN.items()}
    for point in entry_points(group=_GROUP):
        registry.setdefault(point.name.lower(), point)
    return registry


def _factory(model: str) -> Callable[..., RadiationPattern]:
    if model not in _registry():
        raise PatterncraftError(f"There is no model '{model}'. {suggest(model, _registry())}")
    point = _registry()[model]
    try:
        return point.load()
    except (ImportError, AttributeError) as error:
        raise PatterncraftError(
            f"The {model} model cannot be loaded from {point.value}: {error}. Reinstall the "
            "package that provides it."
        ) from error


@cache
def _signature(model: str) -> dict[str, inspect.Parameter]:
    return {
        key: parameter
        for key, parameter in inspect.signature(_factory(model)).parameters.items()
        if key != "name"
        and parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    }
