"""Runs a cocotb test of the counter's RTL in Icarus Verilog, and grades what it did on the counter's netlist.

    python python/examples/grade_cocotb_test.py

The status file, the page and the recorded test are left in `sim_build`.
"""

import random
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, RisingEdge
from cocotb_tools.runner import get_runner

import stuckat
from stuckat.cocotb import Recorder

DATA = Path(__file__).resolve().parents[2] / "data"


@cocotb.test()
async def count_up_and_down(dut: Any) -> None:
    """Reset the counter, and then load it and let it count at random."""
    design = stuckat.load(DATA / "circuits/counter.bench")
    recorder = Recorder(dut, design, clock="clock")
    Clock(dut.clock, 10, "ns").start(start_high=False)

    draw = random.Random(1)
    for cycle in range(400):
        dut.reset.value = cycle % 100 == 0
        dut.load.value = draw.random() < 0.2
        dut.enable.value = draw.random() < 0.9
        dut.down.value = draw.random() < 0.5
        dut.value.value = draw.choice([0, 15, 127, 128, 255, draw.randrange(256)])
        await RisingEdge(dut.clock)
        await FallingEdge(dut.clock)

    test = recorder.test()
    result = design.simulate(test)
    print(result)
    test.write("counter.test")
    result.write_status("counter.tsv")
    result.write_html("counter.html")
    assert result.contradiction is None, "the netlist does not do what the RTL did"
    assert result.coverage > 0.9


if __name__ == "__main__":
    icarus = get_runner("icarus")
    icarus.build(sources=[DATA / "verilog/counter.v"], hdl_toplevel="counter", timescale=("1ns", "1ps"))
    icarus.test(test_module=Path(__file__).stem, hdl_toplevel="counter")
