"""The series that the options ask for, and the pieces that make one series."""

import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from patterncraft.errors import PatterncraftError, listed
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.series import Series
from patterncraft.formats.options import ReadOptions, alternatives, listing, matching

Key = TypeVar("Key", bound=Hashable)


def grouped(found: Iterable[Series], key: Callable[[Series], Key]) -> dict[Key, list[Series]]:
    groups: dict[Key, list[Series]] = {}
    for series in found:
        groups.setdefault(key(series), []).append(series)
    return groups


def as_asked(found: list[Series], options: ReadOptions) -> list[Series]:
    """Return the series in the column and entry that the options name."""
    if options.entry is not None and options.entry.lower() != "mean":
        entries = list(grouped(found, lambda series: series.entry.text))
        if entries == [""] and options.entry.lower() != "all":
            options.forbid("entry", because="the table has one block and no labels on its rows")
        wanted = {
            entries[index]
            for part in alternatives(_first_for_all(options.entry), entries)
            for index in _matching(part, entries)
        }
        if wanted:
            found = [series for series in found if series.entry.text in wanted]
        elif options.entry.lower() != "total":
            raise PatterncraftError(
                f"It has no entry={options.entry}. Choose from {listing(entries)}."
            )
    if options.column is None:
        return found
    if options.column.lower() == "all":
        return [series for series in found if series.column_number == found[0].column_number]
    labels = list(grouped(found, lambda series: series.column_label))
    numbers: set[int] = set()
    for part in alternatives(options.column, labels):
        if re.fullmatch(r"#?[0-9]{1,8}", part) and part not in labels:
            numbers.add(int(part.removeprefix("#")))
        else:
            wanted = {labels[index] for index in _matching(part, labels)}
            numbers |= {series.column_number for series in found if series.column_label in wanted}
    chosen = [series for series in found if series.column_number in numbers]
    if not chosen and not (options.column.lower() == "total" and len(found) > 1):
        columns = {series.column_number: series.column.text[:60] for series in found}
        shown = (f"{number} {text!r}" if text else str(number) for number, text in columns.items())
        raise PatterncraftError(
            f"It has no levels in column={options.column}. Choose from {listed(shown, 12)}."
        )
    return chosen or found


def _matching(wanted: str, names: list[str]) -> list[int]:
    """As `matching`, but ``total`` asks for a sum, not for any name with those letters."""
    if wanted.lower() != "total":
        return matching(wanted, names)
    return [index for index, name in enumerate(names) if Label(name).polarisation == "total"]


def _first_for_all(wanted: str) -> str:
    """``all`` is expanded before a file is read, except where a refusal tries out its specs."""
    return "#1" if wanted.lower() == "all" else wanted


def joined(found: list[Series]) -> list[Series]:
    """Join the series that are parts of one: a matrix's columns, or a table's pages."""

    def quantity(series: Series) -> Hashable:
        column = (
            series.column.words if series.is_slice else (series.column.text, series.column_number)
        )
        return column, series.stated_plane, tuple(axis.name.words for axis in series.axes)

    def entry(series: Series) -> str:
        return series.entry.words if series.entry.fixed_angle else series.entry.text

    whole: list[Series] = []
    for alike in grouped(found, quantity).values():
        parts = [concatenated(group) for group in grouped(alike, entry).values()]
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
    if len({(series.axes[0].name.words, plane_of(series)) for series in found}) > 1:
        return found
    angles = [angle[~np.isnan(angle)] for angle in (series.axes[0].values for series in found)]
    page = np.repeat(range(len(angles)), [angle.size for angle in angles])
    changes = np.count_nonzero(np.diff(page[np.argsort(np.concatenate(angles), kind="stable")]))
    return [concatenated(found)] if changes <= len(found) else found


def concatenated(found: list[Series]) -> Series:
    first = found[0]
    if len(found) == 1:
        return first
    axes = tuple(
        axis._replace(values=np.concatenate([series.axes[index].values for series in found]))
        for index, axis in enumerate(first.axes)
    )
    return replace(first, axes=axes, values=np.concatenate([series.values for series in found]))


def plane_of(series: Series) -> str | None:
    """Return the principal cut that a series is named as, if any."""
    swept = series.swept_axes[0].name
    by_axis = swept.axis if swept.axis in ("azimuth", "elevation") else swept.plane
    if series.stated_plane or swept.stated_axis in ("azimuth", "elevation"):
        return series.stated_plane or series.column.cut or by_axis
    names = (series.column, series.entry, series.place)
    # Where a cut is named too, a bare "horizontal" or "vertical" is a polarisation.
    by_name = next((name.cut for name in names if name.cut), None)
    return by_name or by_axis or next((name.plane for name in names if name.plane), None)
