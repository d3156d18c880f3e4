"""A simulation that goes step by step."""

from . import _native
from ._errors import InputError
from ._keywords import Progress
from ._result import Result


class Run:
    """A simulation from `Design.start`, which stands between two vectors. Ctrl-C stops a step, and loses nothing."""

    def __init__(self, question: _native.Question, outputs: list[str]) -> None:
        self._native = _native.Run(question)
        self._outputs = outputs
        self.vectors = len(question)
        """The length of the test."""

    def __repr__(self) -> str:
        return f"<stuckat.Run after {self.position} of {self.vectors} vectors>"

    @property
    def position(self) -> int:
        """How many vectors every fault has behind it."""
        return self._native.position()

    @property
    def detected(self) -> int:
        """How many faults are detected so far."""
        return self._native.detected()

    def advance(self, vectors: int = 1, *, progress: Progress = None) -> None:
        """Go on by so many vectors, or to the end of the test."""
        if vectors < 0:
            raise InputError("a run cannot go back")
        self._native.advance(min(vectors, self.vectors), progress)

    def statuses(self) -> dict[str, str]:
        """Give each fault's status so far, by its name."""
        return dict(self._native.statuses())

    def value(self, net: str, vector: int | None = None) -> int:
        """Give a net's value in the good circuit: 0, 1, or 2 for X.

        `vector` is any of the test's, counted from 1. By default it is the last that the run has taken.
        """
        return self._values([net], vector)[0]

    def outputs(self, vector: int | None = None) -> dict[str, int]:
        """Give every output's value in the same way."""
        return dict(zip(self._outputs, self._values(self._outputs, vector), strict=True))

    def finish(self, *, progress: Progress = None) -> Result:
        """Go on to the end, and give the result. The nets can still be read afterwards."""
        return Result(self._native.finish(progress))

    def _values(self, nets: list[str], vector: int | None) -> bytes:
        vector = self.position if vector is None else vector
        if vector < 1:
            raise InputError("vectors are counted from 1: advance the run, or name a vector")
        return self._native.values(nets, vector - 1)
