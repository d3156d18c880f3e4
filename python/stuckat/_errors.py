"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class StuckatError(Exception):
    """A job could not be done."""

    __module__ = "stuckat"


class InputError(StuckatError, ValueError):
    """A file or an argument is wrong.

    `cause` says how. `file` and `line` say where, and are None if the cause has none.
    """

    __module__ = "stuckat"

    def __init__(
        self, message: str, file: str | None = None, line: int | None = None, cause: str | None = None
    ) -> None:
        super().__init__(message)
        self.file = file
        self.line = line
        self.cause = cause or message


class StuckatWarning(UserWarning):
    """Something is odd in a file, or makes a result mean less than it seems to."""

    __module__ = "stuckat"


def warn(messages: Iterable[str]) -> None:
    """Issue each warning at the first caller outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for message in messages:
        warnings.warn(message, StuckatWarning, stacklevel=level)
