"""The commands as functions. The build writes this module's stub from their signatures."""
import inspect
import os
import textwrap
import warnings
from collections.abc import Callable
from inspect import Parameter
from typing import Any

from . import _call, _core, _results
from ._errors import SolverWarning, respell
from ._options import options_of

NAMES: list[str] = []


def _docstring(name: str) -> str:
    entries = {key: respell(option.help) for key, option in options_of(name).items()}
    entries["progress"] = "is called with a Progress as the work goes on"
    lines = [textwrap.fill(f"{key}: {text}", 100, subsequent_indent="    ") for key, text in entries.items()]
    summary = _core.summary(name)
    return "\n".join([f"{summary[0].upper()}{summary[1:]}.", "", *lines, ""])


def _command(name: str, kind: type[_results.Report], takes_path: bool = False) -> Callable[..., Any]:
    parameters = [Parameter("path", Parameter.POSITIONAL_ONLY, annotation="Path")] if takes_path else []
    annotations = {key: option.annotation for key, option in options_of(name).items()}
    annotations["progress"] = "Callable[[Progress], object]"
    parameters += [Parameter(key, Parameter.KEYWORD_ONLY, default=None, annotation=f"{annotation} | None")
                   for key, annotation in annotations.items()]

    def command(*path: Any, progress: Any = None, **keywords: Any) -> _results.Report:
        if len(path) != takes_path:
            raise TypeError(f"{name}() takes " + ("one path" if takes_path else "only keywords, as in case="))
        result = kind(_call.run(name, os.fsencode(path[0]) if path else None, keywords, progress))
        for text in result.warnings + ([] if result.status == "converged" else [result.message]):
            warnings.warn(text, SolverWarning, stacklevel=2)
        return result

    command.__name__ = command.__qualname__ = name
    command.__doc__ = _docstring(name)
    setattr(command, "__signature__", inspect.Signature(parameters, return_annotation=kind))
    NAMES.append(name)
    return command


solve = _command("solve", _results.Result)
fold = _command("fold", _results.FoldResult)
scan = _command("scan", _results.ScanResult)
limit = _command("limit", _results.LimitResult)
evolve = _command("evolve", _results.EvolveResult)
transport = _command("transport", _results.TransportResult)
sample = _command("sample", _results.SampleResult, takes_path=True)


def cases() -> dict[str, str]:
    """The built-in cases, each with its description."""
    return {case["name"]: case["description"] for case in _call.run("cases", None, {})["cases"]}
