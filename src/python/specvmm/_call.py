"""One run of a command, from keywords to the attributes of its result."""
import contextlib
import csv
import json
import os
import sys
from collections.abc import Callable, Mapping
from typing import Any

from . import _core
from ._errors import Error, respell
from ._options import TABLES, Request, options_of
from ._results import Progress, Snapshot, Table, columns
from ._solution import Path, Solution

# Pictures are drawn by the package's own copy of the helper, by default with this interpreter.
_core.use_plotter([os.fsencode(word) for word in (
    "/usr/bin/env", "SPECVMM_PYTHON=" + (os.environ.get("SPECVMM_PYTHON") or sys.executable),
    "/bin/sh", os.path.join(os.path.dirname(os.path.abspath(__file__)), "plot", "specvmm-plot"))])


def _cell(column: str, text: str) -> Any:
    if column == "degree":
        return [int(size) for size in text.split("x") if size]
    try:
        return float(text) if text else None
    except ValueError:
        return text


def _read_table(path: Path) -> Table:
    with open(path, newline="", encoding="utf-8") as file:
        return columns([{key: _cell(key, text) for key, text in row.items()} for row in csv.DictReader(file)])


def run(command: str, operand: Path, keywords: Mapping[str, Any],
        progress: Callable[[Progress], object] | None = None) -> dict[str, Any]:
    def listener(stage: str, value: float, degree: list[int], seconds: float) -> object:
        return progress and progress(Progress(stage, value, degree, seconds))

    with contextlib.closing(Request()) as request:
        request.read(command, keywords)
        try:
            report, summary, field, snapshots, inverse = _core.run(
                command, os.fsencode(operand), [(name, os.fsencode(text)) for name, text in request.given],
                request.functions, request.arrays, None if progress is None else listener)
        except Error as error:
            error.args = (request.without_folder(str(error)),)
            raise
        found: dict[str, Any] = json.loads(report)
        if "status" not in found:
            return found
        for name in set(TABLES).intersection(options_of(command)):
            path = os.fsdecode(request.tables.get(name, ""))
            is_written = path in found["files"] and path.lower().endswith(".csv")
            found[name] = _read_table(path) if is_written else {}
        found["files"] = [path for path in found["files"] if not request.is_temporary(path)]
        lines = summary.decode(errors="replace").splitlines()
        found["_summary"] = "\n".join(line for line in lines if request.without_folder(line) == line)
    found["message"] = respell(found["message"])
    found["warnings"] = list(map(respell, found["warnings"]))
    found["_solution"] = field and Solution(field)
    found["_inverse"] = inverse and Solution(inverse)
    found["_snapshots"] = [Snapshot(t, Solution(state)) for t, state in snapshots]
    return found
