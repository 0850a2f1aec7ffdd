"""The forms that an antenna can take when it is tuned."""

import contextlib
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from patterncraft.antenna.transforms import tilted
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.adjustments import NAMES, adjust
from patterncraft.formats.spec.grammar import spell, split_spec
from patterncraft.study.designs.design import (
    Design,
    LoadedPattern,
    by_family,
    family_of,
    with_options,
)
from patterncraft.study.designs.sources import Loader

ELECTRICAL_TILT = "electrical_tilt_deg"

Values = tuple[tuple[str, float], ...]
"""A value for each tuned option."""


@dataclass(frozen=True, eq=False)
class TunableAntenna:
    name: str
    members: Sequence[Design]
    """The antenna as it was supplied, at each of its frequencies."""
    by_tilt: Mapping[float, Sequence[Design]]
    """The same for each electrical tilt, where the vendor gives a pattern for each."""

    def choices(self, tuning: Mapping[str, list[float]]) -> dict[str, list[float]]:
        """Return the values to try. A vendor's own tilts replace the steps of the range."""
        if not self.by_tilt:
            return dict(tuning)
        low, high = min(tuning[ELECTRICAL_TILT]), max(tuning[ELECTRICAL_TILT])
        if tilts_deg := sorted(tilt for tilt in self.by_tilt if low <= tilt <= high):
            return {**tuning, ELECTRICAL_TILT: tilts_deg}
        raise PatterncraftError(
            f"{self.name} comes with electrical tilts from {min(self.by_tilt):g} to "
            f"{max(self.by_tilt):g} degrees, and none lies in the tuned range. Widen the range."
        )

    def points(self, tuning: Mapping[str, list[float]]) -> list[Values]:
        choices = self.choices(tuning)
        return [
            tuple(zip(choices, each, strict=True)) for each in itertools.product(*choices.values())
        ]

    def at(self, values: Values, loader: Loader) -> list[Design]:
        """Return the antenna's designs with these options, under its own names."""
        options = dict(values)
        members = self.by_tilt[options.pop(ELECTRICAL_TILT)] if self.by_tilt else self.members
        changed = [_with_values(member, options, loader) for member in members]
        named = family_of(self.name, changed, self.members[0].parameters)
        return [replace(design, tuned=dict(values)) for design in named]


def tunable_antennas(
    designs: Sequence[Design], tuning: Mapping[str, list[float]], loader: Loader
) -> list[TunableAntenna]:
    """Group designs into antennas. Tuning electrical tilt joins a vendor's patterns of one."""
    families = by_family(designs)
    groups: dict[object, dict[float, Sequence[Design]]] = {}
    for name, members in families.items():
        info = members[0].pattern.info
        key: object = name
        if ELECTRICAL_TILT in tuning and _is_vendors_tilt(members[0]):
            vendors = info.antenna_model, tuple(each.pattern.info.frequency_mhz for each in members)
            key = name if info.electrical_tilt_deg in groups.get(vendors, {}) else vendors
        groups.setdefault(key, {})[info.electrical_tilt_deg or 0.0] = members
    antennas: dict[str, TunableAntenna] = {}
    for key, by_tilt in groups.items():
        first = next(iter(by_tilt.values()))
        if len(by_tilt) == 1 and isinstance(key, tuple):
            by_tilt = _other_entries(first, loader) | by_tilt
        name = first[0].family
        if len(by_tilt) > 1:
            model = str(first[0].pattern.info.antenna_model)
            is_taken = model in antennas or (model in families and model != name)
            name = f"{model} ({name})" if is_taken else model
        antennas[name] = TunableAntenna(name, first, by_tilt if len(by_tilt) > 1 else {})
    return list(antennas.values())


def _is_vendors_tilt(design: Design) -> bool:
    info = design.pattern.info
    is_as_supplied = not (design.parameters or ELECTRICAL_TILT in split_spec(info.spec or "-")[1])
    return is_as_supplied and bool(info.antenna_model) and info.electrical_tilt_deg is not None


def _other_entries(members: Sequence[Design], loader: Loader) -> dict[float, Sequence[Design]]:
    """Return the same antenna's other tilts, if its file holds several entries."""
    first = members[0]
    found: dict[float, dict[object, LoadedPattern]] = {}
    wanted = [(d.pattern.info.antenna_model, d.pattern.info.frequency_mhz) for d in members]
    with contextlib.suppress(PatterncraftError):  # most formats have no entries
        for each in loader.load([with_options(first.asked or "", entry="all")]):
            info = each.pattern.info
            identity = info.antenna_model, info.frequency_mhz
            if identity in wanted and info.electrical_tilt_deg is not None:
                found.setdefault(info.electrical_tilt_deg, {}).setdefault(identity, each)
    return {
        tilt_deg: family_of(first.family, [own[identity] for identity in wanted], {})
        for tilt_deg, own in found.items()
        if len(own) == len(wanted)
    }


def _with_values(design: Design, options: Mapping[str, float], loader: Loader) -> LoadedPattern:
    pattern, spec = design.pattern, design.pattern.info.spec
    if not options:
        return LoadedPattern(pattern, design.asked)
    asked = design.asked and with_options(design.asked, **options)
    texts = {key: spell(value) for key, value in options.items()}
    # Mechanical tilt comes last, so a file that states none need not be read again.
    is_only_tilted = texts.keys() == {"downtilt_deg"} and pattern.info.downtilt_deg is None
    if spec and not is_only_tilted:
        return LoadedPattern(loader.read_one(with_options(spec, **options)), asked)
    if unknown := [key for key in texts if key not in NAMES]:
        raise PatterncraftError(f"{design.name} is made in Python, and has no option {unknown[0]}.")
    if "downtilt_deg" in texts and pattern.info.downtilt_deg:  # it is replaced, as on a spec
        pattern = tilted(pattern, -pattern.info.downtilt_deg)
    changed = adjust(pattern, texts).with_info(spec=spec and with_options(spec, **options))
    return LoadedPattern(changed, asked)
