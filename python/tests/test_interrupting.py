"""Each job here would run for hours, so that it ends at all is the check."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import stuckat

ENDLESS = 2_000_000_000


class EnoughError(Exception):
    pass


def enough(_share):
    raise EnoughError


def endless_jobs(design):
    return {
        "simulate": lambda **more: design.simulate(design.random_test(ENDLESS), no_screen=True, no_drop=True, **more),
        "generate": lambda **more: design.generate(seconds=1e6, stall=10**9, prove_seconds=0, **more),
        "compare": lambda **more: stuckat.compare(design, design, method="random", seconds=1e6, **more),
    }


def wait_until_idle():
    """Return once no thread of this process works. A job that was not stopped never lets that happen."""
    while True:
        before = time.process_time()
        time.sleep(0.2)
        if time.process_time() - before < 0.01:
            return


@pytest.mark.parametrize("job", ["simulate", "generate", "compare"])
def test_ctrl_c_stops_a_job_while_other_threads_run(large, job):
    run = endless_jobs(stuckat.load(large))[job]
    has_begun = threading.Event()

    def interrupt():
        has_begun.wait()
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        run(progress=lambda _share: has_begun.set())
    wait_until_idle()


def test_progress_rises_to_one(large):
    design, shares = stuckat.load(large), []
    design.simulate(design.random_test(600), init=0, no_drop=True, threads=1, progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0] >= 0, shares[-1]) == (True, 1)


def test_a_stopped_step_loses_nothing(large):
    design = stuckat.load(large)
    run = design.start(design.random_test(ENDLESS), init=0, no_screen=True, no_drop=True)
    with pytest.raises(EnoughError):
        run.advance(ENDLESS, progress=enough)
    run.advance(1100)
    table = design.simulate(design.random_test(run.position), init=0).table()
    assert run.statuses() == dict(zip(table["fault"], table["status"], strict=True))


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a named pipe and a signal")
def test_ctrl_c_ends_the_command(program):
    os.mkfifo("circuit.bench")
    process = subprocess.Popen([program, "info", "circuit.bench"])
    # Opening returns once the command is reading.
    with Path("circuit.bench").open("w"):
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT
