import os
import threading
import time
from collections import Counter
from pathlib import Path

import pytest
from omegaconf import OmegaConf

from gumun.errors import GumunError
from gumun.experiments.launch import launch
from gumun.experiments.sweeping.gpu_queue import GpuQueue, visible_gpus


class Launcher:
    """Its jobs return the GPUs that they were shown, and fail if another job has one of them."""

    def __init__(self, gpus_per_node=None, together=1):
        self.params, self.busy, self.barrier = {"gpus_per_node": gpus_per_node}, set(), threading.Barrier(together)

    def launch(self, jobs, initial_job_idx):
        shown = [job[-1].partition("=")[2].strip("'") for job in jobs]
        gpus = set(shown[0].split(",")) - {""}
        assert self.busy.isdisjoint(gpus)
        self.busy |= gpus
        self.barrier.wait(10)
        time.sleep(0.01)
        self.busy -= gpus
        return shown


def run(launcher, *jobs):
    queue = GpuQueue(launcher, lambda overrides: OmegaConf.from_dotlist(list(overrides)))
    return queue.run({number: job.split() for number, job in enumerate(jobs)})


@pytest.fixture(autouse=True)
def two_gpus(monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "5,GPU-8932")


def test_jobs_run_side_by_side_each_on_a_gpu_of_its_own():
    assert sorted(run(Launcher(together=2), *["seed=1"] * 4)) == ["5", "5", "GPU-8932", "GPU-8932"]


def test_a_job_gets_as_many_gpus_as_it_trains_on():
    jobs = "seed=1", "trainer.devices=auto", "trainer.accelerator=cpu", "trainer.devices=2", "trainer.devices=[1]"
    assert run(Launcher(), *jobs) == ["5", "5,GPU-8932", "", "5,GPU-8932", "5,GPU-8932"]
    assert run(Launcher(gpus_per_node=2), "seed=1", "seed=2") == ["5,GPU-8932"] * 2
    with pytest.raises(GumunError, match="asks for 3 GPUs"):
        run(Launcher(), "seed=1", "trainer.devices=3")


def test_several_jobs_fill_each_gpu_evenly_and_share_the_cores(monkeypatch):
    class Sharing:
        params, barrier, lock, load, most = {}, threading.Barrier(6), threading.Lock(), Counter(), Counter()

        def launch(self, jobs, initial_job_idx):
            gpu = jobs[0][-1].partition("=")[2].strip("'")
            with self.lock:
                self.load[gpu] += 1
                self.most |= self.load
            self.barrier.wait(10)
            with self.lock:
                self.load[gpu] -= 1
            return [(gpu, jobs[0][-2])]

    monkeypatch.delenv("OMP_NUM_THREADS")
    monkeypatch.setattr(os, "cpu_count", lambda: 12)
    queue = GpuQueue(launcher := Sharing(), lambda _: OmegaConf.create(), jobs_per_gpu=3)
    ended = queue.run({number: [] for number in range(12)})
    assert [gpu for gpu, _ in ended[:6]] == ["5", "GPU-8932"] * 3 and launcher.most == {"5": 3, "GPU-8932": 3}
    assert {threads for _, threads in ended} == {"++hydra.job.env_set.OMP_NUM_THREADS='2'"}
    with pytest.raises(GumunError, match="jobs_per_gpu is a whole number from 1"):
        GpuQueue(launcher, None, jobs_per_gpu=0)


@pytest.mark.slow
def test_the_processes_of_the_local_launcher_share_a_gpu_when_told_to(tmp_path, monkeypatch):
    def task(config):
        (tmp_path / f"seed{config.seed}").write_text(os.environ["CUDA_VISIBLE_DEVICES"])
        deadline = time.monotonic() + 120
        while len(list(tmp_path.glob("seed*"))) < 2:
            assert time.monotonic() < deadline, "the other job did not start meanwhile"
            time.sleep(0.1)

    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "5")
    sharing = ["hydra/launcher=local", "hydra.launcher.jobs_per_gpu=2"]
    launch("train", task, ["-m", *sharing, "seed=1,2", f"hydra.sweep.dir={tmp_path}"])
    assert [file.read_text() for file in tmp_path.glob("seed*")] == ["5", "5"]


@pytest.mark.parametrize(("named", "expected"), [("", []), ("-1", []), ("1, 0,-1,2", ["1", "0"])])
def test_the_list_is_read_as_cuda_reads_it(monkeypatch, named, expected):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", named)
    assert visible_gpus() == expected


@pytest.mark.slow
def test_the_processes_of_the_local_launcher_see_their_own_gpu_alone(tmp_path):
    def task(config):
        lock = tmp_path / os.environ["CUDA_VISIBLE_DEVICES"]
        lock.touch(exist_ok=False)
        time.sleep(1)
        Path(tmp_path / f"seed{config.seed}").write_text(lock.name)
        lock.unlink()

    launch("train", task, ["-m", "hydra/launcher=local", "seed=1,2,3", f"hydra.sweep.dir={tmp_path}"])
    shown = [(tmp_path / f"seed{seed}").read_text() for seed in (1, 2, 3)]
    assert shown[:2] == ["5", "GPU-8932"] and shown[2] in shown[:2]


@pytest.mark.slow
def test_a_local_job_that_starts_before_its_files_are_in_place_still_runs(tmp_path, monkeypatch):
    from submitit.core.utils import JobPaths

    move = JobPaths.move_temporary_file

    def move_late(self, *arguments, **options):
        time.sleep(3)
        move(self, *arguments, **options)

    def task(config):
        (tmp_path / f"seed{config.seed}").touch()

    monkeypatch.setattr(JobPaths, "move_temporary_file", move_late)
    launch("train", task, ["-m", "hydra/launcher=local", "seed=1", f"hydra.sweep.dir={tmp_path}"])
    assert (tmp_path / "seed1").exists()
