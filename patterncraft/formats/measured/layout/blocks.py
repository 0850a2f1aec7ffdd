"""The blocks of numbers in a text, however it lays them out, with every cell in its column."""

import re
from dataclasses import replace

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.measured.labels import shared_label
from patterncraft.formats.measured.layout.gaps import aligned, filled_down
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.text.cells import cell_number
from patterncraft.formats.text.delimited import (
    Block,
    Dialect,
    TextRow,
    find_dialect,
    read_blocks,
    read_rows,
)
from patterncraft.formats.text.numbers import is_blank
from patterncraft.formats.text.source import Source, quoted

_HUGE = 1e30
_FEWEST_ACROSS = 8
_MOST_ROWS_ACROSS = 200
_WHOLE_DEGREE_COUNTS = (90, 91, 180, 181, 360, 361)
_REPEATED_SHARE = 0.1
"""Levels repeat their whole part from row to row more often than this, and angles do not."""
_DIGIT = re.compile(r"\d")
_LOG_PUNCTUATION = re.compile(r" #.*|=|(?<!\d):|:(?!\d\d)")
_TUPLE = re.compile(r"^ *[(\[]([^()\[\]\n]*)[)\]],? *$", re.M)
_STARTS_WITH_NUMBER = re.compile(r"[\s,;|\"(\[]*+[-+\u2212]?[.,]?\d[\d.,eE+-]*+(?! ?[a-zA-Z])")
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
    return source, [filled_down(aligned(block, source, dialect, warnings)) for block in blocks]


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
    dialect = find_dialect(source)

    def text_cells(line: str) -> list[int] | None:
        """Return which of a line's cells are words, or None if it has no number."""
        cells = [(i, cell_number(cell)) for i, cell in enumerate(dialect.split(line)) if cell]
        texts = [index for index, number in cells if number is None]
        return texts if len(texts) < len(cells) else None

    like_data: list[list[int]] = [
        [],
        text_cells(lines[(first + min(last, len(lines))) // 2 - 1]) or [],
    ]
    stop = first - 1
    while stop and (text_cells(lines[stop - 1]) in like_data or is_blank(lines[stop - 1])):
        stop -= 1
    start = stop
    while start and text_cells(lines[start - 1]) not in like_data:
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
    if sum("," not in line for line in numeric) > max(_FEWEST_ACROSS, len(wholes) / 4):
        return True  # the rows with a whole number have no comma at all
    steps = np.diff([int(whole.replace("\u2212", "-")[:15]) for whole in wholes])
    is_in_order = max((steps > 0).mean(), (steps < 0).mean()) >= 1 - 2 * _REPEATED_SHARE
    return bool(not is_in_order and (steps == 0).mean() > _REPEATED_SHARE)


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
