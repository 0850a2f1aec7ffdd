"""Runs on a Dask cluster of the test's own, and what happens when parts of it die."""

import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import patterncraft as pc
from patterncraft.api import RunOptions, execute_study
from patterncraft.study.montecarlo import engine, tasks
from patterncraft.study.montecarlo.engine import Progress
from tests.study.montecarlo.test_faults import PRECISE, STUDY, TUNED, wait_until

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
from patterncraft.study.montecarlo import cluster  # noqa: E402
from patterncraft.study.montecarlo.parcel import pack_if_self_contained  # noqa: E402

LOCAL = {"host": "127.0.0.1", "dashboard_address": None}
LOCAL["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
SITES = Path(pc.__file__).parents[1] / "patterns" / "examples" / "sites.csv"


def threaded_cluster(workers):
    """Return a cluster whose workers are threads of this process, and talk over sockets."""
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, processes=False, protocol="tcp://", **LOCAL
    )


@pytest.fixture(scope="module")
def address():
    with threaded_cluster(2) as running:
        yield running.scheduler_address


@pytest.fixture
def callers(monkeypatch):
    """Return the threads that call each step, by its name."""
    found = {}

    def watch(owner, name):
        real, threads = getattr(owner, name), found.setdefault(name, set())

        def watched(*arguments, **options):
            threads.add(threading.current_thread())
            return real(*arguments, **options)

        monkeypatch.setattr(owner, name, watched)

    for name in ("tabulate_design", "simulate_batch", "summarise"):
        watch(tasks, name)
    watch(pc.ConeReflector, "_converged_field")
    watch(pc.ConeReflector, "azimuth_gain")
    return found


STUDIES = {
    "sweep": {"patterns": ["cone", "cone:height_mm=9"], "sweep": {"height_mm": [5, 15]}},
    "tuned cone": {"patterns": ["cone"], "tune": {"height_mm": [5, 15]}},
    "tuned preset": TUNED | {"drops": 20},
    "site list": {"patterns": ["3gpp"], "scenario": "passive-urban", "set": {"sites": str(SITES)}},
    "precision": PRECISE,
}


@pytest.mark.parametrize("name", STUDIES)
def test_the_workers_do_the_work_and_give_the_same_numbers(address, callers, name):
    study = STUDY | {"drops": 8} | STUDIES[name]
    result = execute_study(None, study, RunOptions(scheduler=address), Progress())
    assert callers["summarise"]
    assert bool(callers["_converged_field"]) == ("cone" in study["patterns"])
    elsewhere = {
        (step, thread.name)
        for step, threads in callers.items()
        for thread in threads
        if "Dask" not in thread.name
    }
    assert not elsewhere
    assert result.to_dict() == execute_study(None, study, RunOptions(), Progress()).to_dict()


def test_a_few_designs_on_many_drops_spread_over_the_cluster(address, callers):
    pc.rank(**STUDY | {"drops": 3000}, scheduler=address)
    assert len(callers["simulate_batch"]) == 2


def test_a_users_own_code_and_files_stay_with_the_client(address, write_cut):
    threads = set()

    class Own(pc.RadiationPattern):
        lock = threading.Lock()  # which no pickler takes

        def gain(self, azimuth_deg, elevation_deg=0.0):
            threads.add(threading.current_thread().name)
            return np.exp(np.cos(np.radians(azimuth_deg - 20)))

    def function(azimuth_deg):
        threads.add(threading.current_thread().name)
        return 1.1 + np.cos(np.radians(azimuth_deg))

    study = {"patterns": [write_cut(), Own(), function, "3gpp"], "drops": 20}
    study |= {"sweep": {"turn_deg": [0, 10]}}
    study |= {"set": {"rings": 1, "propagation": lambda d_m: 100 + d_m / 30}}
    result = execute_study(None, study, RunOptions(scheduler=address), Progress())
    assert threads
    assert not any("Dask" in name for name in threads)
    assert result.to_dict() == execute_study(None, study, RunOptions(), Progress()).to_dict()


def test_only_what_needs_no_file_and_no_other_code_is_sent(write_cut):
    assert pack_if_self_contained([pc.load_pattern(write_cut()), partial(pc.load_pattern, "irp")])
    for value in (Path("a.csv"), lambda: 0, threaded_cluster, threading.Lock()):
        assert pack_if_self_contained([value]) is None


def test_a_path_loss_function_that_cannot_travel_is_named(address):
    lock = threading.Lock()
    with pytest.raises(pc.PatterncraftError, match="path-loss function must be defined"):
        pc.rank("irp", drops=5, propagation=lambda d_m: lock and d_m / 9, scheduler=address)


class Saboteur(Progress):
    """Does some harm once the simulation is under way."""

    def __init__(self, harm):
        self.harm, self.notes = harm, []

    def step(self, stage, fraction):
        if stage.startswith("Simulating") and fraction > 0.3 and self.harm:
            self.harm, harm = None, self.harm
            harm()

    def note(self, text):
        self.notes.append(text)


LONG = STUDY | {"drops": 4000}


@pytest.fixture(scope="module")
def local_result():
    return pc.rank(**LONG).to_dict()


@pytest.fixture
def long_result(monkeypatch, local_result):
    """Return the undisturbed result, and shorten every wait."""
    monkeypatch.setattr(engine, "BATCH_S", 0.01)
    monkeypatch.setattr(cluster, "WORKER_TIMEOUT_S", 0.5)
    monkeypatch.setattr(cluster, "SCHEDULER_TIMEOUT_S", 3)
    with dask.config.set({"distributed.comm.timeouts.connect": "3s"}):
        yield local_result


def assert_resumes(out, expected):
    progress = Saboteur(None)
    assert execute_study(None, LONG, RunOptions(out=out), progress).to_dict() == expected
    assert any("Resuming" in note for note in progress.notes)


def test_a_cluster_that_loses_a_worker_gives_the_same_numbers(tmp_path, long_result):
    with threaded_cluster(1) as running:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", running.scheduler_address]
        command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        command += ["--local-directory", str(tmp_path), "--dashboard-address", "127.0.0.1:0"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                wait_until(lambda: len(running.scheduler.workers) == 2)
                options = RunOptions(scheduler=running.scheduler_address)
                result = execute_study(None, LONG, options, Saboteur(process.kill))
                assert len(running.scheduler.workers) == 1
            finally:
                process.kill()
    assert result.to_dict() == long_result


def test_losing_the_last_worker_is_said_and_the_work_is_kept(tmp_path, long_result):
    with threaded_cluster(1) as running:
        (worker,) = running.workers.values()
        progress = Saboteur(lambda: running.sync(worker.close, executor_wait=False))
        options = RunOptions(scheduler=running.scheduler_address, out=tmp_path)
        with pytest.raises(pc.PatterncraftError, match="lost its last worker"):
            execute_study(None, LONG, options, progress)
    assert any("Waiting 0.5 seconds for another" in note for note in progress.notes)
    assert_resumes(tmp_path, long_result)


def test_losing_the_scheduler_is_said_and_the_work_is_kept(tmp_path, long_result):
    with threaded_cluster(1) as running:
        progress = Saboteur(lambda: running.sync(running.scheduler.close))
        options = RunOptions(scheduler=running.scheduler_address, out=tmp_path)
        with pytest.raises(pc.PatterncraftError, match="stopped answering"):
            execute_study(None, LONG, options, progress)
    assert_resumes(tmp_path, long_result)
