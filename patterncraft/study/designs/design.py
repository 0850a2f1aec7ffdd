"""Designs: patterns with names of their own, grouped by the file they come from."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.resolve import join_spec, split_spec


class LoadedPattern(NamedTuple):
    pattern: RadiationPattern
    asked: str | None
    """Its spec, with a frequency only if the study stated one. None if no spec can name it."""


@dataclass(frozen=True, eq=False)
class Design:
    name: str
    pattern: RadiationPattern
    family: str
    """The name that one file's frequencies share. Otherwise the design's own."""
    asked: str | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    tuned: Mapping[str, float] = field(default_factory=dict)
    tuned_range: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def with_options(spec: str, **options: Any) -> str:
    target, own = split_spec(spec)
    return join_spec(target, {**own, **options})


def name_designs(loaded: Sequence[LoadedPattern]) -> list[Design]:
    """Give each pattern a distinct name, and group one file's frequencies into a family."""
    families: dict[object, list[LoadedPattern]] = {}
    for place, each in enumerate(loaded):
        key = _family_key(each.pattern) or place
        taken_mhz = [member.pattern.info.frequency_mhz for member in families.get(key, [])]
        key = place if each.pattern.info.frequency_mhz in taken_mhz else key
        families.setdefault(key, []).append(each)
    names = _distinct_names([members[0].pattern for members in families.values()])
    return [
        design
        for name, members in zip(names, families.values(), strict=True)
        for design in family_of(name, members, {})
    ]


def family_of(
    name: str, members: Sequence[LoadedPattern], parameters: Mapping[str, float]
) -> list[Design]:
    def own_name(pattern: RadiationPattern) -> str:
        return name if len(members) == 1 else f"{name} @ {pattern.info.frequency_mhz:g} MHz"

    return [Design(own_name(p), p, name, asked, parameters) for p, asked in members]


def by_family(designs: Iterable[Design]) -> dict[str, list[Design]]:
    families: dict[str, list[Design]] = {}
    for design in designs:
        families.setdefault(design.family, []).append(design)
    return families


def joined(varied: Sequence[Design], fixed: Sequence[Design]) -> list[Design]:
    """Return a model's designs and those ranked beside it, whose names must differ."""
    if shared := {design.name for design in varied} & {design.name for design in fixed}:
        raise PatterncraftError(
            f"Two designs are called '{min(shared)}'. Give the fixed one another name."
        )
    return [*varied, *fixed]


def _family_key(pattern: RadiationPattern) -> object:
    if len(pattern.info.frequencies_mhz) < 2 or not pattern.info.spec:
        return None
    return pattern.name, with_options(pattern.info.spec, frequency_mhz="all")


def _distinct_names(patterns: Sequence[RadiationPattern]) -> list[str]:
    """Tell namesakes apart by what differs in their specs, or failing that by a number."""
    namesakes: dict[str, list[set[str]]] = {}
    for pattern in patterns:
        namesakes.setdefault(pattern.name, []).append(set(_traits(pattern)))
    common = {name: set.intersection(*traits) for name, traits in namesakes.items()}
    names, used = [], Counter[str]()
    for pattern in patterns:
        own = [trait for trait in _traits(pattern) if trait not in common[pattern.name]]
        name = stem = f"{pattern.name} ({', '.join(own)})" if own else str(pattern.name)
        while used[name]:
            used[stem] += 1
            name = f"{stem} ({used[stem]})"
        used[name] += 1
        names.append(name)
    return names


def _traits(pattern: RadiationPattern) -> Iterator[str]:
    if pattern.info.spec:
        target, options = split_spec(pattern.info.spec)
        path = Path(target)
        yield from filter(None, (path.parent.name, path.name))
        yield from (f"{key}={value}" for key, value in options.items() if key != "name")
