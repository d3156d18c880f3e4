"""A fast and exact fault simulator for sequential circuits.

    design = stuckat.load("cpu.v", liberty=["cells.lib"])
    result = design.simulate("cpu.test", init="0")
    print(result.coverage)

A keyword has the name and the meaning of the command's flag. Vectors are counted from 1, as in its files.
"""

from . import _native
from ._comparison import Comparison, compare
from ._design import Design, load
from ._errors import InputError, StuckatError, StuckatWarning
from ._generated import Generated
from ._keywords import Choices, ComparisonChoices, SearchChoices
from ._report import Report, rank
from ._result import Result
from ._run import Run
from ._test import Test
from ._vectors import Vectors, X

__version__: str = _native.VERSION

__all__ = [
    "Choices",
    "Comparison",
    "ComparisonChoices",
    "Design",
    "Generated",
    "InputError",
    "Report",
    "Result",
    "Run",
    "SearchChoices",
    "StuckatError",
    "StuckatWarning",
    "Test",
    "Vectors",
    "X",
    "compare",
    "load",
    "rank",
]
