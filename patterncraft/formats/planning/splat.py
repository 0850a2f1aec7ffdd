"""SPLAT! pairs: field ratios against bearing in NAME.az, and against depression in NAME.el."""

import re

import numpy as np

from patterncraft.formats.levels import in_db
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.planning.conventions import PlanningCuts
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.spec.discovery import splat_partner
from patterncraft.formats.text.numbers import is_blank, read_numbers, split_numbers
from patterncraft.formats.text.source import Source, joint_hash
from patterncraft.units import FloatArray

_EXTENSION = re.compile(r"\.(az|el)(\.gz)?$", re.I)
# A semicolon may also part two numbers, so a comment is known by its words.
_COMMENT = re.compile(r"[;#!](?![-+.,;eE\d \t]*$).*|^[ \t]*[^\W\d].*", re.M)
_OMNI = np.column_stack([np.arange(0.0, 360.0, 10.0), np.zeros(36)])


def recognises(source: Source) -> bool:
    return _kind(source) is not None


def _kind(source: Source) -> str | None:
    """Return ``az`` or ``el``, from a first line that is unlike the rows after it."""
    is_named = bool(_EXTENSION.search(source.path.name))
    head = _COMMENT.sub("", source.head) if is_named else source.head
    lines = [line for line in head.split("\n", 60)[:60] if not is_blank(line)][:-1]
    rows = []
    for line in lines[1:]:
        if not (row := split_numbers(line[:200], 2)) or row[1] < 0:
            return None
        rows.append(row)
    if len(rows) < 2:
        return None
    angles, fields = np.array(rows).T
    if not is_named and fields.max() > 1.1:
        return None
    if split_numbers(lines[0], 2) and angles[0] == -10.0 and (np.diff(angles) > 0).all():
        tilt = split_numbers(lines[0], 2) or [0.0]
        return "el" if is_named or tilt[0] > -10.0 else None
    rotation = split_numbers(lines[0], 1)
    is_by_degree = rotation and rotation[0] < 360 and (angles == np.arange(angles.size)).all()
    if rotation and (is_named or is_by_degree):
        return "az"
    return "el" if is_named and ".el" in source.path.name.lower() else None


def read(source: Source, options: ReadOptions) -> list[Reading]:
    kind = _kind(source)
    if kind is None:
        raise source.error(
            "It is no SPLAT! file: a line of rotation or tilt, then angles and fields."
        )
    sources = {kind: source}
    if partner := splat_partner(source.path):
        sources["el" if kind == "az" else "az"] = Source(partner)
    cuts = PlanningCuts(_OMNI)
    if "az" in sources:
        (rotation_deg,), cuts.horizontal = _rows(sources["az"], 1, last_deg=359.5)
        if rotation_deg % 360.0:
            cuts.assumptions.append(
                f"The rotation of {rotation_deg:g} degrees belongs to a site, and is left out."
            )
    else:
        cuts.warnings.append(
            "There is no .az file beside it, so the azimuth cut is taken as omnidirectional."
        )
    if "el" in sources:
        (tilt_deg, _), rows = _rows(sources["el"], 2, last_deg=90.0)
        cuts.vertical = rows * [-1, 1]
        cuts.assumptions.append(
            f"The elevation cut, positive downward, is {sources['el'].path.name}."
        )
        if tilt_deg:
            cuts.warnings.append(
                f"The mechanical tilt of {tilt_deg:g} degrees belongs to a site, and is left out. "
                "To apply it, add downtilt_deg."
            )
    sha256 = joint_hash(sources[key].sha256 for key in sorted(sources)) if partner else None
    return [Reading(None, lambda: cuts.pattern(options).with_info(sha256=sha256))]


def _rows(source: Source, first_numbers: int, last_deg: float) -> tuple[FloatArray, FloatArray]:
    """Return the numbers on the first line, and the other rows in dB."""
    source = source.with_text(_COMMENT.sub("", source.text))
    start = next((i for i, line in enumerate(source.lines) if not is_blank(line)), 0) + 1
    first, rows = (
        read_numbers(source, 0, start, columns=first_numbers),
        read_numbers(source, start, columns=2),
    )
    if len(rows) < 3 or not rows[-1, 0] + (rows[-1, 0] - rows[-2, 0]) >= last_deg:
        raise source.error("Its angles stop early, so the file is cut short. Copy it again.")
    if rows[:, 1].min() < 0:
        raise source.error(
            "It has negative values, but SPLAT! files hold field ratios from 0 to 1."
        )
    return first[0], np.column_stack([rows[:, 0], in_db(rows[:, 1], "field")])


FORMAT = Format("splat", recognises, read, options=("sense", "vertical_sense"), aim=True)
