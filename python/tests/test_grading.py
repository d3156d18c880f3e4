from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import stuckat
from stuckat import X, _native

AND_GATE = "INPUT(a); INPUT(b); OUTPUT(y); y = AND(a, b)"


def test_a_gate_has_the_table_that_follows_from_its_truth_table(bench):
    result = bench(AND_GATE).simulate([[0, 1], [1, 1]], faults=["a /1", "b /1", "y /0"])
    assert result.table() == {
        "fault": ["a /1", "b /1", "y /0"],
        "status": ["detected", "undetected", "detected"],
        "vector": [1, None, 2],
        "reason": ["", "never_excited", ""],
    }
    assert (result.faults, result.detected, result.undetected, result.coverage) == (3, 2, 1, pytest.approx(2 / 3))
    assert result.to_numpy()["vector"].tolist() == [1, 0, 2]
    assert result.to_pandas()["vector"].tolist() == [1, pd.NA, 2]


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, ""),
        ({"no_collapse": True, "threads": 3, "scheme": "fault-list"}, "--no-collapse"),
        ({"fault_model": "transition", "detections": 3}, "--fault-model transition --detections 3"),
        ({"fault_model": "upset", "sample": 90, "sample_seed": 4}, "--fault-model upset --sample 90 --sample-seed 4"),
        ({"alarm": "wraps", "alarm_within": 2, "observe_from": 9}, "--alarm wraps --alarm-within 2 --observe-from 9"),
        ({"only": ["count*"], "except_": "*/1", "engine": "deductive"}, "--only count* --except */1"),
        ({"until": "wraps", "observe": ["count_0", "count_1"]}, "--until wraps --observe count_0 --observe count_1"),
    ],
)
def test_keywords_give_the_files_that_flags_do(counter, circuits, command, keywords, flags):
    files = ["--status", "wanted.tsv", "--sff", "wanted.sff", "--responses", "wanted.test"]
    command("sim", circuits / "counter.bench", "--random", 200, "--seed", 7, "--init", 0, *files, *flags.split())
    result = counter.simulate(counter.random_test(200, 7), init=0, **keywords)
    result.write_status("found.tsv")
    result.write_sff("found.sff")
    result.write_responses("found.test")
    for kind in ["tsv", "sff", "test"]:
        assert Path(f"found.{kind}").read_text() == Path(f"wanted.{kind}").read_text()
    assert list(result.table()) == Path("wanted.tsv").read_text().splitlines()[0].split("\t")
    assert (result.classes is None, result.coverage_interval is None) == ("alarm" not in flags, "sample" not in flags)


def test_every_flag_of_the_parsers_is_a_keyword():
    def as_flags(choices):
        return {name.rstrip("_").replace("_", "-") for name in choices.__annotations__}

    simulation, search, comparison = map(set, _native.flags())
    assert as_flags(stuckat.Choices) == simulation
    assert as_flags(stuckat.SearchChoices) == simulation | search
    assert as_flags(stuckat.ComparisonChoices) == comparison


def test_every_form_of_a_test_gives_one_answer(uart):
    array = np.random.default_rng(1).choice([0, 1, X], (150, len(uart.inputs)), p=[0.495, 0.495, 0.01])
    uart.test(array).write("array.test")
    shuffled = pd.DataFrame(array, columns=uart.inputs)[uart.inputs[::-1]]
    texts = ["".join("01x"[value] for value in row) for row in array]
    forms = [array.tolist(), np.asfortranarray(array, float), shuffled, texts, "array.test", uart.test(array).vectors]
    wanted = uart.simulate(array, init="0").table()
    assert "detected" in wanted["status"]
    for form in forms:
        assert uart.simulate(form, init="0").table() == wanted
    assert (np.asarray(uart.read_test(Path("array.test")).vectors) == array).all()


def test_restarts_resets_and_responses(bench):
    design = bench("INPUT(d); OUTPUT(q); q = DFF(d)")
    test = design.test(["1", "1", "1", "0"], restarts=[3])
    assert (test.restarts, list(design.responses(test))) == ([3], [[X], [1], [X], [1]])
    assert design.responses(test, init=0).to_pandas()["q"].tolist() == [0, 1, 0, 1]
    assert list(design.cycles(3, reset={"d": (1, 2)}).vectors) == [[1], [1], [0]]
    assert list(design.random_test(9, hold={"d": True}).vectors) == [[1]] * 9
    assert bench("INPUT(d); OUTPUT(y); q = DFF(d); y = NOT(q)", full_scan=True).inputs == ["d", "q"]


def test_results_accumulate_as_several_patterns_do(uart, circuits, command):
    for seed in [1, 2]:
        uart.random_test(40, seed).write(f"{seed}.test")
    command(
        "sim", circuits / "uart.bench", "--patterns", "1.test", "--patterns", "2.test", "--init=0", "--status=w.tsv"
    )
    first = uart.simulate("1.test", init=0)
    both = uart.simulate("2.test", init=0, previous=first)
    both.write_status("both.tsv")
    assert Path("both.tsv").read_text() == Path("w.tsv").read_text()
    first.write_status("first.tsv")
    assert uart.simulate("2.test", init=0, previous="first.tsv").detected == both.detected > first.detected
    assert stuckat.rank(["first.tsv", "both.tsv"]).json["tests"][0]["test"] == "both.tsv"


def test_one_design_serves_many_threads(uart):
    def grade(seed):
        return uart.simulate(uart.random_test(60, seed), init=0).table()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(grade, range(12))) == list(map(grade, range(12)))


def test_a_stepped_run_agrees_with_a_whole_one(counter):
    test = counter.random_test(120)
    whole, responses = counter.simulate(test, init=0), counter.responses(test, init=0)
    run = counter.start(test, init=0)
    for step in [1, 4, 30]:
        run.advance(step)
        assert run.detected == sum(1 for vector in whole.table()["vector"] if vector and vector <= run.position)
        assert list(run.outputs().values()) == responses[run.position - 1]
    assert (run.position, run.value("enable")) == (35, test.vectors[34][counter.inputs.index("enable")])
    assert run.finish().table() == whole.table()
    assert run.statuses() == dict(zip(whole.table()["fault"], whole.table()["status"], strict=True))
    assert list(run.outputs(2).values()) == responses[1]


def test_a_notebook_shows_a_plot_and_names_stay_text(bench):
    result = bench(AND_GATE, "<i>.bench").simulate(["01", "11"])
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
    assert page.find("pre").text == result.summary
    assert "<i>" in result.summary
    assert page.find("{http://www.w3.org/2000/svg}svg") is not None
    result.write_html("page.html")
    assert "Coverage against vectors" in Path("page.html").read_text()


def test_a_fault_is_explained_and_diagnosed(bench, command):
    design = bench(AND_GATE)
    story = design.explain(["00", "10"], "a /1", vcd="both.vcd")
    assert (story.json["blocked"]["input"], story.json["excited"]["first"]) == ("b", 1)
    assert "$enddefinitions" in Path("both.vcd").read_text()
    chip = design.test(["00", "01", "10", "11"], expected=["0", "1", "0", "1"])
    assert design.diagnose(chip).json["candidates"][0]["fault"] == "a /1"
    chip.write("chip.test")
    design.simulate(chip.vectors).write_dictionary("gate.dict")
    assert "a /1" in command("diagnose", "--dictionary", "gate.dict", "--responses", "chip.test").stdout
