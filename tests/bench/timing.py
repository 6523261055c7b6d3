"""Timing commands side by side."""
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


@dataclass
class Timing:
    seconds: float  # The median.
    peak_megabytes: float


def output_of(command: Command, folder: Path) -> str:
    """Runs a command that must succeed."""
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{result.stderr}")
    return result.stdout


def on_one_core(*command: str) -> list[str]:
    """The cores of a virtual machine differ in speed, so rivals should get the same one."""
    return ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0))), *command]


def _run_once(command: Command, folder: Path) -> tuple[float, float]:
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed")
    return seconds, usage.ru_maxrss / 1024


def compare(commands: Sequence[Command], folder: Path, rounds: int) -> list[Timing]:
    """Runs the commands in turn, so that whatever disturbs one disturbs the others too."""
    samples = [[_run_once(command, folder) for command in commands] for _ in range(rounds)]
    return [Timing(statistics.median(seconds for seconds, _ in column),
                   max(megabytes for _, megabytes in column)) for column in zip(*samples)]


def report(label: str, ours: float, peer_name: str, peer: float, remark: str = "") -> None:
    print(f"{label:<44}{ours * 1000:9.1f} ms   {peer_name:<16}{peer * 1000:9.1f} ms"
          f"{ours / peer:8.2f}x  {remark}".rstrip(), flush=True)
