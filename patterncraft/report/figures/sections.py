"""The sections that hold figures, in the report's order.

To add a figure, write its ``draw_`` function in this folder and yield it from a section.
"""

from patterncraft.report.figures import designs, distributions, exploration, ranking

SECTIONS = {
    "Sweep": exploration.sweep_section,
    "Search": exploration.search_section,
    "Across combinations": ranking.combinations_section,
    "Ranking": ranking.ranking_section,
    "Across the band": ranking.band_section,
    "Coverage": distributions.coverage_section,
    "Published figures": ranking.published_section,
    "Patterns": designs.patterns_section,
    "Rates": distributions.rates_section,
    "Worst users": designs.worst_users_section,
    "Where gain helps": designs.explanations_section,
}
