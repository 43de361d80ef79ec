"""The figures of Feng and Neilan's paper, from the built-in cases. tools/figures runs this."""
import functools
import json
import os
import pathlib
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable

from matplotlib.figure import Figure

from specvmm_plot import fields
from specvmm_plot.grids import slices
from specvmm_plot.kinds import render
from specvmm_plot.style import equals, panels
from specvmm_plot.table import Grid, Table

Fill = Callable[[Figure], None]


@functools.cache
def solve(arguments: str) -> tuple[Grid, str]:
    """The solution to three digits, which is more than a picture shows, and a caption with its ε."""
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "u.csv")
        done = subprocess.run([os.environ["SPECVMM"], *shlex.split(arguments), "--tol", "1e-3", "--json",
                               "--out", str(path)], capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"specvmm {arguments}\n{done.stderr}")
        with path.open() as stream:
            return Grid(Table(stream)), equals("eps", json.loads(done.stdout)["eps"])


def surfaces(*runs: tuple[str, str, str]) -> Fill:
    """Each run is the program's arguments, the column to show, and a title in which {} is the caption."""
    def fill(figure: Figure) -> None:
        for axes, (arguments, name, title) in zip(panels(figure, len(runs), columns=2, scale=1.1), runs):
            grid, caption = solve(arguments)
            x, y = grid.axes["x"], grid.axes["y"]
            fields.surface(axes, x, y, grid[name], name).set_title(title.format(caption))
    return fill


def both_signs(case: str, eps: float = 1e-3) -> Fill:
    return surfaces(*((f"--case {case} --eps {value}", "u", "{}") for value in (eps, -eps)))


def cross_sections(arguments: str) -> Fill:
    def fill(figure: Figure) -> None:
        grid, caption = solve(arguments)
        x, y = grid.axes["x"], grid.axes["y"]
        left, right = panels(figure, 2, scale=1.1)
        fields.sections(left, y, x, grid["u"].T, names="yx")
        fields.sections(right, x, y, grid["u"])
        left.set_title(f"$x$-sections, {caption}")
        right.set_title(f"$y$-sections, {caption}")
    return fill


def box_slices(arguments: str, *rows: tuple[str, str]) -> Fill:
    """Each row has five slices of a column, across an axis."""
    def fill(figure: Figure) -> None:
        all_axes = panels(figure, 5 * len(rows), columns=5, scale=0.7)
        for k, (name, across) in enumerate(rows):
            slices(figure, solve(arguments)[0], all_axes[5 * k:5 * k + 5], name, fields.SECTIONS, across)
    return fill


#: In the paper's order. Test 5 runs at the case's own ε, because its branch turns back before 1e-3.
FIGURES: list[tuple[str, Fill]] = [
    ("Test 1:  det D²u = 1,  g = 0", both_signs("test1")),
    ("Test 1:  cross-sections", cross_sections("--case test1 --eps 0.001")),
    ("Test 2:  det D²u = (1 + r²) exp(r²),  g = exp(r²/2)", both_signs("test2")),
    ("Test 3:  det D²u = 1/r,  g = (2√2/3) r^(3/2)", both_signs("test3")),
    ("Test 4:  det D²u = (1 − x − y)²,  g = 0", both_signs("test4")),
    ("Test 5:  det D²u = x² − y²,  g = 0", both_signs("test5", 2e-2)),
    ("Test 5:  cross-sections", cross_sections("--case test5 --eps 0.02")),
    ("Test 6:  Gauss curvature K,  g = r² − 1",
     surfaces(*((f"--case test6 --K {K}", "u", equals("K", K) + ",  {}") for K in (0.1, 1, 2, 2.1)))),
    ("Test 7:  infinity Laplace",
     surfaces(("--case test7 --fields exact", "u", "{}"), ("--case test7 --fields exact", "exact", "exact"))),
    ("Test 8:  Test 1 with the moment condition", both_signs("test8")),
    ("Test 9:  det D²u = 4/(4 − r²)²,  g = √(4 − r²)",
     surfaces(("--case test9 --fields error", "u", "{}"), ("--case test9 --fields error", "error", "error"))),
    *(("Test 10:  det D²u = (1 + r²) exp(3r²/2),  g = exp(r²/2),  ε = 0.001",
       box_slices("--case test10 --fields error", ("u", across), ("error", across))) for across in "xz"),
    ("Test 11:  det D²u = 1 in its elliptic form,  g = 0,  ε = 0.001",
     box_slices("--case test11", ("u", "x"), ("u", "z"))),
]


def main() -> None:
    folder = pathlib.Path(sys.argv[1])
    figures = {str(number): figure for number, figure in enumerate(FIGURES, 1)}
    if not set(sys.argv[2:]) <= set(figures):
        sys.exit(f"the figures are numbered 1 to {len(figures)}")
    folder.mkdir(parents=True, exist_ok=True)
    for number in sys.argv[2:] or figures:
        title, fill = figures[number]
        path = folder / f"figure-{int(number):02}.png"
        path.write_bytes(render(fill, title, "png"))
        print(f"wrote {path}", flush=True)


if __name__ == "__main__":
    main()
