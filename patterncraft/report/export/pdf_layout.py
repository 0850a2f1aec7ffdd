"""Sheets of A4 on which text and figures flow from top to bottom. Lengths are in inches."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from patterncraft.report.content import palette
from patterncraft.report.content.blocks import FULL_WIDTH_IN
from patterncraft.report.figures import style
from patterncraft.report.figures.layout import blank_figure

_WIDTH_IN, _HEIGHT_IN = 297 / 25.4, 210 / 25.4
_LEFT_IN, _TOP_IN, _BOTTOM_IN = (_WIDTH_IN - FULL_WIDTH_IN) / 2, 0.5, _HEIGHT_IN - 0.6
_INDENT_IN = 0.18


class Type(NamedTuple):
    points: float
    colour: str = palette.INK
    bold: bool = False
    mono: bool = False

    @property
    def line_in(self) -> float:
        return 1.4 * self.points / 72

    def artist(self, text: str) -> Text:
        weight = "bold" if self.bold else "normal"
        made = Text(text=text, fontsize=self.points, color=self.colour, fontweight=weight)
        style.as_typed(made).set_fontfamily(
            ["DejaVu Sans Mono"] * self.mono + made.get_fontfamily()
        )
        return made


class Paper:
    """Pages and a cursor. Positions count from the left margin, and down from the cursor."""

    def __init__(self) -> None:
        self._pages = [blank_figure(_WIDTH_IN, _HEIGHT_IN)]
        self.page, self._down_in = self._pages[0], _TOP_IN

    def need(self, height_in: float) -> bool:
        """Turn the page unless this much room is left, and say whether it was turned."""
        if self._down_in + height_in <= _BOTTOM_IN or self._down_in == _TOP_IN:
            return False
        self.page, self._down_in = blank_figure(_WIDTH_IN, _HEIGHT_IN), _TOP_IN
        self._pages.append(self.page)
        return True

    def skip(self, height_in: float) -> None:
        self._down_in += height_in

    def position_in(self, x_in: float) -> tuple[float, float]:
        """Return a place on the cursor's line, from the page's top left corner."""
        return _LEFT_IN + x_in, self._down_in

    def anchor(self) -> tuple[float, float]:
        return self._share(FULL_WIDTH_IN / 2, 0)

    def text(self, text: str, kind: Type, x_in: float, y_in: float, align: str = "left") -> None:
        if text:
            artist = kind.artist(text)
            artist.set(position=self._share(x_in, y_in + 0.75 * kind.line_in), ha=align)
            self.page.add_artist(artist)

    def paragraph(self, text: str, kind: Type, *, bullet: bool = False) -> None:
        indent_in = _INDENT_IN * bullet
        for number, line in enumerate(broken(text, kind, FULL_WIDTH_IN - indent_in)):
            self.need(kind.line_in)
            self.text("•" * (bullet and not number), kind, 0.03, 0)
            self.text(line, kind, indent_in, 0)
            self.skip(kind.line_in)
        self.skip(0.04 * (not kind.mono))

    def line(self, x_in: float, length_in: float, y_in: float, options: dict[str, Any]) -> None:
        ends = self._share(x_in, y_in), self._share(x_in + length_in, y_in)
        self.page.add_artist(Line2D(*zip(*ends, strict=True), **options))

    def rule(self, colour: str, points: float) -> None:
        self.line(0, FULL_WIDTH_IN, 0, {"color": colour, "linewidth": points})

    def box(self, x_in: float, width_in: float, height_in: float, colour: str) -> None:
        size = width_in / _WIDTH_IN, height_in / _HEIGHT_IN
        self.page.add_artist(Rectangle(self._share(x_in, height_in), *size, fc=colour, zorder=0))

    def numbered(self, footer: str, kind: Type) -> Iterator[Figure]:
        """Yield the pages, each finished with a footer and its number."""
        self._down_in = _BOTTOM_IN + 0.12
        for number, page in enumerate(self._pages, 1):
            self.page = page
            self.text(footer, kind, 0, 0)
            self.text(f"Page {number} of {len(self._pages)}", kind, FULL_WIDTH_IN, 0, "right")
            yield page

    def _share(self, x_in: float, y_in: float) -> tuple[float, float]:
        return (_LEFT_IN + x_in) / _WIDTH_IN, 1 - (self._down_in + y_in) / _HEIGHT_IN


def width_in(text: str, kind: Type) -> float:
    return sum(_advance(character, kind.bold, kind.mono) for character in text) * kind.points / 72


def broken(text: str, kind: Type, room_in: float) -> list[str]:
    """Break text into lines that fit: between words, or within one that is too long."""
    lines, used_in = [""], 0.0
    for word in re.findall(r" *[^ ]+", style.drawable(text.replace("\n", " "))):
        for piece in [word] if width_in(word.strip(), kind) <= room_in else word:
            if lines[-1] and used_in + width_in(piece, kind) > room_in:
                lines.append("")
                piece, used_in = piece.lstrip(), 0.0
            lines[-1] += piece
            used_in += width_in(piece, kind)
    return lines


@cache
def _advance(character: str, bold: bool, mono: bool) -> float:
    """Return the room that a character takes, as a share of the type's size."""
    font = Type(100, bold=bold, mono=mono).artist(character).get_fontproperties()
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{character}|", "||")
    )
    return (with_it - without) / 100
