"""Writing a pattern, or a cone's shape or match, in the format that a file's name asks for."""

import os
import warnings
from collections.abc import Callable
from pathlib import Path

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.atomic import check_output_name, write_atomically
from patterncraft.errors import PatterncraftError, PatterncraftWarning, require_number, suggest
from patterncraft.formats import native
from patterncraft.formats.export import drawing, far_field, nec_deck, planning, solid, touchstone
from patterncraft.formats.export.output import Output
from patterncraft.formats.spec.models import has_band

SHEET_THICKNESS_MM = 1.0

_WRITERS: dict[str, Callable[..., Output]] = {
    "csv": lambda pattern: Output(native.write(pattern)),
    "msi": planning.msi,
    "adf": planning.adf,
    "ffd": far_field.ffd,
    "ffs": far_field.ffs,
    "s1p": touchstone.s1p,
    "nec": nec_deck.nec,
    "stl": solid.stl,
    "step": solid.step,
    "dxf": drawing.dxf,
}
_OTHER_NAMES = {"pln": "msi", "stp": "step"}
_OF_SHEET_METAL = ("stl", "step", "dxf")
_OF_ONE_FREQUENCY = ("csv", "msi", "adf")
_THINNEST_MM, _THICKEST_MM = 0.001, 100.0


def save_pattern(
    pattern: RadiationPattern,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    overwrite: bool = False,
    sheet_thickness_mm: float | None = None,
) -> None:
    """Write a pattern, with a `PatterncraftWarning` for whatever the format cannot hold.

    Parameters
    ----------
    pattern : RadiationPattern
        What to write.
    path : str or path
        The file. It is written whole or not at all, and its folder is made if need be.
    format : str, optional
        By default the extension tells. Any pattern can be ``csv`` (patterncraft's own), ``msi``
        (MSI Planet) or ``adf`` (NSMA WG16.99.050). A sphere of complex fields can be ``ffd``
        (HFSS) or ``ffs`` (CST). A cone can also be ``step`` or ``stl`` (solids), ``dxf`` (a
        drawing with the blanks to cut), ``nec`` (a NEC-2 wire grid) or ``s1p`` (its match).
    overwrite : bool, default False
        Whether a file that exists may be replaced.
    sheet_thickness_mm : float, optional
        The thickness of a cone's metal in ``step``, ``stl`` and ``dxf``. By default 1.

    Examples
    --------
    >>> import patterncraft as pc
    >>> pc.save_pattern(pc.load_pattern("arp-3"), "third.csv")
    >>> round(pc.inspect_pattern(pc.load_pattern("third.csv"))["beamwidth_deg"])
    110
    >>> pc.save_pattern(pc.ConeReflector(feed="dipole", band_mhz="3400:3600:50"), "cone.s1p")
    """
    output = write_pattern(pattern, Path(path), format, overwrite, sheet_thickness_mm)
    for warning in output.warnings:
        warnings.warn(warning, PatterncraftWarning, stacklevel=2)


def write_pattern(
    pattern: RadiationPattern,
    path: Path,
    format: str | None,
    overwrite: bool,
    sheet_thickness_mm: float | None,
) -> Output:
    """Write the file, and return it with what there is to say about it."""
    if not isinstance(pattern, RadiationPattern):
        raise PatterncraftError(
            f"{pattern!r} is not a pattern. load_pattern() reads a file or spec."
        )
    path = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own fails on a name such as ~a.csv)
    kind = _format_of(path, format)
    check_output_name(path)
    if os.path.lexists(path) and not overwrite:
        raise PatterncraftError(
            f"{path} exists. Choose another name, or replace it with --force (in Python, "
            "overwrite=True)."
        )
    if kind in _OF_SHEET_METAL:
        given_mm = SHEET_THICKNESS_MM if sheet_thickness_mm is None else sheet_thickness_mm
        limits = {"at_least": _THINNEST_MM, "at_most": _THICKEST_MM}
        output = _WRITERS[kind](pattern, require_number("The sheet thickness", given_mm, **limits))
    elif sheet_thickness_mm is None:
        output = _WRITERS[kind](pattern)
    else:
        raise PatterncraftError(
            "Only .step, .stl and .dxf files have a sheet thickness. Remove it."
        )
    write_atomically(path, output.content)
    if kind in _OF_ONE_FREQUENCY and has_band(pattern):
        warning = (
            f"This format holds one frequency, so of the band only {pattern.info.frequency_mhz:g} "
            "MHz is written. Choose another with frequency_mhz."
        )
        return output._replace(warnings=[*output.warnings, warning])
    return output


def _format_of(path: Path, format: str | None) -> str:
    kind = (format or path.suffix).lower().removeprefix(".")
    kind = _OTHER_NAMES.get(kind, kind)
    if kind in _WRITERS:
        return kind
    if format:
        raise PatterncraftError(f"Cannot write '{format}'. {suggest(kind, _WRITERS)}")
    raise PatterncraftError(
        f"{path}: End its name with one of .{', .'.join(_WRITERS)}, or give --format."
    )
