"""From keywords to the values of options. Their names and types come from the table of options."""
import difflib
import functools
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Array, has_mask, is_many, real_array
from ._errors import InvalidInput, keyword
from ._functions import Function
from ._solution import Path, Solution

Number = Union[float, str, "np.floating[Any]", "np.integer[Any]"]
Numbers = Union[Number, Sequence[Number], NDArray[Any]]
Rows = Union[Numbers, Sequence[Numbers]]
Formula = Union[Number, Callable[..., ArrayLike]]
Data = Union[Path, NDArray[Any], tuple[ArrayLike, ...], Callable[..., ArrayLike]]
ALIASES = ("Data", "Formula", "Number", "Numbers", "Path", "Rows", "Solution")

# By the type of the option.
ANNOTATIONS = {
    "flag": "bool", "word": "str", "number": "Number", "numbers": "Numbers", "rows": "Rows",
    "formula": "Formula", "path": "Path", "data": "Data", "density": "Formula | Data",
    "state": "Formula | Path", "solution": "Solution | Path", "columns": "Path | Mapping[str, Numbers]",
    "table": "bool | Path",
}

# What the module takes: a flag, a number, text, a list, named values, gridded values, a solution, a function.
Grid = tuple[str, str, list[Array]]
Plain = Union[None, float, bytes, list["Plain"], dict[str, "Plain"], Grid, _core.Field, Function]


class Option(NamedTuple):
    name: str
    type: str
    help: str
    repeatable: bool
    named: bool
    choices: list[str]

    @property
    def annotation(self) -> str:
        one = f"Literal{self.choices}" if self.choices else ANNOTATIONS[self.type]
        if self.name == "side":
            return "str | Sequence[str] | Mapping[str, str]"
        if self.named:
            return f"Mapping[str, {one}] | Sequence[str]"
        return f"{one} | Sequence[{one}]" if self.repeatable and self.type != "rows" else one


@functools.cache
def options_of(command: str) -> dict[str, Option]:
    """By keyword."""
    return {keyword(row[0]): Option(*row) for row in _core.options(command)}


def _plain(value: Any, name: str, depth: int = 0) -> Plain:
    """A number or text, or sequences of them that are nested to at most this depth."""
    if has_mask(value):
        raise InvalidInput(f"{name}: a value is masked", name)
    if hasattr(value, "__array__") or (is_many(value) and not isinstance(value, Iterable)):
        value = np.asarray(value)
        # MATLAB's numbers and vectors are matrices.
        while value.ndim > depth and 1 in value.shape:
            value = value.squeeze(value.shape.index(1))
        if value.ndim == 0:
            value = value.item()
    if depth > 0 and is_many(value):
        return [_plain(item, name, depth - 1) for item in value]
    if isinstance(value, (str, os.PathLike)):
        if b"\0" in (text := os.fsencode(value)):
            raise InvalidInput(f"{name}: the text has a null character", name)
        return text
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        if not np.isfinite(float(value)):
            raise InvalidInput(f"{name}: {value} is not a finite number", name)
        return float(value)
    hint = "; gridded values go in data={NAME: array}" if isinstance(value, np.ndarray) else ""
    raise TypeError(f"{name} cannot take {'an array' if hint else 'this ' + type(value).__name__}{hint}")


def _cells(column: Any) -> Plain:
    """A column of a table. Whatever is not a finite number is text, as labels are."""
    def cell(value: Any) -> Plain:
        is_number = isinstance(value, float) and np.isfinite(value)
        return float(value) if is_number else _plain("" if value is None else str(value), "table")
    return [cell(value) for value in np.ravel(np.ma.asarray(column, object).filled(np.nan)).tolist()]


def _grid(value: Any, name: str, option: str) -> Grid:
    """An array of values, or a tuple of the coordinates and then the values."""
    parts = value if isinstance(value, tuple) else (value,)
    source = f"<{name}, with NaN for its masked values>" if has_mask(parts) else f"<{name}>"
    return option, source, [np.ascontiguousarray(real_array(part, f"data {name}")) for part in parts]


class Request:
    """What a command is given: options, each with its value."""

    def __init__(self, command: str, keywords: Mapping[str, Any]) -> None:
        self.given: list[tuple[str, Plain]] = []
        self.functions: dict[str, Function] = {}
        options = options_of(command)
        for name, value in keywords.items():
            if name not in options:
                near = difflib.get_close_matches(name, options, 1)
                hint = f"Did you mean '{near[0]}'?" if near else f"A parameter goes in set={{'{name}': ...}}."
                raise TypeError(f"{command}() got an unexpected keyword argument '{name}'. {hint}")
            if value is not None:
                self._add(options[name], name, value)

    def _add(self, option: Option, name: str, value: Any) -> None:
        if option.type in ("flag", "table") and isinstance(value, (bool, np.bool_)):
            if value:
                self.given.append((option.name, None))
        elif option.type == "flag":
            raise TypeError(f"{name} takes True or False")
        elif option.named and isinstance(value, Mapping):
            for key in value:
                if not isinstance(key, str) or not key.isidentifier():
                    raise InvalidInput(f"{name}: {key!r} is not a name", name)
            self.given.append((name, {key: self._value(option, key, item) for key, item in value.items()}))
        elif option.name == "side" and isinstance(value, Mapping):
            self.given.append((name, _plain([f"{names}: {text}" for names, text in value.items()], name, 1)))
        elif option.repeatable and option.type != "rows":
            self.given.append((option.name, _plain(value, name, 1)))
        else:
            self.given.append((option.name, self._value(option, name, value)))

    def _function(self, function: Callable[..., ArrayLike], name: str) -> Function:
        self.functions[name] = Function(function, name)
        return self.functions[name]

    def _value(self, option: Option, name: str, value: Any) -> Plain:
        """`name` is the keyword, or the name that the value has in a mapping."""
        if option.type == "columns" and hasattr(value, "items"):
            return {str(key): _cells(column) for key, column in value.items()}
        if option.type == "solution" and isinstance(value, Solution):
            return value._field
        if option.type in ("data", "density") and not callable(value) and is_many(value):
            return _grid(value, name, f"data {name}" if option.named else name)
        if option.type == "data" and callable(value):
            return self._function(value, name)
        if option.type in ("formula", "density", "state") and callable(value):
            # The function is data, and the formula is its name.
            self.given.append(("data", {f"python_{name}": self._function(value, name)}))
            return f"python_{name}".encode()
        blamed = option.name if option.name in ("vary", "data") else name
        return _plain(value, blamed, {"numbers": 1, "rows": 2}.get(option.type, 0))
