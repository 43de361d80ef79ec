"""Which picture a table gets. A new kind is a function that draws on a figure, and a row in KINDS."""
import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from . import curves, grids, lines
from .style import LAYOUT, SETTINGS, add_title
from .table import Request, Unplottable

Draw = Callable[[Figure, Request], None]

#: The columns that mark each kind. The first row that fits is taken.
KINDS: list[tuple[set[str], Draw]] = [
    ({"status", "critical", "critical_parameter"}, curves.draw_scan),
    ({"arclength", "side"}, curves.draw_branch),
    ({"eps", "form", "error_estimate"}, curves.draw_limit),
    ({"t", "l2_norm", "max_rate"}, curves.draw_history),
    ({"t", "x", "y", "u"}, grids.draw_snapshots),
    ({"x", "y", "map_x", "map_y"}, grids.draw_mesh),
    ({"x", "y", "z", "u"}, grids.draw_box),
    ({"x", "y", "u"}, grids.draw_plane),
    ({"t", "x", "u"}, lines.draw_space_time),
    ({"x", "u"}, lines.draw_line),
]
#: The formats, with the metadata to leave out so that the same table gives the same bytes.
FORMATS: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def draw(figure: Figure, request: Request) -> None:
    for columns, function in KINDS:
        if columns <= set(request.table.names) and not (function is grids.draw_mesh and request.column):
            return function(figure, request)
    raise Unplottable("its columns are not those of a file that specvmm writes")


def render(fill: Callable[[Figure], None], title: str, file_format: str, dpi: int = 200) -> bytes:
    """The file of a figure in the common style, which `fill` draws on."""
    picture = io.BytesIO()
    with matplotlib.rc_context(SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(constrained_layout=LAYOUT)
        fill(figure)
        add_title(figure, title)
        # Matplotlib leaves the labels of 3-D axes out of a tight box.
        labels = [axes.zaxis.label for axes in figure.axes if axes.name == "3d"]
        figure.savefig(picture, format=file_format, dpi=dpi, bbox_inches="tight", pad_inches=0.12,
                       bbox_extra_artists=[*figure.get_default_bbox_extra_artists(), *labels],
                       metadata={"Title": title.encode(errors="replace").decode(), **FORMATS[file_format]})
    return picture.getvalue()
