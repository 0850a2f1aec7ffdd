"""Angles that a table leaves out and the user states, and the usual ones that a refusal offers."""

import re
from dataclasses import replace

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.ambiguity import Answer
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.layout.headings import Heading
from patterncraft.formats.measured.layout.roles import NoPatternError
from patterncraft.formats.options import ReadOptions, option_number
from patterncraft.formats.text.delimited import Block
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray

_RANGE = re.compile(r"[-+\u2212\d. ]+(:[-+\u2212\d.e ]+){1,2}")
_WHOLE_DEGREES = (360, 361)
_FEWEST_LISTED = 8
_FEWEST_COLUMNS_OF_A_MATRIX = 6


def with_angles(
    block: Block, heading: Heading, options: ReadOptions, assumptions: list[str]
) -> tuple[Block, Heading, ReadOptions]:
    """Put the ranges among the options into the block, and return the options that remain.

    A range down the rows becomes a last column. One across the columns becomes a matrix's labels.
    """
    ranges = {axis: text for axis, text in options.angles if _RANGE.fullmatch(text)}
    columns = [(axis, text) for axis, text in options.angles if axis not in ranges]
    filled = np.flatnonzero(~np.isnan(block.values).all(axis=0))
    count, is_list = len(block.values), filled.size == 1
    plane = next(
        filter(None, (Label(line).plane for line in heading.title.split("\n")[::-1])), None
    )
    if is_list and not options.angles and count in _WHOLE_DEGREES:
        assumptions.append(
            f"The {count} levels have no angles, and are taken as one a degree from 0 (option "
            "azimuth)."
        )
        return _with_column(block, heading, options, np.arange(float(count)), None)
    if not ranges:
        return block, heading, options
    options = replace(options, angles=tuple(columns))
    is_two_cuts = is_list and plane in ranges and len(ranges) == 2
    if is_two_cuts or (
        len(ranges) == 1 and not columns and not _fits_across(ranges, block, heading)
    ):
        axis = plane if is_two_cuts and plane else next(iter(ranges))
        angles = _angles(axis, ranges[axis], count)
        # The one range serves each cut of a file, so a block's title still says which it is.
        return _with_column(block, heading, options, angles, None if plane else axis)
    if len(ranges) > 2 or len(ranges) + len(columns) > 2:
        raise PatterncraftError("A pattern has one or two angles. Remove one from the spec.")
    if len(ranges) == 2:
        sizes = [_count(axis, text) or 0 for axis, text in ranges.items()]
        (down, down_text), (axis, text) = ranges.items()
        if not all(sizes):
            raise NoPatternError("Give both ranges a step, to show which runs down the rows.")
        if is_list and sizes[0] * sizes[1] == count:  # the first angle changes slowest
            mesh = np.meshgrid(*map(_angles, ranges, ranges.values(), sizes), indexing="ij")
            block, heading, options = _with_column(block, heading, options, mesh[0].ravel(), down)
            return _with_column(block, heading, options, mesh[1].ravel(), axis)
        if sizes[0] != count:
            (axis, text), (down, down_text) = ranges.items()
        assumptions.append(f"The rows are taken as {down}, and the columns as {axis}.")
        angles = _angles(down, down_text, count)
        block, heading, options = _with_column(block, heading, options, angles, down)
        filled = filled[1:] if _count(axis, text) == filled.size - 1 else filled
    else:
        ((axis, text),) = ranges.items()
        filled = filled[1:]
    labels = np.full(block.values.shape[1], np.nan)
    labels[filled] = _angles(axis, text, filled.size)
    names = [name if np.isnan(n) else "" for name, n in zip(heading.names, labels, strict=True)]
    heading = replace(heading, names=names, labels=labels, label_name="deg", label_axis=axis)
    return block, heading, options


def _fits_across(ranges: dict[str, str], block: Block, heading: Heading) -> bool:
    """Whether one range is that of the columns beside a first column of angles."""
    ((axis, text),) = ranges.items()
    count = _count(axis, text)
    columns = np.count_nonzero(~np.isnan(block.values).all(axis=0))
    is_named = any(Label(name).role == "angle" for name in heading.names[:2])
    return count == columns - 1 and (is_named or count != len(block.values))


def _with_column(
    block: Block, heading: Heading, options: ReadOptions, angles: FloatArray, axis: str | None
) -> tuple[Block, Heading, ReadOptions]:
    block = replace(block, values=np.column_stack([block.values, angles]))
    labels = None if heading.labels is None else np.r_[heading.labels, np.nan]
    heading = replace(heading, names=[*heading.names, f"{axis or 'angle'} (deg)"], labels=labels)
    stated = ((axis, f"#{len(heading.names)}"),) if axis else ()
    return block, heading, replace(options, angles=(*options.angles, *stated))


def _count(axis: str, text: str) -> int | None:
    """Return how many angles a range holds, or None if it has no step."""
    start, stop, *step = (option_number(axis, part) for part in text.split(":"))
    if start == stop or step == [0.0]:
        raise PatterncraftError(f"{axis}={text} must be START:STOP:STEP, such as 0:355:5.")
    return round(min(abs((stop - start) / step[0]), 1e12)) + 1 if step else None


def _angles(axis: str, text: str, count: int) -> FloatArray:
    if _count(axis, text) not in (None, count):
        raise NoPatternError(
            f"{axis}={text} gives {_count(axis, text)} angles, where the table has {count}."
        )
    start, stop = (option_number(axis, part) for part in text.split(":")[:2])
    return np.linspace(start, stop, count)


def whole_range(start: int, span: int, count: int, *, is_likeliest: bool = True) -> str:
    """Return ``START:STOP:STEP`` over a span. A turn likelier has an even number of steps."""
    is_closed = span < 360 or (count % 2 == 1) == is_likeliest
    step = span / max(count - is_closed, 1)
    return f"{start}:{start + step * (count - 1):.8g}:{step:.8g}"


def spoken(extent: str) -> str:
    return "{} to {} in steps of {} degrees".format(*extent.split(":"))


def is_listing(block: Block) -> bool:
    """Whether each row has a name of its own, as settings and summaries do."""
    return any(
        np.unique(text).size > text.size / 2 and not re.search(r"\d\d[:/.-]\d", text[0])
        for text in block.texts.values()
    )


def with_angle_answers(
    error: NoPatternError, block: Block, heading: Heading, source: Source
) -> NoPatternError:
    """Return the refusal of a list or a matrix with no angles, offering the usual ranges."""
    rows, columns = len(block.values), int(np.sum(~np.isnan(block.values).all(axis=0)))
    roles = {Label(name).role for name in set(heading.names)}
    if rows < _FEWEST_LISTED or is_listing(block):
        return NoPatternError(error.cause)
    is_matrix = columns >= _FEWEST_COLUMNS_OF_A_MATRIX and len(set(heading.names)) <= 2
    if (error.answers and not is_matrix) or roles & {"frequency", "angle"}:
        return error
    answers = []
    if is_matrix:
        is_wide = columns >= rows
        for is_theta_down, is_likeliest in ((is_wide, True), (is_wide, False), (not is_wide, True)):
            across, around = (rows, columns) if is_theta_down else (columns, rows)
            for names, starts in (
                (("theta", "phi"), (0, 0)),
                (("elevation", "azimuth"), (-90, -180)),
            ):
                extents = (
                    whole_range(starts[0], 180, across),
                    whole_range(starts[1], 360, around, is_likeliest=is_likeliest),
                )
                pairs = list(zip(names, extents, strict=True))[:: 1 if is_theta_down else -1]
                down, along = (f"{name} from {spoken(extent)}" for name, extent in pairs)
                answers.append(Answer(f"the rows are {down}, and the columns {along}", dict(pairs)))
    else:
        for extent in (whole_range(0, 360, rows, is_likeliest=each) for each in (True, False)):
            answers.append(Answer(f"they run from {spoken(extent)}", {"azimuth": extent}))
        if columns == 1 and rows in (540, 541, 720) and source.is_file:
            answers.insert(
                0, Answer("they are Radio Mobile's two cuts", {"format": "radio_mobile"})
            )
    what = f"one column of {rows}" if columns == 1 else f"{rows} rows of {columns}"
    return NoPatternError(
        f"{error.cause} It is {what} numbers. Give the angles as ranges, START:STOP:STEP.", answers
    )
