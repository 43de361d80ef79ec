"""Pictures of a solution in one dimension, and of its snapshots."""
from matplotlib.figure import Figure

from . import fields
from .grids import shown_fields, spread
from .style import COLOURS, equals, label, label_axes, legend_on_top, panels
from .table import Grid, Request


def draw_line(figure: Figure, request: Request) -> None:
    """The curve of u, then that of each other field."""
    grid = Grid(request.table)
    x = grid.axes["x"]
    main, others = shown_fields(grid, request)
    for axes, name in zip(panels(figure, 1 + len(others), scale=1 if others else 1.4), [main, *others]):
        fields.levels_for(grid[name])  # refuses a column without values
        axes.plot(x, grid[name], color=COLOURS[0])
        axes.set_xlim(x[0], x[-1])
        label_axes(axes, label("x"), label(name))


def draw_space_time(figure: Figure, request: Request) -> None:
    """The curves at some times, and the contours over space and time if there are several."""
    grid = Grid(request.table)
    name = request.column or "u"
    t, x = grid.axes["t"], grid.axes["x"]
    values = grid[name]
    first, *rest = panels(figure, min(len(t), 2), scale=1.2)
    shown = spread(t, 6)
    for k, colour in zip(shown, fields.shades(len(shown))):
        first.plot(x, values[k], color=colour, label=equals("t", t[k]))
    first.set_xlim(x[0], x[-1])
    label_axes(first, label("x"), label(name))
    legend_on_top(first)
    for axes in rest:
        fields.colour_bar(figure, fields.contours(axes, x, t, values.T, name, names="xt"), axes, name)
        axes.set_box_aspect(0.9)
