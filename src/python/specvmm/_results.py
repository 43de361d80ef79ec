"""What the commands return. The attributes are the fields of the program's JSON, with None for null."""
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _figures, _notebook
from ._arrays import Array, real_array
from ._errors import InvalidInput, NoSolution
from ._solution import Solution

Table = dict[str, NDArray[Any]]


def columns(rows: list[dict[str, Any]]) -> Table:
    """A missing number is NaN, and a degree is text such as 48x32, as in the CSV files."""
    def cell(value: Any) -> Any:
        return np.nan if value is None else "x".join(map(str, value)) if isinstance(value, list) else value
    return {name: np.array([cell(row[name]) for row in rows]) for name in (rows[0] if rows else ())}


class Progress(NamedTuple):
    """What the solver is doing. `value` is what the stage moves: eps, the time, a scan's finished points."""
    stage: str
    value: float
    degree: list[int]
    seconds: float


class Snapshot(NamedTuple):
    t: float
    solution: Solution


class Report:
    status: Literal["converged", "unresolved", "no-solution", "failed", "invalid"]
    message: str
    warnings: list[str]
    files: list[str]
    _summary: str
    # The title of a table's picture, and the parameter of a fold. Results pickled without it have none.
    _caption: tuple[str, str] = ("", "")
    _solution: Solution | None
    _snapshots: list[Snapshot]

    def __init__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(attributes)

    def __str__(self) -> str:
        """The summary that the program prints."""
        return "\n".join(filter(None, [self._summary, self.message])) or repr(self)

    def __repr__(self) -> str:
        names = ("status", "points", "critical", "time", "error_estimate", "degree")
        shown = [f"{name}={value!r}" for name in names if (value := vars(self).get(name)) is not None]
        return f"<specvmm.{type(self).__name__} {', '.join(shown)}>"

    def _repr_html_(self) -> str:
        summary = "\n".join(filter(None, [self._summary, self.message]))
        rows = vars(self).get("rows", [])
        return _notebook.html(self._caption[0], self.status, summary, self.warnings, rows)


class Answer(Report):
    eps: float
    degree: list[int]
    error_estimate: float | None
    eps_effect: float | None
    imbalance: float | None
    max_error: float | None
    critical: float | None
    min_u: float | None
    max_u: float | None
    probes: list[dict[str, Any]]

    @property
    def solution(self) -> Solution:
        """u. Raises NoSolution, with the cause, if the run found none."""
        if self._solution is None:
            raise NoSolution(self.message)
        return self._solution

    def plot(self, what: str = "u", *, grid: int | Sequence[int] | None = None) -> Any:
        """A Matplotlib figure of u, of anything that `fields` can name, or of the "branch" or "history"."""
        if what not in ("branch", "history"):
            snapshots = [(t, state._field) for t, state in self._snapshots]
            return _figures.of_solution(self.solution._field, snapshots, what, grid)
        if what not in vars(self):
            raise InvalidInput(f"a {type(self).__name__} has no {what}")
        if not vars(self)[what]:
            raise InvalidInput(f"no {what} was recorded: ask for it with {what}=True", what)
        return _figures.of_table(vars(self)[what], self._caption, None)


class Result(Answer):
    """Of `solve`. `error_estimate` bounds the distance to the solution at this eps."""
    form: str
    basis: str
    critical_parameter: str | None
    min_eigenvalue: float | None
    max_eigenvalue: float | None
    newton_steps: int
    linear_iterations: int
    seconds: float


class FoldResult(Result):
    """Of `fold`. `error_estimate` is that of `critical`, and `solution` is u there."""
    branch: Table


class LimitResult(Result):
    """Of `limit`. `error_estimate` bounds the distance to the limit."""
    rate: float | None
    history: Table


class TransportResult(Result):
    """Of `transport`. `solution` is the potential, and `error_estimate` is that of the map."""
    cost: float | None
    cost_error_estimate: float | None
    inverse_error_estimate: float | None
    weighted_error_estimate: float | None
    floor: float
    smooth: float
    periodic: str
    _inverse: Solution | None

    @property
    def inverse(self) -> Solution:
        """The inverse map's potential, on the other box."""
        if self._inverse is None:
            raise NoSolution(self.message)
        return self._inverse

    def map(self, *x: ArrayLike) -> Array:
        """Where the points go, along a new first axis: `p, q = result.map(x, y)`."""
        return self._moved(x, self.solution, self.inverse)

    def inverse_map(self, *x: ArrayLike) -> Array:
        """Where the points come from."""
        return self._moved(x, self.inverse, self.solution)

    def _moved(self, x: tuple[ArrayLike, ...], potential: Solution, onto: Solution) -> Array:
        """Whole periods are carried along. Else rounding must not take a point out of the box."""
        inside = list(x)
        turns: dict[int, Array] = {}
        for a, (lower, upper) in enumerate(potential.domain[:len(x)]):
            if "xyz"[a] in self.periodic:
                given = real_array(x[a], "xyz"[a])
                inside[a] = lower + (given - lower) % (upper - lower)
                turns[a] = given - np.asarray(inside[a])
        return np.array([values + turns[a] if a in turns else np.clip(values, *onto.domain[a])
                         for a, values in enumerate(potential.gradient(*inside))])


class Series(Answer):
    @property
    def snapshots(self) -> list[Snapshot]:
        """u at each of `times` that was reached."""
        return self._snapshots


class EvolveResult(Result, Series):
    """Of `evolve`. `solution` is u at `time`."""
    time: float
    time_error: float | None
    space_error: float | None
    time_steps: int
    steady: bool
    history: Table


class SampleResult(Series):
    """Of `sample`: a saved solution, with the problem and the figures that were saved beside it."""
    command: str
    problem: list[dict[str, str]]
    time: float | None
    times: list[float]


class ScanResult(Report):
    """Of `scan`. `status` is that of the worst row."""
    points: int
    converged: int
    no_solution: int
    unresolved: int
    failed: int
    invalid: int
    resumed: int
    jobs: int
    seconds: float
    rows: list[dict[str, Any]]

    @property
    def table(self) -> Table:
        """The rows as an array for each column."""
        return columns(self.rows)

    def plot(self, column: str | None = None) -> Any:
        """A Matplotlib figure of the folds, the probes or the extremes of u, or else of one column."""
        return _figures.of_table(self.table, self._caption, column)
