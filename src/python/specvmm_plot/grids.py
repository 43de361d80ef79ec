"""Pictures of grids: a solution, its snapshots, or the mesh that a map moves."""
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from . import fields
from .style import equals, label, label_axes, legend_on_top, panels
from .table import Array, Grid, Request

MOST_SNAPSHOTS = 5
#: Takes the values of a 3-D grid to those on a slice.
Cut = Callable[[Array], Array]


def across_axis(axis: int, index: int) -> Cut:
    return lambda values: np.asarray(values.take(index, axis))


def cuts(grid: Grid, shares: tuple[float, ...], normals: str = "xyz") -> Iterator[tuple[Cut, str, str]]:
    """The slices of a 3-D grid, each with the names of its two axes and its title."""
    if grid.is_fitted:
        yield from fitted_cuts(grid, shares)
        return
    for across in normals:
        for k in fields.indices(len(grid.axes[across]), shares):
            title = equals(across, grid.axes[across][k], 3)
            yield across_axis("xyz".index(across), k), "xyz".replace(across, ""), title


def fitted_cuts(grid: Grid, shares: tuple[float, ...]) -> Iterator[tuple[Cut, str, str]]:
    """Two upright ones through the centre, and those across z that are flat: in a ball, only the equator."""
    x, y, z = (grid[name] for name in "xyz")
    for angle in fields.indices(x.shape[1], (0.75, 0.5)):
        cut = partial(fields.diameter, angle=angle, has_hole=fields.has_hole(x))
        along, across = ("x", "y") if np.nanstd(cut(x)) > np.nanstd(cut(y)) else ("y", "x")
        is_flat = np.nanstd(cut(grid[across])) < 1e-9 * np.ptp(grid[across])
        title = equals(across, cut(grid[across])[0, 0], 3) if is_flat else "through the centre"
        yield cut, along + "z", title
    for k in fields.indices(x.shape[2], shares if len(shares) == 1 else (0.2, 0.4, 0.5, 0.8)):
        if np.ptp(z[..., k]) <= 1e-9 * np.ptp(z):
            yield across_axis(2, k), "xy", equals("z", z[0, 0, k], 3)


def filled_in(coordinates: Array) -> Array:
    """Contours need coordinates even in the gap of a hole, where there are no values."""
    return np.where(np.isnan(coordinates), np.roll(coordinates, 1, axis=0), coordinates)


def slices(figure: Figure, grid: Grid, all_axes: list[Any], name: str, shares: tuple[float, ...],
           normals: str = "xyz") -> None:
    values = grid[name]
    shown = list(cuts(grid, shares, normals))
    among = np.concatenate([cut(values).ravel() for cut, _, _ in shown])
    for axes, (cut, names, title) in zip(all_axes, shown):
        x, y = (filled_in(cut(grid[axis])) if grid.is_fitted else grid.axes[axis] for axis in names)
        filled = fields.contours(axes, x, y, cut(values), name, among, names)
        axes.set_title(title)
    fields.colour_bar(figure, filled, all_axes, name)


def plane(grid: Grid) -> tuple[Array, Array]:
    """The coordinates of a 2-D grid."""
    return (grid["x"], grid["y"]) if grid.is_fitted else (grid.axes["x"], grid.axes["y"])


def shown_fields(grid: Grid, request: Request) -> tuple[str, list[str]]:
    """The main field, and the others."""
    return (request.column, []) if request.column else ("u", [name for name in grid.fields if name != "u"])


def draw_plane(figure: Figure, request: Request) -> None:
    """Surface, contours and cross-sections of u, then the contours of each other field."""
    grid = Grid(request.table)
    x, y = plane(grid)
    main, others = shown_fields(grid, request)
    first, second, third, *rest = panels(figure, 3 + len(others))
    fields.surface(first, x, y, grid[main], main)
    if grid.is_fitted:
        fields.diameters(third, x, y, grid[main], main)
    else:
        fields.sections(third, x, y, grid[main], main)
    for axes, name in zip([second, *rest], [main, *others]):
        fields.colour_bar(figure, fields.contours(axes, x, y, grid[name], name), axes, name)


def draw_box(figure: Figure, request: Request) -> None:
    """Slices of u, in a box three across each axis, then the middle ones of each other field."""
    grid = Grid(request.table)
    main, others = shown_fields(grid, request)
    count = len(list(cuts(grid, fields.SLICES)))
    rows = -(-count // 3)
    all_axes = panels(figure, 3 * (rows + len(others)), scale=0.8)
    slices(figure, grid, all_axes[:count], main, fields.SLICES)
    for axes in all_axes[count:3 * rows]:
        axes.remove()
    for row, name in enumerate(others, rows):
        slices(figure, grid, all_axes[3 * row:3 * row + 3], name, (0.5,))


class Series:
    """One field of a 2-D grid at each time, and its middle cross-section. A box is cut at its middle z."""

    def __init__(self, request: Request) -> None:
        grid = Grid(request.table)
        self.name = request.column or "u"
        self.t = grid.axes["t"]
        middle: Any = (..., grid.shape[-1] // 2) if "z" in request.table else (...,)
        self.x, self.y = (grid[axis][0][middle] if grid.is_fitted else grid.axes[axis] for axis in "xy")
        self.values = grid[self.name][middle]
        self.place = ",  " + equals("z", grid["z"][middle].flat[0], 3) if "z" in request.table else ""
        j = self.values.shape[2] // 2
        if grid.is_fitted:
            self.along, direction = fields.along_diameter(self.x, self.y, j)
            self.sections = np.array([fields.diameter(u, j, fields.has_hole(self.x)) for u in self.values])
            self._section = f"{round(direction)}°", "distance from the centre"
        else:
            self.along, self.sections = self.x, self.values[:, :, j]
            self._section = equals("y", self.y[j], 3), label("x")

    def label_sections(self, axes: Any) -> None:
        axes.set(title=self._section[0] + self.place, xlim=(self.along[0], self.along[-1]))
        label_axes(axes, self._section[1], label(self.name))


def draw_snapshots(figure: Figure, request: Request) -> None:
    """Contours at some times, and the middle cross-section at more."""
    series = Series(request)
    t, values, name = series.t, series.values, series.name
    shown = spread(t, MOST_SNAPSHOTS)
    *all_axes, last = panels(figure, len(shown) + 1, columns=2 if len(shown) == 3 else 3, scale=0.9)
    for axes, k in zip(all_axes, shown):
        filled = fields.contours(axes, series.x, series.y, values[k], name, values[shown])
        axes.set_title(equals("t", t[k]) + series.place)
    fields.colour_bar(figure, filled, [*all_axes, last], name)
    curves = spread(t, 11)
    for k, colour in zip(curves, fields.shades(len(curves))):
        named = len(curves) <= 6 or k in (curves[0], curves[len(curves) // 2], curves[-1])
        last.plot(series.along, series.sections[k], color=colour, label=equals("t", t[k]) if named else None)
    series.label_sections(last)
    legend_on_top(last)


def spread(values: Array, most: int) -> list[int]:
    """At most so many indices, evenly from the first to the last."""
    return fields.indices(len(values), tuple(np.linspace(0, 1, most)))


def draw_mesh(figure: Figure, request: Request) -> None:
    """The grid's lines under the map. In a box, those of its middle slices, seen along their normals."""
    grid = Grid(request.table)
    if "z" in request.table:
        for axes, (cut, names, title) in zip(panels(figure, 3), cuts(grid, (0.5,))):
            fields.mesh(axes, cut(grid["map_" + names[0]]), cut(grid["map_" + names[1]]), names)
            axes.set_title("the image of " + title)
        return
    left, right = panels(figure, 2, scale=1.2)
    fields.mesh(left, grid["map_x"], grid["map_y"], count=100)
    left.set_title("the moved mesh")
    filled = fields.contours(right, *plane(grid), grid["u"], "u")
    fields.colour_bar(figure, filled, right, "u")
    right.set_title("the potential $u$")
