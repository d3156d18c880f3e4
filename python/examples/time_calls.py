"""Times the package beside the command: one long test, and many short ones on a design that is loaded once.

    python python/examples/time_calls.py PROGRAM NETLIST LIBERTY TEST

PROGRAM is a `stuckat` from `cargo install`. The two take turns, and both start every flip-flop at 0.
"""

import argparse
import json
import statistics
import subprocess
import time
from collections.abc import Callable
from functools import partial

import stuckat


def timed(job: Callable[[], int]) -> tuple[float, int]:
    """Give a job's seconds, and the faults that it detected."""
    began = time.perf_counter()
    detected = job()
    return time.perf_counter() - began, detected


def pair(by_call: Callable[[], int], by_command: Callable[[], int]) -> tuple[float, float]:
    """Give the seconds of both ways, which must agree."""
    (call_seconds, call_count), (command_seconds, command_count) = timed(by_call), timed(by_command)
    if call_count != command_count:
        raise SystemExit(f"the call detects {call_count} faults, and the command {command_count}")
    return call_seconds, command_seconds


def main() -> None:
    """Print both comparisons."""
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ["program", "netlist", "liberty", "test"]:
        parser.add_argument(name)
    parser.add_argument("--pairs", type=int, default=7, help="runs of the long test")
    parser.add_argument("--tests", type=int, default=1000, help="short tests")
    parser.add_argument("--vectors", type=int, default=20, help="random vectors in each of those")
    args = parser.parse_args()
    load = partial(stuckat.load, args.netlist, liberty=args.liberty)
    design = load()

    def command(*test: str) -> int:
        words = [args.program, "sim", args.netlist, "--liberty", args.liberty, "--init=0", "--json=-", *test]
        return int(json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["detected"])

    def long_call() -> int:
        return load().simulate(args.test, init=0).detected

    def short_call(seed: int) -> int:
        return design.simulate(design.random_test(args.vectors, seed), init=0).detected

    pairs = [pair(long_call, partial(command, "--patterns", args.test)) for _ in range(args.pairs)]
    ratios = sorted(call / run for call, run in pairs)
    spread = f"{ratios[0]:.2f} to {ratios[-1]:.2f}"
    print(f"Loading and grading takes {statistics.median(ratios):.2f} times the command's time ({spread})")

    short_command = partial(command, f"--random={args.vectors}", "--seed")
    pairs = [pair(partial(short_call, seed), partial(short_command, str(seed))) for seed in range(args.tests)]
    calls, runs = (sum(seconds) for seconds in zip(*pairs, strict=True))
    print(
        f"{args.tests} short tests take {calls:.1f} s as calls and {runs:.1f} s as commands: {runs / calls:.1f} times"
    )


if __name__ == "__main__":
    main()
