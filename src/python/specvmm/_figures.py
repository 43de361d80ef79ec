"""Matplotlib figures of results, drawn in this process by the code that draws the files of `out`."""
import csv
import importlib
import io
from collections.abc import Mapping, Sequence
from typing import Any

from . import _core
from ._errors import Error, InvalidInput
from ._options import Request


def _figure(text: str, title: str, column: str | None, critical: str = "") -> Any:
    try:
        drawing = importlib.import_module("._plot.specvmm_plot.interactive", __package__)
    except ModuleNotFoundError as error:
        if not (error.name or "").startswith("matplotlib"):
            raise
        raise Error("figures need Matplotlib. Install it with 'pip install matplotlib'.") from error
    try:
        return drawing.figure_of(text, title, column, critical)
    except drawing.Unplottable as error:
        raise InvalidInput(f"cannot plot this: {error}") from None


def of_solution(solution: _core.Field, snapshots: list[tuple[float, _core.Field]], field: str,
                grid: int | Sequence[int] | None) -> Any:
    request = Request("sample", {"fields": None if field == "u" else field, "grid": grid})
    title, text = solution.picture(snapshots, request.given)
    # A word such as "gradient" stands for several columns.
    is_column = field != "u" and field in text[:text.index("\n")].split(",")
    return _figure(text, title, field if is_column else None)


def of_table(table: Mapping[str, Any], caption: tuple[str, str], column: str | None) -> Any:
    text = io.StringIO()
    csv.writer(text).writerows([list(table), *zip(*table.values())])
    return _figure(text.getvalue(), caption[0], column, caption[1])
