"""Figures that the caller keeps, to show, change or save."""
import io
from typing import Any, Optional

import matplotlib
from matplotlib import pyplot
from matplotlib.figure import Figure

from .kinds import draw
from .style import LAYOUT, SETTINGS, add_title
from .table import Request, Table, Unplottable

__all__ = ["figure_of", "Unplottable"]


class ShownOnce(Figure):
    """A notebook shows a cell's value, and then all figures that are still open. So this one closes then."""

    def _repr_mimebundle_(self, **_: Any) -> None:
        if "inline" in matplotlib.get_backend():
            pyplot.close(self)


def figure_of(text: str, title: str, column: Optional[str], critical: str) -> Figure:
    """From CSV text. It is one of pyplot's, so `pyplot.show()` shows it."""
    request = Request(Table(io.StringIO(text, newline="")), column, critical)
    with matplotlib.rc_context(SETTINGS):
        figure = pyplot.figure(FigureClass=ShownOnce, constrained_layout=LAYOUT)
        try:
            draw(figure, request)
        except BaseException:
            pyplot.close(figure)
            raise
        add_title(figure, title)
    return figure
