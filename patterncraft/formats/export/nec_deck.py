"""A cone as an input deck for NEC-2 (.nec), with a grid of wires in place of its metal.

Boresight is +z and the dipole lies along x. The cards are those of Burke and Poggio, "Numerical
Electromagnetics Code (NEC) - Method of Moments", part III.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from patterncraft.antenna.cone.dipole import GAP_SHARE
from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.export.output import Output, as_lines, single_cone

CELLS_PER_WAVELENGTH = 22
_DIPOLE_SEGMENTS = round(1 / GAP_SHARE)  # so that the driven segment is the solver's gap
_FEWEST_CELLS_IN_RADIUS = 10  # the rim's wire widens the metal by part of a cell
_NARROWEST_STRIP_CELLS = 0.35  # a narrower one would be shorter than two radii of its wires
_MOST_HALVINGS = 3
_SLOW_WIRES, _MOST_WIRES = 5000, 40_000
_SHORT_DIPOLE_WAVELENGTHS = 0.05
_SHORTEST_SEGMENT_IN_RADII = 2.0
_THICK_SEGMENT_IN_RADII = 3.0  # below this, NEC's plain kernel is several percent off in impedance

Ring = tuple[float, float]
Wire = tuple[float, float, float, float, float, float]


def nec(pattern: RadiationPattern, cells_per_wavelength: int = CELLS_PER_WAVELENGTH) -> Output:
    cone, warnings = single_cone(pattern)
    wavelength_mm = cone.wavelength_mm * cone.frequency_mhz / cone.frequencies_mhz[-1]
    widest_mm = max(line[:, 0].max() for line in cone.outline_mm())
    cell_mm = min(wavelength_mm / cells_per_wavelength, widest_mm / _FEWEST_CELLS_IN_RADIUS)
    strips, left_out = _strips(cone, cell_mm)
    wires = list(itertools.islice(_wire_grid(strips, cell_mm), _MOST_WIRES + 1))
    if len(wires) > _MOST_WIRES:
        raise PatterncraftError(
            f"This cone would take over {_MOST_WIRES:,} wires, far more than NEC-2 can solve on a "
            "usual computer. Write .step for a full-wave solver instead."
        )
    feeds, sources = _feed_cards(cone, wavelength_mm)
    # The equal-area rule: in each direction the wires have the surface of the metal.
    radius_mm = cell_mm / math.tau
    cards = [
        "CM Cone reflector as a wire grid, written by patterncraft.",
        "CM Boresight is +z, and +x is up on the mast. GS scales mm to metres.",
        "CE",
        *feeds,
        *(_wire_card(tag, 1, wire, radius_mm) for tag, wire in enumerate(wires, 3)),
        "GS 0 0 0.001",
        "GE 0",
        *sources,
    ]
    for frequency_mhz in cone.frequencies_mhz:
        cards += [f"FR 0 1 0 0 {frequency_mhz:.10g} 0", "RP 0 37 73 1000 0 0 5 5"]
    note = (
        f"It has a grid of {len(wires):,} wires, with boresight along +z. To read NEC's output "
        "back, add boresight=z,up=x to its spec."
    )
    warnings += [*left_out, *_accuracy_warnings(cone, cell_mm, len(wires))]
    return Output(as_lines([*cards, "EN"]), note, warnings)


def _strips(cone: ConeGeometry, cell_mm: float) -> tuple[list[tuple[Ring, Ring]], list[str]]:
    """Return the edges of the disc, wall and flange, and a warning for each that is too narrow."""
    centre, edge = (0.0, 0.0), (cone.ground_radius_mm, 0.0)
    foot, rim = (cone.base_radius_mm, 0.0), (cone.rim_radius_mm, cone.height_mm)
    if not cone.has_wall:
        return [(centre, edge)], []
    strips, warnings = [(centre, foot)], []
    for name, end in (("wall", rim), ("flange", edge)):
        width_mm = math.dist(foot, end)
        if width_mm >= _NARROWEST_STRIP_CELLS * cell_mm:
            strips.append((foot, end))
        elif width_mm:
            warnings.append(
                f"The {name}, {width_mm:.2g} mm wide, is too narrow for the grid to hold."
            )
    return strips, warnings


def _wire_grid(strips: list[tuple[Ring, Ring]], cell_mm: float) -> Iterator[Wire]:
    """Yield rings joined by spokes. Towards the axis, the number of spokes halves."""
    widest_mm = max(end[0] for strip in strips for end in strip)
    multiple = 2**_MOST_HALVINGS
    most_spokes = multiple * round(math.tau * widest_mm / cell_mm / multiple)

    def spokes(radius_mm: float) -> int:
        return most_spokes >> min(_MOST_HALVINGS, round(math.log2(widest_mm / radius_mm)))

    def node(ring: Ring, turn: float) -> tuple[float, float, float]:
        return ring[0] * math.cos(math.tau * turn), ring[0] * math.sin(math.tau * turn), ring[1]

    for start, end in strips:
        rings = np.linspace(start, end, max(round(math.dist(start, end) / cell_mm), 1) + 1)
        for inner, outer in itertools.pairwise(rings.tolist()):
            around = spokes(outer[0])
            across = min(around, spokes(inner[0] or outer[0]))
            for step in range(around):
                yield (*node(outer, step / around), *node(outer, (step + 1) / around))
            for step in range(across):
                yield (*node(inner, step / across), *node(outer, step / across))


def _feed_cards(cone: ConeGeometry, wavelength_mm: float) -> tuple[list[str], list[str]]:
    """Return the feed's wires and its sources. A point feed becomes two short, equal dipoles."""
    length_mm, radius_mm, z_mm = cone.dipole_mm
    segments = _DIPOLE_SEGMENTS
    if not cone.has_dipole:
        length_mm = min(_SHORT_DIPOLE_WAVELENGTHS * wavelength_mm, z_mm / 2)
        radius_mm, segments = length_mm / 100, 3
    tip_mm = length_mm / 2
    wires = [_wire_card(1, segments, (-tip_mm, 0, z_mm, tip_mm, 0, z_mm), radius_mm)]
    sources = [f"EX 0 1 {segments // 2 + 1} 0 1 0"]
    if length_mm / segments < _THICK_SEGMENT_IN_RADII * radius_mm:
        sources.insert(0, "EK 0")  # the extended thin-wire kernel
    if cone.vertical_ratio:
        wires.append(_wire_card(2, 3, (0, 0, z_mm - tip_mm, 0, 0, z_mm + tip_mm), radius_mm))
        sources.append(f"EX 0 2 2 0 {cone.vertical_ratio:g} 0")
    return wires, sources


def _wire_card(tag: int, segments: int, ends_mm: Wire, radius_mm: float) -> str:
    numbers = " ".join(f"{round(value, 8) + 0.0:.6g}" for value in (*ends_mm, radius_mm))
    return f"GW {tag} {segments} {numbers}"


def _accuracy_warnings(cone: ConeGeometry, cell_mm: float, wires: int) -> Iterator[str]:
    if wires > _SLOW_WIRES:
        yield f"NEC-2 will need {16e-9 * wires**2:.1f} GB and some minutes or more a frequency."
    if cone.feed_clearance_mm < cell_mm:
        yield (
            f"The feed is {cone.feed_clearance_mm:.2g} mm from the metal, and the grid's cells are "
            f"{cell_mm:.2g} mm wide, so NEC-2's results will be rough."
        )
    length_mm, radius_mm, _ = cone.dipole_mm
    if length_mm / _DIPOLE_SEGMENTS < _SHORTEST_SEGMENT_IN_RADII * radius_mm:
        yield "The dipole is too thick for NEC-2's thin wires, so its impedance will be rough."
