"""A spectral solver for fully nonlinear PDEs, by the vanishing moment method.

The commands are those of the program, and their keywords are its options:

    result = specvmm.solve(case="gauss", K=2.1, eps=1e-3)
    result.solution(x, y), result.error_estimate
"""
from . import _core
from ._commands import cases, evolve, fold, limit, sample, scan, solve, transport
from ._errors import Error, FileError, InvalidInput, NoSolution, SolverWarning
from ._results import (EvolveResult, FoldResult, LimitResult, Progress, Result, SampleResult, ScanResult,
                       Snapshot, TransportResult)
from ._solution import Solution, load

__version__: str = _core.version
__all__ = [
    "solve", "fold", "scan", "limit", "evolve", "transport", "sample", "cases", "load",
    "Solution", "Snapshot", "Progress",
    "Result", "FoldResult", "ScanResult", "LimitResult", "EvolveResult", "TransportResult", "SampleResult",
    "Error", "InvalidInput", "FileError", "NoSolution", "SolverWarning",
]

# Tracebacks and pickles then use the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
