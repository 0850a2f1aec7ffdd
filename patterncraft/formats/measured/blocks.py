"""The blocks of numbers in a text, however it lays them out, with every cell in its column."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.measured.labels import shared_label
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.text.cells import CellNumbers, cell_number
from patterncraft.formats.text.delimited import (
    Block,
    Dialect,
    TextRow,
    find_dialect,
    read_blocks,
    read_rows,
)
from patterncraft.formats.text.source import Source, quoted

_HUGE = 1e30
_FEWEST_ACROSS = 8
_MOST_ROWS_ACROSS = 200
_MOST_ODD_SHARE = 0.1
_WHOLE_DEGREE_COUNTS = (90, 91, 180, 181, 360, 361)
_DIGIT = re.compile(r"\d")
_LOG_PUNCTUATION = re.compile(r" #.*|=|(?<!\d):|:(?!\d\d)")
_TUPLE = re.compile(r"^ *[(\[]([^()\[\]\n]*)[)\]],? *$", re.M)
_STARTS_WITH_NUMBER = re.compile(
    r"[\s,;|\"(\[]*[-+\u2212]?[.,]?\d[\d.,eE+-]*(?![^\W\d]| ?[a-zA-Z]+\W*$)"
)
_ONE_DECIMAL = re.compile(r"^[ \t]*([-+\u2212]?\d+),\d+[ \t]*$", re.M)


def find_blocks(
    source: Source, options: ReadOptions, warnings: list[str]
) -> tuple[Source, list[Block]]:
    """Return the blocks of a table, its transpose, a log such as ``angle=5 dB=-4``, or a list."""
    if options.rows is not None:
        source = _only_rows(source, options.rows)
    dialect = find_dialect(source)
    one_column = Dialect("\t", fewest_numbers=1)
    if dialect.separator == "," and _has_only_decimal_commas(source):
        dialect = one_column
    source = _without_numbering(source, dialect)
    if transposed := _transposed(source, dialect):
        source, dialect = transposed, replace(dialect, separator="\t", fewest_numbers=1)
    blocks = read_blocks(source, dialect)
    if not blocks:
        log = source.with_text(_LOG_PUNCTUATION.sub(" ", _TUPLE.sub(r"\1", source.text)))
        if blocks := read_blocks(log, dialect := find_dialect(log)):
            source = log
        else:
            source = source.with_text(re.sub(r"(?m)^[,;\t]+|[,;\t]+$", "", source.text))
            blocks = read_blocks(source, dialect := one_column)
    for block in blocks:
        block.values.clip(-_HUGE, _HUGE, out=block.values)  # so that no arithmetic meets infinity
        _check_heading(block, source)
    blocks = _merged(blocks, source, dialect)
    return source, [_filled_down(_aligned(block, source, dialect, warnings)) for block in blocks]


def _check_heading(block: Block, source: Source) -> None:
    """Refuse a table whose first rows have such odd numbers that they were taken for a title."""
    above = block.heading[-_FEWEST_ACROSS:]
    cells = [cell for row in above for cell in row.cells]
    is_alike = len(cells) == _FEWEST_ACROSS * block.values.shape[1]
    if is_alike and all(re.fullmatch(r"\W*\d[\d\W]*", cell[:50]) for cell in cells):
        line, odd = above[-1].line, [cell for cell in above[-1].cells if cell_number(cell) is None]
        if odd:
            raise source.error(f"{quoted(odd[0])} is not a number. Correct it.", line)


def _merged(blocks: list[Block], source: Source, dialect: Dialect) -> list[Block]:
    """Join a table's pages, and make a few rows of settings part of the title below them."""
    tables: list[list[Block]] = []
    for block in blocks:
        if tables and _goes_on(tables[-1][0].heading, tables[-1][-1], block):
            tables[-1].append(block)
        else:
            tables.append([block])
    kept: list[Block] = []
    for block in map(_joined, tables):
        before = kept[-1] if kept else None
        if before and len(before.values) < _FEWEST_ACROSS < len(block.values):
            is_alike = before.values.shape[1] == block.values.shape[1]
            if not (is_alike and before.texts.keys() == block.texts.keys()):
                rows = [TextRow(n, dialect.split(source.lines[n - 1])) for n in kept.pop().lines]
                block = replace(block, heading=[*before.heading, *rows, *block.heading])
        kept.append(block)
    return kept


def _joined(pages: list[Block]) -> Block:
    if len(pages) == 1:
        return pages[0]
    return replace(
        pages[0],
        values=np.vstack([page.values for page in pages]),
        texts={i: np.concatenate([page.texts[i] for page in pages]) for i in pages[0].texts},
        lines=[line for page in pages for line in page.lines],
    )


def _goes_on(heading: list[TextRow], before: Block, block: Block) -> bool:
    """Whether a block's first numbers go on from the last, after a comment or the same header."""
    if not block.lines or before.values.shape[1] != block.values.shape[1]:
        return False
    header = heading[-1].cells if heading else None
    for _, cells in block.heading:
        name = shared_label(" ".join(cells))
        is_remark = cells[0].startswith(("#", "%", "!")) and not _DIGIT.search(name.text)
        if cells != header and not (is_remark and not (name.plane or name.polarisation)):
            return False
    steps = np.diff([*before.values[-2:], block.values[0]], axis=0)
    is_even = (steps[0] != 0) & np.isclose(steps[0], steps[-1])
    return before.texts.keys() == block.texts.keys() and bool(is_even.any())


def _only_rows(source: Source, wanted: str) -> Source:
    """Blank all but the lines asked for and their header, so that each keeps its number."""
    match = re.fullmatch(r"([0-9]{0,9}) *[:-] *([0-9]{0,9})", wanted)
    lines = source.lines
    first, last = (int(match[1] or 1), int(match[2] or len(lines))) if match else (0, 0)
    if not 1 <= first < last or first > len(lines):
        raise PatterncraftError(
            f"rows={wanted} must be FIRST:LAST, such as rows=8:80, within the file's "
            f"{len(lines)} lines."
        )
    stop = first - 1
    while stop and _STARTS_WITH_NUMBER.match(lines[stop - 1]):
        stop -= 1
    start = stop
    while start and not _STARTS_WITH_NUMBER.match(lines[start - 1]):
        start -= 1
    header = [*[""] * start, *lines[start:stop], *[""] * (first - 1 - stop)]
    return source.with_text("\n".join([*header, *lines[first - 1 : last], ""]))


def _has_only_decimal_commas(source: Source) -> bool:
    """Whether lines such as ``-0,25`` are single numbers. As angles, they would step."""
    lines = source.head.split("\n")[:400]
    numeric = [line for line in lines if _STARTS_WITH_NUMBER.match(line)]
    wholes = _ONE_DECIMAL.findall("\n".join(numeric))
    others = [line for line in numeric if "," in line and not _ONE_DECIMAL.match(line)]
    if len(wholes) < _FEWEST_ACROSS or len(others) > 2:
        return False
    steps = np.diff([int(whole.replace("\u2212", "-")[:15]) for whole in wholes])
    return bool(max((steps > 0).mean(), (steps < 0).mean()) < 0.8 and (steps == 0).mean() > 0.1)


def _without_numbering(source: Source, dialect: Dialect) -> Source:
    """Empty the row and column numbers that pandas writes around a table that has no names."""
    rows = read_rows(source, dialect)
    top, below = next(rows, None), next(rows, None)
    if top is None or below is None or dialect.separator is None:
        return source
    has_index = top.cells[0] == "" and below.cells[0] == "0"
    numbers = top.cells[has_index:]
    if len(numbers) < 2 or numbers != [str(count) for count in range(len(numbers))]:
        return source
    are_named = any(cell and cell_number(cell) is None for cell in below.cells[:3])
    is_data = not has_index and len(numbers) == 2 and below.cells[0] != "0" and not are_named
    if is_data or (len(numbers) in _WHOLE_DEGREE_COUNTS and not are_named):
        return source
    lines = [*[""] * top.line, *source.lines[top.line :]]
    if has_index:
        lines = [line.lstrip("0123456789") for line in lines]
    return source.with_text("\n".join([*lines, ""]))


def _transposed(source: Source, dialect: Dialect) -> Source | None:
    """Return the table turned upright, if it is a few long rows: of angles, and of levels."""
    title: list[str] = []
    long: list[list[str]] = []
    short_rows = 0
    for row in read_rows(source, dialect):
        if sum(bool(_DIGIT.search(cell)) for cell in row.cells[:100]) >= _FEWEST_ACROSS:
            long.append(row.cells)
        elif not long:
            title.append(" ".join(row.cells))
        is_named = all(re.search(r"[^\W\deE]", cells[0]) for cells in long)
        is_few = len(long) < _FEWEST_ACROSS
        if len(long) > 2 and not (
            is_named and (is_few or shared_label(long[0][0]).role == "angle")
        ):
            return None
        is_short_data = row.cells not in long[-1:] and _STARTS_WITH_NUMBER.match(row.cells[0])
        short_rows += bool(is_short_data)
        if row.line > _MOST_ROWS_ACROSS or (
            is_short_data and (long or short_rows > _FEWEST_ACROSS)
        ):
            return None
    if not long or len({len(cells) for cells in long}) > 1:
        return None
    if len(long) == 1 and any(cell_number(cell) is None for cell in long[0][1:]):
        return None
    return source.with_text("\n".join([*title, *map("\t".join, zip(*long, strict=True)), ""]))


def _aligned(block: Block, source: Source, dialect: Dialect, warnings: list[str]) -> Block:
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


def _filled_down(block: Block) -> Block:
    """Repeat a frequency, angle or label that stands only where it changes, as in merged cells."""
    if not block.lines or len(block.lines) < _FEWEST_ACROSS:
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
