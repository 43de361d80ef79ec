"""A CSV file's columns, and the tensor grid that they may hold."""
import csv
import itertools
import math
from dataclasses import dataclass
from typing import Any, Optional, TextIO

import numpy as np

Array = np.ndarray[Any, np.dtype[np.float64]]


class Unplottable(Exception):
    """The input cannot be drawn. The message says why."""


def to_number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


class Table:
    """Columns by name. As numbers, a cell that is empty, infinite or text is NaN."""

    def __init__(self, stream: TextIO) -> None:
        self.names: list[str] = next(csv.reader(stream), [])
        first = stream.readline()
        if not first.strip():
            raise Unplottable("it has no rows")
        self.is_grid = self.names[:2] == ["x", "y"] or self.names[:3] == ["t", "x", "y"]
        self._rows: list[list[str]] = []
        try:
            if self.is_grid:
                values = np.loadtxt(itertools.chain([first], stream), delimiter=",", ndmin=2)
            else:
                self._rows = [row for row in csv.reader(itertools.chain([first], stream)) if row]
                values = np.array([[to_number(cell) for cell in row] for row in self._rows], dtype=float)
            self._numbers = dict(zip(self.names, values.reshape(len(values), len(self.names)).T))
        except ValueError:
            raise Unplottable("a row is incomplete, or has text in place of a number") from None
        for column in self._numbers.values():
            column[~np.isfinite(column)] = math.nan

    def __contains__(self, name: str) -> bool:
        return name in self._numbers

    def __getitem__(self, name: str) -> Array:
        if name not in self:
            raise Unplottable(f"it has no column '{name}'. Its columns are {', '.join(self.names)}")
        return self._numbers[name]

    def texts(self, name: str) -> Any:
        self[name]
        return np.array([row[self.names.index(name)] for row in self._rows])


def fitted_shape(table: Table, times: tuple[int, ...]) -> tuple[int, ...]:
    """Each circle of a fitted grid ends where it starts, so its last point shows the shape."""
    fault = Unplottable("its rows are not a whole grid, with the last coordinate fastest")
    if "y" not in table or len(table["x"]) % math.prod(times):
        raise fault
    count = len(table["x"]) // math.prod(times)
    points = np.array([table[name][:count] for name in "xyz" if name in table]).T
    same = np.flatnonzero((points == points[-1]).all(axis=1))
    if len(same) < 2:
        raise fault
    # A cylinder's last rows differ only in z. A ball's last point is a pole, which every angle has.
    upright = int(np.argmin((points[::-1, :2] == points[-1, :2]).all(axis=1)))
    rows = 1 if "z" not in table else upright if upright > 1 else int(same[-1] - same[-2])
    angles = int(same[-1] - same[0]) // rows + 1
    if count % (angles * rows) or count == angles * rows or angles < 4:
        raise fault
    return (*times, count // (angles * rows), angles, rows)[:len(times) + points.shape[1]]


class Grid:
    """The columns as arrays on a tensor grid, with an axis for each of t, x, y and z that the table has.

    In a grid that is fitted to a curved domain, the axes of space are the radius, the angle, and the height
    or the latitude. Then `axes` has only t, and the coordinates are columns like the others.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self.axes = {name: np.unique(table[name]) for name in "txyz" if name in table}
        self.fields = [name for name in table.names if name not in self.axes]
        self.shape = tuple(len(axis) for axis in self.axes.values())
        points = np.meshgrid(*self.axes.values(), indexing="ij", sparse=True)
        self.is_fitted = (math.prod(self.shape) != len(table["x"])
                          or any(len(self.axes[name]) < 2 for name in "xy" if name in table)
                          or not all((self[name] == axis).all() for name, axis in zip(self.axes, points)))
        if self.is_fitted:
            self.axes = {name: axis for name, axis in self.axes.items() if name == "t"}
            self.shape = fitted_shape(table, tuple(len(axis) for axis in self.axes.values()))

    def __getitem__(self, name: str) -> Array:
        return self._table[name].reshape(self.shape)


@dataclass
class Request:
    """What to draw."""

    table: Table
    #: The one column to show, in place of the usual choice.
    column: Optional[str] = None
    #: The name of the parameter in the column `critical`, where the table does not say.
    critical: Optional[str] = None
