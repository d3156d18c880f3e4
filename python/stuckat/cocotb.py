"""Turns what a cocotb test does at a design's ports into a test. It needs cocotb 2."""

import re
from typing import Any

import cocotb
from cocotb.triggers import FallingEdge, RisingEdge

from ._design import Design
from ._errors import InputError
from ._test import Test
from ._vectors import X

_CODES = {"0": 0, "L": 0, "1": 1, "H": 1}


class Recorder:
    """Samples the ports at each active edge of the design's main clock, from now until the cocotb test ends.

    `dut` is the simulator's handle of the module that the design stands for, which may be its RTL. The inputs become
    vectors, and the outputs their expected responses. What happens between two edges is not recorded.
    """

    def __init__(self, dut: Any, design: Design, *, clock: str | None = None) -> None:
        """`clock` names the port to sample at, for a netlist that has no clock of its own."""
        clock = clock or design.clock
        if clock is None:
            raise InputError(f"{design.name} has no clock: name the port to sample at with `clock`")
        self._design = design
        self._inputs = [_find(dut, name) for name in design.inputs]
        self._outputs = [_find(dut, name) for name in design.outputs]
        self._vectors: list[list[int]] = []
        self._responses: list[list[int]] = []
        edge = RisingEdge if design.clock_idles_low else FallingEdge
        self._task = cocotb.start_soon(self._record(edge(_find(dut, clock)[0])))

    def stop(self) -> None:
        """Record no further vectors."""
        self._task.cancel()

    def test(self) -> Test:
        """Give the vectors so far."""
        return self._design.test(self._vectors, expected=self._responses)

    async def _record(self, edge: RisingEdge | FallingEdge) -> None:
        while True:
            await edge
            self._vectors.append(_sample(self._inputs))
            self._responses.append(_sample(self._outputs))


def _find(dut: Any, name: str) -> tuple[Any, int | None]:
    """Give the handle of a port, or of its bus with its index there. A bit is `bus[3]`, or `bus_3` as in `.bench`."""
    places: list[tuple[str, int | None]] = [(name, None)]
    if in_brackets := re.fullmatch(r"(.+)\[(-?\d+)\]", name):
        places.insert(0, (in_brackets[1], int(in_brackets[2])))
    elif numbered := re.fullmatch(r"(.+)_(\d+)", name):
        places.append((numbered[1], int(numbered[2])))
    for port, index in places:
        handle = getattr(dut, port, None)
        if handle is not None:
            return handle, index if len(handle) > 1 else None
    raise InputError(f"the simulation has no port `{name}`")


def _sample(bits: list[tuple[Any, int | None]]) -> list[int]:
    # A bus is read once, since each read is a call into the simulator.
    values = {handle: handle.value for handle in {handle for handle, _ in bits}}
    return [_CODES.get(str(values[handle] if bit is None else values[handle][bit]), X) for handle, bit in bits]
