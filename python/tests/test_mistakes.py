import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stuckat

GATE = "INPUT(a); INPUT(b); OUTPUT(y); y = AND(a, b)"


def test_a_bad_file_names_its_line_and_cause(bench):
    with pytest.raises(stuckat.InputError, match=r"small\.bench:3: .*FROB") as raised:
        bench("INPUT(a); OUTPUT(y); y = FROB(a)")
    for error in [raised.value, pickle.loads(pickle.dumps(raised.value))]:
        assert (error.file, error.line, "FROB" in error.cause) == ("small.bench", 3, True)
    with pytest.raises(stuckat.InputError, match=r"absent\.test"):
        bench(GATE).simulate("absent.test")


@pytest.mark.parametrize(
    ("test", "cause"),
    [
        ([[0, 1], [0]], "vector 2 has 1 values, but the design needs 2"),
        ([0, 1], "vector 1 is 0"),
        (np.array([[0, 1], [0, 257]]), "vector 2 gives `b` the value 257"),
        (np.array([[0.5, 1]]), "gives `a` the value 0.5"),
        (np.array([[-1, 1]], np.int8), "the value -1"),
        (np.zeros((1, 2, 2)), "gives `a` the value"),
        (np.zeros((2, 3)), "has 3 values"),
        (pd.DataFrame({"a": [0], "c": [1]}), "no column for `b`"),
    ],
)
def test_a_bad_table_is_refused(bench, test, cause):
    with pytest.raises(stuckat.InputError, match=cause):
        bench(GATE).simulate(test)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"init": "q"}, "expected x, 0 or 1"),
        ({"threads": 0}, "--threads"),
        ({"only": "--help"}, "matches"),
        ({"faults": ["c /0"]}, "`c`"),
        ({"faults": ["a /0", "a /R"]}, "different models"),
        ({"sample": 99}, "--sample"),
    ],
)
def test_a_bad_choice_is_refused(bench, keywords, cause):
    with pytest.raises(stuckat.InputError, match=cause):
        bench(GATE).simulate(["01"], **keywords)


def test_other_mistakes_are_named(bench, counter):
    design = bench(GATE)
    with pytest.raises(TypeError, match="'inti'"):
        design.simulate(["01"], inti=0)
    with pytest.raises(stuckat.InputError, match="another design"):
        design.simulate(counter.random_test(1))
    with pytest.raises(FileNotFoundError, match="absent"):
        design.simulate(["01"]).write_status("absent/faults.tsv")
    run = design.start(["01"])
    for net, vector, cause in [("c", 1, "no net `c`"), ("a", 2, "no vector 2"), ("a", None, "counted from 1")]:
        with pytest.raises(stuckat.InputError, match=cause):
            run.value(net, vector)
    assert run.value("b", 1) == 1


def test_warnings_point_at_the_caller(bench):
    with pytest.warns(stuckat.StuckatWarning, match="never left X") as caught:
        bench("INPUT(a); OUTPUT(q); d = XOR(a, q); q = DFF(d)").simulate(["0", "1"])
    assert Path(caught[0].filename) == Path(__file__)
    design = bench(GATE)
    with pytest.warns(stuckat.StuckatWarning, match="output `y` is 0 but 1 is expected"):
        assert "vector 1" in design.simulate(design.test(["01"], expected=["1"])).contradiction


def test_the_command_has_its_exit_statuses(circuits, command):
    assert command("--version").stdout == f"stuckat {stuckat.__version__}\n"
    assert "too low" in command("sim", circuits / "uart.bench", "--random=1", "--fail-under=99", status=1).stderr
    assert "absent.bench" in command("info", "absent.bench", status=2).stderr
