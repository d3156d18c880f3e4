from pathlib import Path

import stuckat

# y = a OR (a AND b), so nothing shows the AND gate stuck at 0.
REDUNDANT = "INPUT(a); INPUT(b); OUTPUT(y); n = AND(a, b); y = OR(a, n)"


def reasons(result):
    return dict(zip(result.table()["fault"], result.table()["reason"], strict=True))


def test_a_proof_gives_a_new_result(bench):
    result = bench(REDUNDANT).simulate(["11"], faults=["n /0", "y /1"])
    proved = result.prove(600)
    assert reasons(proved) == {"n /0": "redundant", "y /1": "never_excited"}
    assert (result.untestable, proved.untestable, proved.unresolved) == (0, 1, 1)


def test_a_generated_test_settles_every_fault(bench):
    design = bench(REDUNDANT)
    generated = design.generate(["00"], no_collapse=True, stil="new.stil", seconds=600)
    assert (generated.stopped, generated.unresolved, generated.test.vectors[0]) == ("complete", 0, [0, 0])
    assert reasons(generated.grade())["n /0"] == "redundant"
    generated.write("new.test")
    for test in [generated.test, "new.test", "new.stil"]:
        assert design.simulate(test, no_collapse=True).detected == generated.detected


def test_generation_gives_the_commands_test(uart, circuits, command):
    flags = ["--init=0", "--generations=5", "--seed=3", "--prove-seconds=0", "--population=64", "--hold=reset=0"]
    command("atpg", circuits / "uart.bench", "--out", "wanted.test", *flags)
    uart.generate(init=0, generations=5, seed=3, prove_seconds=0, population=64, hold={"reset": 0}).write("found.test")
    assert Path("found.test").read_text() == Path("wanted.test").read_text()


def test_designs_are_compared(bench):
    redundant = bench(REDUNDANT)
    plain = bench("INPUT(a); INPUT(b); OUTPUT(y); y = BUF(a)", "plain.bench")
    other = bench("INPUT(a); INPUT(b); OUTPUT(y); y = OR(a, b)", "other.bench")
    assert stuckat.compare(redundant, plain, seconds=600).verdict == "equivalent"
    found = stuckat.compare(redundant, other, seconds=600, out="difference.test")
    assert (found.verdict, found.output, found.vector) == ("different", "y", 1)
    assert list(other.read_test("difference.test").vectors) == [[0, 1]]
