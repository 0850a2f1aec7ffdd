"""Interrupted runs, killed runs, and runs that go on from the work they have."""

import json
import signal
import subprocess
import sys
import time

import pytest

import patterncraft as pc
from patterncraft.api import RunOptions, execute_study
from patterncraft.study.montecarlo import engine, memory, tasks
from patterncraft.study.montecarlo.checkpoint import FOLDER_NAME
from patterncraft.study.montecarlo.engine import Progress
from patterncraft.study.optimization import tuning
from tests.network.topology.made_up import grid_positions_m

STUDY = {"patterns": ["irp", "arp-3"], "drops": 400, "set": {"rings": 1}}
PRECISE = STUDY | {"drops": 30, "precision": 0.04}
TUNED = {
    "patterns": ["3gpp:elements=8"],
    "scenario": "passive-urban",
    "set": {"rings": 1},
    "tune": {"downtilt_deg": "4:12:4"},
    "baseline": "none",
    "drops": 100,
}


class Interrupter(Progress):
    def __init__(self, stage="Simulating"):
        self.stage = stage

    def step(self, stage, fraction):
        if stage.startswith(self.stage) and fraction > 0.6:
            raise KeyboardInterrupt


def interrupted(entries, out, stage="Simulating"):
    with pytest.raises(KeyboardInterrupt):
        execute_study(None, entries, RunOptions(workers=1, out=out), Interrupter(stage))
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


def test_a_new_preset_resumes_in_the_middle_of_tuning(tmp_path, simulated):
    expected = pc.rank(**TUNED).to_dict()
    whole = len(simulated)
    interrupted(TUNED, tmp_path, stage="Tuning")
    simulated.clear()
    assert pc.rank(**TUNED, out=tmp_path).to_dict() == expected
    assert 0 < len(simulated) < whole


def test_a_changed_site_list_never_resumes(tmp_path, simulated):
    def study(east_m):
        rows = [
            f"{n},{x_m + east_m * (n == 3)},{y_m},25,{bearing_deg}"
            for n, (x_m, y_m) in enumerate(grid_positions_m(2).tolist())
            for bearing_deg in (60, 180, 300)
        ]
        path = tmp_path / "sites.csv"
        path.write_text("\n".join(["site,x_m,y_m,height_m,azimuth_deg", *rows]))
        return {"patterns": ["3gpp"], "drops": 40, "set": {"sites": str(path), "border_m": 100}}

    interrupted(study(0), tmp_path / "out")
    simulated.clear()
    resumed = pc.rank(**study(1), out=tmp_path / "out").to_dict()
    assert sorted(simulated) == list(range(40))
    assert resumed == pc.rank(**study(1)).to_dict()


def test_precision_simulates_each_drop_once_and_equals_a_plain_run(simulated):
    result = pc.rank(**PRECISE).to_dict()
    assert result["drops"] > 2 * PRECISE["drops"]
    assert sorted(simulated) == list(range(result["drops"]))
    assert result["results"] == pc.rank(**STUDY | {"drops": result["drops"]}).to_dict()["results"]


def test_precision_without_room_for_the_rates_gives_the_same_numbers(monkeypatch, simulated):
    expected = pc.rank(**PRECISE).to_dict()
    simulated.clear()
    monkeypatch.setattr(memory, "_STORED_SHARE", 0.0)
    assert pc.rank(**PRECISE).to_dict() == expected
    assert simulated.count(0) > 1


def test_precision_resumes_with_the_drops_of_its_earlier_rounds(tmp_path, simulated):
    class InSecondRound(Interrupter):
        is_armed = False

        def note(self, text):
            self.is_armed |= "going on" in text

        def step(self, stage, fraction):
            super().step(stage, fraction * self.is_armed)

    expected = pc.rank(**PRECISE).to_dict()
    with pytest.raises(KeyboardInterrupt):
        execute_study(None, PRECISE, RunOptions(workers=1, out=tmp_path), InSecondRound())
    simulated.clear()
    assert pc.rank(**PRECISE, out=tmp_path).to_dict() == expected
    assert min(simulated) > PRECISE["drops"]


def test_tuning_tabulates_each_variant_once(monkeypatch):
    patterns, real = [], tasks.tabulate_design
    monkeypatch.setattr(tasks, "tabulate_design", lambda s, p: patterns.append(p) or real(s, p))
    monkeypatch.setattr(tuning, "NEAR_BEST", 0.01)  # so that every variant goes on to a next round
    stages = set()

    class Counter(Progress):
        def step(self, stage, fraction):
            if stage.startswith("Tuning"):
                stages.add((stage, len(patterns)))

    execute_study(None, TUNED, RunOptions(), Counter())
    assert len({stage for stage, _ in stages}) > 1
    assert max(count for _, count in stages) == 3
