"""A result's answer in plain words, the same in the terminal and in every report."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from patterncraft.errors import listed
from patterncraft.network.system import SETTINGS
from patterncraft.study.results.record import (
    Combination,
    Explanation,
    Optimum,
    Record,
    Row,
    Verdict,
)

_Row = TypeVar("_Row", bound=Combination)

SETTING_NAMES = {
    "omni": "Omni",
    "secmd": "SecMD",
    "secmp": "SecMP",
    "compsec": "CoMPSec",
    "compomn": "CoMPOmn",
}
CAUSE_NAMES = {
    "noise": "noise",
    "noncoherent_interference": "non-coherent interference",
    "pilot_contamination": "pilot contamination",
}
QUANTITY_NAMES = {
    "likely_rate_mbps": "95%-likely rate",
    "median_rate_mbps": "median rate",
    "gain_over_omni": "gain over Omni",
    "coupling_gain_db": "coupling gain",
    "geometry_sinr_db": "geometry SINR",
}


def rate(value_mbps: float) -> str:
    """Return three decimals for ordinary rates, and as many digits for very low or high ones."""
    size = abs(value_mbps)
    return f"{value_mbps:.3g}" if 0 < size < 0.1 else f"{value_mbps:.{3 if size < 10 else 2}f}"


def number(value: float | None, form: str = ".4g") -> str:
    return "" if value is None else format(value, form)


def interval(bounds_mbps: tuple[float, float]) -> str:
    return f"{rate(bounds_mbps[0])} to {rate(bounds_mbps[1])}"


def quantity(key: str) -> str:
    return QUANTITY_NAMES.get(key, key)


def labels(record: Record) -> dict[str, str]:
    """Return each design's name, marked if it is a reference or a reconstruction."""
    return {
        d.name: d.name
        + (" (reference)" if d.is_reference else " (reconstruction)" * d.is_reconstruction)
        for d in record.designs
    }


def choices(part: Combination, keys: Iterable[str]) -> str:
    """Name some of the choices that make a combination."""
    words = {
        "scenario": part.scenario,
        "setting": SETTING_NAMES[part.setting],
        "precoder": part.precoder.upper(),
        "power": part.power.upper(),
        "pilot_reuse": f"pilot reuse {part.pilot_reuse}",
    }
    return ", ".join(words[key] for key in keys)


def combination_name(part: Combination) -> str:
    return f"{part.scenario}: {choices(part, ('setting', 'precoder', 'power', 'pilot_reuse'))}"


def varying(parts: Sequence[Combination]) -> list[str]:
    """Return the choices in which these combinations differ."""
    return [key for key in Combination.model_fields if len({getattr(p, key) for p in parts}) > 1]


def is_isotropic(part: Combination) -> bool:
    return any(rules.isotropic for name, rules in SETTINGS.items() if name == part.setting)


def rows_of(rows: Iterable[_Row], part: Combination) -> list[_Row]:
    return [row for row in rows if row.combination == part.combination]


def benchmark_of(record: Record, part: Combination) -> Row:
    return rows_of(record.benchmark, part.model_copy(update={"setting": "omni"}))[0]


def winning_row(record: Record, verdict: Verdict) -> Row:
    rows = rows_of(record.worst_case if verdict.by_worst_frequency else record.results, verdict)
    return next(row for row in rows if row.design == verdict.winner)


def headlines(record: Record) -> list[str]:
    """Return the verdict of each combination, led by its name where there are several."""
    if len(record.verdicts) == 1:
        return [verdict_text(record, record.verdicts[0])]
    return [f"{combination_name(each)}. {verdict_text(record, each)}" for each in record.verdicts]


def verdict_text(record: Record, verdict: Verdict) -> str:
    """Say which design wins, by how much and how surely, or which are tied."""
    row, named = winning_row(record, verdict), labels(record)
    winner = named[verdict.winner]
    reach = (
        f"95% of users reach {rate(row.likely_rate_mbps)} Mbit/s "
        f"({interval(row.likely_rate_ci_mbps)})"
    )
    if row.gain_over_omni is not None and verdict.setting != "omni":
        reach += f", {row.gain_over_omni:.2f} times Omni's rate"
    if is_isotropic(verdict):
        return f"Antennas are isotropic here, so the pattern plays no part: {reach}."
    opening = "Designs are judged at their worst frequency. " if verdict.by_worst_frequency else ""
    if verdict.runner_up is None or verdict.lead_mbps is None or verdict.lead_ci_mbps is None:
        text = f"With {winner}, {reach}."
    elif row.likely_rate_mbps == 0:
        return f"{opening}No design wins: each leaves at least 5% of users with no rate at all."
    elif verdict.tied_with:
        tied = listed([named[name] for name in verdict.tied_with])
        text = (
            f"No single winner: {winner} cannot be told apart from {tied} on "
            f"{record.drops:,} drops. With the first, {reach}."
        )
    else:
        second_mbps = row.likely_rate_mbps - verdict.lead_mbps
        share = f", or {verdict.lead_mbps / second_mbps:.1%}" if second_mbps > 0 else ""
        text = (
            f"{winner} wins: {reach}. It leads {named[verdict.runner_up]} by "
            f"{rate(verdict.lead_mbps)} Mbit/s (95% interval {interval(verdict.lead_ci_mbps)})"
            f"{share}, and is ahead in {confidence(verdict)} of resamples."
        )
    if any(d.is_reference and d.name == verdict.winner for d in record.designs):
        text += " That is an ideal reference, not a design that can be built."
    return opening + text


def confidence(verdict: Verdict) -> str:
    """Return how often the winner leads when the drops are resampled, rounded down."""
    return f"{int(1000 * (verdict.confidence or 0) + 1e-6) / 10:g}%"


def optimum(best: Optimum) -> list[str]:
    """Say what the search found, and how flat the optimum is."""
    lines = [f"Best found: {best.design}."]
    if best.start == best.design:
        lines.append("It was already the best of the starting sample.")
    else:
        is_clear = best.lead_ci_mbps[0] > 0
        lines.append(
            f"On fresh drops it differs by {best.lead_mbps:+.3f} Mbit/s "
            f"({interval(best.lead_ci_mbps)}) from the best starting design, {best.start}"
            + ("." if is_clear else ", so it is not clearly better.")
        )
    for name, span in best.tolerances.items():
        low = f"{span.low:.4g}{' (a bound or limit)' * span.low_is_bound}"
        high = f"{span.high:.4g}{' (a bound or limit)' * span.high_is_bound}"
        lines.append(f"The rate stays within 1% for {name} from {low} to {high}.")
    return lines


def explanation(found: Explanation) -> list[str]:
    """Say where more gain would help most and least, and what limits the worst users."""
    columns = found.change_mbps, found.change_ci_mbps, found.slice_centres_deg
    slices = sorted(zip(*columns, strict=True))

    def describe(chosen: list[tuple[float, tuple[float, float], float]]) -> str:
        parts = [f"{at - 5:+g} to {at + 5:+g} deg ({mbps:+.3g} Mbit/s)" for mbps, _, at in chosen]
        return ", ".join(parts)

    helps = [each for each in slices[::-1] if each[1][0] > 0][:3]
    hurts = [each for each in slices if each[1][1] < 0][:3]
    lines = ["1 dB more gain clearly helps in no slice.", "It clearly hurts in no slice."]
    if helps:
        lines[0] = f"1 dB more gain helps most at {describe(helps)}."
    if hurts:
        lines[1] = f"It hurts most at {describe(hurts)}."
    if found.limited_by:
        causes = sorted(found.limited_by.items(), key=lambda pair: -pair[1])
        shares = ", ".join(f"{CAUSE_NAMES[cause]} ({share:.0%})" for cause, share in causes)
        lines.append(f"The worst 5% of users are limited by {shares}.")
    return lines
