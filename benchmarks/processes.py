"""Timing a command and finding its peak memory, children included."""

import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass(frozen=True)
class Measured:
    seconds: float
    gigabytes: float
    output: str


def _resident(process: psutil.Process) -> int:
    try:
        return sum(member.memory_info().rss for member in (process, *process.children(recursive=True)))
    except psutil.Error:
        return 0


def measure(command: list[str], folder: Path | None = None, threads: int = 2) -> Measured:
    """Wall time, and the larger of the kernel's peak for one process and the sampled sum over all of them."""
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        environment = {**os.environ, "OMP_NUM_THREADS": str(threads)}
        environment |= {"PYTHONPATH": str(folder)} if folder else {}  # so that its children find what it finds there
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        process = psutil.Popen(command, cwd=folder, stdout=output, stderr=subprocess.STDOUT, env=environment)
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            peak = max(peak, _resident(process))
            time.sleep(min(0.2, 0.01 + (time.perf_counter() - start) / 50))
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read()
    if os.waitstatus_to_exitcode(ended[1]) not in (0, 1):
        raise SystemExit(f"{' '.join(command)} failed:\n{text[-2000:]}")
    return Measured(seconds, max(peak, 1024 * ended[2].ru_maxrss) / 1e9, text)
