"""The command line of specvmm-plot."""
import argparse
import csv
import os
import pathlib
import sys

from .animation import animate
from .kinds import FORMATS, draw, render
from .table import Request, Table, Unplottable


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="specvmm-plot", allow_abbrev=False,
        description="Draws a CSV file that specvmm wrote: a grid, snapshots, a branch, a scan or a history.",
        epilog="With --check alone, it prints the Python interpreter that it would use.")
    parser.add_argument("table", metavar="FILE.csv", help="the file, or - for standard input")
    parser.add_argument("--out", metavar="FILE",
                        help=".png, .svg, .pdf, an animation in .gif, or - for standard output "
                             "(default: FILE.png)")
    parser.add_argument("--format", choices=[*FORMATS, "gif"], help="the format, in place of the extension's")
    parser.add_argument("--title", metavar="TEXT", help="the title; '' for none (default: the file's name)")
    parser.add_argument("--column", metavar="NAME", help="shows only this column")
    parser.add_argument("--critical", metavar="NAME", help="the parameter's name, for the limit of a fold")
    parser.add_argument("--dpi", type=int, metavar="N", help="dots per inch (default: 200; 100 for .gif)")
    arguments = parser.parse_args()
    source = pathlib.Path(arguments.table)
    if arguments.out is None:
        if arguments.table == "-":
            parser.error("standard input needs --out")
        arguments.out = f"{os.path.splitext(source)[0]}.{arguments.format or 'png'}"
    if arguments.format is None:
        arguments.format = "png" if arguments.out == "-" else os.path.splitext(arguments.out)[1][1:].lower()
    if arguments.format not in [*FORMATS, "gif"]:
        parser.error(f"--out: '{arguments.out}' must end in .png, .svg, .pdf or .gif")
    if arguments.table != "-" and os.path.realpath(arguments.out) == os.path.realpath(source):
        parser.error("--out: the picture would replace the table")
    if arguments.dpi is None:
        arguments.dpi = 100 if arguments.format == "gif" else 200
    if not 20 <= arguments.dpi <= 1200:
        parser.error("--dpi: must be from 20 to 1200")
    if arguments.title is None:
        arguments.title = "" if arguments.table == "-" else source.name
    return arguments


def write_whole(path: str, contents: bytes) -> None:
    target = pathlib.Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise OSError(0, "it is not a regular file")
    temporary = target.with_name(f".specvmm-{os.getpid()}.tmp")
    try:
        temporary.write_bytes(contents)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def fail(message: str, code: int) -> int:
    print(f"specvmm-plot: {message}", file=sys.stderr)
    return code


def main() -> int:
    """Returns 2 for bad input, and 1 if the picture cannot be written."""
    arguments = read_arguments()
    try:
        with open(0 if arguments.table == "-" else arguments.table, encoding="utf-8-sig", errors="replace",
                  newline="") as stream:
            request = Request(Table(stream), arguments.column, arguments.critical)
        if arguments.format == "gif":
            picture = animate(request, arguments.title, arguments.dpi)
        else:
            picture = render(lambda figure: draw(figure, request),
                             arguments.title, arguments.format, arguments.dpi)
    except OSError as error:
        return fail(f"cannot read '{arguments.table}': {error.strerror}", 2)
    except (Unplottable, csv.Error) as error:
        name = "the table" if arguments.table == "-" else f"'{arguments.table}'"
        return fail(f"cannot plot {name}: {error}", 2)
    try:
        if arguments.out == "-":
            sys.stdout.buffer.write(picture)
            sys.stdout.buffer.flush()
        else:
            write_whole(arguments.out, picture)
    except OSError as error:
        return fail(f"cannot write '{arguments.out}': {error.strerror}", 1)
    return 0
