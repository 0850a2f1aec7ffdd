"""Rows with missing cells: out of place, beside a longer table, or under a merged cell."""

from collections import Counter
from dataclasses import replace

import numpy as np

from patterncraft.formats.text.cells import CellNumbers
from patterncraft.formats.text.delimited import (
    Block,
    Dialect,
)
from patterncraft.formats.text.source import Source, quoted

_MOST_ODD_SHARE = 0.1
_FEWEST_ROWS = 8


def aligned(block: Block, source: Source, dialect: Dialect, warnings: list[str]) -> Block:
    """Leave out rows with a number too few or too many, whose other numbers may be out of place."""
    numeric = np.delete(block.values, list(block.texts), axis=1)
    if not block.lines or not (np.isnan(numeric).any() or block.texts):
        return block
    numbers = CellNumbers(dialect.decimal)
    lines = [source.lines[line - 1] for line in block.lines]
    widths = [_width(line, dialect, numbers) for line in lines]
    usual = Counter(widths).most_common(1)[0][0]
    if _is_side_by_side(block, widths):
        return _with_short_rows_placed(block, widths) if dialect.separator is None else block
    odd = np.array(widths) != usual
    if dialect.separator is not None:  # there, empty cells and notes at the side shift nothing
        filled = np.flatnonzero(np.isnan(block.values).mean(axis=0) < 0.5).max(initial=0) + 1
        beside = block.values[:, filled : filled + 1]
        odd &= (np.array(widths) < filled) | (
            ~np.isnan(beside).all(axis=1) & (np.array(widths) > usual)
        )
    odd[0] &= not (widths[0] == usual - 1 and usual > 3)  # a matrix's labels, with no corner
    odd &= np.array(widths) > 1 if usual == 2 else True
    if not odd.any():
        return block
    first = int(odd.argmax())
    fact = f"has {widths[first]} cells where the other rows have {usual}: {quoted(lines[first])}"
    if odd.sum() > max(2, _MOST_ODD_SHARE * odd.size):
        raise source.error(
            f"This row, like {odd.sum() - 1} more, {fact}. So it is not clear which number is in "
            "which column. Write NaN for each that is missing, or pick rows with rows=FIRST:LAST.",
            block.lines[first],
        )
    more = f" So are {odd.sum() - 1} more such rows." * bool(odd.sum() > 1)
    warnings.append(f"Line {block.lines[first]} {fact}. It is left out.{more}")
    block = block.only(~odd)
    is_empty = np.isnan(block.values).all(axis=0) & ~np.isin(
        range(block.values.shape[1]), list(block.texts)
    )
    return replace(block, values=block.values[:, :usual]) if is_empty[usual:].all() else block


def _width(line: str, dialect: Dialect, numbers: CellNumbers) -> int:
    """Count a row's cells, empty ones included. Among blanks, a remark at its end is none."""
    cells = dialect.split(line)
    if dialect.separator is not None:
        ending = line[len(line.rstrip(dialect.separator + " ")) :]
        return len(cells) + ending.count(dialect.separator)
    while cells and numbers[cells[-1]] is None:
        cells.pop()
    return len(cells)


def _is_side_by_side(block: Block, widths: list[int]) -> bool:
    """Whether the last rows are short because one of two tables side by side has ended."""
    short, full = widths[-1], widths[0]
    if not 2 <= short <= full - 2 or sorted(widths, reverse=True) != widths:
        return False
    later = block.values[: widths.count(full), 2:full]
    steps = np.diff(later, axis=0)
    return bool(len(later) > 2 and ((steps > 0).all(axis=0) | (steps < 0).all(axis=0)).any())


def _with_short_rows_placed(block: Block, widths: list[int]) -> Block:
    """Move short rows under the column of angles that they go on from. Blanks do not show which."""
    count, short = widths.count(widths[0]), widths[-1]
    values = block.values.copy()
    expected = 2 * values[count - 1] - values[count - 2]
    starts = np.flatnonzero(np.isclose(expected, values[count, 0]))
    if starts.size and 0 < starts[0] <= values.shape[1] - short:
        values[count:] = np.roll(values[count:], starts[0], axis=1)
    return replace(block, values=values)


def filled_down(block: Block) -> Block:
    """Repeat a frequency, angle or label that stands only where it changes, as in merged cells."""
    if not block.lines or len(block.lines) < _FEWEST_ROWS:
        return block
    values, texts = block.values, dict(block.texts)
    is_dense = np.isnan(values).mean(axis=0) < 0.5
    last_dense = np.flatnonzero(is_dense).max(initial=0)
    for column in np.flatnonzero(~is_dense).tolist():
        is_given = texts[column] != "" if column in texts else ~np.isnan(values[:, column])
        starts = np.flatnonzero(is_given)
        lengths = np.diff(starts, append=is_given.size)
        # A single note to the right of a table is a remark on its row, not on all of them.
        is_key = is_given[0] and lengths.min() > 2 and (column < last_dense or starts.size > 1)
        if is_key and (column < last_dense or np.ptp(lengths) <= 1):
            rows = np.repeat(starts, lengths)
            values[:, column] = values[rows, column]
            if column in texts:
                texts[column] = texts[column][rows]
    return replace(block, texts=texts)
