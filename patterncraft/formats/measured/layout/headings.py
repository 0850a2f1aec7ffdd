"""Which rows above a block name its columns, and which are its title."""

import re
from dataclasses import dataclass, replace

import numpy as np

from patterncraft.formats.measured.labels import Label, in_mhz
from patterncraft.formats.text.delimited import Block, TextRow
from patterncraft.formats.text.numbers import finite_number
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray

_FEWEST_LABELS = 2
_LABEL_ROLES = ("angle", "frequency")
_DEGREES = re.compile(r" ?deg\w*$")


@dataclass(frozen=True)
class Heading:
    names: list[str]
    """A name for each column; empty where there is none."""
    title: str = ""
    """The rest of the text above the block, a line for each row."""
    labels: FloatArray | None = None
    """In a matrix, the angle or frequency above each column of levels; NaN above the others."""
    label_name: str = ""
    """What the labels are, if the table says."""
    frequency_mhz: float | None = None
    frequency_unit: str | None = None
    warning: str | None = None
    label_axis: str | None = None
    """Which angle the user says that the labels are."""


def read_heading(source: Source, block: Block, before: Heading | None) -> tuple[Heading, Block]:
    """Return a block's heading, and the block without any row of labels that looked like data."""
    used = np.array(~np.isnan(block.values).all(axis=0))
    used[list(block.texts)] = True
    rows = [row for row in map(_uncommented, block.heading) if re.search(r"\w", "".join(row.cells))]
    if _starts_with_labels(block):
        cells = ["" if np.isnan(label) else repr(label) for label in block.values[0].tolist()]
        rows.append(TextRow(block.line, cells if cells[-1] else cells[:-1]))
        block = block.only(slice(1, None))
    heading = _matrix_heading(rows, used, before) or _plain_heading(source, rows, block, used)
    is_unnamed = not any(heading.names) and heading.labels is None
    if before and is_unnamed and len(before.names) == used.size:
        heading = replace(before, title=heading.title, frequency_mhz=None)
    if heading.frequency_mhz is None:
        carried_mhz = before.frequency_mhz if before else None
        heading = replace(heading, frequency_mhz=Label(heading.title).frequency_mhz or carried_mhz)
    return heading, block


def _uncommented(row: TextRow) -> TextRow:
    first = row.cells[0].lstrip("#%!/ ")
    return TextRow(
        row.line, [first, *row.cells[1:]] if first or not row.cells[0] else row.cells[1:]
    )


def _title(rows: list[TextRow]) -> str:
    return "\n".join(" ".join(filter(None, row.cells)) for row in rows)


def _fitted(cells: list[str], width: int) -> list[str]:
    return [*cells, *[""] * width][:width]


def _plain_heading(source: Source, rows: list[TextRow], block: Block, used: np.ndarray) -> Heading:
    width = used.size
    while (
        rows and (first := next(filter(None, rows[-1].cells))) and finite_number(first) is not None
    ):
        row, rows = rows[-1], rows[:-1]
        garbled = [
            cell for cell in row.cells if finite_number(cell) is None and re.search(r"\d", cell)
        ]
        if garbled and len(row.cells) == width and not block.texts:
            raise source.error(f"{quoted(garbled[0])} is not a number. Correct it.", row.line)
    if width == 3 and rows and _title(rows[-1:]).lower() == "voltage":  # a broadcaster's .pat
        return Heading(["angle", "voltage (V)", "phase"], _title(rows[:-1]))
    if not rows or not _may_be_names(cells := _with_units_joined(rows[-1].cells, width), used):
        return Heading([""] * width, _title(rows))
    if _is_title(cells, block) and not (
        len(rows) > 1 and _belongs_above(rows[-2].cells, cells, used)
    ):
        return Heading([""] * width, _title(rows))
    names, rows, warning = _fitted(cells, width), rows[:-1], None
    is_stacked = False
    while rows and _belongs_above(rows[-1].cells, names, used):
        names, rows = _stacked(_spread(_fitted(rows[-1].cells, width)), names), rows[:-1]
        is_stacked = True
    if not is_stacked and not np.isnan(block.values[:, len(cells) :]).all():
        if len(cells) == width - 1 and _counts_rows(block):
            names = ["index", *cells]
        else:
            warning = (
                f"There are {len(cells)} column names above {width} columns. They are matched "
                "from the left; check that the right column is read."
            )
    if len(cells) > width and Label(remark := " ".join(cells[width:])).polarisation:
        rows = [*rows, TextRow(block.line, [remark])]  # as in "Amp  Phase  X-pol Data starts ..."
    return Heading(names, _title(rows), warning=warning)


def _belongs_above(upper: list[str], names: list[str], used: np.ndarray) -> bool:
    """Whether a row is the upper part of a header, as over units or under merged cells."""
    given = [name for name in names if name]
    if not _may_be_names(upper, used) or len(upper) > used.size:
        return False
    if all(Label(name).is_only_unit for name in given) or len(set(given)) < len(given):
        return True
    # A name that is merged over both rows is stored in the upper one.
    pairs = zip(_fitted(upper, used.size), _fitted(names, used.size), used, strict=True)
    is_merged = any(above and not below and is_used for above, below, is_used in pairs)
    if is_merged or len(upper) < used.size or any(finite_number(cell) for cell in upper):
        return is_merged
    # A row of units may hold some that are not known. It then stands under an angle's name.
    is_under_angle = any(
        Label(above).role == "angle" and not (Label(below).role == "level" or Label(below).unit)
        for above, below in zip(upper, names, strict=False)
    )
    return is_under_angle and any(Label(name).is_only_unit for name in given)


def _is_title(cells: list[str], block: Block) -> bool:
    """Whether commas or blanks made a title look like names, as in ``Gain pattern, 900 MHz``."""
    first = Label(cells[0])
    if 2 * len(cells) < block.values.shape[1] and not any(
        Label(cell).role == "angle" for cell in cells
    ):
        return True
    if first.role != "level" and not (first.role is None and first.frequency_mhz):
        return False
    steps = np.diff(block.values[:, 0])
    return bool(steps.size >= 8 and steps[0] != 0 and np.allclose(steps, steps[0]))


def _counts_rows(block: Block) -> bool:
    """Whether the first column is an index: it rises by one, and the second is in order too."""
    first, second = np.diff(block.values[:, :2], axis=0).T
    in_order = max(np.count_nonzero(second > 0), np.count_nonzero(second < 0))
    return bool((first == 1).all() and in_order > 0.9 * second.size)


def _may_be_names(cells: list[str], used: np.ndarray) -> bool:
    """Whether a row may be column names: not a title, and not a ``key, value`` line."""
    given = [cell for cell in cells if cell]
    if len(given) < 2 and not (len(cells) == used.size and given):
        return False
    if used.sum() == 1:
        return len(given) == 1 and Label(given[0]).role == "level"
    if len(given) == 2 and (given[0].endswith((":", "=")) or finite_number(given[1]) is not None):
        return Label(given[0]).role == "angle" and not given[0].endswith((":", "="))
    return len(cells) <= used.size or Label(given[0]).role in ("angle", "frequency")


def _with_units_joined(cells: list[str], width: int) -> list[str]:
    """Mend names that were split at blanks, as in ``Angle deg Gain dBi``."""
    joined: list[str] = []
    for cell in cells:
        if len(cells) > width and joined and (Label(cell).is_only_unit or cell.lower() == "angle"):
            joined[-1] += " " + cell
        else:
            joined.append(cell)
    return joined


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    return [f"{a} {b}".strip() for a, b in zip(upper, lower, strict=True)]


def _spread(cells: list[str]) -> list[str]:
    """Repeat each cell over the empty ones to its right, as merged cells appear."""
    spread: list[str] = []
    for cell in cells:
        spread.append(cell or "".join(spread[-1:]))
    return spread


def _starts_with_labels(block: Block) -> bool:
    """Whether the first row is a matrix's labels, with an empty or zero corner."""
    columns = np.flatnonzero(~np.isnan(block.values[1:]).all(axis=0))
    if columns.size <= _FEWEST_LABELS:
        return False
    corner, steps = block.values[0, columns[0]], np.diff(block.values[0, columns[1:]])
    if np.isnan(steps[-1]):  # blanks part the cells, so the labels start one column early
        corner, steps = 0.0, np.diff(block.values[0, columns[:-1]])
    if np.isnan(corner):
        return bool((steps > 0).all() or (steps < 0).all())
    is_even = steps.size >= 4 and steps[0] >= 1 and np.allclose(steps, steps[0])
    return bool(
        corner == 0 and is_even and not np.allclose(np.diff(block.values[1, columns[1:]]), steps)
    )


def _matrix_heading(
    rows: list[TextRow], used: np.ndarray, before: Heading | None
) -> Heading | None:
    """Return the heading if one of the last two rows has a number above each column of levels."""
    for back in (1, 2)[: len(rows)]:
        cells = rows[-back].cells
        if len(cells) == used.size - 1 and all(finite_number(cell) is not None for cell in cells):
            cells = ["", *cells]  # blanks part the cells, so the empty corner is lost
        cells = _fitted(cells, used.size)
        labels = _labels(cells, used)
        if labels is None:
            continue
        first = int(np.flatnonzero(~np.isnan(labels))[0])
        names = [*cells[:first], *[""] * (used.size - first)]
        title, label_name = _title(rows[:-back]), ""
        if finite_number(cells[first]) is None:
            names[first:] = [cells[first].partition("=")[0]] * (used.size - first)
        if back == 2:
            if Label(cells[first - 1]).role not in _LABEL_ROLES:
                continue
            label_name, names = cells[first - 1], _fitted(rows[-1].cells, used.size)
        elif (
            len(both := re.split(r"\\| / |(?<=[a-z)\]])/(?=[A-Z])| vs\.? ", names[first - 1])) == 2
        ):
            names[first - 1], label_name = both
        elif len(rows) > 1 and Label(over := "".join(rows[-2].cells[first:])).role in _LABEL_ROLES:
            # The labels' name is merged over them, and the rows' name over both header rows.
            above = _fitted(rows[-2].cells, first)
            label_name, names[:first] = over, _stacked(above, names[:first])
            title = _title(rows[:-2])
        aside = [finite_number(cell) for cell in cells[: first - 1]]
        number = next((n for n in aside if n), None)
        if number and (Label(title).has(r"freq\w*") or (before and before.frequency_mhz)):
            unit = Label(title).frequency_unit or (before.frequency_unit if before else None)
            return Heading(
                names, title, labels, label_name, in_mhz(number, unit), frequency_unit=unit
            )
        return Heading(names, title, labels, label_name)
    return None


def _labels(cells: list[str], used: np.ndarray) -> FloatArray | None:
    """Return the ordered numbers that a row ends with, and NaN to their left."""
    labels = np.array([finite_number(_DEGREES.sub("", cell)) for cell in cells], float)
    stop = int(np.flatnonzero(used)[-1]) + 1
    first = 1 + max([int(np.argmax(used)), *np.flatnonzero(np.isnan(labels[:stop])).tolist()])
    if np.argmax(used) < first - 1 < stop - 2 and "=" in cells[first - 1]:
        # One chamber writes the first label after the quantity's name, and in radians.
        expected = 2 * labels[first] - labels[first + 1]
        stated = finite_number(cells[first - 1].rpartition("=")[2])
        if (
            stated is not None
            and min(abs(stated - expected), abs(np.degrees(stated) - expected)) < 0.01
        ):
            first -= 1
            labels[first] = expected
    elif first == np.argmax(used) + 1 and abs(labels[first - 1]) > 0:
        return None  # a number in the corner: it is a row of data
    labels[:first] = labels[stop:] = np.nan
    steps = np.diff(labels[first:stop])
    is_ordered = (steps > 0).all() or (steps < 0).all()
    return labels if stop - first >= _FEWEST_LABELS and is_ordered else None
