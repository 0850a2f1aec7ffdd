"""What each column of a block is: told by its name, or else by its numbers."""

from dataclasses import dataclass

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.measured.headings import Heading
from patterncraft.formats.measured.labels import Label, shared_label
from patterncraft.formats.text.delimited import Block
from patterncraft.units import FloatArray

WIDEST_DEG = 1080.0
WIDEST_RAD = 7.0

_NARROWEST_GUESS_DEG = 45.0


@dataclass(frozen=True)
class Roles:
    """Columns, by their index."""

    names: list[Label]
    levels: dict[int, list[int]]
    """Each column of levels, and the columns of angles that it goes with."""
    frequency: int | None
    entries: list[int]
    """Columns whose labels part the rows into several patterns."""
    label_role: str | None
    """What a matrix's labels are: ``angle`` or ``frequency``."""


def find_roles(block: Block, heading: Heading) -> Roles:
    """Return the columns' roles, or raise if the block is no pattern."""
    label_role = _label_role(heading)
    names, entries = _names_and_text_labels(block, heading, label_role)
    filled = np.flatnonzero(~np.isnan(block.values).all(axis=0)).tolist()
    columns = {index: block.values[:, index] for index in filled if index not in block.texts}
    roles = {index: names[index].role for index in columns}
    if heading.labels is not None and label_role:
        roles |= dict.fromkeys(np.flatnonzero(~np.isnan(heading.labels)).tolist(), "level")
    roles = {index: role for index, role in roles.items() if index in columns}
    _assign_cut_columns(roles, columns)
    if "angle" not in roles.values() and not (
        label_role == "angle" and "frequency" in roles.values()
    ):
        roles[_guess_angle(roles, columns, names)] = "angle"
    _assign_unnamed_columns(roles, columns)

    def having(role: str) -> list[int]:
        return [index for index in roles if roles[index] == role]

    if not having("level"):
        raise PatterncraftError(
            f"It is no pattern: no column holds levels{_among(names)}. Export gain against angle."
        )
    levels = _angles_of(having("level"), having("angle"), columns)
    frequency = next(iter(having("frequency")), None)
    return Roles(names, levels, frequency, entries + having("entry"), label_role)


def is_swept(values: FloatArray) -> bool:
    """Whether numbers could be the angles of a sweep: in order, or evenly spaced when sorted."""
    values = values[np.isfinite(values)]
    distinct = np.unique(values)
    if distinct.size < 3 or np.abs(distinct).max() > WIDEST_DEG:
        return False
    steps, gaps = np.diff(values), np.diff(distinct)
    steps = steps[steps != 0]
    is_even = np.isclose(gaps, np.median(gaps), rtol=0.05).mean() > 0.9
    is_ordered = max((steps > 0).mean(), (steps < 0).mean()) >= 0.9
    return bool(is_ordered or (is_even and _is_wide(distinct)))


def _is_wide(values: FloatArray) -> bool:
    """Whether numbers span what angles would, and not a band of frequencies."""
    lowest, highest = np.nanmin(values), np.nanmax(values)
    if not (lowest >= -WIDEST_DEG and highest <= WIDEST_DEG):
        return False
    if max(-lowest, highest) <= WIDEST_RAD:
        return bool(lowest <= 0.2 and highest - lowest >= 1.5 and (values % 1 > 0).any())
    is_near_zero = (
        lowest <= 15 or highest <= 360 or (lowest <= 360 and 330 <= highest - lowest <= 360)
    )
    return bool(highest - lowest >= _NARROWEST_GUESS_DEG and is_near_zero)


def _label_role(heading: Heading) -> str | None:
    if heading.labels is None:
        return None
    if (role := Label(heading.label_name).role) in ("angle", "frequency"):
        return role
    if sorted(heading.labels[~np.isnan(heading.labels)]) == [-45, 45]:
        return None  # the two ports of a cross-polarised antenna
    if np.nanmin(heading.labels) > 0 and np.nanmax(heading.labels) > 360:
        return "frequency"
    return "angle" if _is_wide(heading.labels) else None


def _names_and_text_labels(
    block: Block, heading: Heading, label_role: str | None
) -> tuple[list[Label], list[int]]:
    """Return the names, with any column of units joined to its neighbour, and the label columns."""
    texts, entries = list(heading.names), []
    if heading.labels is not None and label_role is None:
        texts = [
            text if np.isnan(n) else f"{n:g}" for text, n in zip(texts, heading.labels, strict=True)
        ]
    for index, unit in block.units.items():
        texts[index] += "" if Label(texts[index]).unit else f" ({unit})"
    for index, cells in block.texts.items():
        labels = np.unique(cells).tolist()
        if len(labels) == 1 and index > 0 and Label(labels[0]).is_only_unit:
            texts[index - 1] += f" ({labels[0]})"
        elif (
            "" not in labels
            and len(labels) * 3 <= cells.size
            and Label(texts[index]).role != "unrelated"
        ):
            entries.append(index)
    return [shared_label(text.strip()) for text in texts], entries


def _assign_cut_columns(roles: dict[int, str | None], columns: dict[int, FloatArray]) -> None:
    """In ``Angle, Azimuth, Elevation`` the last two hold the levels of the cuts so named."""
    angles = [index for index in roles if roles[index] == "angle"]
    for index in angles[1:]:
        has_levels = any(role in ("level", None) for role in roles.values())
        if not has_levels or (
            len(angles) > 2 and not _is_regular(columns[index], columns[angles[0]])
        ):
            roles[index] = "cut"
    roles |= {index: "level" for index in roles if roles[index] == "cut"}


def _is_regular(values: FloatArray, angle: FloatArray) -> bool:
    return np.unique(values).size == 1 or is_swept(values) or _is_stepped(values, angle)


def _is_stepped(values: FloatArray, angle: FloatArray) -> bool:
    """Whether a column and the angles make a grid: each of its values recurs at every angle."""
    counts = np.unique(values).size, np.unique(angle).size
    cells = counts[0] * counts[1]
    if min(counts) < 2 or cells > 1.1 * values.size:
        return False
    return bool(np.unique(values + 1j * angle).size >= 0.9 * cells)


def _guess_angle(
    roles: dict[int, str | None], columns: dict[int, FloatArray], names: list[Label]
) -> int:
    """Return the column of angles in a table that names none."""
    unknown = [index for index in roles if roles[index] is None]
    swept = [index for index in unknown if is_swept(columns[index])]
    wide = [index for index in swept if _is_wide(columns[index])]
    if len(wide) > 1 and columns[wide[0]][0] in (0, 1) and (np.diff(columns[wide[0]]) == 1).all():
        other_span = np.nanmax(columns[wide[1]]) - np.nanmin(columns[wide[1]])
        if (
            len(columns) > 2
            and other_span >= 170
            and not np.array_equal(columns[wide[0]], columns[wide[1]])
        ):
            roles[wide.pop(0)] = "unrelated"  # it counts the rows
    if wide:
        return wide[0]
    if unknown and unknown[0] == min(columns):
        first = columns[unknown[0]]
        if np.nanmax(np.abs(first)) <= 360 and np.nanmax(first) - np.nanmin(first) >= 170:
            return unknown[0]
        if unknown[0] in swept and not names[unknown[0]].text and np.nanmin(first) <= 0:
            return unknown[0]
    raise PatterncraftError(
        f"It is no pattern: no column holds angles{_among(names)}. If one does, name it 'angle'."
    )


def _assign_unnamed_columns(roles: dict[int, str | None], columns: dict[int, FloatArray]) -> None:
    """Give a role to each column whose name tells none."""
    first = next((columns[index] for index in roles if roles[index] == "angle"), None)
    unknown = [index for index in roles if roles[index] is None]
    for index in unknown:
        values = columns[index]
        has_other_levels = any(roles[i] in (None, "level") for i in roles if i != index)
        role = "level"
        if first is None or not has_other_levels:
            pass
        elif np.nanmin(values) == np.nanmax(values):
            role = "unrelated" if index != unknown[-1] or "level" in roles.values() else "level"
        elif _is_stepped(values, first):
            is_only_angle = list(roles.values()).count("angle") == 1
            if np.nanmin(values) > 360 and "frequency" not in roles.values():
                role = "frequency"
            else:
                role = "angle" if is_only_angle and _is_wide(values) else "entry"
        elif index + 1 in roles and is_swept(values) and _is_another_sweep(values, first):
            role = "angle"
        elif roles.get(index - 1) == "level" and _is_phase(values):
            role = "unrelated"
        roles[index] = role


def _is_another_sweep(values: FloatArray, angle: FloatArray) -> bool:
    """Whether a column spans half a turn, or goes on in the angles' steps, as printed tables do."""
    step = angle[1] - angle[0]
    goes_on = step != 0 and values[1] - values[0] == step and (values[0] - angle[0]) / step > 3
    return bool(goes_on or np.nanmax(values) - np.nanmin(values) >= 170)


def _is_phase(values: FloatArray) -> bool:
    return bool(-180.1 <= np.nanmin(values) < -90 and 90 < np.nanmax(values) <= 180.1)


def _angles_of(
    levels: list[int], angles: list[int], columns: dict[int, FloatArray]
) -> dict[int, list[int]]:
    """Pair levels with angles. Where they alternate, each has the angles to its left."""
    if angles and angles[0] < levels[0] < angles[-1] < levels[-1]:
        return {level: [max(a for a in angles if a < level)] for level in levels}
    if len(angles) > 2:
        angles = [a for a in angles if np.nanmin(columns[a]) < np.nanmax(columns[a])] or angles[:1]
    if len(angles) > 2:
        raise PatterncraftError(
            f"It has {len(angles)} columns of angles, and a pattern has one or two. Keep those."
        )
    return dict.fromkeys(levels, angles)


def _among(names: list[Label]) -> str:
    given = [repr(name.text[:40]) for name in names if name.text][:8]
    return f" (they are named {', '.join(given)})" if given else ""
