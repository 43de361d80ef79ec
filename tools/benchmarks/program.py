"""Timing the built program."""
import dataclasses
import json
import os
import pathlib
import shlex
import statistics
import subprocess
import time
from typing import Any

BUILD = pathlib.Path(__file__).resolve().parents[2] / "build"


@dataclasses.dataclass(frozen=True)
class Timing:
    """Medians over fresh processes. `solver` is the program's own figure, without start-up and files."""
    solver: float
    process: float
    peak_bytes: int
    result: dict[str, Any]


def run_once(arguments: str, folder: str | None) -> Timing:
    start = time.perf_counter()
    with subprocess.Popen([BUILD / "specvmm", *shlex.split(arguments), "--json"], cwd=folder,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        assert child.stdout is not None
        text = child.stdout.read()
        usage = os.wait4(child.pid, 0)[2]
    seconds = time.perf_counter() - start
    result = json.loads(text)
    if result["status"] in ("invalid", "failed"):
        raise SystemExit(f"specvmm {arguments}: {result['message']}")
    return Timing(result.get("seconds", seconds), seconds, 1024 * usage.ru_maxrss, result)


def measure(arguments: str, folder: str | None = None) -> Timing:
    """Repeats the run up to 21 times, within about three seconds."""
    runs = [run_once(arguments, folder)]
    while len(runs) < 21 and sum(run.process for run in runs) < 3:
        runs.append(run_once(arguments, folder))
    return dataclasses.replace(runs[0], solver=statistics.median(run.solver for run in runs),
                               process=statistics.median(run.process for run in runs))


def duration(seconds: float) -> str:
    return f"{1e3 * seconds:.3g} ms" if seconds < 0.1 else f"{seconds:.3g} s"


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print("|" + "---|" * len(names))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
