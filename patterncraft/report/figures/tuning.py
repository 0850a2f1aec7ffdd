"""The rate of each design against a tuned option, such as its tilt."""

from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from patterncraft.errors import PatterncraftError, suggest
from patterncraft.report.content import wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import Series, View
from patterncraft.report.figures import style
from patterncraft.report.figures.ranking import RATE_LABEL
from patterncraft.study.results.record import Row, Tuning, TuningPoint


def tuning_section(view: View) -> Iterator[Block]:
    options = tuned_options(view)
    if not options:
        return
    text = (
        "Each design is ranked at its starred value. The tuning chose it on drops that the "
        "ranking never saw, so the rates here differ a little from the ranking's. Poor values "
        "were dropped early, and are less certain."
    )
    if len(options) > 1:
        text += " Each figure takes the best values of the options that it does not show."
    yield Paragraphs([text], "small")
    draws = [partial(draw_tuning, view=view, option=option) for option in options]
    share = 1 if len(options) == 1 else 0.5
    charts = [Chart(f"tuning-{n}", draw, share, 3.1) for n, draw in enumerate(draws, 1)]
    yield ChartGroup(charts, [series for series, _, _ in tuned_designs(view)])


def tuned_options(view: View) -> list[str]:
    return list(dict.fromkeys(key for _, row, _ in tuned_designs(view) for key in row.tuned))


def tuned_designs(view: View) -> list[tuple[Series, Row, Tuning]]:
    """Return the shown designs and the baseline, with the rows at which they were ranked."""
    found, families = [], view.families()
    for tuning in wording.rows_of(view.record.tuning, view.main):
        if tuning.is_baseline and (baseline := view.baseline(view.main)):
            found.append((view.series_of(baseline), baseline, tuning))
        elif tuning.design in families:
            row = view.family_row(view.main, tuning.design)
            found.append((families[tuning.design], row, tuning))
    return sorted(found, key=lambda each: (each[2].is_baseline, -each[1].likely_rate_mbps))


def draw_tuning(ax: Axes, view: View, option: str) -> None:
    options = tuned_options(view)
    if not options:
        raise PatterncraftError("Nothing was tuned here. Run with tune={'downtilt_deg': '0:14:1'}.")
    if option not in options:
        raise PatterncraftError(f"'{option}' was not tuned. {suggest(option, options)}")
    for series, row, tuning in tuned_designs(view):
        if option not in row.tuned:
            continue
        best: dict[float, TuningPoint] = {}
        for point in sorted(tuning.points, key=lambda point: point.likely_rate_mbps):
            best[point.values[option]] = point
        values = sorted(best)
        rates_mbps = [best[value].likely_rate_mbps for value in values]
        ax.plot(values, rates_mbps, marker=".", markersize=5, **series.line("tuning"))
        chosen = row.tuned[option]
        (star,) = ax.plot(chosen, best[chosen].likely_rate_mbps, "*", **series.mark("tuned"))
        star.set(markersize=13, markeredgecolor="white", zorder=5)
    style.tidy(ax)
    words, unit = wording.option_name(option)
    style.as_typed(ax.set_xlabel(words.capitalize() + (f" ({unit})" if unit else "")))
    ax.set_ylabel(RATE_LABEL)
    style.set_title(ax, view.titled(f"Rate against {words}"))
