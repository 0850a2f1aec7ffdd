"""The refusal of a file that can be read in several ways, with a spec for each of them."""

import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from patterncraft.errors import PatterncraftError

MOST_ANSWERS = 12
_MOST_QUESTIONS_IN_A_ROW = 3
_LONGEST_S = 2.0
"""The processor time spent on trying out answers. Any that remain are listed untried."""

Options = dict[str, str]


class Answer(NamedTuple):
    """One way to read a file."""

    condition: str
    """When it is the right one, as a clause that can follow "If"."""
    options: Options
    """What it adds to the spec. The key ``file`` names another file to start from."""


class AmbiguityError(PatterncraftError):
    """Something in a file is not understood, and could change the pattern."""

    def __init__(self, cause: str, answers: Iterable[Answer] = (), preview: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.answers = list(answers)
        """The likeliest first."""
        self.preview = preview
        """The file's first rows, as they were understood."""


def working_answers(
    error: AmbiguityError, given: Options, read: Callable[[Options], object]
) -> list[Answer]:
    """Try each answer with ``read``, and return those that work, with all their options.

    An answer that only leads to another question gives way to that question's answers, as long as
    the list stays short. One that fails, or leads back to the same question, is dropped.
    """

    deadline_s = time.process_time() + _LONGEST_S

    def tried(before: Answer, question: AmbiguityError) -> list[_Trial]:
        trials: list[_Trial] = []
        for condition, options in question.answers[:MOST_ANSWERS]:
            joint = ", and ".join(filter(None, [before.condition, condition]))
            answer = Answer(joint, before.options | options)
            try:
                if time.process_time() < deadline_s:
                    read(answer.options)
            except AmbiguityError as further:
                if further.answers and further.cause != question.cause:
                    trials.append((answer, further))
            except PatterncraftError:
                continue
            else:
                trials.append((answer, None))
        return trials

    trials = tried(Answer("", given), error)
    for _ in range(_MOST_QUESTIONS_IN_A_ROW - 1):
        waiting, trials = trials, []
        while waiting:
            answer, further = waiting.pop(0)
            room = MOST_ANSWERS - len(trials) - len(waiting)
            fits = further is not None and len(further.answers) <= room
            trials += tried(answer, further) if further and fits else [(answer, further)]
    return [
        answer._replace(condition=f"{answer.condition} (another question follows)")
        if further
        else answer
        for answer, further in trials
    ]


_Trial = tuple[Answer, AmbiguityError | None]
"""An answer, and the question that it leads to."""


def with_specs(
    error: AmbiguityError, answers: list[Answer], spec_of: Callable[[Options], str]
) -> AmbiguityError:
    """Return the error as the user sees it: the cause, the first rows, and specs to paste."""
    lines = [error.cause, *filter(None, [error.preview])]
    for condition, options in answers:
        lines += [f"If {condition}:", f"    {spec_of(options)}"]
    return AmbiguityError("\n".join(lines), answers, error.preview)
