"""Equivalence checking."""

from typing import Unpack

from . import _native
from ._design import Design
from ._keywords import ComparisonChoices, Progress, check_names, flags
from ._report import Report


class Comparison(Report):
    """Whether two designs can ever give different outputs."""

    @property
    def verdict(self) -> str:
        """`equivalent`, `different` or `undecided`."""
        return str(self.json["verdict"])

    @property
    def output(self) -> str | None:
        """An output that differs, if one does."""
        return self.json.get("output")

    @property
    def vector(self) -> int | None:
        """The vector at which it does, counted from 1."""
        return self.json.get("vector")


def compare(
    first: Design, second: Design, *, progress: Progress = None, **choices: Unpack[ComparisonChoices]
) -> Comparison:
    """Find a test that tells two designs apart, or prove that none does, as `stuckat equiv` does.

    `out` and `vcd` name files for that test. `ComparisonChoices` lists the other keywords.
    """
    check_names(choices, ComparisonChoices)
    return Comparison(_native.compare(first._native, second._native, flags(choices), progress))
