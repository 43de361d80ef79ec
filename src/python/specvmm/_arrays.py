"""From whatever holds real numbers to the arrays that the module takes."""
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def is_many(value: Any) -> bool:
    """Whether it is a sequence or an array, and not text, a mapping or a single number."""
    if isinstance(value, (str, bytes, Mapping)) or getattr(value, "ndim", 1) == 0:
        return False
    if isinstance(value, Iterable):
        return True
    return np.ndim(value) > 0


def has_mask(values: Any) -> bool:
    if isinstance(values, (list, tuple)):
        return any(has_mask(item) for item in values if not isinstance(item, (float, int)))
    return bool(np.ma.isMaskedArray(values) and np.ma.is_masked(values))


def _unmasked(values: Any, name: str) -> Any:
    if isinstance(values, (list, tuple)):
        return [real_array(item, name) for item in values]
    return np.where(np.ma.getmaskarray(values), np.nan, real_array(np.ma.getdata(values), name))


def _is_real(item: Any) -> bool:
    """A Decimal is a number, and not complex, but no numbers.Real."""
    return isinstance(item, numbers.Real if isinstance(item, numbers.Complex) else numbers.Number)


def real_array(values: object, name: str) -> Array:
    """Aligned, and in this machine's byte order. A masked entry is NaN, whatever lies under the mask."""
    if hasattr(values, "toarray"):
        raise TypeError(f"{name} is a sparse matrix. If its gaps are zeros, give its toarray().")
    array = np.asarray(_unmasked(values, name) if has_mask(values) else values)
    is_real = array.dtype.kind in "biuf" or (array.dtype.kind == "O" and all(map(_is_real, array.flat)))
    if not is_real:
        kind = array.dtype if isinstance(values, np.ndarray) else type(values).__name__
        raise TypeError(f"{name} must be real numbers, not {kind}")
    # A type that spells out its byte order, as those of ctypes and loadmat do, has another buffer format.
    return np.require(array, np.float64, ["A", "E"]).view(np.float64)
