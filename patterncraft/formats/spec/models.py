"""Specs that name a parametric model or a reference pattern, not a file."""

from collections.abc import Callable

from patterncraft.antenna import registry
from patterncraft.antenna.models import IdealSector, Isotropic
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.formats.options import option_number
from patterncraft.formats.spec import adjustments
from patterncraft.formats.spec.grammar import join_spec, split_spec

REFERENCES: dict[str, Callable[[], RadiationPattern]] = {"irp": IdealSector, "omni": Isotropic}


def load_model(kind: str, options: dict[str, str]) -> list[RadiationPattern]:
    """Return the patterns of a model's spec, with the options of any spec applied."""
    own = () if kind in REFERENCES else registry.model_parameters(kind)
    known = [*own, *(key for key in adjustments.NAMES if key not in own)]
    for key in options:
        if key not in known:
            raise PatterncraftError(f"It has no parameter '{key}'. {suggest(key, known)}")
    if kind in REFERENCES:
        model = REFERENCES[kind]().with_info(name=kind, spec=kind)
    else:
        numbers = {key: option_number(key, text) for key, text in options.items() if key in own}
        model = registry.build_model(kind, numbers)
    rest = {key: text for key, text in options.items() if key not in own}
    target, parameters = split_spec(model.info.spec or kind)
    return [adjustments.adjust(model, rest).with_info(spec=join_spec(target, parameters | rest))]
