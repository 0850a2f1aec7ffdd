"""The sections that hold figures, in the report's order.

To add a figure, write its ``draw_`` function in this folder and yield it from a section.
"""

from patterncraft.report.figures import (
    cone,
    datasheet,
    distributions,
    explanations,
    exploration,
    maps,
    ranking,
    tuning,
    worst_users,
)

SECTIONS = {
    "Sweep": exploration.sweep_section,
    "Search": exploration.search_section,
    "The design": cone.cone_section,
    "Ranking": ranking.ranking_section,
    "Tuning": tuning.tuning_section,
    "Across combinations": ranking.combinations_section,
    "Across the band": ranking.band_section,
    "Maps": maps.maps_section,
    "Published figures": ranking.published_section,
    "Rates and SINR": distributions.rates_section,
    "Coverage and load": distributions.coverage_section,
    "Worst users": worst_users.worst_users_section,
    "Where gain helps": explanations.explanations_section,
    "Datasheet": datasheet.datasheet_section,
    "Difference between the patterns": datasheet.difference_section,
    "The whole ranking": ranking.whole_ranking_section,
}
