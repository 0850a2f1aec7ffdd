"""A result's answer in plain words, the same in the terminal and in every report."""

from collections.abc import Iterator

from patterncraft.errors import listed
from patterncraft.report.content import digits, wording
from patterncraft.report.content.selection import View
from patterncraft.study.results.record import Interval, OverallVerdict, Row, Verdict


def headline(view: View, verdict: Verdict) -> str:
    """Return the recommendation in a few words. Gain over a baseline comes before all else."""
    row = view.winning_row(verdict)
    winner, tie = described(view, row), f"{len(verdict.tied_with) + 1} designs tie for first place"
    if wording.is_isotropic(verdict):
        return "The pattern plays no part in this setting"
    if row.likely_rate_mbps == 0 and verdict.runner_up:
        return "No design wins"
    if row.out_of_coverage:
        return "The worst 5% of users are out of coverage"
    if row.gain_over_baseline is not None and row.gain_over_baseline_ci:
        low, high = row.gain_over_baseline_ci
        if high <= 1:
            return "No design beats the baseline"
        if low <= 1:
            return "No design is clearly better than the baseline"
        gain = digits.margin(row.gain_over_baseline, (low, high))
        if verdict.tied_with:
            return f"{tie}, and the first beats the baseline by {gain}"
        return f"{winner} beats the baseline by {gain}"
    if verdict.runner_up is None:
        rate = digits.estimate(row.likely_rate_mbps, row.likely_rate_ci_mbps).value
        return f"{winner} gives {rate} Mbit/s to 95% of users"
    return tie if verdict.tied_with else f"{winner} wins"


def evidence(view: View, verdict: Verdict) -> list[str]:
    """Return the sentences that support the headline: by how much, and how surely."""
    row = view.winning_row(verdict)
    if row.likely_rate_mbps == 0 and verdict.runner_up and not wording.is_isotropic(verdict):
        return ["Each design leaves at least 5% of users with no rate at all."]
    sentences = [_reach(view, verdict, row)]
    if wording.is_isotropic(verdict):
        return sentences
    if row.out_of_coverage:
        sentences.append("That is too low for the order of the designs to mean anything.")
    else:
        sentences += [*_against_baseline(view, verdict, row), *_against_others(view, verdict, row)]
    if view.designs[row.design].is_reference:
        sentences.append("That is an ideal reference, not a design that can be built.")
    if verdict.by_worst_frequency:
        sentences.append("Designs are judged at their worst frequency.")
    return sentences


def verdict_text(view: View, verdict: Verdict) -> str:
    return " ".join([f"{headline(view, verdict)}.", *evidence(view, verdict)])


def described(view: View, row: Row) -> str:
    """Name a row's design with the values to which it was tuned."""
    name = row.design if view.is_baseline(row) else view.labels[row.design]
    return f"{name} at {wording.tuned_values(row.tuned)}" if row.tuned else name


def lead_over_runner_up(view: View, verdict: Verdict) -> tuple[float, Interval] | None:
    """Return the winner's rate over the runner-up's with its interval, if that means anything."""
    rows = {row.design: row for row in view.ranked_rows(verdict)}
    second = rows.get(verdict.runner_up or "")
    if not (second and verdict.lead_mbps and verdict.lead_ci_mbps):
        return None
    if second.out_of_coverage or second.likely_rate_mbps == 0:
        return None
    leads_mbps = verdict.lead_mbps, *verdict.lead_ci_mbps
    ratio, low, high = (1 + lead / second.likely_rate_mbps for lead in leads_mbps)
    return ratio, (low, high)


def confidence(verdict: Verdict) -> str:
    """Return how often the winner leads when the drops are resampled, rounded down."""
    return f"{int(1000 * (verdict.confidence or 0) + 1e-6) / 10:g}%"


def over_scenarios(view: View, overall: OverallVerdict) -> tuple[str, str]:
    """Return the headline of a study with several scenarios, and the sentence that supports it."""
    every = wording.all_of(len({combination[0] for combination in overall.combinations}))
    best = [view.family_labels[family] for family in overall.best_everywhere]
    more = ""
    if wins := overall.beats_baseline:
        more = (
            f" {view.family_labels[overall.winner]} beats the baseline in {sum(wins.values())} of "
            f"the {len(wins)} scenarios that have one."
        )
    if left_out := view.record.scenarios.keys() - {each[0] for each in overall.combinations}:
        every += " usable"
        more += f" Left out, as their users are out of coverage: {listed(sorted(left_out))}."
    if best:
        verb = "is" if len(best) == 1 else "are"
        others = "No other design is." if len(best) < len(overall.worst_loss) else ""
        return f"{listed(best, 4)} {verb} best or tied in {every} scenarios", (
            others + more
        ).strip()
    winner, loss = view.family_labels[overall.winner], overall.worst_loss[overall.winner]
    return (
        f"No design is best in {every} scenarios; {winner} loses least",
        f"In its worst scenario, {overall.worst_scenario[overall.winner]}, the rate that 95% of "
        f"its users reach is {digits.percent(loss)} below that scenario's best.{more}",
    )


def _reach(view: View, verdict: Verdict, row: Row) -> str:
    rate = digits.estimate(row.likely_rate_mbps, row.likely_rate_ci_mbps)
    subject = "isotropic antennas" if wording.is_isotropic(verdict) else described(view, row)
    is_named = headline(view, verdict).startswith(subject)
    text = "95% of users" if is_named else f"With {subject}, 95% of users"
    text += f" reach {rate.value} Mbit/s (95% interval {rate.interval})"
    if view.leads_with_omni(verdict) and (ratio := view.gain_over_omni(row).value):
        text += f", {ratio.removesuffix(digits.TIMES)} times the rate of the Omni benchmark"
    return text + "."


def _against_baseline(view: View, verdict: Verdict, row: Row) -> Iterator[str]:
    baseline = view.baseline(verdict)
    if baseline is None:
        return
    name = described(view, baseline)
    if row.gain_over_baseline is None:
        yield f"With the baseline, {name}, these users are out of coverage, so no gain is given."
        return
    rate = digits.estimate(baseline.likely_rate_mbps, baseline.likely_rate_ci_mbps).value
    gain = digits.change(row.gain_over_baseline, row.gain_over_baseline_ci)
    if row.gain_over_baseline_ci == (1, 1):
        yield "That design is the baseline itself."
    else:
        yield (
            f"With the baseline, {name}, they reach {rate}, so the gain lies between "
            f"{gain.interval.replace(' to ', ' and ')} with 95% confidence."
        )
    if row.median_rate_ci_mbps[1] < baseline.median_rate_ci_mbps[0]:
        loss = 1 - row.median_rate_mbps / baseline.median_rate_mbps
        yield f"The median user's rate is {loss:.0%} lower than with the baseline."


def _against_others(view: View, verdict: Verdict, row: Row) -> Iterator[str]:
    drops = f"{view.record.drops:,} drops (random placements of users)"
    if verdict.tied_with:
        tied = listed([view.labels[name] for name in verdict.tied_with], 4)
        yield f"The best design cannot be told apart from {tied} on {drops}."
    elif verdict.runner_up is not None:
        lead = digits.estimate(verdict.lead_mbps, verdict.lead_ci_mbps)
        ratio = lead_over_runner_up(view, verdict)
        is_said = view.rows(verdict)[verdict.runner_up].gain_over_baseline_ci == (1, 1)
        share = f", or {digits.margin(*ratio)}" if ratio and not is_said else ""
        yield (
            f"The best design leads {view.labels[verdict.runner_up]} by {lead.value} Mbit/s "
            f"({lead.interval}){share}, and stays ahead in {confidence(verdict)} of resamples of "
            f"the {drops}."
        )
    spans = [
        f"from {low:g} to {wording.tuned_values({key: high})}"
        for key, (low, high) in row.tuned_range.items()
        if low < high
    ]
    if spans:
        yield f"Its rate stays within 1% of its best {listed(spans)}."
