"""The look that all pictures share."""
import re
import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterSciNotation

#: The colours are Okabe and Ito's, which readers with colour blindness can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
MARKERS = "os^Dv<>"
PANEL_INCHES = (3.7, 3.2)
LAYOUT = {"wspace": 0.05, "h_pad": 0.06}
SETTINGS = {
    "font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 11, "axes.titlesize": 11,
    "axes.labelsize": 12, "xtick.labelsize": 10, "ytick.labelsize": 10, "legend.fontsize": 10,
    "axes.linewidth": 0.7, "axes.formatter.use_mathtext": True, "axes.formatter.limits": (-3, 4),
    "grid.color": "0.9", "grid.linewidth": 0.6, "lines.linewidth": 1.5, "lines.markersize": 4,
    "legend.edgecolor": "0.85", "legend.labelspacing": 0.25, "legend.handlelength": 1.6,
    "contour.negative_linestyle": "solid", "pdf.fonttype": 42, "svg.hashsalt": "specvmm",
    "text.usetex": False,
}
SYMBOLS = {
    "eps": r"\varepsilon", "alpha": r"\alpha", "lap": r"\Delta u", "det": r"\det\,D^2u",
    "lmin": r"\lambda_{\min}", "lmax": r"\lambda_{\max}", "exact": r"u_{\mathrm{exact}}",
    "error": r"u - u_{\mathrm{exact}}", "min_u": r"\min\,u", "max_u": r"\max\,u",
    "max_error": r"\max\,|u - u_{\mathrm{exact}}|", "l2_norm": r"\Vert u\Vert_{L^2}",
    "max_rate": r"\max\,|u_t|",
}


def plain(text: str) -> str:
    """Text that Matplotlib shows as it stands."""
    return text.encode(errors="replace").decode().replace("$", r"\$")


def label(name: str) -> str:
    """A column's name as mathematics, where it has such a form."""
    if name in SYMBOLS:
        return f"${SYMBOLS[name]}$"
    if re.fullmatch("u[xyz]{1,2}", name):
        return f"$u_{{{name[1:]}}}$"
    if re.fullmatch(r"u\([-+.e0-9 ]+\)", name):
        return "$u$" + name[1:].replace(" ", ", ").replace("-", "−")
    return f"${name}$" if re.fullmatch("[A-Za-z]", name) else plain(name)


def equals(name: str, value: float, digits: int = 4) -> str:
    return f"{label(name)} = " + f"{value:.{digits}g}".replace("-", "−")


def panels(figure: Figure, count: int, columns: int = 3, scale: float = 1) -> list[Any]:
    """Sizes the figure for so many axes, in rows, and returns them."""
    columns = min(count, columns)
    rows = -(-count // columns)
    figure.set_size_inches(scale * PANEL_INCHES[0] * columns, scale * PANEL_INCHES[1] * rows + 0.3)
    layout = figure.add_gridspec(rows, columns)
    return [figure.add_subplot(layout[k]) for k in range(count)]


def label_axes(axes: Any, x: str, y: str) -> None:
    """Finishes a plot of curves."""
    axes.set(xlabel=x, ylabel=y, axisbelow=True)
    axes.grid(True)
    if axes.get_yscale() == "log":  # so that a span of under two decades has more than one number
        axes.yaxis.set_minor_formatter(LogFormatterSciNotation(minor_thresholds=(2, 0.4)))
    if axes.get_legend_handles_labels()[0]:
        axes.legend()


def legend_on_top(axes: Any) -> None:
    """Makes room above curves that may fill the plot, for a legend of up to six names."""
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.22 * (high - low))
    axes.legend(loc="upper center", ncol=3, fontsize=8.5, handlelength=1, handletextpad=0.4,
                columnspacing=0.8)


def add_title(figure: Figure, title: str) -> None:
    """Long titles break between their parts, which two spaces separate."""
    width = int(12 * figure.get_figwidth())
    parts = [part if len(part) > width else part.replace(" ", "\0") for part in title.split("  ")]
    lines = textwrap.wrap("  ".join(parts), width, break_on_hyphens=False)
    if lines:
        figure.set_figheight(figure.get_figheight() + 0.2 * (len(lines) - 1))
        figure.suptitle(plain("\n".join(lines).replace("\0", " ")), fontsize=12)
