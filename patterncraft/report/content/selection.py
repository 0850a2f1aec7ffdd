"""Which of a result's designs and combinations to draw, and the colour and label of each."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

from patterncraft.errors import PatterncraftError, suggest
from patterncraft.report.content import digits, palette, wording
from patterncraft.study.results.record import Combination, DesignRecord, Record, Row, Verdict

ALL_DRAWN_UP_TO, LEADERS_DRAWN = 12, len(palette.COLOURS)

_OVERLAY_ORDER = ("setting", "power", "pilot_reuse", "precoder", "scenario")
_MOST_DASHES, _MOST_CURVES = 3, 18


class Series(NamedTuple):
    """One entry of a legend. Its artists have ids that start with ``group`` and a hyphen."""

    label: str
    group: str
    colour: str
    dashes: tuple[float, ...]

    @classmethod
    def of_design(cls, label: str, index: int) -> Self:
        return cls(label, f"design-{index}", palette.colour(index), palette.dashes(index))

    def line(self, name: str) -> dict[str, Any]:
        """Return the arguments of `Axes.plot` for one line of this series."""
        ids = {"gid": f"{self.group}-{name}", "label": self.label}
        return palette.stroke(self.colour, self.dashes) | ids

    def mark(self, name: str) -> dict[str, Any]:
        """Return the arguments of `Axes.plot` for a marker of this series."""
        return {"color": self.colour, "gid": f"{self.group}-{name}"}


class Overlay(NamedTuple):
    """Rows whose distributions share a pair of axes."""

    title: str
    curves: list[tuple[Series, Row]]

    @property
    def legend(self) -> list[Series]:
        return [series for series, _ in self.curves]


OMNI = Series("Omni benchmark", "benchmark-0", palette.BENCHMARK_COLOUR, (2, 1))


def baseline_series(name: str) -> Series:
    return Series(f"{name} (baseline)", "baseline-0", palette.BASELINE_COLOUR, (7, 1.5, 2, 1.5))


class View:
    """A record, narrowed to some designs and to the combinations that match ``where``.

    Colours come from the whole record, so that narrowing never changes one. ``main`` is the
    combination that a figure of only one shows: the first in which the pattern plays a part.
    """

    def __init__(
        self, record: Record, designs: str | Iterable[str] | None = None, **where: object
    ) -> None:
        self.record = record
        self.designs = {design.name: design for design in record.designs}
        self.labels = {design.name: wording.label(design) for design in record.designs}
        self.family_labels = {d.family: self.family_label(d.name) for d in record.designs}
        self._rows: dict[object, dict[str, Row]] = {}
        for row in record.results:
            self._rows.setdefault(row.combination, {})[row.design] = row
        self.verdicts = _matching(record.verdicts, where)
        self.main = _main(self.verdicts)
        self.varying = wording.varying(record.verdicts)
        order = self._order()
        self.index = {name: place for place, name in enumerate(order)}
        self.shown = self._leaders(order) if designs is None else self._known(designs)

    def rows(self, part: Combination | None = None) -> dict[str, Row]:
        """Return a combination's rows by design, best first."""
        return self._rows[(part or self.main).combination]

    def ranked_rows(self, part: Combination | None = None) -> list[Row]:
        """Return the rows on which a verdict rests: with a band, each family's worst."""
        part = part or self.main
        return wording.rows_of(self.record.worst_case, part) or list(self.rows(part).values())

    def winning_row(self, verdict: Verdict) -> Row:
        return next(row for row in self.ranked_rows(verdict) if row.design == verdict.winner)

    def benchmark(self, part: Combination) -> Row:
        omni = part.model_copy(update={"setting": "omni"})
        return wording.rows_of(self.record.benchmark, omni)[0]

    def baseline(self, part: Combination) -> Row | None:
        return next(iter(wording.rows_of(self.record.baseline, part)), None)

    def is_baseline(self, row: Row) -> bool:
        """Tell the baseline's row from a design's, even if the two share a name."""
        return any(row is each for each in self.record.baseline)

    def design_of(self, row: Row) -> DesignRecord | None:
        """Return the pattern behind a row. The benchmark has none."""
        if self.is_baseline(row):
            return next((d for d in self.record.baseline_designs if d.name == row.design), None)
        return None if row.rank is None else self.designs[row.design]

    def compared_pair(self) -> list[tuple[Row, DesignRecord]]:
        """Return the two patterns of a study that sets one against another, or else nothing.

        They are its only two designs, or its one design and a baseline that came from a file.
        """
        rows = [self.rows()[name] for name in self.designs]
        baseline = self.baseline(self.main)
        if len(rows) == 1 and baseline and any(d.sha256 for d in self.record.baseline_designs):
            rows.append(baseline)
        pair = [(row, design) for row in rows if (design := self.design_of(row))]
        if len(pair) != 2 or self.main.by_worst_frequency or wording.is_isotropic(self.main):
            return []
        is_varied = any(design.parameters or row.tuned for row, design in pair)
        return [] if is_varied or any(design.is_reference for _, design in pair) else pair

    def is_paper(self, scenario: str) -> bool:
        """Say whether a scenario has the paper's layout, as all of the first release's had."""
        values = self.record.scenarios[scenario]
        return values.get("layout", "paper") == "paper" and not values.get("sites")

    def gain_rule(self, scenario: str) -> str:
        network = self.record.networks.get(scenario)
        return network.gain if network else self.record.gain

    def leads_with_omni(self, part: Combination) -> bool:
        is_compared = part.setting != "omni" and self.baseline(part) is None
        return is_compared and self.is_paper(part.scenario)

    def gain_over_omni(self, row: Row) -> digits.Rounded:
        """Return a row's rate as a multiple of the benchmark's, if that rate means anything."""
        ratio = None if self.benchmark(row).out_of_coverage else row.gain_over_omni
        return digits.times(ratio, row.gain_over_omni_ci)

    def shows_omni(self, part: Combination) -> bool:
        """Say whether tables and figures for reading have the benchmark. The data always does."""
        return self.is_paper(part.scenario) or self.baseline(part) is None

    def series_of(self, row: Row) -> Series:
        if self.is_baseline(row):
            return baseline_series(row.design)
        return OMNI if row.rank is None else self.series(row.design)

    def series(self, name: str) -> Series:
        return Series.of_design(self.labels[name], self.index[name])

    @property
    def legend(self) -> list[Series]:
        return [self.series(name) for name in self.shown]

    def families(self) -> dict[str, Series]:
        """Return a series for each shown family, in the colour of its first shown frequency."""
        found: dict[str, Series] = {}
        for name in self.shown:
            family = self.designs[name].family
            found.setdefault(family, self.series(name)._replace(label=self.family_label(name)))
        return found

    def family_label(self, name: str) -> str:
        return self.designs[name].family + self.labels[name].removeprefix(name)

    def family_row(self, part: Combination, family: str) -> Row:
        """Return the row by which a family is judged."""
        return next(
            row for row in self.ranked_rows(part) if self.designs[row.design].family == family
        )

    def caption(self, part: Combination) -> str:
        """Name a combination by what sets it apart from the record's others."""
        return wording.choices(part, self.varying)

    def titled(self, title: str) -> str:
        """Add the main combination to a title, if there are others."""
        return f"{title}: {self.caption(self.main)}" if self.varying else title

    def across_designs(self) -> Overlay:
        """Return the shown designs, best first, with the baseline and the benchmark."""
        rows = self.rows()
        curves = [(self.series(name), row) for name, row in rows.items() if name in self.shown]
        if wording.is_isotropic(self.main):
            label = f"{wording.choices(self.main, ['setting'])} (isotropic)"
            curves = [(curves[0][0]._replace(label=label), curves[0][1])]
        if baseline := self.baseline(self.main):
            curves.append((self.series_of(baseline), baseline))
        if self.main.setting != "omni" and self.shows_omni(self.main):
            curves.append((OMNI, self.benchmark(self.main)))
        return Overlay(self.caption(self.main), curves)

    def across_combinations(self) -> list[Overlay]:
        """Return the first design in every combination, beside the benchmarks.

        One choice sets the colour and a second the dash. Any others make separate overlays.
        """
        own = [self.rows(part)[self.shown[0]] for part in self.verdicts]
        omni = [self.benchmark(part) for part in self.verdicts]
        rows = list({row.combination: row for row in own + omni}.values())
        values = {key: list(dict.fromkeys(getattr(r, key) for r in rows)) for key in _OVERLAY_ORDER}
        varying = wording.varying(own)
        first, *others = [key for key in _OVERLAY_ORDER if key in varying]
        if first != "setting":
            rows = own
        joined = [first, *[key for key in others if len(values[key]) <= _MOST_DASHES][:1]]
        apart = [key for key in varying if key not in joined]
        overlays: dict[str, Overlay] = {}
        for row in rows:
            hue, dash = (values[key].index(getattr(row, key)) for key in (first, joined[-1]))
            is_omni = first == "setting" and row.setting == "omni"
            series = Series(
                wording.choices(row, joined),
                f"choice-{hue * len(values[joined[-1]]) + dash}",
                palette.BENCHMARK_COLOUR if is_omni else palette.colour(hue),
                palette.dashes(dash),
            )
            title = wording.choices(row, apart)
            overlays.setdefault(title, Overlay(title, [])).curves.append((series, row))
        return [
            Overlay(title, curves[start : start + _MOST_CURVES])
            for title, curves in overlays.values()
            for start in range(0, len(curves), _MOST_CURVES)
        ]

    def _order(self) -> list[str]:
        """Return every design: the winners, then the others best first.

        The leaders end with a reference, or with the designs that a sweep is set against.
        """
        main = _main(self.record.verdicts)
        contested = [each for each in self.record.verdicts if not wording.is_isotropic(each)]
        winners = [each.winner for each in contested if not each.by_worst_frequency]
        names = [main.winner, *winners, *(row.design for row in self.ranked_rows(main))]
        names = list(dict.fromkeys([*names, *self.rows(main)]))
        if self.record.sweep:
            references = [name for name in names[1:] if not self.designs[name].parameters][:3]
        else:
            references = [name for name in names[1:] if self.designs[name].is_reference][:1]
        others = [name for name in names if name not in references]
        cut = LEADERS_DRAWN - len(references)
        return [*others[:cut], *references, *others[cut:]]

    def _leaders(self, order: list[str]) -> list[str]:
        """With a band, each family is drawn at its worst frequency, unless there is only one."""
        ranked_rows = {row.design for row in self.ranked_rows(_main(self.record.verdicts))}
        names = [name for name in order if name in ranked_rows or len(ranked_rows) == 1]
        return names if len(names) <= ALL_DRAWN_UP_TO else names[:LEADERS_DRAWN]

    def _known(self, designs: str | Iterable[str]) -> list[str]:
        names = [designs] if isinstance(designs, str) else list(designs)
        spellings = {name.lower(): name for name in self.designs}
        names = [n if n in self.designs else spellings.get(str(n).lower(), n) for n in names]
        if unknown := [name for name in names or [""] if name not in self.designs]:
            advice = suggest(unknown[0], list(self.index)[:50])
            raise PatterncraftError(f"This result has no design '{unknown[0]}'. {advice}")
        return names


def _main(verdicts: Sequence[Verdict]) -> Verdict:
    return next((each for each in verdicts if not wording.is_isotropic(each)), verdicts[0])


def _matching(verdicts: list[Verdict], where: dict[str, object]) -> list[Verdict]:
    for key, wanted in where.items():
        if key not in Combination.model_fields:
            advice = suggest(key, Combination.model_fields)
            raise PatterncraftError(f"Unknown option '{key}'. {advice}")
        held = [str(getattr(each, key)) for each in verdicts]
        verdicts = [v for v in verdicts if str(getattr(v, key)).lower() == str(wanted).lower()]
        if not verdicts:
            advice = suggest(wanted, dict.fromkeys(held))
            raise PatterncraftError(f"This result has no {key} '{wanted}'. {advice}")
    return verdicts
