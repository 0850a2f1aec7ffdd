"""Which of a table's series make the pattern."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.series import Axis, Series
from patterncraft.formats.options import ReadOptions, listing, matching

Key = TypeVar("Key", bound=Hashable)

_SAME_SHAPE_DB = 0.1
_ORTHOGONAL = ({"h", "v"}, {"left", "right"})


def grouped(found: Iterable[Series], key: Callable[[Series], Key]) -> dict[Key, list[Series]]:
    groups: dict[Key, list[Series]] = {}
    for series in found:
        groups.setdefault(key(series), []).append(series)
    return groups


def as_asked(found: list[Series], options: ReadOptions) -> list[Series]:
    """Return the series in the column and entry that the options name."""
    if options.entry is not None:
        entries = list(grouped(found, lambda series: series.entry.text))
        if entries == [""]:
            options.forbid("entry", because="the table has one block and no labels on its rows")
        wanted = {entries[index] for index in matching(options.entry, entries)}
        if wanted:
            found = [series for series in found if series.entry.text in wanted]
        elif options.entry.lower() != "total":
            raise PatterncraftError(
                f"It has no entry={options.entry}. Choose from {listing(entries)}."
            )
    if options.column is None:
        return found
    number = options.column.removeprefix("#")
    labels = list(grouped(found, lambda series: series.column_label))
    if number.isdecimal() and options.column not in labels:
        chosen = [series for series in found if str(series.column_number) == number]
    else:
        wanted = {labels[index] for index in matching(options.column, labels)}
        chosen = [series for series in found if series.column_label in wanted]
    if not chosen and not (options.column.lower() == "total" and len(found) > 1):
        raise PatterncraftError(
            f"It has no levels in column={options.column}. Choose from {_columns(found)}."
        )
    return chosen or found


def joined(found: list[Series]) -> list[Series]:
    """Join the series that are parts of one: a matrix's columns, or a table's pages."""

    def quantity(series: Series) -> Hashable:
        column = (
            series.column.words if series.is_slice else (series.column.text, series.column_number)
        )
        return column, tuple(axis.name.words for axis in series.axes)

    def entry(series: Series) -> str:
        return series.entry.words if series.entry.fixed_angle else series.entry.text

    whole: list[Series] = []
    for alike in grouped(found, quantity).values():
        parts = [_concatenated(group) for group in grouped(alike, entry).values()]
        whole += _pages_joined(parts)
    side_by_side = grouped(whole, lambda series: (series.column.text, series.entry.text))
    return [series for parts in side_by_side.values() for series in _pages_joined(parts)]


def _pages_joined(found: list[Series]) -> list[Series]:
    """Join cuts that continue one another: after a comment, or in a printed table's next column."""
    if len(found) < 2 or any(len(series.axes) > 1 for series in found):
        return found
    if any(series.entry.plane or series.entry.polarisation for series in found[1:]) and any(
        series.entry != found[0].entry for series in found
    ):
        return found
    if len({series.axes[0].name.words for series in found}) > 1:
        return found
    angles = [angle[~np.isnan(angle)] for angle in (series.axes[0].values for series in found)]
    page = np.repeat(range(len(angles)), [angle.size for angle in angles])
    changes = np.count_nonzero(np.diff(page[np.argsort(np.concatenate(angles), kind="stable")]))
    return [_concatenated(found)] if changes <= len(found) else found


def _concatenated(found: list[Series]) -> Series:
    first = found[0]
    if len(found) == 1:
        return first
    axes = tuple(
        Axis(axis.name, np.concatenate([series.axes[index].values for series in found]))
        for index, axis in enumerate(first.axes)
    )
    return replace(first, axes=axes, values=np.concatenate([series.values for series in found]))


def plane_of(series: Series) -> str | None:
    """Return the principal cut that a series is named as, if any."""
    swept = series.swept_axes[0].name
    by_axis = swept.axis if swept.axis in ("azimuth", "elevation") else swept.plane
    for name in (series.column, series.entry):
        # Under an azimuth, a bare "horizontal" or "vertical" is a polarisation.
        if name.plane and (not by_axis or name.has(r"\w?plane|cut|az\w*|el\w*")):
            return name.plane
    return by_axis


def parts_of_level(found: list[Series], options: ReadOptions) -> tuple[list[Series], list[str]]:
    """Return the one series that is the level, or the two polarisations whose powers add to it."""
    if len(found) == 1:
        return found, []
    best = max(map(_preference, found))
    likely = [series for series in found if _preference(series) == best]
    by_polarisation = grouped(likely, _polarisation)
    wants_total = "total" in (str(options.column).lower(), str(options.entry).lower())
    if "total" in by_polarisation:
        likely = by_polarisation["total"]
    elif len(likely) == 2 and (wants_total or set(by_polarisation) in _ORTHOGONAL):
        labels = " and ".join(repr(_label(series, found)) for series in likely)
        return likely, [f"The powers of {labels} are added (option {_option(likely)} reads one)."]
    elif "co" in by_polarisation or "cross" in by_polarisation:
        likely = by_polarisation.get("co") or by_polarisation.get(None) or likely
    if len(likely) > 1 and all(_same_shape(likely[0], other) for other in likely[1:]):
        likely = likely[:1]
    if len(likely) > 1:
        option = _option(likely)
        entries = list(grouped(found, lambda series: series.entry.text))
        choices = _columns(likely) if option == "column" else listing(entries)
        both = f" If they are two polarisations, {option}=total adds them." * (len(likely) == 2)
        raise PatterncraftError(
            f"It holds {len(likely)} patterns. Add {option}=NAME or {option}=NUMBER for one of "
            f"{choices}; or {option}=all for each.{both}"
        )
    note = f"Of {len(found)} sets of levels, {_label(likely[0], found)!r} is read"
    return likely, [f"{note} (option {_option(found)})."]


def _same_shape(first: Series, second: Series) -> bool:
    """Whether two columns are one pattern on two scales, such as raw and normalised decibels."""
    if first.entry != second.entry or first.values.shape != second.values.shape:
        return False
    known = np.isfinite(first.values) & np.isfinite(second.values)
    if not (first.column.has(r"db\w*") and second.column.has(r"db\w*") and known.any()):
        return False
    return bool(np.ptp(first.values[known] - second.values[known]) <= _SAME_SHAPE_DB)


def _preference(series: Series) -> tuple[bool, ...]:
    name = series.column
    varies = np.fmin.reduce(series.values) < np.fmax.reduce(series.values)
    return (
        bool(varies or _polarisation(series)),
        not name.is_auxiliary,
        name.role == "level" or bool(name.polarisation),
        name.quantity == "gain",
        name.unit in ("dbi", "dbd"),
        name.has(r"db\w*"),
        name.has(r"mean|avg|average\w*|median"),
    )


def _polarisation(series: Series) -> str | None:
    names = [series.column, series.entry]
    # Beside a sweep's own axis, "horizontal" and "vertical" can only be polarisations.
    names += [Label(f"{name.words} pol") for name in names if name.plane]
    return next((name.polarisation for name in names if name.polarisation), None)


def _option(found: list[Series]) -> str:
    return "entry" if len(grouped(found, lambda series: series.entry.text)) > 1 else "column"


def _label(series: Series, among: list[Series]) -> str:
    return series.entry.text if _option(among) == "entry" else series.column_label


def _columns(found: list[Series]) -> str:
    columns = {series.column_number: series.column.text[:60] for series in found}
    shown = [f"{number} {text!r}" if text else str(number) for number, text in columns.items()]
    return ", ".join(shown[:12]) + (f" and {len(shown) - 12} more" if len(shown) > 12 else "")
