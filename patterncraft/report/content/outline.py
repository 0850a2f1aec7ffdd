"""What a report says and shows, section by section. A section with nothing to show is left out."""

import itertools
from collections.abc import Iterator
from functools import partial

from patterncraft.report.content import listings, wording
from patterncraft.report.content.answer import answer
from patterncraft.report.content.appendix import inputs, method
from patterncraft.report.content.blocks import (
    Block,
    Chart,
    Document,
    Gallery,
    Listing,
    Prose,
    Section,
)
from patterncraft.report.content.result_tables import published_display
from patterncraft.report.content.selection import OMNI, Overlay, View
from patterncraft.report.figures import designs as design_figures
from patterncraft.report.figures import exploration as search_figures
from patterncraft.report.figures import rates as rate_figures
from patterncraft.study.results.record import Combination

_MOST_OVERLAYS = 4
_MOST_SWEEP_MAPS = 6


def outline(view: View) -> Document:
    record = view.record
    parts = {
        "Answer": answer,
        "Sweep": _sweep,
        "Search": _search,
        "Across combinations": _combinations,
        "Ranking": _ranking,
        "Across the band": _band,
        "Coverage": _coverage,
        "Published figures": _published,
        "Patterns": _patterns,
        "Rates": _rates,
        "Worst users": _worst_users,
        "Where gain helps": _explanations,
        "Inputs and checks": inputs,
        "Method": method,
    }
    sections = [Section(title, list(blocks(view))) for title, blocks in parts.items()]
    shared = [key for key in Combination.model_fields if key not in view.varying]
    facts = [_count(len(record.designs), "design")]
    facts += [_count(len(view.verdicts), "combination")] * bool(view.varying)
    facts += [f"{view.main.scenario} scenario"] * ("scenario" in shared)
    facts += [wording.choices(view.main, (key for key in shared if key != "scenario"))]
    return Document(
        record.title or "Antenna pattern ranking",
        " · ".join(filter(None, [*facts, f"{record.drops:,} drops"])),
        record.study.get("description", ""),
        [section for section in sections if section.blocks],
    )


def _sweep(view: View) -> Iterator[Block]:
    if not view.record.sweep or wording.is_isotropic(view.main):
        return
    names = search_figures.swept(view)
    best = next(row for row in view.judged() if view.designs[row.design].parameters)
    text = f"The best point is {view.labels[best.design]}."
    if len(names) > 1:
        text += " Each figure takes the best values of the parameters that it does not show."
    yield Prose([text])

    def chart(name: str, parameters: tuple[str, ...], share: float, height_in: float) -> Chart:
        draw = partial(search_figures.draw_sweep, view=view, parameters=parameters)
        return Chart(name, draw, share, height_in)

    pairs = list(itertools.combinations(names, 2))[:_MOST_SWEEP_MAPS]
    share = 1 if len(pairs) == 1 else 0.5
    if pairs:
        yield Gallery([chart(f"sweep-map-{n}", p, share, 3.6) for n, p in enumerate(pairs, 1)])
    share = 1 if len(names) == 1 else 0.5
    curves = [chart(f"sweep-curve-{n}", (name,), share, 2.8) for n, name in enumerate(names, 1)]
    yield Gallery(curves, [view.series(name) for name in search_figures.beside_sweep(view)])


def _search(view: View) -> Iterator[Block]:
    if best := view.record.optimum:
        yield Prose(wording.optimum(best))
        if best.spec:
            yield Prose([f'patterncraft convert "{best.spec}" best.msi'], "code", "To export it")
        text = "Trials ran on other drops than the best design's, often few, so some lie above it."
        yield Prose([text], "small")
        draw = partial(search_figures.draw_optimum, view=view)
        share = 1 if len(best.parameters) == 1 else 0.5
        yield Gallery(
            [
                Chart(f"search-{number}", partial(draw, parameter=name), share, 3.7)
                for number, name in enumerate(best.parameters, 1)
            ]
        )


def _combinations(view: View) -> Iterator[Block]:
    if len(view.verdicts) == 1:
        return
    count = min(len(view.verdicts), rate_figures.MOST_COMBINATIONS)
    if count < len(view.verdicts):
        yield Prose([f"The first {count} combinations are drawn. The tables list all."], "small")
    if len(view.families()) > 1 and (rows := len(rate_figures.ranked_combinations(view))) > 1:
        height_in = (1.9 if rate_figures.slants_names(view) else 1.0) + 0.25 * rows
        draw = partial(rate_figures.draw_ranks, view=view)
        yield Gallery([Chart("ranks", draw, 1, min(height_in, 6.6))])
    height_in = min(1.2 + 0.26 * count, 5.8)
    draw = partial(rate_figures.draw_combinations, view=view)
    yield Gallery([Chart("combinations", draw, 1, height_in)], [*view.families().values(), OMNI])
    if len(view.designs) == 1:
        yield listings.by_combination(view)


def _ranking(view: View) -> Iterator[Block]:
    if view.varying and len(view.designs) == 1:
        return
    if len(view.shown) < len(view.designs):
        which = " at their worst frequencies" * (len(view.judged()) not in (1, len(view.designs)))
        text = (
            f"Figures show {len(view.shown)} leaders{which}. Tables list all {len(view.designs):,}."
        )
        yield Prose([text], "small")
    key = view.across_designs().key
    row_in = 0.44 if max(len(series.label) for series in key) > 44 else 0.26
    draw = partial(rate_figures.draw_ranking, view=view)
    yield Gallery([Chart("ranking", draw, 1, 0.95 + row_in * len(key))])
    yield from listings.rankings(view, view.main)
    others = [v for v in view.verdicts if v is not view.main and not wording.is_isotropic(v)]
    if others:
        yield Prose([], title="In the other combinations")
    for verdict in others:
        yield from listings.rankings(view, verdict)


def _band(view: View) -> Iterator[Block]:
    if view.record.worst_case and not wording.is_isotropic(view.main):
        chart = Chart("band", partial(rate_figures.draw_band, view=view), 1, 3.8)
        yield Gallery([chart], list(view.families().values()))


def _published(view: View) -> Iterator[Block]:
    if view.record.published and any(d.is_reconstruction for d in view.record.designs):
        text = "A reconstruction is not the pattern from which a published figure came."
        yield Prose([text], "small")
    if ratios := sum(each.ratio is not None for each in view.record.published):
        draw = partial(rate_figures.draw_published, view=view)
        yield Gallery([Chart("published", draw, 1, min(1.2 + 0.22 * ratios, 6.4))])
    if view.record.published:
        yield Listing(published_display(view.record))


def _patterns(view: View) -> Iterator[Block]:
    if wording.is_isotropic(view.main):
        return
    draw = partial(design_figures.draw_cuts, view=view)
    charts = [
        Chart("polar", partial(draw, kind="polar"), height_in=3.55, polar=True),
        Chart("azimuth", partial(draw, kind="cartesian"), height_in=3.55),
    ]
    text = "Azimuth cuts are drawn at the level at which they were ranked."
    if any(view.designs[name].cuts.elevation_db for name in view.shown):
        charts.append(Chart("elevation", partial(draw, kind="elevation"), 1, 2.3))
        if view.record.scenarios[view.main.scenario]["geometry"] == "2d":
            text += " The elevation cuts play no part in an azimuth-only run."
        else:
            text += " They leave out any downtilt that the scenario adds."
    yield Prose([text], "small")
    yield Gallery(charts, view.key)


def _rates(view: View) -> Iterator[Block]:
    if len(view.designs) > 1 or not view.varying:
        yield _distributions(view, view.across_designs(), "")
    if view.varying:
        overlays = view.across_combinations()
        text = f"{view.labels[view.shown[0]]} in each combination."
        if len(overlays) > _MOST_OVERLAYS:
            text += " Only the first are drawn; distributions.csv has all."
        if not wording.is_isotropic(view.main):
            yield Prose([text], title="Combinations compared" * (len(view.designs) > 1))
        for number, overlay in enumerate(overlays[:_MOST_OVERLAYS], 1):
            is_brief = len(overlays) > 1 and len(view.designs) > 1
            gallery = _distributions(view, overlay, f"-combinations-{number}")
            yield gallery._replace(charts=gallery.charts[:2]) if is_brief else gallery


def _distributions(view: View, overlay: Overlay, suffix: str) -> Gallery:
    draw = partial(rate_figures.draw_cdf, view=view, overlay=overlay)
    charts = [
        Chart(f"rate{suffix}", partial(draw, quantity="rate_mbps")),
        Chart(f"rate-tail{suffix}", partial(draw, quantity="rate_mbps", tail=True)),
    ]
    for name in ("signal", "coherent"):
        if rate_figures.has_curve(overlay, f"{name}_db"):
            charts.append(Chart(name + suffix, partial(draw, quantity=f"{name}_db"), height_in=2.8))
    return Gallery(charts, overlay.key)


def _coverage(view: View) -> Iterator[Block]:
    if view.record.coverage:
        yield Prose(["One antenna an array, and each user on the strongest array of all."], "small")
        draw = partial(rate_figures.draw_coverage, view=view)
        charts = [
            Chart(key[:-3].replace("_", "-"), partial(draw, quantity=key), height_in=3.8)
            for key in rate_figures.COVERAGE
        ]
        yield Gallery(charts, view.key)


def _worst_users(view: View) -> Iterator[Block]:
    text = (
        "A cell from above, with its arrays as dots. Each square shows how many of its users are "
        "among the network's worst 5%; an even spread would be 5% everywhere."
    )
    yield Prose([text + f" For {view.caption(view.main)}." * bool(view.varying)], "small")
    draw = partial(design_figures.draw_worst_users, view=view)
    yield Gallery(
        [
            Chart(
                f"worst-users-{n}", partial(draw, row=row, title=s.label), 0.25, 2.9, group=s.group
            )
            for n, (s, row) in enumerate(design_figures.mapped(view), 1)
        ]
    )


def _explanations(view: View) -> Iterator[Block]:
    charts = [
        Chart(
            f"explanation-{number}",
            partial(design_figures.draw_explanation, view=view, found=found),
            height_in=4.6,
            polar=True,
            group=view.series(found.design).group,
            remark=" ".join(wording.explanation(found)),
        )
        for number, found in enumerate(wording.rows_of(view.record.explanations, view.main), 1)
    ]
    if charts:
        text = (
            "Each bar is the change in the 95%-likely rate when one slice of azimuth gets 1 dB "
            "more, at the same total power. Inside the ring is the top 30 dB of the azimuth cut."
        )
        if view.varying:
            text += f" For {view.caption(view.main)}; explanations.csv has every combination."
        yield Prose([text], "small")
        yield Gallery(charts)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
