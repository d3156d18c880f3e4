import subprocess
import sys
from pathlib import Path

import pytest

import stuckat

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def circuits():
    return ROOT / "data/circuits"


@pytest.fixture(scope="session")
def counter(circuits):
    return stuckat.load(circuits / "counter.bench")


@pytest.fixture(scope="session")
def uart(circuits):
    return stuckat.load(circuits / "uart.bench")


@pytest.fixture(scope="session")
def program():
    return Path(sys.executable).with_name("stuckat")


@pytest.fixture(scope="session")
def command(program):
    def run(*words, status=0):
        done = subprocess.run([program, *map(str, words)], capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def large(command, tmp_path_factory):
    path = tmp_path_factory.mktemp("large") / "large.bench"
    command("generate", "--gates", 5000, "--out", path)
    return path


@pytest.fixture
def bench():
    def load(text, name="small.bench", **keywords):
        Path(name).write_text(text.replace("; ", "\n"))
        return stuckat.load(name, **keywords)

    return load
