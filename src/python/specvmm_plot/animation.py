"""An evolution's snapshots as a GIF file. Every frame has the same scales."""
import io
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from . import fields
from .grids import Series
from .style import COLOURS, LAYOUT, SETTINGS, add_title, equals, label, label_axes, panels
from .table import Array, Grid, Request, Unplottable

#: In milliseconds: the whole film, the longest frame, and the pause at its end.
LENGTH, SLOWEST, PAUSE = 4000, 500, 1000


def moving_curve(axes: Any, x: Array, curves: Array) -> Any:
    """The line to move. The first curve stays behind in grey."""
    levels = fields.levels_for(curves)
    axes.set_ylim(levels[0], levels[-1])
    axes.plot(x, curves[0], color="0.75", linewidth=1)
    return axes.plot(x, curves[0], color=COLOURS[0], clip_on=False)[0]


def line_frames(figure: Figure, request: Request) -> Iterator[None]:
    grid = Grid(request.table)
    name, x = request.column or "u", grid.axes["x"]
    axes, = panels(figure, 1, scale=1.4)
    line = moving_curve(axes, x, grid[name])
    axes.set_xlim(x[0], x[-1])
    label_axes(axes, label("x"), label(name))
    for t, curve in zip(grid.axes["t"], grid[name]):
        line.set_ydata(curve)
        axes.set_title(equals("t", t))
        yield


def plane_frames(figure: Figure, request: Request) -> Iterator[None]:
    series = Series(request)
    left, right = panels(figure, 2, scale=1.15)
    line = moving_curve(right, series.along, series.sections)
    series.label_sections(right)
    for k, t in enumerate(series.t):
        for old in list(left.collections):
            old.remove()
        filled = fields.contours(left, series.x, series.y, series.values[k], series.name, series.values)
        if k == 0:
            fields.colour_bar(figure, filled, left, series.name)
        left.set_title(f"{label(series.name)} at {equals('t', t)}{series.place}")
        line.set_ydata(series.sections[k])
        yield


def animate(request: Request, title: str, dpi: int) -> bytes:
    table = request.table
    if not {"t", "x", "u"} <= set(table.names):
        raise Unplottable("an animation needs the snapshots of an evolution")
    images: list[Any] = []
    with matplotlib.rc_context(SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(constrained_layout=LAYOUT, dpi=dpi)
        canvas = FigureCanvasAgg(figure)
        for _ in (plane_frames if "y" in table else line_frames)(figure, request):
            if not images:
                add_title(figure, title)
            canvas.draw()
            figure.set_layout_engine("none")
            image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            # The first frame has every colour, and one palette for all keeps them from flickering.
            images.append(image.quantize(palette=images[0], dither=0) if images else image.quantize(dither=0))
    film = io.BytesIO()
    durations = [min(LENGTH // len(images), SLOWEST)] * (len(images) - 1) + [PAUSE]
    images[0].save(film, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)
    return film.getvalue()
