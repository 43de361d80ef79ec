"""Pictures of tables: a branch, a scan, and the histories of a limit and of an evolution."""
from typing import Any, Optional

import numpy as np
from matplotlib.figure import Figure

from .fields import shades
from .style import COLOURS, MARKERS, equals, label, label_axes, panels
from .table import Array, Request, Table

MOST_PANELS = 6
MOST_NAMED_CURVES = 10
NORMS = {"h2": "$H^2$", "h1": "$H^1$", "max": r"$L^\infty$", "l2": "$L^2$"}


def curve_panels(figure: Figure, count: int) -> list[Any]:
    return panels(figure, count, columns=2 if count == 4 else 3, scale=1.4 if count == 1 else 1.15)


def probes(table: Table) -> list[str]:
    return [name for name in table.names if name.startswith("u(")]


def measures(request: Request) -> list[str]:
    """What stands for a solution: its probes, or else those of its extremes that move."""
    table = request.table
    if request.column or probes(table):
        return [request.column] if request.column else probes(table)[:MOST_PANELS - 1]
    known = ~np.isnan(table["min_u"])
    moves = {name: np.ptp(table[name][known]) if known.any() else 0 for name in ("min_u", "max_u")}
    return [name for name, move in moves.items() if move > 0.01 * max(moves.values())] or ["min_u"]


def starred(name: Optional[str]) -> str:
    return label(name) + "$^*$" if name else "critical value"


def positions(axes: Any, name: str, values: Array) -> tuple[Array, str]:
    """The places along the x axis, and its label. It is logarithmic where that spreads them more evenly."""
    distinct = np.unique(values[~np.isnan(values)])
    sizes = np.sort(np.abs(distinct))
    if (len(distinct) < 2 or distinct[0] * distinct[-1] <= 0 or sizes[-1] < 10 * sizes[0]
            or (name != "eps" and np.median(sizes) > sizes[-1] / 3)):
        return values, label(name)
    axes.set_xscale("log")
    return np.abs(values), ("−" if distinct[0] < 0 else "") + label(name)


def draw_branch(figure: Figure, request: Request) -> None:
    table = request.table
    parameter, side = table.names[0], table["side"]
    names = measures(request)
    for axes, name in zip(curve_panels(figure, len(names)), names):
        x, x_label = positions(axes, parameter, table[parameter]) if parameter == "eps" else (
            table[parameter], label(parameter))
        y = table[name]
        axes.plot(x[side <= 0], y[side <= 0], color=COLOURS[0], label="up to the fold")
        axes.plot(x[side >= 0], y[side >= 0], "--", color=COLOURS[0], label="beyond it")
        for k in np.flatnonzero(side == 0):
            axes.axvline(x[k], color="0.5", linewidth=0.7, linestyle=":")
            axes.plot(x[k], y[k], "o", color=COLOURS[1], markersize=7,
                      label="fold at " + equals(parameter, table[parameter][k], 5))
        label_axes(axes, x_label, label(name))


def scan_curves(table: Table, along: str, others: list[str]) -> list[tuple[Any, Any, Optional[str]]]:
    """For each setting of the other parameters: its rows in order along the axis, a colour and a name."""
    groups: dict[tuple[float, ...], list[int]] = {}
    for row in np.argsort(table[along], kind="stable"):
        groups.setdefault(tuple(table[name][row] for name in others), []).append(row)
    colours = COLOURS if len(groups) <= 4 else shades(len(groups))
    named = np.linspace(0, len(groups) - 1, min(len(groups), MOST_NAMED_CURVES)).round()
    return [(np.array(groups[key]), colours[k],
             ", ".join(map(equals, others, key)) if others and k in named else None)
            for k, key in enumerate(sorted(groups))]


def mark_statuses(axes: Any, x: Array, y: Array, status: Any) -> None:
    """Rings the points that miss the tolerance, and marks on the x axis those that have no answer."""
    rough = status == "unresolved"
    if rough.any():
        axes.plot(x[rough], y[rough], "o", color="black", fillstyle="none", markersize=9,
                  markeredgewidth=0.7, label="unresolved")
    for kind, marker in (("no-solution", "x"), ("failed", "+"), ("invalid", "1")):
        places = x[status == kind]
        if len(places):
            axes.plot(places, np.full(len(places), 0.03), marker, color="0.25", markersize=6,
                      transform=axes.get_xaxis_transform(), label=kind.replace("-", " "))


def draw_scan(figure: Figure, request: Request) -> None:
    """Against the parameter with the most values, with a curve for each setting of the others."""
    table = request.table
    status, critical_names = table.texts("status"), table.texts("critical_parameter")
    counts = {name: len(np.unique(table[name])) for name in table.names[:table.names.index("status")]}
    along = max(reversed(counts), key=lambda name: counts[name])
    curves = scan_curves(table, along, [name for name in counts if name != along and counts[name] > 1])
    folds = critical_names[(status != "no-solution") & (critical_names != "")]
    names = measures(request) + (["max_error"] if "max_error" in table and not request.column else [])
    names = [name for name in names
             if any(len(np.unique(table[name][rows].round(12))) > 1 for rows, _, _ in curves)] or names
    if len(folds) and not request.column:
        names = ["critical"]
    for axes, name in zip(curve_panels(figure, len(names)), names):
        x, x_label = positions(axes, along, table[along])
        y = table[name]
        for rows, colour, text in curves:
            axes.plot(x[rows], y[rows], "o-", color=colour, label=text, markersize=4 if len(rows) < 50 else 2)
            if name == "critical":
                axes.vlines(x[rows], (y - table["error_estimate"])[rows], (y + table["error_estimate"])[rows],
                            color=colour, linewidth=0.8)
        turns = table["critical"][(status == "no-solution") & (critical_names == along)]
        if len(turns) and len(curves) == 1:
            axes.axvline(abs(turns[0]) if axes.get_xscale() == "log" else turns[0], color=COLOURS[1],
                         linestyle=":", label="fold at " + equals(along, turns[0]))
        if name in ("max_error", "error_estimate") and (y > 0).any():
            axes.set_yscale("log")
        mark_statuses(axes, x, y, status)
        is_fold = name == "critical" and len(folds) > 0
        label_axes(axes, x_label, starred(str(folds[0])) if is_fold else label(name))


def draw_limit(figure: Figure, request: Request) -> None:
    """The errors, or the changes from one ε to the next, with the last rate of each."""
    table = request.table
    is_fold = "critical" in table
    eps, eps_label = np.abs(table["eps"]), ("−" if table["eps"][0] < 0 else "") + label("eps")
    *first, axes = curve_panels(figure, 2 if is_fold and not request.column else 1)
    if is_fold or request.column:
        values = (first or [axes])[0]
        values.semilogx(eps, table[request.column or "critical"], "o-", color=COLOURS[0])
        label_axes(values, eps_label, label(request.column) if request.column else starred(request.critical))
        if request.column:
            return
    kind = "error" if "max_error" in table else "difference"
    norms = {"critical": starred(request.critical)} if is_fold else NORMS
    for (norm, text), colour, marker in zip(norms.items(), COLOURS, MARKERS):
        sizes, rates = table[f"{norm}_{kind}"], table[f"{norm}_rate"]
        known, rates = (sizes > 0) & (eps > 0), rates[~np.isnan(rates)]
        axes.plot(eps[known], sizes[known], marker + "-", color=colour,
                  label=text + (f", last rate {rates[-1]:.2f}".replace("-", "−") if len(rates) else ""))
    if any(len(line.get_xdata()) for line in axes.lines):
        axes.set(xscale="log", yscale="log")
    label_axes(axes, eps_label,
               f"norm of {label('error')}" if kind == "error" else f"change from the previous {label('eps')}")


def draw_history(figure: Figure, request: Request) -> None:
    table = request.table
    t = table["t"]
    groups = [[request.column]] if request.column else [
        ["max_u", "min_u", *probes(table)], ["l2_norm"], ["max_rate"]]
    for axes, names in zip(curve_panels(figure, len(groups)), groups):
        for k, name in enumerate(names):
            axes.plot(t, table[name], color=COLOURS[k % len(COLOURS)],
                      label=label(name) if len(names) > 1 else None)
        if names == ["max_rate"] and (table["max_rate"] > 0).any():
            axes.set_yscale("log")
        axes.margins(x=0)
        label_axes(axes, label("t"), label(names[0] if len(names) == 1 else "u"))
