"""Pictures of grids: a solution, its snapshots, or the mesh that a map moves."""
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from . import fields
from .style import equals, label, label_axes, legend_on_top, panels
from .table import Array, Grid, Request

MOST_SNAPSHOTS = 5


def cuts(grid: Grid, shares: tuple[float, ...], normals: str = "xyz") -> Iterator[tuple[Any, str, str]]:
    """The slices of a 3-D grid: each one's index, the names of its two axes, and its title."""
    for across in normals:
        for k in fields.indices(len(grid.axes[across]), shares):
            index = tuple(k if name == across else slice(None) for name in "xyz")
            yield index, "xyz".replace(across, ""), equals(across, grid.axes[across][k], 3)


def slices(figure: Figure, grid: Grid, all_axes: list[Any], name: str, shares: tuple[float, ...],
           normals: str = "xyz") -> None:
    values = grid[name]
    shown = list(cuts(grid, shares, normals))
    among = np.concatenate([values[index].ravel() for index, _, _ in shown])
    for axes, (index, names, title) in zip(all_axes, shown):
        x, y = (grid.axes[axis] for axis in names)
        filled = fields.contours(axes, x, y, values[index], name, among, names)
        axes.set_title(title)
    fields.colour_bar(figure, filled, all_axes, name)


def shown_fields(grid: Grid, request: Request) -> tuple[str, list[str]]:
    """The main field, and the others."""
    return (request.column, []) if request.column else ("u", [name for name in grid.fields if name != "u"])


def draw_plane(figure: Figure, request: Request) -> None:
    """Surface, contours and cross-sections of u, then the contours of each other field."""
    grid = Grid(request.table)
    x, y = grid.axes["x"], grid.axes["y"]
    main, others = shown_fields(grid, request)
    first, second, third, *rest = panels(figure, 3 + len(others))
    fields.surface(first, x, y, grid[main], main)
    fields.sections(third, x, y, grid[main], main)
    for axes, name in zip([second, *rest], [main, *others]):
        fields.colour_bar(figure, fields.contours(axes, x, y, grid[name], name), axes, name)


def draw_box(figure: Figure, request: Request) -> None:
    """Three slices of u across each axis, then the middle ones of each other field."""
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


def draw_snapshots(figure: Figure, request: Request) -> None:
    """Contours at some times, and the middle cross-section at more. A box is cut at its middle z."""
    grid = Grid(request.table)
    name = request.column or "u"
    t, x, y = (grid.axes[axis] for axis in "txy")
    values = grid[name]
    place = ""
    if "z" in grid.axes:
        middle = len(grid.axes["z"]) // 2
        values = values[..., middle]
        place = ",  " + equals("z", grid.axes["z"][middle], 3)
    shown = spread(t, MOST_SNAPSHOTS)
    *all_axes, last = panels(figure, len(shown) + 1, columns=2 if len(shown) == 3 else 3, scale=0.9)
    for axes, k in zip(all_axes, shown):
        filled = fields.contours(axes, x, y, values[k], name, values[shown])
        axes.set_title(equals("t", t[k]) + place)
    fields.colour_bar(figure, filled, [*all_axes, last], name)
    curves = spread(t, 11)
    for k, colour in zip(curves, fields.shades(len(curves))):
        named = len(curves) <= 6 or k in (curves[0], curves[len(curves) // 2], curves[-1])
        last.plot(x, values[k, :, len(y) // 2], color=colour, label=equals("t", t[k]) if named else None)
    last.set(title=equals("y", y[len(y) // 2], 3) + place, xlim=(x[0], x[-1]))
    label_axes(last, label("x"), label(name))
    legend_on_top(last)


def spread(values: Array, most: int) -> list[int]:
    """At most so many indices, evenly from the first to the last."""
    return fields.indices(len(values), tuple(np.linspace(0, 1, most)))


def draw_mesh(figure: Figure, request: Request) -> None:
    """The grid's lines under the map. In a box, those of its middle slices, seen along their normals."""
    grid = Grid(request.table)
    if "z" in grid.axes:
        for axes, (index, names, title) in zip(panels(figure, 3), cuts(grid, (0.5,))):
            fields.mesh(axes, grid["map_" + names[0]][index], grid["map_" + names[1]][index], names)
            axes.set_title("the image of " + title)
        return
    left, right = panels(figure, 2, scale=1.2)
    fields.mesh(left, grid["map_x"], grid["map_y"], count=100)
    left.set_title("the moved mesh")
    filled = fields.contours(right, grid.axes["x"], grid.axes["y"], grid["u"], "u")
    fields.colour_bar(figure, filled, right, "u")
    right.set_title("the potential $u$")
