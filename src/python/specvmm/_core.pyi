from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

version: str


class Field:
    def domain(self) -> list[tuple[float, float]]: ...

    def degree(self) -> list[int]: ...

    def evaluate(self, axes: Sequence[NDArray[np.float64]], is_grid: bool, derivative: Sequence[int],
                 out: NDArray[np.float64], /) -> None: ...

    def save(self, path: bytes, /) -> None: ...


def summary(command: str, /) -> str: ...
def options(command: str, /) -> list[tuple[str, str, str, bool, bool, bool, list[str]]]: ...
def use_plotter(words: list[bytes], /) -> None: ...
def load(path: bytes, /) -> Field: ...


def run(command: str, operand: bytes, given: list[tuple[str, bytes]],
        functions: dict[str, Callable[[list[bytearray]], bytes]],
        arrays: dict[str, tuple[NDArray[np.float64], list[list[float]]]],
        listener: Callable[[str, float, list[int], float], object] | None, /,
        ) -> tuple[str, bytes, Field | None, list[tuple[float, Field]], Field | None]: ...
