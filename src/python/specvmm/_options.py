"""From keywords to the text of options. The names, and what each takes, come from the program's table."""
import csv
import difflib
import functools
import numbers
import os
import pathlib
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._errors import InvalidInput, keyword
from ._solution import Array, Path, Solution, real_array

Number = Union[float, str, "np.floating[Any]", "np.integer[Any]"]
Numbers = Union[Number, Sequence[Number], NDArray[Any]]
Rows = Union[Numbers, Sequence[Numbers]]
Formula = Union[Number, Callable[..., ArrayLike]]
Data = Union[Path, NDArray[Any], tuple[ArrayLike, ...], Callable[..., ArrayLike]]
ALIASES = ("Data", "Formula", "Number", "Numbers", "Path", "Rows", "Solution")

# These take True, for a table in the result and no file.
TABLES = ("branch", "history")
ANNOTATIONS = {
    "case": "Path", "pde": "str", "param": "str", "fold": "str", "range": "Numbers", "grids": "Path",
    "domain": "Rows", "probe": "Rows", "fields": "str | Sequence[str]", "out": "Path | Sequence[Path]",
    "set": "Mapping[str, Formula] | Sequence[str]", "vary": "Mapping[str, Numbers] | Sequence[str]",
    "data": "Mapping[str, Data] | Sequence[str]", "table": "Path | Mapping[str, Numbers]",
    "source": "Formula | Data", "target": "Formula | Data",
    "initial": "Formula | Path", "guess": "Solution | Path", **dict.fromkeys(TABLES, "bool | Path"),
}


class Option(NamedTuple):
    name: str
    value_name: str
    help: str
    repeatable: bool
    is_list: bool
    is_parameter: bool
    choices: list[str]

    @property
    def annotation(self) -> str:
        if self.name in ANNOTATIONS:
            return ANNOTATIONS[self.name]
        if not self.value_name:
            return "bool"
        if self.choices:
            return f"Literal{self.choices}"
        if self.is_parameter or "FORMULA" in self.value_name:
            return "Formula"
        if "a:b" in self.value_name:
            return "Rows"
        return "Numbers" if self.is_list else "Path" if "FILE" in self.value_name else "Number"


@functools.cache
def options_of(command: str) -> dict[str, Option]:
    """By keyword."""
    return {keyword(row[0]): Option(*row) for row in _core.options(command)}


def _is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping)) \
        and getattr(value, "ndim", 1) > 0


def _text(value: Any, name: str) -> str:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, (str, os.PathLike)):
        if "\0" in (text := os.fsdecode(value)):
            raise InvalidInput(f"{name}: the text has a null character", name)
        return text
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        if not np.isfinite(float(value)):
            raise InvalidInput(f"{name}: {value} is not a finite number", name)
        return str(int(value)) if isinstance(value, numbers.Integral) else repr(float(value))
    hint = "; gridded values go in data={NAME: array}" if isinstance(value, np.ndarray) else ""
    raise TypeError(f"{name} cannot take {'an array' if hint else 'this ' + type(value).__name__}{hint}")


def _joined(value: Any, name: str, separators: str) -> str:
    """Nested sequences, with one separator for each depth."""
    if separators and _is_many(value):
        return separators[0].join(_joined(item, name, separators[1:]) for item in value)
    return _text(value, name)


def _for_core(function: Callable[..., ArrayLike], name: str) -> Callable[[list[bytearray]], bytes]:
    def evaluate(buffers: list[bytearray]) -> bytes:
        x = [np.frombuffer(buffer) for buffer in buffers]
        values = real_array(function(*x), f"what {name} returns")
        if values.shape not in ((), x[0].shape):
            raise InvalidInput(f"{name}: it returned the shape {values.shape}, not {x[0].shape}", name)
        return np.broadcast_to(values, x[0].shape).tobytes()
    return evaluate


class Request:
    """What a command is given. Values that the program reads from files go to a folder, until `close`."""

    def __init__(self) -> None:
        self.given: list[tuple[str, str]] = []
        self.functions: dict[str, Callable[[list[bytearray]], bytes]] = {}
        self.arrays: dict[str, tuple[Array, list[list[float]]]] = {}
        self.tables: dict[str, Path] = {}
        self._folder: tempfile.TemporaryDirectory[str] | None = None

    def close(self) -> None:
        if self._folder:
            self._folder.cleanup()

    def is_temporary(self, path: str) -> bool:
        return self._folder is not None and path.startswith(self._folder.name + os.sep)

    def without_folder(self, text: str) -> str:
        return text.replace(self._folder.name + os.sep, "") if self._folder else text

    def read(self, command: str, keywords: Mapping[str, Any]) -> None:
        options = options_of(command)
        for name, value in keywords.items():
            if name not in options:
                near = difflib.get_close_matches(name, options, 1)
                hint = f"Did you mean '{near[0]}'?" if near else f"A parameter goes in set={{'{name}': ...}}."
                raise TypeError(f"{command}() got an unexpected keyword argument '{name}'. {hint}")
            if value is not None:
                self.given += [(options[name].name, text) for text in self._texts(options[name], name, value)]

    def _texts(self, option: Option, name: str, value: Any) -> list[str]:
        if not option.value_name:
            if not isinstance(value, (bool, np.bool_)):
                raise TypeError(f"{name} takes True or False")
            return [""] if value else []
        if name in TABLES:
            if value is False:
                return []
            self.tables[name] = self._path(f"{name}.csv") if value is True else value
            return [_text(self.tables[name], name)]
        if name in ("set", "vary", "data") and isinstance(value, Mapping):
            return [text for key, item in value.items() for text in self._assignment(name, key, item)]
        if name == "table" and hasattr(value, "items"):
            return [self._table(value)]
        if name == "guess" and isinstance(value, Solution):
            value.save(path := self._path("guess.npz"))
            return [path]
        if name in ("source", "target") and _is_many(value):
            return [self._grid(name, value)]
        if option.annotation.startswith("Formula"):
            return [self._formula(value, name)]
        if "a:b" in option.value_name:
            return [_joined(value, name, ",:" if option.is_list else ":")]
        if option.repeatable and _is_many(value):
            items = list(value)
            if not any(isinstance(item, numbers.Real) for item in items):
                return [_joined(item, name, "," * option.is_list) for item in items]
        return [_joined(value, name, "," * option.is_list)]

    def _formula(self, value: Any, name: str) -> str:
        if not callable(value):
            return _text(value, name)
        self.functions[f"python_{name}"] = _for_core(value, name)
        return f"python_{name}"

    def _assignment(self, option: str, name: Any, value: Any) -> list[str]:
        if not isinstance(name, str) or not name.isidentifier():
            raise InvalidInput(f"{option}: {name!r} is not a name", option)
        if option == "set":
            return [f"{name}={self._formula(value, name)}"]
        if option == "vary":
            return [f"{name}={_joined(value, option, ',')}"]
        if callable(value):
            self.functions[name] = _for_core(value, name)
            return []
        return [f"{name}={self._grid(name, value) if _is_many(value) else _text(value, option)}"]

    def _grid(self, name: str, value: Any) -> str:
        """An array of values, or a tuple of the coordinates along each axis and then the values."""
        parts = value if isinstance(value, tuple) else [value]
        *axes, values = (real_array(part, f"data {name}") for part in parts)
        if any(axis.ndim != 1 for axis in axes):
            raise InvalidInput(f"data {name}: in (x, y, values), x and y must have one dimension", "data")
        self.arrays[f"<{name}>"] = (np.ascontiguousarray(values), [axis.tolist() for axis in axes])
        return f"<{name}>"

    def _table(self, table: Any) -> str:
        columns = {str(name): [_text(cell, "table") for cell in np.ravel(column)]
                   for name, column in table.items()}
        if len({len(column) for column in columns.values()}) > 1:
            raise InvalidInput("table: the columns differ in length", "table")
        with open(path := self._path("table.csv"), "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([columns, *zip(*columns.values())])
        return path

    def _path(self, name: str) -> str:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="specvmm-")
        return str(pathlib.Path(self._folder.name, name))
