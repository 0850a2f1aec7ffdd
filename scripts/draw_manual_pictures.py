"""Draw the manual's pictures into docs/images, from the layouts and patterns that the code uses."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Wedge

import patterncraft as pc
from patterncraft import bundled
from patterncraft.network.settings import SETTINGS
from patterncraft.network.topology.layout import unit_vector
from patterncraft.report.content.palette import COLOURS, INK, SECTOR_COLOUR
from patterncraft.study.config.plan import make_plan

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "images"
BLUE, ORANGE, GREEN = COLOURS[:3]
GREY, PALE_BLUE = "#9AA1AB", "#CFE4F2"


def layout_of(**values):
    return make_plan({"set": values}).systems[0].layout


def panels(count, width_in, height_in):
    figure = Figure((width_in, height_in), layout="constrained")
    for axes in figure.subplots(1, count):
        axes.set_aspect("equal")
        axes.set_axis_off()
    return figure


def label(axes, title, caption):
    axes.set_title(title, fontweight="bold")
    axes.text(0.5, -0.02, caption, transform=axes.transAxes, ha="center", va="top")


def hexagon(axes, centre, radius, colour):
    corners = centre + radius * unit_vector(np.arange(0, 360, 60))
    axes.add_patch(Polygon(corners, facecolor=colour, edgecolor=GREY, linewidth=0.8))


def arrays(axes, layout, size_m, colours, width_deg=60):
    """Draw each array as a wedge that opens the way it faces."""
    positions_m = layout.site_positions_m[layout.array_site]
    for position_m, facing_deg, colour in zip(
        positions_m, layout.array_boresight_deg, colours, strict=True
    ):
        angles_deg = facing_deg - width_deg / 2, facing_deg + width_deg / 2
        axes.add_patch(Wedge(position_m, size_m, *angles_deg, color=colour, linewidth=0))


def arrow(axes, start, end, colour=INK, bend=0.0):
    style = {"arrowstyle": "-|>", "color": colour, "connectionstyle": f"arc3,rad={bend}"}
    axes.annotate("", end, start, arrowprops=style | {"shrinkA": 0, "shrinkB": 0})


def draw_layouts():
    figure = panels(3, 10.5, 4.3)
    paper, hexagonal, own = figure.axes
    for axes, name in ((paper, "paper"), (hexagonal, "hexagonal")):
        layout = layout_of(layout=name, rings=1)
        middle = np.linalg.norm(layout.cell_centres_m, axis=1).argmin()
        for cell, centre_m in enumerate(layout.cell_centres_m):
            hexagon(axes, centre_m, 1000, PALE_BLUE if cell == middle else "white")
            if name == "paper":  # wrap-around puts some sites on the far side, so draw by cell
                for facing_deg in layout.array_boresight_deg[:3]:
                    corner_m = centre_m - 1000 * unit_vector(facing_deg)
                    colour = BLUE if cell == middle else GREY
                    axes.add_patch(
                        Wedge(corner_m, 420, facing_deg - 30, facing_deg + 30, color=colour, lw=0)
                    )
        if name == "hexagonal":
            arrays(axes, layout, 420, np.where(layout.array_cell == middle, BLUE, GREY))
        axes.set(xlim=(-2700, 2700), ylim=(-2700, 2700))
    label(paper, "layout=paper", "A cell is three arrays on three sites,\nall facing its centre.")
    label(
        hexagonal, "layout=hexagonal", "A cell is one site. Its first sector\nfaces the next site."
    )

    layout = layout_of(sites=bundled.PATTERNS / "examples" / "sites.csv")
    own.add_patch(Polygon(layout.area.corners_m, facecolor=SECTOR_COLOUR, edgecolor=GREY))
    own.add_patch(Polygon(layout.area.counted_corners_m, facecolor="white", edgecolor=INK, ls="--"))
    middle = np.linalg.norm(layout.site_positions_m - layout.site_positions_m.mean(0), axis=1)
    arrays(own, layout, 170, np.where(layout.array_cell == middle.argmin(), BLUE, GREY))
    (x_m, y_m), half_m = layout.area.corners_m.mean(0), np.ptp(layout.area.corners_m, 0).max() * 0.6
    own.set(xlim=(x_m - half_m, x_m + half_m), ylim=(y_m - half_m, y_m + half_m))
    label(
        own, "sites=FILE", "A cell is one of your sites. Only users\ninside the dashes are counted."
    )
    return figure


def draw_settings():
    figure = panels(5, 11.5, 3.3)
    user_m = np.array([330.0, 330.0])
    corners_m = 1000 * unit_vector([0, 120, 240])
    shown = {  # the arrays that serve the user; array 0 is the nearest, and array 1 the strongest
        "omni": ([0], "One isotropic array\nat the centre."),
        "secmd": ([0], "The nearest array,\neven if it is shadowed."),
        "secmp": ([1], "The strongest array."),
        "compsec": ([0, 1, 2], "All three arrays\ntogether."),
        "compomn": ([0, 1, 2], "Three isotropic arrays\ntogether."),
    }
    for axes, (setting, (serving, caption)) in zip(figure.axes, shown.items(), strict=True):
        hexagon(axes, np.zeros(2), 1000, "white")
        positions_m = np.zeros((1, 2)) if setting == "omni" else corners_m
        for array, position_m in enumerate(positions_m):
            facing_deg, half_deg = 180 + 120 * array, 180 if SETTINGS[setting].isotropic else 40
            size_m, colour = 140 if half_deg == 180 else 300, BLUE if array in serving else GREY
            angles_deg = facing_deg - half_deg, facing_deg + half_deg
            axes.add_patch(Wedge(position_m, size_m, *angles_deg, color=colour, lw=0))
            if array in serving:
                way = (user_m - position_m) / np.linalg.norm(user_m - position_m)
                arrow(axes, position_m, user_m - 70 * way, BLUE)
        axes.plot(*np.array([560, 215]), "s", color=INK, markersize=9)
        axes.plot(*user_m, "o", color=ORANGE)
        axes.text(*(user_m + np.array([70, 130])), "user", color=ORANGE, ha="center")
        axes.set(xlim=(-1180, 1180), ylim=(-1050, 1050))
        label(axes, setting, caption)
    return figure


def lobe(axes, angle_deg, gain):
    """Draw a cut over a range of 30 dB."""
    radius = np.clip(1 + 10 * np.log10(gain / gain.max() + 1e-9) / 30, 0, None)
    axes.fill(*(radius[:, None] * unit_vector(angle_deg)).T, facecolor=PALE_BLUE, edgecolor=BLUE)


def spokes(axes, names):
    for angle_deg, name in names.items():
        x, y = unit_vector(angle_deg)
        axes.plot([0, 1.1 * x], [0, 1.1 * y], color=GREY, linewidth=0.8)
        axes.text(1.42 * x, 1.25 * y, name, ha="center", va="center")
    axes.set(xlim=(-1.75, 1.75), ylim=(-1.45, 1.45))


def angle(axes, start_deg, end_deg, name, radius=1.05):
    arc = radius * unit_vector(np.linspace(start_deg, end_deg, 30))
    axes.plot(*arc[:-2].T, color=ORANGE)
    axes.plot([0, arc[-1, 0]], [0, arc[-1, 1]], color=ORANGE, linewidth=0.8)
    arrow(axes, arc[-6], arc[-1], ORANGE)
    x, y = arc[15] * 1.08
    axes.text(x, y, name, color=ORANGE, ha="left" if x > 0 else "right", va="bottom")


def draw_angles():
    figure = panels(3, 11, 3.9)
    above, side, compass = figure.axes
    turn_deg, panel = np.arange(-180.0, 180.0, 0.5), pc.load_pattern("3gpp")
    lobe(above, turn_deg + 90, panel.azimuth_gain(turn_deg))
    spokes(above, {90: "0°, boresight", 180: "+90°\nleft", 0: "-90°\nright", 270: "±180°"})
    angle(above, 90, 135, "azimuth +45°")
    label(above, "Azimuth, seen from above", "It rises counter-clockwise from boresight.")

    column = pc.load_pattern("3gpp:elements=6,electrical_tilt_deg=15")
    lobe(side, turn_deg, column.elevation_gain(turn_deg))
    spokes(side, {0: "0°\nhorizon", 90: "+90°, up", 270: "-90°, down", 180: "180°\nbehind"})
    angle(side, 0, 40, "elevation\n+40°")
    side.plot(*np.transpose([(0, 0), 1.15 * unit_vector(-15)]), color=GREEN)
    side.text(0.75, -0.6, "tilt +15°", color=GREEN)
    label(side, "Elevation, seen from the side", "Elevation is positive up, and tilt down.")

    lobe(compass, turn_deg + 30, panel.azimuth_gain(turn_deg))
    spokes(
        compass, {90: "0°, north (y)", 0: "90°\neast (x)", 270: "180°, south", 180: "270°\nwest"}
    )
    angle(compass, 90, 30, "azimuth_deg = 60")
    label(compass, "A sector in a site list", "It is a compass bearing, and rises clockwise.")
    return figure


def draw_tilts():
    figure = Figure((9, 3.4), layout="constrained")
    azimuth_deg, elevation_deg = np.arange(-180.0, 181.0), np.arange(-30.0, 30.1, 0.25)
    titles = {"downtilt_deg": "Mechanical", "electrical_tilt_deg": "Electrical"}
    for axes, (key, title) in zip(figure.subplots(1, 2, sharey=True), titles.items(), strict=True):
        gain = pc.load_pattern(f"3gpp:elements=8,{key}=10").gain(
            azimuth_deg, elevation_deg[:, None]
        )
        level_db = 10 * np.log10(gain / gain.max() + 1e-9)
        image = axes.pcolormesh(azimuth_deg, elevation_deg, level_db, vmin=-40, cmap="viridis")
        axes.axhline(0, color="white", linewidth=0.8, linestyle="--")
        axes.set(title=f"{title}: {key}=10", xlabel="Azimuth (°)", xticks=range(-180, 181, 90))
    figure.axes[0].set_ylabel("Elevation (°)")
    figure.colorbar(image, label="Gain relative to the peak (dB)")
    return figure


if __name__ == "__main__":
    for draw in (draw_layouts, draw_settings, draw_angles, draw_tilts):
        draw().savefig(FOLDER / f"{draw.__name__.removeprefix('draw_')}.png", dpi=110)
