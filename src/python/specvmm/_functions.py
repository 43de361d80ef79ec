"""The caller's functions of the coordinates, and perhaps of the time, as the module calls them."""
import inspect
from collections.abc import Callable
from inspect import Parameter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import real_array
from ._errors import InvalidInput


def _parameters(function: Callable[..., ArrayLike]) -> list[Parameter]:
    """Those that a call must give."""
    if isinstance(function, np.ufunc):
        return []
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [one for one in found
            if one.default is one.empty and one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]


class Function:
    """One that needs an argument beyond the coordinates gets the time: as its `t`, or else last."""

    def __init__(self, function: Callable[..., ArrayLike], name: str) -> None:
        self._function, self._name = function, name
        self._parameters = _parameters(function)
        self.arguments = len(self._parameters)

    def __call__(self, buffers: list[bytearray], t: float) -> bytes:
        x = [np.frombuffer(buffer) for buffer in buffers]
        values = real_array(self._evaluate(x, t), f"what {self._name} returns")
        if values.shape not in ((), x[0].shape):
            raise InvalidInput(f"{self._name}: it returned the shape {values.shape}, not {x[0].shape}",
                               self._name)
        return np.broadcast_to(values, x[0].shape).tobytes()

    def _evaluate(self, x: list[Any], t: float) -> ArrayLike:
        if self.arguments <= len(x):
            return self._function(*x)
        place = next((k for k, one in enumerate(self._parameters) if one.name == "t"), len(x))
        time = self._parameters[place]
        if self.arguments > len(x) + 1 or time.name in ("x", "y", "z"):
            raise InvalidInput(f"{self._name}: it must take {', '.join('xyz'[:len(x)])} and perhaps t, not "
                               + ", ".join(one.name for one in self._parameters), self._name)
        if time.kind is time.KEYWORD_ONLY:
            return self._function(*x, **{time.name: t})
        return self._function(*x[:place], t, *x[place:])

    def ignores_time(self, dimension: int) -> bool:
        """Whether it has a parameter called t, and yet does not get the time."""
        try:
            return self.arguments <= dimension and "t" in inspect.signature(self._function).parameters
        except (TypeError, ValueError):
            return False
