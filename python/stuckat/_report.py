"""What every kind of answer has."""

import html
import json
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from . import _native
from ._errors import warn
from ._keywords import FilePath


class Report:
    """The answer of one command."""

    def __init__(self, texts: "_native.Texts") -> None:
        self._texts = texts
        warn(texts["warnings"])

    @property
    def summary(self) -> str:
        """What the command prints."""
        return self._texts["summary"]

    @cached_property
    def json(self) -> dict[str, Any]:
        """What the command's `--json` writes. The manual lists the keys."""
        return dict(json.loads(self._texts["json"]))

    def write_json(self, path: FilePath) -> None:
        """Write those figures to a file."""
        _native.write_text(path, json.dumps(self.json, indent=2) + "\n")

    def __repr__(self) -> str:
        return self.summary.rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.summary)}</pre>"


def rank(statuses: Iterable[FilePath]) -> Report:
    """Order tests by the faults that each adds, given their status files."""
    return Report(_native.rank(list(statuses)))
