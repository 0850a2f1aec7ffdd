"""Interrupted runs, killed runs and a cluster that loses a worker."""

import json
import signal
import subprocess
import sys
import threading
import time

import pytest

import patterncraft as pc
from patterncraft.api import RunOptions, execute_study
from patterncraft.study.montecarlo import engine, tasks
from patterncraft.study.montecarlo.checkpoint import FOLDER_NAME
from patterncraft.study.montecarlo.engine import Progress

STUDY = {"patterns": ["irp", "arp-3"], "drops": 400, "set": {"rings": 1}}


class Interrupter(Progress):
    def step(self, stage, fraction):
        if fraction > 0.6:
            raise KeyboardInterrupt


def interrupted(entries, out):
    with pytest.raises(KeyboardInterrupt):
        execute_study(None, entries, RunOptions(workers=1, out=out), Interrupter())
    assert list((out / FOLDER_NAME).iterdir())


@pytest.fixture
def simulated(monkeypatch):
    """The drops that batches are asked for."""
    indices, real = [], tasks.simulate_batch

    def counting(job, span, stop):
        if not stop.is_set():
            indices.extend(span)
        return real(job, span, stop)

    monkeypatch.setattr(tasks, "simulate_batch", counting)
    return indices


@pytest.mark.parametrize("cases_at_once", [1, 10])
def test_an_interrupted_run_resumes_to_the_same_numbers(
    tmp_path, monkeypatch, simulated, cases_at_once
):
    monkeypatch.setattr(engine, "group_size", lambda *_: cases_at_once)
    expected = pc.rank(**STUDY).to_dict()
    whole = len(simulated)
    interrupted(STUDY, tmp_path)
    simulated.clear()
    assert pc.rank(**STUDY, out=tmp_path).to_dict() == expected
    assert 0 < len(simulated) < whole / 2
    assert not (tmp_path / FOLDER_NAME).exists()


@pytest.mark.parametrize("change", ["file", "seed", "scenario", "function", "damage"])
def test_stale_or_damaged_work_is_not_used(tmp_path, write_cut, change):
    study = STUDY | {"patterns": [write_cut()]}
    if change == "function":
        study["set"] = {"rings": 1, "propagation": lambda d_m: 100 + d_m / 30}
    interrupted(study, tmp_path / "out")
    if change == "file":
        write_cut(width_deg=89)
    elif change == "damage":
        for path in (tmp_path / "out" / FOLDER_NAME).iterdir():
            path.write_bytes(path.read_bytes()[:-500])
    else:
        study |= {
            "seed": {"seed": 1},
            "scenario": {"set": {"rings": 1, "noise_figure_db": 8}},
            "function": {"set": {"rings": 1, "propagation": lambda d_m: 100 + d_m / 31}},
        }[change]
    assert pc.rank(**study, out=tmp_path / "out").to_dict() == pc.rank(**study).to_dict()


def wait_until(condition, timeout_s=120):
    deadline_s = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline_s
        time.sleep(0.02)


@pytest.mark.parametrize("how", ["kill", "ctrl-c"])
def test_a_stopped_command_resumes(tmp_path, cli, how):
    if how == "ctrl-c" and sys.platform == "win32":
        pytest.skip("Windows cannot send Ctrl-C to a single process")
    arguments = ["rank", "irp", "--drops", "3000", "--workers", "1", "--json"]
    expected = json.loads(cli(*arguments).stdout)
    program = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from patterncraft.study.montecarlo import checkpoint; checkpoint.SAVE_EVERY_S = 0\n"
        "from patterncraft.cli import main; main()"
    )
    command = [sys.executable, "-c", program, *arguments, "--out", str(tmp_path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        wait_until(lambda: any((tmp_path / FOLDER_NAME).glob("*.npz")))
        process.kill() if how == "kill" else process.send_signal(signal.SIGINT)
        stdout, stderr = process.communicate(timeout=60)
    assert stdout == b""
    if how == "ctrl-c":
        assert (process.returncode, b"Traceback" in stderr) == (130, False)
        assert b"again to resume" in stderr
    resumed = cli(*arguments, "--out", tmp_path)
    assert "Resuming" in resumed.stderr
    assert json.loads(resumed.stdout) == expected


def test_a_cluster_that_loses_a_worker_gives_the_same_numbers(tmp_path, write_cut, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(engine, "BATCH_S", 0.02)
    path = write_cut()
    study = {"patterns": [pc.load_pattern(path), "irp"], "drops": 2000, "setting": "secmp,compsec"}
    expected = pc.rank(**study).to_dict()
    path.unlink()  # the workers must not need it

    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", **quiet) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        command += ["--local-directory", str(tmp_path), "--dashboard-address", "127.0.0.1:0"]
        processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        killed = threading.Event()

        class Killer(Progress):
            def step(self, stage, fraction):
                if 0.3 < fraction < 0.8 and not killed.is_set():
                    processes[0].kill()
                    killed.set()

        try:
            wait_until(lambda: len(cluster.scheduler.workers) == 2)
            result = execute_study(
                None, study, RunOptions(scheduler=cluster.scheduler_address), Killer()
            )
            assert killed.is_set()
            assert len(cluster.scheduler.workers) == 1
        finally:
            for process in processes:
                process.kill()
                process.wait()
    assert result.to_dict() == expected
