import threading

import pytest

from patterncraft.study.montecarlo.workers import open_workers

WAIT_S = 30


@pytest.mark.parametrize("is_started", [False, True])
@pytest.mark.parametrize("count", [1, 2])
def test_background_work_gives_each_value_once_and_in_order(count, is_started):
    called, is_midway = [], threading.Event()

    def square(number):
        called.append(number)
        if number == 3:
            is_midway.set()
        return number**2

    with open_workers(count, None) as workers:
        squares = workers.map_in_background(square, range(500))
        assert not called
        if is_started:
            workers.start_background()
            assert count == 1 or is_midway.wait(WAIT_S)
        assert list(squares) == [number**2 for number in range(500)]
    assert sorted(called) == list(range(500))


def test_an_error_in_background_work_reaches_whoever_asks():
    has_failed = threading.Event()

    def fail(_):
        has_failed.set()
        raise ValueError("no pattern")

    with open_workers(2, None) as workers:
        values = workers.map_in_background(fail, [0])
        workers.start_background()
        assert has_failed.wait(WAIT_S)
        with pytest.raises(ValueError, match="no pattern"):
            list(values)


def test_background_work_ends_with_the_run():
    called, has_begun, has_ended = [], threading.Event(), threading.Event()

    def note(number):
        called.append(number)
        has_begun.set()
        has_ended.wait(WAIT_S)

    with open_workers(2, None) as workers:
        workers.map_in_background(note, range(9))
        workers.start_background()
        assert has_begun.wait(WAIT_S)
    has_ended.set()
    workers._threads.shutdown()
    assert called == [0]
