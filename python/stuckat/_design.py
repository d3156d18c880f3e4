"""A netlist, and all that can be asked of it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from . import _native
from ._errors import InputError, warn
from ._generated import Generated
from ._keywords import Choices, FilePath, Progress, SearchChoices, Start, check_names, flags, is_path
from ._report import Report
from ._result import Result
from ._run import Run
from ._test import Test
from ._vectors import Rows, Vectors, vectors_of

AnyTest = Test | FilePath | Rows
Held = Mapping[str, int] | None
Resets = Mapping[str, tuple[int, int]] | None


def load(
    path: FilePath,
    *,
    liberty: FilePath | Iterable[FilePath] = (),
    verilog: FilePath | Iterable[FilePath] = (),
    top: str | None = None,
    clock: str | None = None,
    black_box: str | Iterable[str] = (),
    load: Mapping[str, FilePath] | None = None,
    synthesise: bool = False,
    full_scan: bool = False,
    clock_faults: bool = False,
) -> Design:
    """Read a `.bench`, Verilog, BLIF or Yosys JSON file.

    The keywords are the command's flags. `load` gives memories their images, as in `{"ram": "test.elf"}`.
    """
    keywords = {
        "liberty": liberty,
        "verilog": verilog,
        "top": top,
        "clock": clock,
        "black_box": black_box,
        "load": load,
        "synthesise": synthesise,
        "full_scan": full_scan,
        "clock_faults": clock_faults,
    }
    return Design(_native.Design(path, flags(keywords)))


class Design:
    """A netlist from `load`. It is compiled once, for any number of tests and from any number of threads.

    Wherever a method takes a test, that is a `Test`, a file's path, or a table as `test` takes it.
    """

    def __init__(self, native: _native.Design) -> None:
        self._native = native
        self.name = native.name()
        self.inputs = native.inputs()
        """The columns of a test. The main clock has none, and under full scan each flip-flop has one."""
        self.outputs = native.outputs()
        """The columns of its responses."""
        clock = native.clock()
        self.clock = None if clock is None else clock[0]
        """The main clock's name, if there is one."""
        self.clock_idles_low = clock is None or clock[1]
        """Whether that clock is 0 between vectors."""
        warn(native.warnings())

    def __repr__(self) -> str:
        return f"<stuckat.Design {self.name}: {len(self.inputs)} inputs, {len(self.outputs)} outputs>"

    def _repr_html_(self) -> str:
        return self.info()._repr_html_()

    def info(self) -> Report:
        """Count its gates, flip-flops and faults, as `stuckat info` does."""
        return Report(self._native.info())

    def test(self, vectors: Rows, *, expected: Rows | None = None, restarts: Iterable[int] = ()) -> Test:
        """Make a test of a table that has a row for each vector, and a column for each of `inputs`.

        It is an array, a frame or a list of rows, of 0, 1 and 2 for X. A row may also be a text such as "01x". A
        frame's columns are matched by name. `expected` is the same for `outputs`. Before each vector of `restarts`,
        counted from 1, every flip-flop goes back to its start value.
        """
        inputs = vectors_of(vectors, self.inputs)
        outputs = None if expected is None else vectors_of(expected, self.outputs)
        if outputs is not None and len(outputs) != len(inputs):
            raise InputError(f"there are {len(inputs)} vectors, but {len(outputs)} expected responses")
        places = [vector - 1 for vector in restarts]
        if not all(0 <= place < len(inputs) for place in places):
            raise InputError(f"a restart must come before one of the vectors from 1 to {len(inputs)}")
        responses = None if outputs is None else bytes(outputs)
        return Test(self, _native.Test.of_values(self._native, len(inputs), bytes(inputs), responses, places), "table")

    def read_test(
        self,
        path: FilePath,
        *,
        scope: str | None = None,
        period: str | int | None = None,
        offset: str | int | None = None,
    ) -> Test:
        """Read a pattern file, or a VCD, extended VCD, FST or STIL file. The keywords are for waveforms."""
        return self._load_test(os.fsdecode(path), patterns=path, scope=scope, period=period, offset=offset)

    def random_test(self, vectors: int, seed: int = 1, *, hold: Held = None, reset: Resets = None) -> Test:
        """Draw the vectors of `--random`.

        `hold={"mode": 1}` fixes an input or a bus. `reset={"rst_n": (0, 4)}` gives one a value for the first vectors,
        and the opposite afterwards.
        """
        return self._load_test(f"seed {seed}", random=vectors, seed=seed, hold=hold, reset=reset)

    def cycles(self, vectors: int, *, hold: Held = None, reset: Resets = None) -> Test:
        """Make vectors of zeros, for a design that runs by itself. The keywords are those of `random_test`."""
        return self._load_test("cycles", cycles=vectors, hold=hold, reset=reset)

    def simulate(self, test: AnyTest, *, progress: Progress = None, **choices: Unpack[Choices]) -> Result:
        """Find which faults a test detects, as `stuckat sim` does. `Choices` lists the keywords.

        `progress` is called about ten times a second with the share that is done, from 0 to 1. Ctrl-C stops the run,
        and so does an exception from `progress`.
        """
        return Result(_native.Graded(self._question(test, choices), progress))

    def start(self, test: AnyTest, **choices: Unpack[Choices]) -> Run:
        """Begin the same simulation, and stop before its first vector."""
        return Run(self._question(test, choices), self.outputs)

    def responses(self, test: AnyTest, *, init: Start | None = None, init_undeclared: Start | None = None) -> Vectors:
        """Simulate the good circuit alone, and give its outputs at each vector."""
        question = self._question(test, {"init": init, "init_undeclared": init_undeclared})
        return Vectors(question.responses(), len(question), self.outputs)

    def explain(self, test: AnyTest, fault: str, *, vcd: FilePath | None = None, **choices: Unpack[Choices]) -> Report:
        """Tell what a test does with one fault, and what blocks it. `vcd` gets the good and the faulty circuit."""
        of_list = ("only", "except_", "sample", "sample_seed", "previous")
        kept = {name: value for name, value in choices.items() if name not in of_list}
        return Report(self._question(test, kept | {"faults": [fault]}).explain(vcd))

    def diagnose(self, responses: AnyTest, *, progress: Progress = None, **choices: Unpack[Choices]) -> Report:
        """Rank the faults that explain a failing chip, given a test whose expected responses are the chip's."""
        return Report(self._question(responses, choices).diagnose(progress))

    def generate(
        self, beginning: AnyTest | None = None, *, progress: Progress = None, **choices: Unpack[SearchChoices]
    ) -> Generated:
        """Generate a test, and prove which faults have none, as `stuckat atpg` does.

        The test starts with `beginning`. The search takes at most a minute, unless `seconds` or `generations` says
        otherwise. `SearchChoices` lists the keywords.
        """
        check_names(choices, SearchChoices)
        of_simulation = {name: value for name, value in choices.items() if name in Choices.__annotations__}
        of_search = {name: value for name, value in choices.items() if name not in of_simulation}
        if is_path(beginning):
            beginning = self._load_test("beginning", is_beginning=True, patterns=beginning)
        question = self._question([] if beginning is None else beginning, of_simulation)
        return Generated(self, _native.generate(self._native, question, flags(of_search), progress))

    def _load_test(self, name: str, *, is_beginning: bool = False, **keywords: object) -> Test:
        return Test(self, _native.Test.load(self._native, flags(keywords), is_beginning), name)

    def _as_test(self, test: AnyTest) -> Test:
        if isinstance(test, str | os.PathLike):
            return self.read_test(test)
        if not isinstance(test, Test):
            return self.test(test)
        if test.design is not self:
            raise InputError("the test is of another design: give its `vectors` in its place")
        return test

    def _question(self, any_test: AnyTest, choices: Mapping[str, Any]) -> _native.Question:
        check_names(choices, Choices)
        keywords, test = dict(choices), self._as_test(any_test)
        names = earlier = None
        if keywords.get("faults") is not None and not is_path(keywords["faults"]):
            names = list(keywords.pop("faults"))
        if isinstance(keywords.get("previous"), Result):
            earlier = keywords.pop("previous")._native
        question = _native.Question(test._native, test.name, flags(keywords), names, earlier)
        warn(question.warnings)
        return question
