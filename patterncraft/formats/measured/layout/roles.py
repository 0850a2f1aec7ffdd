"""What each column of a block is: told by its name, or else by its numbers."""

from dataclasses import dataclass, replace
from itertools import combinations, permutations

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.measured import vocabulary as words
from patterncraft.formats.measured.labels import Label, shared_label
from patterncraft.formats.measured.layout.headings import Heading
from patterncraft.formats.measured.layout.sweeps import (
    MOSTLY,
    go_together,
    is_another_sweep,
    is_even,
    is_phase,
    is_regular,
    is_stepped,
    is_swept,
    is_wide,
)
from patterncraft.formats.options import ReadOptions, alternatives, choose, matching
from patterncraft.formats.text.delimited import Block
from patterncraft.units import FloatArray, wrap_deg

_FEWEST_PER_STEP = 8
"""The fewest rows, on average, that share one value of a column that steps."""
_FEWEST_STEPS_OF_AN_ANGLE = 4
"""An unnamed 0 and 90 could as well be two polarisations."""
_FEWEST_COLUMNS_OF_A_MATRIX = 6
_MOST_ANGLES = 6
_SAME_READING_DEG = 2.0
_SHALLOWEST_DB, _DEEPEST_DB = 6.0, 100.0
"""The range of numbers that could be a pattern, under a name that is only half understood."""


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


class NoPatternError(AmbiguityError):
    """A block in which no angles or no levels were found."""


def find_roles(block: Block, heading: Heading, options: ReadOptions) -> Roles:
    """Return the columns' roles, or raise if the block is no pattern."""
    label_role = _label_role(heading)
    names, entries = _names_and_text_labels(block, heading, label_role)
    filled = np.flatnonzero(~np.isnan(block.values).all(axis=0)).tolist()
    columns = {index: block.values[:, index] for index in filled if index not in block.texts}
    roles = {index: names[index].role for index in columns}
    if heading.labels is not None and label_role:
        roles |= dict.fromkeys(np.flatnonzero(~np.isnan(heading.labels)).tolist(), "level")
    roles = {index: role for index, role in roles.items() if index in columns}
    _check_against_numbers(roles, columns, names)
    stated = _apply_options(roles, columns, names, options)
    if options.polarisation_column:
        index = find_column("polarisation_column", options.polarisation_column, names)
        names[index], roles[index] = Label("Polarisation"), "entry"
        entries = [other for other in entries if other != index]
    if not stated:
        _assign_cut_columns(roles, columns, names)
    has_angle = "angle" in roles.values() or (
        label_role == "angle" and "frequency" in roles.values()
    )
    if not has_angle:
        roles[_guess_angle(roles, columns, names)] = "angle"
    _assign_unnamed_columns(roles, columns, names, may_be_angle=len(stated) < 2)

    def having(role: str) -> list[int]:
        return [index for index in roles if roles[index] == role]

    if not having("level"):
        raise NoPatternError(
            "It seems that no column holds levels. Export gain against angle.",
            (
                Answer(f"{called(names, index)} holds the levels", {"column": str(index + 1)})
                for index in having("unrelated")
                if names[index].unknown_words
            ),
        )
    levels = _angles_of(having("level"), having("angle"), columns, names)
    frequency = next(iter(having("frequency")), None)
    return Roles(names, levels, frequency, entries + having("entry"), label_role)


def called(names: list[Label], index: int) -> str:
    """Name a column for a message."""
    return f"column {index + 1}" + (f" ({names[index].text[:40]!r})" if names[index].text else "")


def find_column(option: str, wanted: str, names: list[Label]) -> int:
    return choose(option, wanted, [name.text for name in names])


def _check_against_numbers(
    roles: dict[int, str | None], columns: dict[int, FloatArray], names: list[Label]
) -> None:
    """Hold names to their numbers: a "Sample" must count, and bare degrees must be a sweep."""
    for index, role in roles.items():
        is_spare_angle = role == "angle" and list(roles.values()).count("angle") > 1
        if role == "counter":
            values = columns[index]
            is_few = np.unique(values).size * _FEWEST_PER_STEP <= values.size
            is_count = (np.diff(values) >= 0).mean() >= MOSTLY
            roles[index] = "unrelated" if is_count or (is_few and (values % 1 == 0).all()) else None
        elif role == "unrelated" and names[index].unknown_words and not names[index].angle_unit:
            spread = np.nanmax(columns[index]) - np.nanmin(columns[index])
            roles[index] = None if _SHALLOWEST_DB <= spread <= _DEEPEST_DB else role
        elif index == 0 and role is None and not names[0].text:
            roles[index] = "unrelated" if _numbers_rows(columns, names) else None
        elif is_spare_angle and names[index].has(r"index|idx|no|nr|id|number|count"):
            roles[index] = "unrelated"
        elif is_spare_angle and names[index].is_angle_by_unit_alone:
            others = [i for i in roles if roles[i] == "angle" and i != index]
            if not is_regular(columns[index], columns[others[0]]):
                roles[index] = "unrelated"


def _numbers_rows(columns: dict[int, FloatArray], names: list[Label]) -> bool:
    """Whether a first column with no name counts the rows, and a named one could be the angle."""
    is_count = columns[0][0] in (0, 1) and np.mean(np.diff(columns[0]) == 1) > MOSTLY
    return bool(is_count) and any(
        names[index].text and (names[index].role == "angle" or is_even(values))
        for index, values in columns.items()
        if names[index].role in (None, "angle")
    )


def _apply_options(
    roles: dict[int, str | None],
    columns: dict[int, FloatArray],
    names: list[Label],
    options: ReadOptions,
) -> list[int]:
    """Give columns the roles that the user states, and return those stated as angles."""

    def numeric(option: str, wanted: str) -> int:
        if (index := find_column(option, wanted, names)) not in columns:
            raise PatterncraftError(f"{option}={wanted} names a column that holds no numbers.")
        return index

    stated = {numeric(axis, wanted): axis for axis, wanted in options.angles}
    if len(stated) < len(options.angles):
        raise PatterncraftError("Two angles name the same column. Give each a column of its own.")
    for index, axis in stated.items():
        names[index], roles[index] = replace(names[index], stated_axis=axis), "angle"
    for index in [index for index in roles if roles[index] == "angle" and index not in stated]:
        if stated and names[index].plane and not is_swept(columns[index]):
            roles[index] = "level" if np.unique(columns[index]).size > 2 else "angle"
        elif len(stated) > 1 or any(go_together(columns[index], columns[i]) for i in stated):
            roles[index] = "unrelated"
    if options.frequency_column:
        roles |= {index: "entry" for index in roles if roles[index] == "frequency"}
        roles[numeric("frequency_column", options.frequency_column)] = "frequency"
    texts = [name.text for name in names]
    for wanted in alternatives(options.column, texts) if options.column else []:
        matches = [index for index in matching(wanted, texts) if index in columns]
        if not any(roles[index] == "level" for index in matches):
            roles |= {index: "level" for index in matches[:1] if index not in stated}
    return list(stated)


def _label_role(heading: Heading) -> str | None:
    if heading.labels is None or heading.label_axis:
        return heading.label_axis and "angle"
    if (role := Label(heading.label_name).role) in ("angle", "frequency"):
        return role
    if sorted(heading.labels[~np.isnan(heading.labels)]) == [-45, 45]:
        return None  # the two ports of a cross-polarised antenna
    if np.nanmin(heading.labels) > 0 and np.nanmax(heading.labels) > 360:
        return "frequency"
    is_few = np.count_nonzero(~np.isnan(heading.labels)) < _FEWEST_STEPS_OF_AN_ANGLE
    is_by_phi = any(Label(name).axis == "theta" for name in heading.names[:2])
    return "angle" if is_wide(heading.labels) and (is_by_phi or not is_few) else None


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
            and Label(texts[index]).role not in ("unrelated", "counter")
        ):
            entries.append(index)
    return [shared_label(text.strip()) for text in texts], entries


def _assign_cut_columns(
    roles: dict[int, str | None], columns: dict[int, FloatArray], names: list[Label]
) -> None:
    """In ``Angle, Azimuth, Elevation`` the last two hold the levels of the cuts so named."""
    angles = [index for index in roles if roles[index] == "angle"]
    for index in angles[1:]:
        has_levels = any(role in ("level", None) for role in roles.values())
        is_spare = len(angles) > 2 or (names[index].plane and names[angles[0]].axis == "angle")
        is_sweep = names[index].has(words.AXES["angle"]) and is_even(columns[index])
        is_level = not (has_levels or is_sweep or is_stepped(columns[index], columns[angles[0]]))
        if is_level or (is_spare and not is_regular(columns[index], columns[angles[0]])):
            roles[index] = "cut"
    roles |= {index: "level" for index in roles if roles[index] == "cut"}


def _guess_angle(
    roles: dict[int, str | None], columns: dict[int, FloatArray], names: list[Label]
) -> int:
    """Return the column of angles in a table that names none."""
    unknown = [index for index in roles if roles[index] is None]
    swept = [index for index in unknown if is_swept(columns[index])]
    if len(unknown) >= _FEWEST_COLUMNS_OF_A_MATRIX:  # a matrix's levels may happen to be in order
        swept = [index for index in swept if is_even(columns[index])]
    wide = [index for index in swept if is_wide(columns[index])]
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
    if unknown and unknown[0] == min(columns) and 1 < len(columns) < _FEWEST_COLUMNS_OF_A_MATRIX:
        first = columns[unknown[0]]
        if np.nanmax(np.abs(first)) <= 360 and np.nanmax(first) - np.nanmin(first) >= 170:
            return unknown[0]
        if unknown[0] in swept and not names[unknown[0]].text and np.nanmin(first) <= 0:
            return unknown[0]
    ordered = [
        index
        for index, values in columns.items()
        if len(columns) > 1 and roles[index] in (None, "unrelated") and is_even(values)
    ]
    raise NoPatternError(
        "It seems that no column holds angles.",
        (Answer(f"{called(names, i)} is the azimuth", {"azimuth": str(i + 1)}) for i in ordered),
    )


def _assign_unnamed_columns(
    roles: dict[int, str | None],
    columns: dict[int, FloatArray],
    names: list[Label],
    *,
    may_be_angle: bool,
) -> None:
    """Give a role to each column whose name tells none. It holds levels unless it shows not to."""
    first = next((columns[index] for index in roles if roles[index] == "angle"), None)
    unknown = [index for index in roles if roles[index] is None]
    for index in unknown:
        values, is_named = columns[index], bool(names[index].text)
        has_other_levels = any(roles[i] in (None, "level") for i in roles if i != index)
        role = "level"
        if first is None or not has_other_levels:
            pass
        elif np.nanmin(values) == np.nanmax(values):
            is_spare = index != unknown[-1] or "level" in roles.values()
            role = "unrelated" if is_spare and len(unknown) < _FEWEST_COLUMNS_OF_A_MATRIX else role
        elif is_stepped(values, first):
            is_free = may_be_angle and list(roles.values()).count("angle") == 1
            is_sweep = np.unique(values).size >= _FEWEST_STEPS_OF_AN_ANGLE and is_wide(values)
            if np.nanmin(values) > 360 and "frequency" not in roles.values() and not is_named:
                role = "frequency"
            else:
                role = "angle" if is_free and is_sweep else "entry"
        elif may_be_angle and index + 1 in roles and is_swept(values):
            role = "angle" if is_another_sweep(values, first) else role
        elif roles.get(index - 1) == "level" and is_phase(values):
            role = "unrelated"
        if role == "level" and has_other_levels and (np.diff(values) > 0).all() and is_even(values):
            role = "unrelated"  # a clock or a count
        roles[index] = role


def _angles_of(
    levels: list[int], angles: list[int], columns: dict[int, FloatArray], names: list[Label]
) -> dict[int, list[int]]:
    """Pair levels with angles: by the cut that both name or, where they alternate, by place."""
    if angles and angles[0] < levels[0] < angles[-1] < levels[-1]:
        return {level: [max(a for a in angles if a < level)] for level in levels}
    if len(angles) > 2:
        angles = [a for a in angles if np.nanmin(columns[a]) < np.nanmax(columns[a])] or angles[:1]
    for one, other in combinations(angles if len(angles) <= _MOST_ANGLES else [], 2):
        if not go_together(columns[one], columns[other]):
            continue
        by_plane = {names[angle].axis: angle for angle in (one, other)}
        if all(names[level].plane in by_plane for level in levels) and len(by_plane) == 2:
            return {level: [by_plane[names[level].plane]] for level in levels}
        gap_deg = np.nanmax(np.abs(wrap_deg(columns[one] - columns[other])))
        unnamed = [angle for angle in (one, other) if names[angle].role != "angle"]
        if len(unnamed) == 1 or gap_deg <= _SAME_READING_DEG:
            spare = unnamed[0] if len(unnamed) == 1 else other
            return _angles_of(levels, [a for a in angles if a != spare], columns, names)
        if not (names[one].stated_axis and names[other].stated_axis):
            raise AmbiguityError(
                f"Both {called(names, one)} and {called(names, other)} could be the angle.",
                (
                    Answer(f"{called(names, index)} is the azimuth", {"azimuth": str(index + 1)})
                    for index in (one, other)
                ),
            )
    if len(angles) > 2:
        raise AmbiguityError(
            f"It has {len(angles)} columns of angles, and a pattern has one or two.",
            (
                Answer(
                    f"{called(names, one)} is {first} and {called(names, other)} is {second}",
                    {first: str(one + 1), second: str(other + 1)},
                )
                for one, other in permutations(angles[:3], 2)
                for first, second in (("theta", "phi"), ("elevation", "azimuth"))
                if names[one].axis in (first, "angle", None)
                if names[other].axis in (second, "angle", None)
            ),
        )
    return dict.fromkeys(levels, angles)
