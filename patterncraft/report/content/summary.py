"""A report's first page, which stands alone: the answer, the ranking, the network, the cautions."""

from collections import Counter
from collections.abc import Iterator

from patterncraft.errors import listed
from patterncraft.formats.spec.grammar import split_spec
from patterncraft.report.content import digits, hints, network, ranking_tables, verdict, wording
from patterncraft.report.content.blocks import Block, KeyNumbers, Paragraphs
from patterncraft.report.content.selection import View
from patterncraft.study.results.record import Record, Verdict

_UNBEATEN = "No design clearly beats the baseline anywhere."
_MOST_ROWS = 8
_MOST_CAUTIONS, _MOST_SCENARIOS, _MOST_WINNERS = 5, 2, 4


def summary_section(view: View) -> Iterator[Block]:
    record = view.record
    headline, *lines = _answer(view)
    yield Paragraphs([headline], "headline")
    yield Paragraphs(lines)
    if len(view.verdicts) == 1:
        yield KeyNumbers(list(_key_numbers(view)))
    most_rows = rows_listed(view)
    if record.overall and len(view.designs) > 1:
        yield ranking_tables.over_scenarios(view, record.overall[0], most_rows)
    table = ranking_tables.ranking(view, view.main, most_rows).titled(view.caption(view.main))
    if lists_combinations(view):
        table = ranking_tables.by_combination(view)
    elif len(view.verdicts) > 1:
        table = table._replace(remark=verdict.verdict_text(view, view.main))
    yield table._replace(notes=[*table.notes, " ".join(_terms(view))])
    yield Paragraphs(list(_networks(view)), title="The network")
    if shown := cautions(view):
        yield Paragraphs(shown, "warning", "Cautions that could change the decision")
    # How each file was read is for the appendix.
    lists = tuple(
        f"{split_spec(v['sites'])[0]}: " for v in record.scenarios.values() if v.get("sites")
    )
    notes = [note for note in wording.general_notes(record) if not note.startswith(lists)]
    notes = [hints.without_hints(note, view.designs) for note in notes]
    yield Paragraphs([" ".join(filter(None, notes))], "small")


def rows_listed(view: View) -> int:
    """Return how many designs the first page lists. A table over scenarios takes half the room."""
    return _MOST_ROWS // 2 if view.record.overall else _MOST_ROWS


def lists_combinations(view: View) -> bool:
    """Say whether the first page has one design in each combination, in place of a ranking."""
    return len(view.designs) == 1 and 1 < len(view.verdicts) <= _MOST_ROWS


def cautions(view: View) -> list[str]:
    """Return the warnings without their hints on options, the run's and the winner's first."""
    others = tuple(f"{name}{mark}" for name in view.designs for mark in (":", ",", " and "))
    found = list(filter(None, (hints.caution(text, view.designs) for text in view.record.warnings)))
    found.sort(key=lambda text: text.startswith(others) and view.main.winner not in text)
    if len(found) > _MOST_CAUTIONS:
        found[_MOST_CAUTIONS:] = [
            f"And {len(found) - _MOST_CAUTIONS} more, under Inputs and checks."
        ]
    return found


def _answer(view: View) -> list[str]:
    """Return the headline, and then the paragraphs under it."""
    record, main = view.record, view.main
    compared = list(_against_published(record))
    if record.optimum:
        headline = f"Best found: {view.family_label(record.optimum.design)}"
        return [headline, verdict.verdict_text(view, main), *compared]
    if len(view.verdicts) == 1:
        headline, lines = verdict.headline(view, main), [" ".join(verdict.evidence(view, main))]
    else:
        headline, *sentences = _of_several(view)
        lines = [" ".join(filter(None, sentences))]
    if compared and len(view.designs) == 1:
        headline = compared.pop().removesuffix(".")
        lines.insert(0, f"The design is {view.labels[main.winner]}.")
    return [headline, *lines, *compared]


def _of_several(view: View) -> Iterator[str]:
    """Yield the headline of a study with several combinations, and then its sentences."""
    contested = [each for each in view.verdicts if not wording.is_isotropic(each)]
    rows = [view.winning_row(each) for each in contested or view.verdicts]
    rows.sort(key=lambda row: row.likely_rate_mbps)
    ends = rows[0], rows[-1]
    rates = [digits.estimate(row.likely_rate_mbps, row.likely_rate_ci_mbps).value for row in ends]
    span = f"{rates[0]} Mbit/s ({view.caption(ends[0])}) to {rates[1]} ({view.caption(ends[1])})"
    if len(contested) == 1:
        yield verdict.headline(view, view.main)
        yield f"That is for {view.caption(view.main)}."
    elif not contested or view.main.runner_up is None:
        subject = view.family_label(view.main.winner) if contested else "isotropic antennas"
        if view.main.by_worst_frequency:
            subject += " at its worst frequency"
        yield f"With {subject}, 95% of users reach {' to '.join(rates)} Mbit/s"
        yield f"The rate that 95% of users reach runs from {span}."
    else:
        headline, *sentences = _count_wins(view, contested)
        if len(view.record.overall) == 1:
            headline, support = verdict.over_scenarios(view, view.record.overall[0])
            sentences.insert(0, support)
        yield from (headline, *sentences)
        yield f"The rate that 95% of users reach with the best design runs from {span}."
    if isotropic := [each for each in view.verdicts if wording.is_isotropic(each)]:
        settings = listed(wording.choices(each, ["setting"]) for each in isotropic)
        yield f"Antennas are isotropic in {settings}, so there the pattern plays no part."


def _count_wins(view: View, verdicts: list[Verdict]) -> Iterator[str]:
    """Yield a headline, then each leader's clear wins and ties for first place."""
    name = view.family_label
    wins = Counter(name(v.winner) for v in verdicts if not v.tied_with)
    ties = Counter(name(d) for v in verdicts if v.tied_with for d in (v.winner, *v.tied_with))
    leaders = sorted(wins + ties, key=lambda leader: (-wins[leader], -ties[leader]))
    first, count = leaders[0], len(verdicts)
    every = wording.all_of(count)
    if wins[first] == count:
        yield f"{first} wins in {every} combinations"
    elif wins[first] and wins[first] + ties[first] == count:
        yield f"{first} wins or ties in {every} combinations"
    else:
        yield "The winner depends on the combination" if len(wins) > 1 else "No single winner"
    for leader in leaders[:_MOST_WINNERS] if wins[first] < count else ():
        counts = {"wins in": wins[leader], "ties for first place in": ties[leader]}
        results = [f"{words} {number}" for words, number in counts.items() if number]
        yield f"{leader} {' and '.join(results)} of the {count} combinations."
    if len(leaders) > _MOST_WINNERS:
        yield f"{len(leaders) - _MOST_WINNERS} more designs win or tie somewhere."
    if wins:
        yield "In each win, the 95% interval of the lead over the runner-up is above zero."
    gains = [
        view.winning_row(each).gain_over_baseline_ci for each in verdicts if view.baseline(each)
    ]
    if gains:
        beaten = sum(bounds is not None and bounds[0] > 1 for bounds in gains)
        where = f"in {beaten} of the {wording.count(len(gains), 'combination')} with a baseline"
        yield f"The best design clearly beats the baseline {where}." if beaten else _UNBEATEN


def _terms(view: View) -> Iterator[str]:
    """Spell out what the ranking's table takes for granted."""
    yield "The 95%-likely rate is the downlink rate that 95% of users reach or exceed."
    if view.baseline(view.main):
        yield "The baseline is the antenna to beat."
    if view.shows_omni(view.main):
        yield "The Omni benchmark gives each cell one array of isotropic antennas, and no sectors."
    rows = view.ranked_rows()[: rows_listed(view)]
    if view.shows_omni(view.main) and any(row.share_of_ideal is not None for row in rows):
        yield "The ideal sector radiates evenly over its sector, and nothing outside it."
    names = [row.design for row in rows if view.designs[row.design].is_reference]
    if names and not view.designs[view.main.winner].is_reference:
        yield f"Shown as an ideal reference, not as a design to build: {', '.join(names)}."


def _networks(view: View) -> Iterator[str]:
    scenarios = list(view.record.scenarios)
    for name in scenarios[:_MOST_SCENARIOS]:
        prefix = f"{name}: " if len(scenarios) > 1 else ""
        yield prefix + network.network_sentence(view, name)
    if others := scenarios[_MOST_SCENARIOS:]:
        yield f"Method describes {listed(others, 4)}."
    yield network.scheme_sentence(view)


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
    main, best = view.main, view.record.optimum
    row = view.rows()[best.design] if best else view.winning_row(main)
    if row.gain_over_baseline is not None:
        gain = digits.change(row.gain_over_baseline, row.gain_over_baseline_ci)
        yield gain.value, "against the baseline"
    for key, value in list(row.tuned.items())[:2]:
        words, unit = wording.option_name(key)
        yield wording.with_unit(value, unit), f"best {words}"
    rate = digits.estimate(row.likely_rate_mbps, row.likely_rate_ci_mbps).value
    yield f"{rate} Mbit/s", "reached by 95% of users"
    if view.leads_with_omni(main) and (ratio := view.gain_over_omni(row).value):
        yield ratio, "the Omni benchmark"
    is_reference = view.designs[row.design].is_reference
    if row.share_of_ideal is not None and not (is_reference or row.tuned or row.out_of_coverage):
        yield f"{row.share_of_ideal:.0%}", "of the ideal sector's rate"
    lead = verdict.lead_over_runner_up(view, main)
    is_said = main.runner_up and view.rows()[main.runner_up].gain_over_baseline_ci == (1, 1)
    if lead and row.design == main.winner and not (main.tied_with or is_said):
        yield digits.change(*lead).value, "over the runner-up"
    else:
        median = digits.estimate(row.median_rate_mbps, row.median_rate_ci_mbps).value
        yield f"{median} Mbit/s", "median rate"
