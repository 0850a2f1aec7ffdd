"""How every figure looks: a colour and a dash for each design, and names drawn as typed."""

import contextlib
import io
import re
import sys
import textwrap
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

from patterncraft.report.content import palette

_FONT = "DejaVu Sans"
_LABEL_CHARACTERS = 44
_ROW_CHARACTERS_AN_INCH, _CHARACTER_IN = 6.5, 0.068
_UNDRAWABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def new_figure(width_in: float, height_in: float) -> Figure:
    """Return a figure that pyplot knows nothing of."""
    return Figure(figsize=(width_in, height_in), layout=ConstrainedLayoutEngine(h_pad=0.12))


def new_axes(*, polar: bool = False) -> Axes:
    """Return axes on a new figure. It is pyplot's only in a session that will want to show it."""
    size_in = (6.0, 6.0) if polar else (7.0, 4.6)
    if "matplotlib.pyplot" in sys.modules or "IPython" in sys.modules or hasattr(sys, "ps1"):
        from matplotlib import pyplot

        return pyplot.figure(figsize=size_in, layout="constrained").add_subplot(polar=polar)
    return new_figure(*size_in).add_subplot(polar=polar)


def tidy(ax: Axes) -> None:
    """Give axes a light grid, and no frame on the sides that have no scale."""
    ax.grid(color=palette.GRID_COLOUR, linewidth=0.6)
    ax.set_axisbelow(True)
    ax.tick_params(labelsize=9)
    for side, spine in ax.spines.items():
        spine.set(visible=side not in ("top", "right"), color="#999999")


def as_typed(text: Text) -> Text:
    """Make a text artist show its characters as they are, in fonts that have them."""
    fonts = {font for character in set(text.get_text()) if (font := _font_with(character))}
    families = [_FONT, *sorted(fonts - {_FONT}), "sans-serif"]
    text.set(parse_math=False, usetex=False, fontfamily=families)
    return text


def without_font(text: str) -> list[str]:
    """Return the characters that no installed font can draw."""
    return sorted(c for c in set(text) if c.isprintable() and not _font_with(c))


def drawable(text: str) -> str:
    """Replace the characters that a figure cannot hold."""
    return _UNDRAWABLE.sub("?", text)


def wrapped(label: str, width: int = _LABEL_CHARACTERS) -> str:
    """Break a long name into lines about as wide as ``width`` Latin characters."""
    return textwrap.fill(drawable(label), _fitting(label, width))


def shortened(label: str, width: int) -> str:
    """Wrap a name, and if it takes more than three lines keep the first two and its end."""
    lines = wrapped(label, width).split("\n")
    if len(lines) > 3:
        lines[2:] = ["…" + drawable(label)[1 - _fitting(label, width) :]]
    return "\n".join(lines)


def name_rows(ax: Axes, labels: Sequence[str], width: int = 48) -> None:
    """Label the rows 0, 1, 2 and so on, from the top."""
    width = min(width, int(_ROW_CHARACTERS_AN_INCH * width_in(ax)))
    ax.set_yticks(range(len(labels)), [shortened(label, width) for label in labels], fontsize=8.5)
    ax.set_ylim(len(labels) - 0.5, -0.5)
    for text in ax.get_yticklabels():
        as_typed(text)


def width_in(owner: Axes | Figure) -> float:
    return owner.bbox.width / (owner if isinstance(owner, Figure) else owner.figure).dpi


def set_title(ax: Axes, title: str, points: float = 10.5) -> Text:
    """Give axes a title that is no wider than they are."""
    room_in = width_in(ax)
    if ax.yaxis_inverted():  # named rows, whose names take some of that width
        lines = [line for label in ax.get_yticklabels() for line in label.get_text().split("\n")]
        room_in -= _CHARACTER_IN * max(map(_width, lines), default=0)
    width = int(105 * room_in / points)
    return as_typed(ax.set_title(shortened(title, max(width, 20)), fontsize=points))


def add_legend(
    owner: Axes | Figure,
    handles: Sequence[Artist],
    labels: Sequence[str],
    **options: Any,
) -> Legend:
    """Add a legend below the axes or the figure, unless Matplotlib's ``options`` say where."""
    if "loc" not in options and isinstance(owner, Figure):
        options["loc"] = "outside lower center"
    elif "loc" not in options and isinstance(owner, Axes):
        label_lines = len(owner.get_xlabel().splitlines())
        figure = owner.get_figure(root=True)
        below = offset_copy(owner.transAxes, figure, y=-0.25 - 0.18 * label_lines)
        options |= {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    longest = min(max(map(_width, labels), default=0), _LABEL_CHARACTERS)
    columns = max(1, int(width_in(owner) / (0.8 + 0.075 * longest)))
    options = {"frameon": False, "fontsize": 9, "handlelength": 3.2, "ncols": columns} | options
    labels = [shortened(label, _LABEL_CHARACTERS) for label in labels]
    legend = owner.legend(handles, labels, **options)
    for text in legend.get_texts():
        as_typed(text)
    return legend


def add_colour_bar(ax: Axes, colours: ScalarMappable, label: str) -> Axes:
    """Add a colour scale to the right of the axes, and return the scale's own."""
    bar = ax.figure.colorbar(colours, ax.inset_axes((1.03, 0, 0.04, 1)), label=label)
    bar.ax.tick_params(labelsize=9)
    return bar.ax


def figure_bytes(figure: Figure, file_format: str) -> bytes:
    """Return a figure as ``png``, ``svg`` or ``pdf``: the same bytes every time."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    buffer = io.BytesIO()
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "patterncraft"}):
        figure.savefig(buffer, format=file_format, dpi=150, metadata=undated)
    return buffer.getvalue()


def _width(label: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in label)


def _fitting(label: str, width: int) -> int:
    """Return how many of a label's characters take as much room as ``width`` Latin ones."""
    return max(2, width * len(label) // max(_width(label), 1))


@cache
def _upright_fonts() -> list[font_manager.FontEntry]:
    """Return the installed fonts, best first, with those that Matplotlib's cached list lacks."""
    manager = font_manager.fontManager
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with contextlib.suppress(OSError, RuntimeError, ValueError):  # no font that it can use
            manager.addfont(path)
    fonts = [font for font in manager.ttflist if "Last Resort" not in font.name]
    upright = [font for font in fonts if font.style == "normal" and font.weight == 400]
    return sorted(upright, key=lambda f: (f.name != _FONT, "Sans" not in f.name, f.name))


@cache
def _font_with(character: str) -> str | None:
    """Return the name of an installed font that has this character."""
    if character.isascii():
        return _FONT
    for font in _upright_fonts():
        try:
            if font_manager.get_font(font.fname).get_char_index(ord(character)):
                return font.name
        except (OSError, RuntimeError):  # listed once, but since removed or unreadable
            continue
    return None


def whisker(ax: Axes, bounds: Sequence[float], place: float, gid: str | None = None) -> None:
    ax.plot(bounds, [place] * 2, "|-", color=palette.INK, linewidth=1, markersize=6, gid=gid)
