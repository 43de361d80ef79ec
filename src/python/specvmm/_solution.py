"""A computed function, evaluated on arrays."""
import itertools
import os
from collections.abc import Callable, Sequence
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Array, real_array
from ._errors import InvalidInput

Path = Union[str, "os.PathLike[str]"]

# Scattered points are evaluated in pieces of about this many operations, between which Ctrl-C is seen.
PIECE = 2**27


def _without_repeats(array: Array) -> Array:
    """Keeps one slice of each axis along which the array is constant, as those of a meshgrid are."""
    for axis, size in enumerate(array.shape):
        if size > 1:
            first, last = (array[(slice(None),) * axis + (ends,)] for ends in (slice(1), slice(-1, None)))
            if array.strides[axis] == 0 or ((first == last).all() and (array == first).all()):
                array = first
    return array


class Solution:
    """A function on a domain. It is immutable, and can be shared between threads and pickled.

    Give it one array or number for each coordinate. They are broadcast against each other. Points must be
    within `domain`, and those outside a curved boundary give NaN.
    """

    def __init__(self, field: _core.Field) -> None:
        self._field = field

    @property
    def domain(self) -> tuple[tuple[float, float], ...]:
        """The least box that holds the domain: the lower and the upper bound along each axis."""
        return tuple(self._field.domain())

    @property
    def degree(self) -> tuple[int, ...]:
        return tuple(self._field.degree())

    @property
    def dimension(self) -> int:
        return len(self.degree)

    def __repr__(self) -> str:
        return f"<specvmm.Solution of degree {self.degree} on {self.domain}>"

    def __call__(self, *x: ArrayLike) -> Array:
        """u at the points."""
        return self._evaluator(x)()[()]

    def contains(self, *x: ArrayLike) -> NDArray[np.bool_]:
        """Whether the points are in the domain, up to rounding."""
        points = np.broadcast_arrays(*self._coordinates(x))
        out = np.empty(points[0].size)
        self._field.contains([np.ascontiguousarray(values).ravel() for values in points], out)
        return (out > 0).reshape(points[0].shape)[()]

    def gradient(self, *x: ArrayLike) -> Array:
        """The first derivatives, along a new first axis: `ux, uy = u.gradient(x, y)`."""
        derivative = self._evaluator(x)
        return np.array([derivative(a) for a in range(self.dimension)])

    def hessian(self, *x: ArrayLike) -> Array:
        """The second derivatives, along two new first axes: `u.hessian(x, y)[0, 1]` is u_xy."""
        derivative = self._evaluator(x)
        axes = range(self.dimension)
        upper = {pair: derivative(*pair) for pair in itertools.combinations_with_replacement(axes, 2)}
        return np.array([[upper[min(a, b), max(a, b)] for b in axes] for a in axes])

    def save(self, path: Path, *, grid: int | Sequence[int] | None = None, grid_type: str | None = None,
             fields: str | Sequence[str] | None = None) -> None:
        """Writes any format that `out` can. An .npz file holds the solution itself, for `load`."""
        is_whole = grid is None and grid_type is None and fields is None
        if is_whole and os.fsdecode(path).lower().endswith(".npz"):
            return self._field.save(os.fsencode(path))
        from . import _call
        options = {"out": path, "grid": grid, "grid_type": grid_type, "fields": fields}
        _call.run("sample", self._field, options)

    def plot(self, field: str = "u", *, grid: int | Sequence[int] | None = None) -> Any:
        """A Matplotlib figure of u, or of anything that `fields` can name."""
        from . import _figures
        return _figures.of_solution(self._field, [], field, grid)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._field.to_bytes(),)

    def _coordinates(self, x: Sequence[ArrayLike]) -> list[Array]:
        if len(x) != self.dimension:
            raise InvalidInput(f"this solution takes {self.dimension} coordinates, as in "
                               f"u({', '.join('xyz'[:self.dimension])}), not {len(x)}")
        return [real_array(values, name) for values, name in zip(x, "xyz")]

    def _checked(self, x: Sequence[ArrayLike]) -> tuple[Array, ...]:
        axes = self._coordinates(x)
        if all(values.size for values in axes):
            # The library refuses the corners of the points' bounding box if they lie outside its own.
            ends = [np.array([values.min(), values.max()]) for values in axes]
            self._field.evaluate(ends, True, (0, 0, 0), np.empty(2**self.dimension))
        return tuple(np.broadcast_arrays(*axes))

    def _evaluator(self, x: Sequence[ArrayLike]) -> Callable[..., Array]:
        """Returns a function that gives the derivative along the axes that are passed to it."""
        points = self._checked(x)
        shape = points[0].shape
        axes = [_without_repeats(values) for values in points]
        sizes = [values.size for values in axes]
        distinct = np.broadcast_shapes(*(values.shape for values in axes))
        # Coordinates that vary along different axes of the arrays form a grid, which costs far less.
        is_grid = np.prod(sizes, dtype=float) == np.prod(distinct) and max(sizes) * max(self.degree) < 2**24
        flat = [np.ascontiguousarray(values if is_grid else np.broadcast_to(values, distinct)).ravel()
                for values in axes]

        def derivative(*along: int) -> Array:
            orders = [along.count(a) for a in range(3)]
            out = np.empty(sizes if is_grid else flat[0].size)
            if is_grid:
                self._field.evaluate(flat, True, orders, out)
                out = _arranged(out, [values.shape for values in axes])
            else:
                step = max(PIECE // int(np.prod(self.degree)), 96)
                for piece in (slice(first, first + step) for first in range(0, out.size, step)):
                    self._field.evaluate([values[piece] for values in flat], False, orders, out[piece])
            out = out.reshape(distinct)
            return out if distinct == shape else np.broadcast_to(out, shape).copy()

        return derivative


def _arranged(grid: Array, shapes: list[tuple[int, ...]]) -> Array:
    """Puts a grid's values in the order of its coordinates' arrays, which have these shapes."""
    varying = [(axis, size) for shape in shapes for axis, size in enumerate(shape) if size != 1]
    if grid.size == 0:
        return grid
    return grid.reshape([size for _, size in varying]).transpose(np.argsort([axis for axis, _ in varying]))


def load(path: Path) -> Solution:
    """The solution in an .npz file that specvmm wrote. `sample` also gives what was saved with it."""
    return Solution(_core.load(os.fsencode(path)))


def _unpickle(data: bytes) -> Solution:
    return Solution(_core.from_bytes(data))
