"""The Monte Carlo run: patterns in systems, on common drops, to summaries.

Cases are taken in groups whose rates fit in memory, and a group's drops in batches. Neither
split changes a number.
"""

import concurrent.futures
import functools
import itertools
import math
import queue
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import psutil

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.network.kernels.gain_table import angle_grid, tabulate_design
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.study.montecarlo.batch import (
    DETAILED_DROPS,
    BatchResult,
    Job,
    cost_s,
    drawing_cost_s,
    link_count,
)
from patterncraft.study.montecarlo.checkpoint import Checkpoint, fingerprint
from patterncraft.study.montecarlo.summary import Summary, summarise
from patterncraft.study.montecarlo.workers import Workers

GROUP_BYTES = 170e6
BATCH_S = 0.15
SAVE_EVERY_S = 4.0

_CASES_THAT_REPAY_A_DROP = 40
_KEPT_BYTES_PER_CASE = 100_000

_Map = Callable[..., Iterator[Summary]]


class Progress:
    """Is told how a run is going. This base class shows nothing."""

    def step(self, stage: str, fraction: float) -> None:
        """A stage is this far along, from 0 to 1."""

    def note(self, text: str) -> None:
        """Something that explains a wait."""


@dataclass(frozen=True)
class Case:
    """One pattern, as deployed, in one system."""

    system: System
    pattern: RadiationPattern = field(compare=False)  # a user's own class need not be hashable
    _identity: int = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_identity", id(self.pattern))


@dataclass
class Engine:
    workers: Workers
    seed: int = 0
    solver: Solver = field(default_factory=Solver)
    checkpoint: Checkpoint | None = None
    progress: Progress = field(default_factory=Progress)
    evaluations: int = 0
    """Design-drops simulated so far."""
    _has_resumed: bool = False

    def evaluate(self, cases: Sequence[Case], drops: range, stage: str) -> dict[Case, Summary]:
        """Return a summary for each case. Cases of one scenario share their drops."""
        todo = list(dict.fromkeys(cases))
        if not todo:
            return {}
        by_scenario: dict[Scenario, list[Case]] = {}
        for case in todo:
            by_scenario.setdefault(case.system.scenario, []).append(case)
        groups = []
        for own in by_scenario.values():
            size = group_size(own[0].system, len(own), len(drops), self.workers.count)
            groups += [own[start : start + size] for start in range(0, len(own), size)]
        total_s, done_s = self._cost_s(todo) * len(drops), 0.0

        def advance(cost_s: float) -> None:
            nonlocal done_s
            done_s += cost_s
            self.progress.step(stage, min(done_s / total_s, 1.0))

        advance(0.0)
        # Summarising mostly holds the GIL and simulating does not. So one thread summarises a
        # group while the others go on to the next, and at most two groups are in memory.
        pending: list[concurrent.futures.Future[list[Summary]]] = []
        for group in groups:
            finish = self._simulate_group(group, drops, advance)
            concurrent.futures.wait(pending[-1:])
            if group is not groups[-1]:
                pending.append(self.workers.threads.submit(finish, map))
        summaries = [summary for each in pending for summary in each.result()]
        summaries += finish(self.workers.threads.map)
        self.evaluations += len(todo) * len(drops)
        return dict(zip(itertools.chain(*groups), summaries, strict=True))

    def _cost_s(self, cases: Sequence[Case]) -> float:
        return sum(cost_s(case.system, self.solver) for case in cases)

    def _simulate_group(
        self, cases: list[Case], drops: range, advance: Callable[[float], None]
    ) -> Callable[[_Map], list[Summary]]:
        """Simulate some cases, and return the function that summarises them."""
        systems = [case.system for case in cases]
        # A table depends on the system only through its layout and its columns.
        keys = [(id(c.pattern), c.system.layout, c.system.columns) for c in cases]
        distinct = dict(zip(keys, cases, strict=True))
        found = self.workers.threads.map(
            lambda case: tabulate_design(case.system, case.pattern), distinct.values()
        )
        tables = dict(zip(distinct, found, strict=True))
        job = Job(systems, [tables[key] for key in keys], self.solver, self.seed, drops)

        key = fingerprint(job) if self.checkpoint else ""
        drop_s = self._cost_s(cases)
        if (saved := self._resume(f"{key}-all")) is not None:
            advance(drop_s * len(drops))
            return lambda _: [Summary(*fields) for fields in zip(*saved, strict=True)]

        step = int(np.clip(BATCH_S / (drop_s + drawing_cost_s(systems[0])), 1, 64))
        spans = [drops[start : start + step] for start in range(0, len(drops), step)]
        batches = self._simulate(job, spans, key, lambda count: advance(drop_s * count))

        def finish(mapping: _Map) -> list[Summary]:
            summaries = list(mapping(functools.partial(summarise, batches), range(len(cases))))
            batches.clear()
            if self.checkpoint:
                fields = [np.stack(field) for field in zip(*summaries, strict=True)]
                self.checkpoint.save(f"{key}-all", fields)
                self.checkpoint.discard(f"{key}-drops")
            return summaries

        return finish

    def _simulate(
        self, job: Job, spans: list[range], key: str, advance: Callable[[int], None]
    ) -> list[BatchResult]:
        """Return each span's samples, setting them aside now and then, and when interrupted."""
        names = {span: f"{key}-drops-{span.start}-{span.stop}" for span in spans}
        done = {
            s: BatchResult(*saved) for s in spans if (saved := self._resume(names[s])) is not None
        }
        advance(sum(map(len, done)))
        unsaved: list[range] = []

        def save() -> None:
            while self.checkpoint and unsaved:
                span = unsaved.pop()
                self.checkpoint.save(names[span], done[span])

        saved_at_s = time.monotonic()
        try:
            for span, samples in self._as_finished(job, [s for s in spans if s not in done]):
                done[span] = samples
                unsaved.append(span)
                advance(len(span))
                if time.monotonic() - saved_at_s > SAVE_EVERY_S:
                    save()
                    saved_at_s = time.monotonic()
        except BaseException:
            save()
            raise
        return [done[span] for span in spans]

    def _as_finished(self, job: Job, spans: list[range]) -> Iterator[tuple[range, BatchResult]]:
        span_of = dict(zip(self.workers.submit(job, spans), spans, strict=True))
        finished: queue.SimpleQueue[concurrent.futures.Future[BatchResult]] = queue.SimpleQueue()
        for future in span_of:
            future.add_done_callback(finished.put)
        while span_of:
            try:  # on Windows, Ctrl-C cannot break a wait that has no time limit
                future = finished.get(timeout=0.2)
                yield span_of.pop(future), future.result()
            except queue.Empty:
                continue
            except concurrent.futures.CancelledError:
                raise PatterncraftError(
                    "The scheduler dropped the run. Start it again; with --out it resumes."
                ) from None

    def _resume(self, name: str) -> list[np.ndarray] | None:
        saved = self.checkpoint.load(name) if self.checkpoint else None
        if saved is not None and not self._has_resumed:
            self._has_resumed = True
            self.progress.note("Resuming from the work that an earlier run left unfinished.")
        return saved


def group_size(system: System, cases: int, drops: int, workers: int) -> int:
    """Return how many cases to hold in memory at once, or refuse a run that cannot fit."""
    layout, grid = system.layout, angle_grid(system.scenario)
    samples = drops * layout.counted_users
    case_bytes = 6 * samples + 12 * min(drops, DETAILED_DROPS) * layout.counted_users
    table_bytes = 4 * math.prod(grid.shape) * len(layout.distinct_tilts_deg[0])
    case_bytes += table_bytes
    worker_bytes = 80 * link_count(system)
    sharers = system.places.owner.shape[1]
    cross_links = system.places.owner.size * system.most_serving_arrays * sharers
    if system.has_closed_form:
        worker_bytes += 4 * cross_links
    else:
        worker_bytes += 200 * layout.arrays * layout.users
        worker_bytes += 16 * cross_links * system.most_serving_arrays
    memory = psutil.virtual_memory()
    roomy = min(_CASES_THAT_REPAY_A_DROP, memory.total / 16 / case_bytes)
    size = min(cases, int(max(1, GROUP_BYTES / case_bytes, roomy)))
    needed = min(cases, 2 * size) * case_bytes + 20 * samples
    needed += workers * worker_bytes + cases * _KEPT_BYTES_PER_CASE
    if needed > memory.available:
        raise PatterncraftError(
            f"This run needs about {needed / 1e9:,.1f} GB of memory ({cases:,} cases, {drops:,} "
            f"drops of {layout.users:,} users), and {memory.available / 1e9:,.1f} GB is free. "
            "Use fewer drops, designs or workers."
        )
    return size
