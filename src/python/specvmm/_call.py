"""One run of a command, from keywords to the attributes of its result."""
import os
import sys
from collections.abc import Callable, Mapping
from typing import Any

from . import _core
from ._errors import respell
from ._options import Plain, Request
from ._results import Progress, Snapshot, columns
from ._solution import Solution

# Pictures are drawn by the package's own copy of the helper, by default with this interpreter.
_core.use_plotter([os.fsencode(word) for word in (
    "/usr/bin/env", "SPECVMM_PYTHON=" + (os.environ.get("SPECVMM_PYTHON") or sys.executable),
    "/bin/sh", os.path.join(os.path.dirname(os.path.abspath(__file__)), "_plot", "specvmm-plot"))])


def run(command: str, operand: Plain, keywords: Mapping[str, Any],
        progress: Callable[[Progress], object] | None = None) -> dict[str, Any]:
    def listener(stage: str, value: float, degree: list[int], seconds: float) -> object:
        return progress and progress(Progress(stage, value, degree, seconds))

    request = Request(command, keywords)
    found = _core.run(command, operand, request.given, None if progress is None else listener)
    if "status" not in found:
        return found
    found.update({name: columns(rows) for name, rows in found.pop("_tables").items()})
    found["message"] = respell(found["message"])
    found["warnings"] = list(map(respell, found["warnings"]))
    found["warnings"] += [
        f"{name}: its t is not the time, which must be a further argument without a default"
        for name, function in request.functions.items()
        if command == "evolve" and function.ignores_time(len(found["degree"]))]
    found["_summary"] = found["_summary"].removesuffix("\n")
    for name in "_solution", "_inverse":
        found[name] = found[name] and Solution(found[name])
    found["_snapshots"] = [Snapshot(t, Solution(state)) for t, state in found["_snapshots"]]
    return found
