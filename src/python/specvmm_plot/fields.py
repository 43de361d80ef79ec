"""Single plots of a function on a grid. Arrays are indexed as [x, y] or [x, y, z].

Coordinates are those along the axes or, for a grid that is fitted to a curved domain, those of every point.
"""
from typing import Any, Optional

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .style import COLOURS, equals, label, label_axes, legend_on_top
from .table import Array, Unplottable

#: Where cross-sections and slices are taken, as shares of an axis.
SECTIONS = (0.1, 0.3, 0.5, 0.7, 0.9)
SLICES = (0.25, 0.5, 0.75)
#: Values may pass the outer levels by this share of their range. Ripples on a plateau then get no contour.
OVERSHOOT = 1e-3


def indices(count: int, shares: tuple[float, ...]) -> list[int]:
    return sorted({round(share * (count - 1)) for share in shares})


def levels_for(values: Array) -> Array:
    """Round levels that cover the values, even if those are constant up to rounding."""
    if np.isnan(values).all():
        raise Unplottable("a column has no finite values")
    low, high = np.nanmin(values), np.nanmax(values)
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        margin = 0.01 * abs(low) or 1
        return np.linspace(low - margin, high + margin, 12)
    margin = OVERSHOOT * (high - low)
    return MaxNLocator(16, steps=[1, 2, 2.5, 5, 10]).tick_values(low + margin, high - margin)


def bulk(values: Array) -> Array:
    """The values without spikes, such as derivatives have at corners, that would take the whole scale."""
    known = values[~np.isnan(values)]
    if not len(known):
        return values
    low, high = np.percentile(known, [3, 97])
    return np.clip(values, low, high) if np.ptp(known) > 10 * (high - low) > 0 else values


def frame(axes: Any, x: Array, y: Array, names: str = "xy") -> None:
    """Labels a plot of the plane. It is to scale, unless the box is very long."""
    ratio = np.ptp(y) / np.ptp(x)
    axes.set_box_aspect(float(np.clip(ratio, 1 / 3, 3)))
    axes.set(xlabel=label(names[0]), ylabel=label(names[1]))
    axes.locator_params(nbins=5 if 0.6 < ratio < 1.6 else 4)


def contours(axes: Any, x: Array, y: Array, values: Array, name: str, among: Optional[Array] = None,
             names: str = "xy") -> Any:
    """The scale is that of the values `among` which these are. Returns what a colour bar needs."""
    among = values if among is None else among
    levels = levels_for(among if name in ("u", "exact", "error") else bulk(among))
    slack = 2 * OVERSHOOT * (levels[-1] - levels[0])
    beyond = (np.nanmin(among) < levels[0] - slack) + 2 * (np.nanmax(among) > levels[-1] + slack)
    values = np.clip(values, levels[0] + (-slack if beyond & 1 else slack),
                     levels[-1] + (slack if beyond & 2 else -slack))
    filled = axes.contourf(x.T, y.T, values.T, levels, cmap="viridis",
                           extend=("neither", "min", "max", "both")[beyond])
    inner = levels[(levels > np.nanmin(values)) & (levels < np.nanmax(values))]
    if len(inner):
        axes.contour(x.T, y.T, values.T, inner, colors="white", linewidths=0.35, alpha=0.7)
    frame(axes, x, y, names)
    if x.ndim > 1:
        axes.use_sticky_edges = False
        axes.margins(0.02)
    return filled


def colour_bar(figure: Figure, filled: Any, axes: Any, name: str) -> None:
    """Beside one plot, at its height, or beside a list of them."""
    if isinstance(axes, list):
        figure.colorbar(filled, ax=axes, label=label(name), shrink=0.8, aspect=30 if len(axes) > 5 else 15,
                        pad=0.02)
    else:
        figure.colorbar(filled, cax=axes.inset_axes([1.04, 0, 0.05, 1]))
        axes.set_title(label(name))


def in_space(axes: Any, z_name: str) -> Any:
    """Replaces plane axes by three-dimensional ones."""
    figure, place = axes.figure, axes.get_subplotspec()
    axes.remove()
    axes = figure.add_subplot(place, projection="3d")
    axes.view_init(elev=27, azim=-125)
    axes.set(xlabel=label("x"), ylabel=label("y"))
    axes.zaxis.set_rotate_label(False)
    axes.set_zlabel(label(z_name), rotation=0 if len(z_name) == 1 else 90)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_pane_color((1, 1, 1, 0))
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 4, 5, 10]))
        axis.labelpad = -3
    axes.zaxis.set_major_formatter(lambda value, _: f"{value:.10g}".replace("-", "−"))
    axes.zaxis.labelpad = 2 if len(z_name) == 1 else 14
    axes.tick_params(pad=-2, labelsize=9)
    axes.tick_params(axis="z", pad=3)
    return axes


def surface(axes: Any, x: Array, y: Array, values: Array, name: str = "u") -> Any:
    """Replaces the axes, and returns the new ones."""
    axes = in_space(axes, name)
    depth = float(np.clip(np.ptp(y) / np.ptp(x), 1 / 2, 2)) ** 0.5
    axes.set_box_aspect((1 / depth, depth, 0.8), zoom=0.95)
    levels = levels_for(values)
    points = np.meshgrid(x, y, indexing="ij") if x.ndim == 1 else (x, y)
    axes.plot_surface(*points, values, rcount=51 if x.ndim == 1 else 26, ccount=51, cmap="viridis",
                      vmin=levels[0], vmax=levels[-1], edgecolor=(0, 0, 0, 0.2), linewidth=0.15)
    axes.set_zlim(levels[0], levels[-1])
    return axes


def sections(axes: Any, x: Array, y: Array, values: Array, name: str = "u", names: str = "xy") -> None:
    """The values along the first axis, at five places on the second."""
    shares = (0.05, 0.1, 0.2, 0.3, 0.5) if is_mirrored(values) else SECTIONS
    for j, colour in zip(indices(len(y), shares), COLOURS):
        axes.plot(x, values[:, j], color=colour, label=equals(names[1], y[j], 3))
    axes.set_xlim(x[0], x[-1])
    label_axes(axes, label(names[0]), label(name))
    legend_on_top(axes)


def diameter(values: Array, angle: int, has_hole: bool) -> Array:
    """Of an array indexed as [radius, angle, ...]: its lines at opposite angles, joined at the centre."""
    half = (values.shape[1] - 1) // 2
    back, ahead = values[::-1, (angle + half) % (2 * half)], values[:, angle]
    return np.concatenate([back, np.full_like(ahead[:1], np.nan), ahead] if has_hole else [back[:-1], ahead])


def has_hole(x: Array) -> bool:
    return bool(np.ptp(x[0]) > 1e-9 * np.ptp(x))


def along_diameter(x: Array, y: Array, angle: int) -> tuple[Array, float]:
    """The signed distance from the centre along a diameter, and its direction in degrees."""
    z = x + 1j * y
    line = diameter(z - z[0, :-1].mean(), angle, has_hole(x))
    return np.abs(line) * np.sign(np.arange(len(line)) - len(line) // 2), float(np.angle(line[-1], deg=True))


def diameters(axes: Any, x: Array, y: Array, values: Array, name: str = "u") -> None:
    """The values of a fitted grid across its centre, in four directions."""
    for angle, colour in zip(indices(x.shape[1], (0.5, 0.625, 0.75, 0.875)), COLOURS):
        distance, direction = along_diameter(x, y, angle)
        axes.plot(distance, diameter(values, angle, has_hole(x)), color=colour, label=f"{round(direction)}°")
    axes.margins(x=0)
    label_axes(axes, "distance from the centre", label(name))
    legend_on_top(axes)


def is_mirrored(values: Array) -> bool:
    """Whether sections from the two halves of the second axis would hide each other."""
    known = np.nan_to_num(values)
    return bool(np.abs(known - known[:, ::-1]).max() <= 2e-3 * np.ptp(known))


def shades(count: int) -> Any:
    """Colours for curves that follow one another."""
    return colormaps["plasma"](np.linspace(0, 0.85, count))


def mesh(axes: Any, x: Array, y: Array, names: str = "xy", count: int = 25) -> None:
    """About `count` grid lines each way, where the grid's points have moved to (x, y)."""
    for along, across in ((x, y), (x.T, y.T)):
        gaps = along.shape[1] - 1
        step = min(range(1, gaps + 1), key=lambda step: abs(gaps / step - count) + 10 * (gaps % step > 0))
        lines = sorted({*range(0, gaps, step), gaps})
        axes.plot(along[:, lines], across[:, lines], color="#123B5C", linewidth=3 / count**0.5)
    axes.margins(0.01)
    frame(axes, x, y, names)
