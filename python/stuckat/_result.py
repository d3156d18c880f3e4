"""What a test does with each fault."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import warn
from ._keywords import FilePath, Progress, flags
from ._report import Report

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

_NUMBER_COLUMNS = ("vector", "detections", "alarm")


class Coverage(Report):
    """The figures that a graded test and a generated one both have."""

    @property
    def vectors(self) -> int:
        """The length of the test."""
        return int(self.json["vectors"])

    @property
    def faults(self) -> int:
        """How many faults there are in the list."""
        return int(self.json["faults"])

    @property
    def detected(self) -> int:
        """How many the test detects."""
        return int(self.json["detected"])

    @property
    def untestable(self) -> int:
        """How many are proved to escape every test."""
        return int(self.json["untestable"])

    @property
    def unresolved(self) -> int:
        """How many are neither detected nor untestable."""
        return int(self.json["unresolved"])

    @property
    def coverage(self) -> float:
        """Detected faults over all faults, from 0 to 1."""
        return self.detected / max(self.faults, 1)

    @property
    def test_coverage(self) -> float:
        """Detected faults over all but the untestable ones."""
        return float(self.json["test_coverage"])


class Result(Coverage):
    """What a test does with each fault. A notebook shows its summary, and its coverage against vectors."""

    def __init__(self, native: _native.Graded) -> None:
        self._native = native
        self.contradiction = native.contradiction
        """Where the good circuit first contradicts an expected response, or None. It is a warning too."""
        warn(native.warnings)

    # Finding why each fault escaped takes as long as a short test, so it waits until more than a count is wanted.
    @cached_property
    def _texts(self) -> _native.Texts:  # type: ignore[override]
        return self._native.texts()

    @cached_property
    def _counts(self) -> tuple[int, int, int]:
        return self._native.counts()

    @property
    def faults(self) -> int:
        """How many faults there are in the list."""
        return sum(self._counts)

    @property
    def detected(self) -> int:
        """How many the test detects."""
        return self._counts[0]

    @property
    def potential(self) -> int:
        """How many faults show only as an X against a known value."""
        return self._counts[1]

    @property
    def undetected(self) -> int:
        """How many do not show at all."""
        return self._counts[2]

    @property
    def classes(self) -> dict[str, int] | None:
        """The count of each safety class, if there are alarms."""
        return self.json.get("classes")

    @property
    def diagnostic_coverage(self) -> float | None:
        """The share of the dangerous faults that ring an alarm, if there are alarms."""
        return self.json.get("diagnostic_coverage")

    @property
    def coverage_interval(self) -> tuple[float, float] | None:
        """For a sample, the ends of a 95% interval for the coverage of the whole list."""
        ends = self.json.get("coverage_interval")
        return None if ends is None else (ends[0], ends[1])

    def prove(self, seconds: float = 60, *, hold: Mapping[str, int] | None = None, progress: Progress = None) -> Result:
        """Give a new result, in which the faults that are proved to have no test have the reason `redundant`.

        `hold` names inputs that every test keeps at one value, as `--hold` does for `sim --prove`.
        """
        return Result(self._native.prove(flags({"prove_seconds": seconds, "hold": hold}), progress))

    def table(self) -> dict[str, list[Any]]:
        """Give the columns of the status file. An empty cell is None among numbers, and "" among texts."""
        header, *rows = (line.split("\t") for line in self._native.status().split("\n")[:-1])
        table: dict[str, list[Any]] = {}
        for place, name in enumerate(header):
            cells = [row[place] for row in rows]
            table[name] = [int(cell) if cell else None for cell in cells] if name in _NUMBER_COLUMNS else cells
        return table

    def to_numpy(self) -> NDArray[Any]:
        """Give the table as a structured array. An empty number is 0, since vectors are counted from 1."""
        import numpy as np

        columns = {
            name: np.array([cell or 0 for cell in cells], np.int64) if name in _NUMBER_COLUMNS else np.array(cells, str)
            for name, cells in self.table().items()
        }
        array = np.empty(len(columns["fault"]), [(name, column.dtype) for name, column in columns.items()])
        for name, column in columns.items():
            array[name] = column
        return array

    def to_pandas(self) -> pd.DataFrame:
        """Give the table as a frame. Its numbers are integers, which may be missing."""
        import pandas as pd

        table = self.table()
        return pd.DataFrame(table).astype({name: "Int64" for name in _NUMBER_COLUMNS if name in table})

    def plot(self) -> str:
        """Give coverage against vectors, as the text of an SVG image."""
        return self._native.plot()

    def write_status(self, path: FilePath) -> None:
        """Write each fault's status, with its first detecting vector or the reason that it escaped."""
        self._native.write("status", path)

    def write_html(self, path: FilePath) -> None:
        """Write a report as one web page."""
        self._native.write("html", path)

    def write_sff(self, path: FilePath) -> None:
        """Write the faults with their statuses in Standard Fault Format."""
        self._native.write("sff", path)

    def write_responses(self, path: FilePath) -> None:
        """Write the vectors with the good circuit's outputs, as a pattern file."""
        self._native.write("responses", path)

    def write_dictionary(self, path: FilePath) -> None:
        """Simulate again with no fault dropped, and write every vector and output at which each shows."""
        self._native.write("dictionary", path)

    def _repr_html_(self) -> str:
        return super()._repr_html_() + self.plot()
