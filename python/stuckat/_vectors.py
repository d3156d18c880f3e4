"""Tables of the values 0, 1 and X."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Final, Protocol

from ._errors import InputError

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from numpy.typing import DTypeLike, NDArray

X: Final = 2
"""The unknown value."""

_CODES: Final[dict[object, int]] = {0: 0, 1: 1, X: X, "0": 0, "1": 1, "x": X, "X": X}


class _Array(Protocol):
    def __array__(self) -> Any: ...


Rows = Iterable[Iterable[int | str]] | _Array


class Vectors:
    """A row for each vector and a column for each port, of 0, 1, and 2 for X. `numpy.asarray` takes it."""

    def __init__(self, values: bytes, rows: int, columns: Sequence[str]) -> None:
        self.columns = list(columns)
        self.shape = (rows, len(columns))
        self._values = values

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, row: int) -> list[int]:
        first = range(len(self))[row] * self.shape[1]
        return list(self._values[first : first + self.shape[1]])

    def __iter__(self) -> Iterator[list[int]]:
        return (self[row] for row in range(len(self)))

    def __bytes__(self) -> bytes:
        return self._values

    def __repr__(self) -> str:
        return f"<stuckat.Vectors: {self.shape[0]} rows, {self.shape[1]} columns>"

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        import numpy as np

        return np.array(np.frombuffer(self._values, np.uint8).reshape(self.shape), dtype=dtype, copy=copy)

    def to_numpy(self) -> NDArray[np.uint8]:
        """Give a new array."""
        return self.__array__(copy=True)

    def to_pandas(self) -> pd.DataFrame:
        """Give a frame whose columns have the ports' names."""
        import pandas as pd

        return pd.DataFrame(self.to_numpy(), columns=self.columns)


def vectors_of(rows: Rows, columns: Sequence[str]) -> Vectors:
    """Check a table against the ports. Columns that have names are matched by those."""
    names = list(getattr(rows, "columns", []))
    order = None
    if any(isinstance(name, str) for name in names) and names != list(columns):
        order = _places(names, columns)
    if hasattr(rows, "__array__"):
        return _of_array(rows, order, columns)
    return _of_lists(rows, columns)


def _places(names: list[Any], columns: Sequence[str]) -> list[int]:
    places = {name: place for place, name in enumerate(names)}
    for port in columns:
        if port not in places:
            raise InputError(f"the table has no column for `{port}`")
    if len(names) != len(columns):
        raise InputError(f"the table has {len(names)} columns, but the design has {len(columns)} such ports")
    return [places[port] for port in columns]


def _of_array(rows: Any, order: list[int] | None, columns: Sequence[str]) -> Vectors:
    import numpy as np

    array = np.asarray(rows) if order is None else np.asarray(rows)[:, order]
    is_table = array.ndim == 2 and array.shape[1] == len(columns) and array.dtype.kind in "biuf"
    if is_table and ((array == 0) | (array == 1) | (array == X)).all():
        return Vectors(array.astype(np.uint8).tobytes(), len(array), columns)
    # The slow way takes text too, and names what is wrong.
    return _of_lists(np.atleast_1d(array).tolist(), columns)


def _of_lists(rows: Iterable[object], columns: Sequence[str]) -> Vectors:
    values = bytearray()
    number = 0
    for number, row in enumerate(rows, 1):
        if not isinstance(row, Iterable):
            raise InputError(f"vector {number} is {row!r}, and not a row of {len(columns)} values")
        cells = list(row)
        if len(cells) != len(columns):
            raise InputError(f"vector {number} has {len(cells)} values, but the design needs {len(columns)}")
        for port, cell in zip(columns, cells, strict=True):
            try:
                values.append(_CODES[cell])
            except (KeyError, TypeError):
                raise InputError(
                    f"vector {number} gives `{port}` the value {cell!r}, and not 0, 1 or 2 for X"
                ) from None
    return Vectors(bytes(values), number, columns)
