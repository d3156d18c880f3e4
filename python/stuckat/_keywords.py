"""The keyword arguments, and the flags that they become."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Literal, TypedDict

if TYPE_CHECKING:
    from ._result import Result

FilePath = str | os.PathLike[str]
Globs = str | Iterable[str]
Start = Literal["x", "X", "0", "1", 0, 1]
Progress = Callable[[float], object] | None


class Choices(TypedDict, total=False):
    """The keywords of a simulation. `stuckat sim --help` describes each, and None leaves one out."""

    init: Start | None
    init_undeclared: Start | None
    until: str | None
    faults: FilePath | Iterable[str] | None
    """A fault list's file, or a list of the faults' names."""
    no_collapse: bool
    fault_model: Literal["stuck-at", "transition", "upset"] | None
    only: Globs | None
    except_: Globs | None
    sample: int | None
    sample_seed: int | None
    previous: Result | FilePath | Iterable[FilePath] | None
    """An earlier result, or status files. The new result is of all the tests together."""
    observe: Globs | None
    observe_when: str | None
    observe_from: int | None
    alarm: Globs | None
    alarm_within: int | None
    detections: int | None
    threads: int | None
    simd: str | None
    scheme: str | None
    executor: str | None
    no_screen: bool
    no_drop: bool
    engine: Literal["parallel", "deductive"] | None
    sets: str | None
    set_memory: int | None


class SearchChoices(Choices, total=False):
    """Those, and the keywords of test generation. `stuckat atpg --help` describes each."""

    seconds: float | None
    prove_seconds: float | None
    generations: int | None
    seed: int | None
    hold: Mapping[str, int] | None
    stil: FilePath | None
    stall: int | None
    algorithm: str | None
    model: str | None
    no_compact: bool
    population: int | None
    phase_generations: int | None
    longest: int | None
    crossover: float | None
    vertical: float | None
    delete: float | None
    insert: float | None
    flip: float | None
    gate_weight: float | None
    flip_flop_weight: float | None
    discount: float | None
    migration_interval: int | None
    migrants: int | None


class ComparisonChoices(TypedDict, total=False):
    """The keywords of a comparison. `stuckat equiv --help` describes each."""

    init: Literal["0", "1", "any", 0, 1] | None
    after_reset: Mapping[str, int | tuple[int, int]] | None
    """Each input's value, or its value and a number of vectors."""
    match: Literal["name", "position"] | None
    method: Literal["auto", "anneal", "sat", "random"] | None
    seconds: float | None
    seed: int | None
    threads: int | None
    out: FilePath | None
    vcd: FilePath | None
    start_temperature: float | None
    end_temperature: float | None
    cooling_step: float | None
    neighbours: int | None
    boltzmann: float | None
    patience: int | None
    longest: int | None
    weights: str | None
    candidates: int | None
    split_circuits: bool


def check_names(keywords: Mapping[str, object], known: type) -> None:
    """Refuse a keyword that a class of choices lacks."""
    for name in keywords:
        if name not in known.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}: see help(stuckat.{known.__name__})")


def is_path(value: object) -> bool:
    """Whether a value names one file."""
    return isinstance(value, str | os.PathLike)


def flags(keywords: Mapping[str, object]) -> list[str]:
    """Give the words of a command line. A list or a mapping repeats its flag."""
    words: list[str] = []
    for name, value in keywords.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, Mapping):
            words.extend(f"{flag}={key}={_text(item)}" for key, item in value.items())
        elif isinstance(value, Iterable) and not is_path(value):
            words.extend(f"{flag}={_text(item)}" for item in value)
        elif value is not None and value is not False:
            words.append(f"{flag}={_text(value)}")
    return words


def _text(value: object) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, tuple):
        return ":".join(map(_text, value))
    return str(int(value) if isinstance(value, bool) else value)
