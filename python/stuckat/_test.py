"""A test that has been read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _native
from ._errors import warn
from ._keywords import FilePath
from ._vectors import Vectors

if TYPE_CHECKING:
    from ._design import Design


class Test:
    """A test of one design, which makes it with `test`, `read_test`, `random_test` or `cycles`."""

    # Without this, pytest takes the class for a group of tests wherever it is imported.
    __test__ = False

    def __init__(self, design: Design, native: _native.Test, name: str) -> None:
        self.design = design
        self.name = name
        """What the `test` column of a result calls it."""
        self._native = native
        warn(native.warnings())

    def __len__(self) -> int:
        return len(self._native)

    def __repr__(self) -> str:
        return f"<stuckat.Test of {self.design.name}: {len(self)} vectors>"

    @property
    def vectors(self) -> Vectors:
        """The inputs at each vector."""
        return Vectors(self._native.values(), len(self), self.design.inputs)

    @property
    def expected(self) -> Vectors | None:
        """The outputs that it expects, if any. X matches anything."""
        values = self._native.expected()
        return None if values is None else Vectors(values, len(self), self.design.outputs)

    @property
    def restarts(self) -> list[int]:
        """The vectors, counted from 1, before which every flip-flop goes back to its start value."""
        return [vector + 1 for vector in self._native.restarts()]

    def write(self, path: FilePath) -> None:
        """Write it as a pattern file."""
        self._native.write(path)
