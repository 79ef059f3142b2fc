"""Timing a function, or a whole process."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple


class Figures(NamedTuple):
    seconds: float
    megabytes: float
    """At the peak."""
    output: bytes


def run_process(command: Sequence[object], *, exit_codes: Sequence[int] = (0,)) -> Figures:
    start = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - start
    if process.returncode not in exit_codes:
        sys.exit(f"failed: {command}")
    return Figures(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), output)


def best_of(rounds: int, work: Callable[[], object]) -> float:
    """The fewest seconds that it took."""
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
