"""The build runs this to write the commands' type stub, with a keyword for each of their options."""
import inspect
import pathlib
import sys

from . import _commands, _options

HEAD = """\
# Written by the build, from the table of options.
from collections.abc import Callable, Mapping, Sequence
from typing import Literal

from ._options import {aliases}
from ._results import Progress, {results}

def cases() -> dict[str, str]: ...
"""


def declaration(name: str) -> str:
    function = getattr(_commands, name)
    signature = inspect.signature(function)
    parameters = list(signature.parameters.values())
    lines = [f"{p.name}: {p.annotation}, /" for p in parameters if p.kind == p.POSITIONAL_ONLY] + ["*"]
    lines += [f"{p.name}: {p.annotation} = ..." for p in parameters if p.kind == p.KEYWORD_ONLY]
    listed = "".join(f"    {line},\n" for line in lines)
    return (f"\ndef {name}(\n{listed}) -> {signature.return_annotation.__name__}:\n"
            f'    r"""{function.__doc__}"""\n')


def main(path: str) -> None:
    results = {inspect.signature(getattr(_commands, name)).return_annotation for name in _commands.NAMES}
    head = HEAD.format(aliases=", ".join(_options.ALIASES),
                       results=", ".join(sorted(kind.__name__ for kind in results)))
    pathlib.Path(path).write_text(head + "".join(map(declaration, _commands.NAMES)), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
