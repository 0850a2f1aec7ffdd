"""The Monte Carlo run: patterns in systems, on common drops, to summaries.

Cases are taken in groups whose rates fit in memory, and a group's drops in batches. Neither
split changes a number. The workers tabulate, simulate and summarise, and this module only says
what comes next.
"""

import itertools
import math
import threading
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass, field

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.study.montecarlo import tasks
from patterncraft.study.montecarlo.batch import cost_s, drawing_cost_s, pieces
from patterncraft.study.montecarlo.checkpoint import (
    SAVE_EVERY_S,
    Checkpoint,
    GroupCheckpoint,
    fingerprint,
)
from patterncraft.study.montecarlo.memory import (
    Store,
    group_size,
    measured_group_size,
    sample_bytes,
    table_bytes,
)
from patterncraft.study.montecarlo.pool import POLL_S, Outcome, Task, Workers
from patterncraft.study.montecarlo.summary import Summary

BATCH_S = 0.15

_MOST_DROPS_A_BATCH = 64
_TASKS_A_THREAD = 8
_RESUMING = "Resuming from the work that an earlier run left unfinished."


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

    @property
    def table_key(self) -> Hashable:
        """What its tables depend on. Cases that differ only in other ways share them."""
        system = self.system
        return self._identity, system.scenario, system.rules.one_array_a_cell, system.columns


Group = tuple[Case, ...]
Batches = dict[tuple[range, ...], Task]
"""The tasks that hold a group's simulated users, by the drops of each batch in them."""


@dataclass
class Engine:
    workers: Workers
    seed: int = 0
    solver: Solver = field(default_factory=Solver)
    checkpoint: Checkpoint | None = None
    progress: Progress = field(default_factory=Progress)
    evaluations: int = 0
    """Design-drops asked for so far."""
    has_resumed: bool = False

    def evaluate(
        self, cases: Sequence[Case], drops: range, stage: str, store: Store | None = None
    ) -> dict[Case, Summary]:
        """Return a summary for each case. Cases of one scenario share their drops.

        Calls that are given the same ``store`` repeat none of the work that it has room for.
        """
        todo = list(dict.fromkeys(cases))
        summaries = _Evaluation(self, todo, drops, stage, store).run() if todo else {}
        self.evaluations += len(todo) * len(drops)
        return summaries

    def measure(
        self, function: tasks.Measure[Outcome], cases: Sequence[Case], drops: range
    ) -> Iterator[tuple[Case, list[Outcome]]]:
        """Yield each case with what a function finds for it in each batch of drops, in order.

        Cases of one system share the work of drawing.
        """
        distinct = list(dict.fromkeys(cases))
        for system in dict.fromkeys(case.system for case in distinct):
            own = [case for case in distinct if case.system == system]
            size = measured_group_size(system, len(drops))
            for start in range(0, len(own), size):
                yield from self._measure_group(function, own[start : start + size], drops)

    def _measure_group(
        self, function: tasks.Measure[Outcome], group: Sequence[Case], drops: range
    ) -> Iterator[tuple[Case, list[Outcome]]]:
        workers, system = self.workers, group[0].system
        tables = [workers.submit_each(tasks.tabulate, [(system, case.pattern)]) for case in group]
        parts = [
            workers.submit(tasks.measure_drops, function, system, self.seed, spans, *tables)
            for spans in workers.split(pieces(system, drops), workers.count)
        ]
        by_batch = list(workers.results(parts))
        for place, case in enumerate(group):
            yield case, [outcomes[place] for outcomes in by_batch]


class _Evaluation:
    """One call of `Engine.evaluate`. Each group is seen through by a thread that only waits."""

    def __init__(
        self, engine: Engine, cases: list[Case], drops: range, stage: str, store: Store | None
    ) -> None:
        self.engine, self.workers, self.drops, self.stage = engine, engine.workers, drops, stage
        self.store, self.groups = store, _groups(cases, len(drops), engine.workers, store)
        self.total_s, self.done_s = self._drop_cost_s(cases) * len(drops), 0.0
        self.abandoned, self.lock = threading.Event(), threading.Lock()
        self.simulating = threading.Semaphore(self.workers.processes)

    def run(self) -> dict[Case, Summary]:
        self._advance(0.0)
        # Each process simulates one group. One more is being tabulated or summarised meanwhile.
        with ThreadPoolExecutor(self.workers.processes + 1, "patterncraft-group") as waiters:
            futures = [waiters.submit(self._evaluate, group) for group in self.groups]
            try:
                pending = set(futures)
                while pending:
                    ended, pending = wait(pending, POLL_S, FIRST_EXCEPTION)
                    for future in ended:
                        future.result()
            except BaseException:
                self.abandoned.set()
                waiters.shutdown(cancel_futures=True)  # they set their finished batches aside
                raise
        summaries = (summary for future in futures for summary in future.result())
        return dict(zip(itertools.chain(*self.groups), summaries, strict=True))

    def _evaluate(self, group: Group) -> list[Summary]:
        job = self._submit_job(group)
        saved = self._checkpoint_of(job)
        if saved and (summaries := saved.summaries()):
            self._note_resumption()
            self._advance(self._drop_cost_s(group) * len(self.drops))
            return summaries
        with self.simulating:
            self.workers.start_background()
            batches = self._submit_batches(group, job, saved)
            self._await_batches(group, batches, saved)
            threads = math.ceil(self.workers.count / self.workers.processes)
            parts = [
                self.workers.submit(tasks.summarise_cases, places, *batches.values())
                for places in self.workers.split(range(len(group)), threads)
            ]
        summaries = list(self.workers.results(parts, self.abandoned))
        if saved:
            saved.save_summaries(summaries)
        if self.store and self.store.keeps_rates:
            size_bytes = len(group) * sample_bytes(group[0].system, len(self.drops))
            self.store.put(group, batches, size_bytes)
        elif saved:
            saved.discard_batches()
        return summaries

    def _submit_job(self, group: Group) -> Task:
        """Tabulate the patterns that have no tables yet, and join all the tables into a job."""
        keys = [case.table_key for case in group]
        case_of = dict(zip(keys, group, strict=True))
        found = {key: kept for key in keys if self.store and (kept := self.store.get(key))}
        parts = math.ceil(self.workers.count / min(len(self.groups), self.workers.processes))
        for chunk in self.workers.split([key for key in case_of if key not in found], parts):
            designs = [(case_of[key].system, case_of[key].pattern) for key in chunk]
            task = self.workers.submit_each(tasks.tabulate, designs)
            for place, key in enumerate(chunk):
                found[key] = task, place, case_of[key]  # the case keeps the pattern's id taken
                if self.store:
                    self.store.put(key, found[key], table_bytes(group[0].system))
        sources = {task: n for n, task in enumerate(dict.fromkeys(x[0] for x in found.values()))}
        for _ in self.workers.wait(list(sources), self.abandoned, fetch=False):
            pass  # a job that waited for its tables would hold a thread idle
        picks = [(sources[found[key][0]], found[key][1]) for key in keys]
        shared = [case.system for case in group], self.engine.solver, self.engine.seed, self.drops
        return self.workers.submit(tasks.make_job, *shared, picks, *sources)

    def _checkpoint_of(self, job: Task) -> GroupCheckpoint | None:
        if self.engine.checkpoint is None:
            return None
        (key,) = self.workers.wait([self.workers.submit(fingerprint, job)], self.abandoned)
        return GroupCheckpoint(self.engine.checkpoint, key, self.drops)

    def _submit_batches(self, group: Group, job: Task, saved: GroupCheckpoint | None) -> Batches:
        """Return the batches that are in the store or on disk, and start those still missing."""
        batches: Batches = dict((self.store and self.store.get(group)) or {})
        if saved and (resumed := saved.batches(outside=list(itertools.chain(*batches)))):
            self._note_resumption()
            batches[tuple(resumed)] = self.workers.submit(dict, resumed)
        drop_s = self._drop_cost_s(group) + drawing_cost_s(group[0].system)
        step = int(min(max(BATCH_S / drop_s, 1), _MOST_DROPS_A_BATCH))
        spans = _missing_spans(self.drops, list(itertools.chain(*batches)), step)
        task_s = self.total_s / (_TASKS_A_THREAD * self.workers.count)
        joined = max(int(min(task_s, self.workers.longest_task_s) / (step * drop_s)), 1)
        for start in range(0, len(spans), joined):
            own = tuple(spans[start : start + joined])
            batches[own] = self.workers.submit(tasks.simulate, job, own, self.workers.closed)
        return batches

    def _await_batches(self, group: Group, batches: Batches, saved: GroupCheckpoint | None) -> None:
        """Wait for the batches, setting them aside now and then, and when the run is cut short."""
        drop_s = self._drop_cost_s(group)
        # Fetching rates from a cluster is costly, so a group that is soon done again goes unsaved.
        is_dear = drop_s * len(self.drops) > min(SAVE_EVERY_S, self.total_s / _TASKS_A_THREAD)
        fetch = is_dear and saved is not None
        results = self.workers.wait(list(batches.values()), self.abandoned, fetch=fetch)
        try:
            for spans, result in zip(batches, results, strict=True):
                if saved and result:
                    saved.add_batches(result)
                self._advance(drop_s * sum(map(len, spans)))
        except BaseException:
            if saved:
                saved.save_batches()
            raise

    def _drop_cost_s(self, cases: Sequence[Case]) -> float:
        systems = Counter(case.system for case in cases)
        return sum(count * cost_s(system, self.engine.solver) for system, count in systems.items())

    def _advance(self, done_s: float) -> None:
        with self.lock:
            self.done_s += done_s
            self.engine.progress.step(self.stage, min(self.done_s / self.total_s, 1.0))

    def _note_resumption(self) -> None:
        with self.lock:
            if not self.engine.has_resumed:
                self.engine.has_resumed = True
                self.engine.progress.note(_RESUMING)


def _groups(cases: list[Case], drops: int, workers: Workers, store: Store | None) -> list[Group]:
    by_scenario: dict[Scenario, list[Case]] = {}
    for case in cases:
        by_scenario.setdefault(case.system.scenario, []).append(case)
    if store and store.keeps_rates:
        store.first_drops = store.first_drops or drops
        if sum(sample_bytes(case.system, drops) for case in cases) <= store.capacity_bytes:
            drops = store.first_drops  # rates are kept by group, so the groups must not change
    groups = []
    for own in by_scenario.values():
        size = group_size(own[0].system, len(own), drops, workers)
        groups += [tuple(own[start : start + size]) for start in range(0, len(own), size)]
    return groups


def _missing_spans(drops: range, present: list[range], step: int) -> list[range]:
    """Return the drops that lie in none of the spans present, at most ``step`` at a time."""
    spans, start = [], drops.start
    for span in [*sorted(present, key=lambda span: span.start), range(drops.stop, drops.stop)]:
        gap, start = range(start, span.start), span.stop
        spans += [gap[place : place + step] for place in range(0, len(gap), step)]
    return spans
