"""A run's progress on standard error."""

import contextlib
import time
from collections.abc import Iterator

from rich import progress as bars

from patterncraft.cli import terminal
from patterncraft.study.montecarlo.engine import Progress

_LOG_EVERY_S = 10.0


class _Bar(Progress):
    def __init__(self, bar: bars.Progress) -> None:
        self._bar, self._stage = bar, "Reading patterns"
        self._task = bar.add_task(self._stage, total=1.0)

    def step(self, stage: str, fraction: float) -> None:
        if stage != self._stage or not fraction:
            self._bar.reset(self._task, description=terminal.printable(stage))
            self._stage = stage
        self._bar.update(self._task, completed=fraction)

    def note(self, text: str) -> None:
        self._bar.console.print(text, soft_wrap=True)


class _Log(Progress):
    """For a file or a pipe: a line now and then."""

    def __init__(self) -> None:
        self._written_at_s = time.monotonic()

    def step(self, stage: str, fraction: float) -> None:
        if time.monotonic() - self._written_at_s > _LOG_EVERY_S:
            self._written_at_s = time.monotonic()
            terminal.show_note(f"{stage}: {fraction:.0%}")

    def note(self, text: str) -> None:
        terminal.show_note(text)


@contextlib.contextmanager
def terminal_progress() -> Iterator[Progress]:
    console = terminal.console(stderr=True)
    if not console.is_terminal:
        yield _Log()
        return
    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
    )
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        yield _Bar(bar)
