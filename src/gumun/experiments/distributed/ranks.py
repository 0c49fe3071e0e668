"""The processes of a distributed run: which one this is, and starting the others.

Lightning would start them by repeating the command line, which in a sweep or a notebook is not this run. So they are
started here, from the resolved settings, and Lightning only learns of them through its environment variables.
"""

import json
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

from gumun.errors import GumunError

log = logging.getLogger(__name__)
# How long a rank may take to end by itself, or to notice that another has died.
_GRACE_SECONDS = 60


class Placement(NamedTuple):
    nodes: int = 1
    devices: int = 1  # on each node
    node: int = 0
    device: int = 0
    # Whether torchrun or srun has started a process for every device.
    complete: bool = False

    @property
    def rank(self) -> int:
        return self.node * self.devices + self.device

    @property
    def size(self) -> int:
        return self.nodes * self.devices


def find_placement(trainer: Mapping[str, Any]) -> Placement:
    nodes, devices, environment = trainer.get("num_nodes", 1), _count_devices(trainer), os.environ
    if type(nodes) is not int or nodes < 1:
        raise GumunError(f"trainer.num_nodes is a whole number above 0, not {nodes}")
    if "TORCHELASTIC_RUN_ID" in environment:
        launcher, names = "torchrun", ("WORLD_SIZE", "GROUP_RANK", "LOCAL_RANK")
    elif int(environment.get("SLURM_STEP_NUM_TASKS", 1)) > 1:
        launcher, names = "srun", ("SLURM_STEP_NUM_TASKS", "SLURM_NODEID", "SLURM_LOCALID")
    elif int(environment.get("SUBMITIT_LOCAL_NTASKS", 1)) > 1:
        raise GumunError("the local launcher takes one task a job; trainer.devices sets the number of processes")
    elif nodes == 1:
        return Placement(1, devices)
    elif {"NODE_RANK", "MASTER_ADDR", "MASTER_PORT"} <= environment.keys():
        return Placement(nodes, devices, int(environment["NODE_RANK"]))
    else:
        raise GumunError(
            f"trainer.num_nodes={nodes} needs srun, torchrun, or NODE_RANK, MASTER_ADDR and MASTER_PORT on each node"
        )
    started, node, device = (int(environment[name]) for name in names)
    if started not in (nodes, nodes * devices) or node >= nodes or device >= started // nodes:
        raise GumunError(
            f"{launcher} started {started} processes, but trainer.num_nodes and trainer.devices ask for {nodes} × "
            f"{devices}. Start one for each node, or one for each device."
        )
    return Placement(nodes, devices, node, device, complete=started == nodes * devices)


def _count_devices(trainer: Mapping[str, Any]) -> int:
    devices = trainer.get("devices", 1)
    if isinstance(devices, list):
        return len(devices) or 1
    if str(devices) in ("auto", "-1"):
        import torch

        return 1 if trainer.get("accelerator") == "cpu" else torch.cuda.device_count() or 1
    # Lightning reads "0,2" as a list too, and refuses what is neither.
    return max(int(devices), 1) if str(devices).isdecimal() else len(str(devices).strip(",").split(","))


@contextmanager
def joined(placement: Placement, settings: Mapping[str, Any], folder: Path) -> Iterator[None]:
    """Within the block, all of this node's ranks run and Lightning can find them."""
    variables = {"NODE_RANK": placement.node, "LOCAL_RANK": placement.device, "WORLD_SIZE": placement.size}
    if placement.size > 1:
        variables |= _meeting_point(placement)
    with mock.patch.dict(os.environ, {name: str(value) for name, value in variables.items()}):
        followers = [] if placement.complete else [_start(device) for device in range(1, placement.devices)]
        over = threading.Event()
        try:
            for follower in followers:
                print(json.dumps({"settings": settings, "folder": str(folder)}), file=follower.stdin, flush=True)
                threading.Thread(target=_watch, args=(follower, followers, over), daemon=True).start()
            yield
            over.set()
            for follower in followers:
                with suppress(subprocess.TimeoutExpired):
                    follower.wait(_GRACE_SECONDS)
        finally:
            over.set()
            _stop(followers)


def _meeting_point(placement: Placement) -> dict[str, Any]:
    from lightning.fabric.plugins.environments import LightningEnvironment, SLURMEnvironment

    by_slurm = "SLURM_JOB_ID" in os.environ and (placement.complete or placement.nodes > 1)
    with mock.patch.dict(os.environ):  # Slurm's properties write to it
        cluster = SLURMEnvironment(auto_requeue=False) if by_slurm else LightningEnvironment()
        return {"MASTER_ADDR": cluster.main_address, "MASTER_PORT": cluster.main_port}


def _start(device: int) -> "subprocess.Popen[str]":
    """It reads its job from standard input, and ends when that closes."""
    command = [sys.executable, "-c", "from gumun.experiments.distributed.follower import main; main()"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, text=True, env=os.environ | {"LOCAL_RANK": str(device)})


def _watch(
    follower: "subprocess.Popen[str]", followers: Sequence["subprocess.Popen[str]"], over: threading.Event
) -> None:
    """A rank that dies before all have met leaves this one waiting in C++, where no exception reaches it."""
    if follower.wait() and not over.wait(_GRACE_SECONDS):
        log.error("Another rank ended with status %d, so this run cannot go on.", follower.returncode)
        _stop(followers)
        os._exit(1)


def _stop(followers: Sequence["subprocess.Popen[str]"]) -> None:
    for follower in followers:
        follower.kill()
        follower.communicate()
