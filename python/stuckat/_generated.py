"""A generated test."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _native
from ._keywords import FilePath, Progress
from ._result import Coverage, Result
from ._test import Test

if TYPE_CHECKING:
    from ._design import Design


class Generated(Coverage):
    """A test from `Design.generate`, with what it detects and what was proved."""

    def __init__(self, design: Design, native: _native.Generated) -> None:
        self._native = native
        self.test = Test(design, native.test(), "generated")
        super().__init__(native.texts)

    @property
    def stopped(self) -> str:
        """Why the search ended. It is `complete` if every fault is detected or untestable."""
        return str(self.json["stopped"])

    def grade(self, *, progress: Progress = None) -> Result:
        """Simulate the test with the search's choices. The result has the search's proofs."""
        return Result(self._native.grade(progress))

    def write(self, path: FilePath) -> None:
        """Write the test as a pattern file, with its columns' names and the expected responses."""
        _native.write_text(path, self._native.pattern_file)
