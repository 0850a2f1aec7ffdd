"""The opening of a report: the answer in plain words, and what to know before trusting it."""

from collections import Counter
from collections.abc import Iterator

from patterncraft.errors import listed
from patterncraft.report.content import wording
from patterncraft.report.content.blocks import Block, KeyNumbers, Paragraphs
from patterncraft.report.content.selection import View
from patterncraft.study.results.record import Record, Verdict

WARNINGS_UP_FRONT = 5

_WINNERS_NAMED = 6


def summary_section(view: View) -> Iterator[Block]:
    record = view.record
    headline, *lines = _of_one(view) if len(view.verdicts) == 1 else _of_several(view)
    compared = list(_against_published(record))
    if record.optimum:
        headline = f"Best found: {view.labels[record.optimum.design]}"
        lines = [wording.verdict_text(record, view.main)]
    elif compared and len(view.designs) == 1:
        headline = compared.pop().removesuffix(".")
        lines[:0] = [f"The design is {view.labels[view.main.winner]}."] * bool(view.varying)
    yield Paragraphs([headline], "headline")
    yield Paragraphs([*lines, *_references(view), *compared])
    if len(view.verdicts) == 1:
        yield KeyNumbers(list(_key_numbers(view)))
    if record.warnings:
        first = _most_relevant_first(view)[:WARNINGS_UP_FRONT]
        if more := len(record.warnings) - len(first):
            first.append(f"And {more} more, under Inputs and checks.")
        yield Paragraphs(first, "warning", "Warnings")
    yield Paragraphs(record.notes, "small")


def _most_relevant_first(view: View) -> list[str]:
    """Return the warnings about the whole run or the winner ahead of those about other designs."""
    others = tuple(f"{name}{mark}" for name in view.designs for mark in ":,")
    winner = view.main.winner
    return sorted(view.record.warnings, key=lambda t: t.startswith(others) and winner not in t)


def _of_one(view: View) -> Iterator[str]:
    verdict = view.main
    row, winner = wording.winning_row(view.record, verdict), view.labels[verdict.winner]
    if wording.is_isotropic(verdict):
        yield "The pattern plays no part in this setting"
    elif verdict.runner_up is None:
        yield f"{winner} gives {wording.rate(row.likely_rate_mbps)} Mbit/s to 95% of users"
    elif row.likely_rate_mbps == 0:
        yield "No design wins"
    elif verdict.tied_with:
        yield f"{len(verdict.tied_with) + 1} designs tie for first place"
    else:
        yield f"{winner} wins"
    yield wording.verdict_text(view.record, verdict).removeprefix(f"{winner} wins: ")


def _of_several(view: View) -> Iterator[str]:
    parts = [v for v in view.verdicts if not wording.is_isotropic(v)] or view.verdicts
    rates = [wording.winning_row(view.record, part).likely_rate_mbps for part in parts]
    low, high = (
        f"{wording.rate(rate)} Mbit/s ({view.caption(parts[rates.index(rate)])})"
        for rate in (min(rates), max(rates))
    )
    is_isotropic = wording.is_isotropic(view.main)
    if len(parts) == 1:
        yield from _of_one(view)
        yield f"That is for {view.caption(view.main)}."
    elif is_isotropic or view.main.runner_up is None:
        subject = view.family_label(view.main.winner)
        subject += " at its worst frequency" * view.main.by_worst_frequency
        subject = "isotropic antennas" if is_isotropic else subject
        span = wording.interval((min(rates), max(rates)))
        yield f"With {subject}, 95% of users reach {span} Mbit/s"
        yield f"The 95%-likely rate runs from {low} to {high}."
    else:
        yield from _count_wins(view, parts)
        yield f"The best design's 95%-likely rate runs from {low} to {high}."
    isotropic = [each for each in view.verdicts if wording.is_isotropic(each)]
    if isotropic:
        settings = listed([wording.choices(each, ["setting"]) for each in isotropic])
        yield f"Antennas are isotropic in {settings}, so there the pattern plays no part."


def _count_wins(view: View, verdicts: list[Verdict]) -> Iterator[str]:
    """Yield a headline, then each leader's clear wins and ties for first place."""

    name = view.family_label
    wins = Counter(name(v.winner) for v in verdicts if not v.tied_with)
    ties = Counter(name(d) for v in verdicts if v.tied_with for d in (v.winner, *v.tied_with))
    leaders = sorted(wins + ties, key=lambda leader: (-wins[leader], -ties[leader]))
    first, count = leaders[0], len(verdicts)
    if wins[first] == count:
        yield f"{first} wins in all {count} combinations"
    elif wins[first] and wins[first] + ties[first] == count:
        yield f"{first} wins or ties in all {count} combinations"
    else:
        yield "The winner depends on the combination" if len(wins) > 1 else "No single winner"
    for leader in leaders[:_WINNERS_NAMED] * (wins[first] < count):
        results = [f"wins in {wins[leader]}"] * bool(wins[leader])
        results += [f"ties for first place in {ties[leader]}"] * bool(ties[leader])
        yield f"{leader} {' and '.join(results)} of the {count} combinations."
    if len(leaders) > _WINNERS_NAMED:
        yield f"{len(leaders) - _WINNERS_NAMED} more designs win or tie somewhere."
    if wins:
        yield "In each win, the 95% interval of the lead over the runner-up is above zero."
    if verdicts[0].by_worst_frequency:
        yield "Designs are judged at their worst frequency."


def _references(view: View) -> Iterator[str]:
    names = [name for name in view.shown if view.designs[name].is_reference]
    if names and not view.designs[view.main.winner].is_reference:
        yield f"Shown as an ideal reference, not as a design to build: {', '.join(names)}."


def _against_published(record: Record) -> Iterator[str]:
    source = record.published_source
    if off := [abs(each.ratio - 1) for each in record.published if each.ratio is not None]:
        yield f"Our figures differ by up to {max(off):.1%} from the {len(off)} of {source}."
    inside = [
        each.published_range[0] <= each.ours <= each.published_range[1]
        for each in record.published
        if each.published_range and each.ours is not None
    ]
    if inside:
        yield f"{sum(inside)} of {len(inside)} figures are within the ranges of {source}."


def _key_numbers(view: View) -> Iterator[tuple[str, str]]:
    verdict, best = view.main, view.record.optimum
    row = view.rows()[best.design] if best else wording.winning_row(view.record, verdict)
    yield f"{wording.rate(row.likely_rate_mbps)} Mbit/s", "95%-likely rate"
    if row.gain_over_omni is not None and verdict.setting != "omni":
        yield f"{row.gain_over_omni:.2f}\N{MULTIPLICATION SIGN}", "Omni's rate"
    if row.share_of_ideal is not None and not view.designs[row.design].is_reference:
        yield f"{row.share_of_ideal:.0%}", "of the ideal sector's rate"
    wins = row.design == verdict.winner and not verdict.tied_with
    if wins and verdict.lead_mbps and row.likely_rate_mbps > verdict.lead_mbps:
        lead = verdict.lead_mbps / (row.likely_rate_mbps - verdict.lead_mbps)
        yield f"{lead:+.1%}", "over the runner-up"
    else:
        yield f"{wording.rate(row.median_rate_mbps)} Mbit/s", "median rate"
