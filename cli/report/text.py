"""Text that both reports need."""

import re
from typing import Any

from frontporch.tb.results.result import Result, Run

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """`text` with the characters that XML cannot hold, and other controls, written as escapes."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def number(value: Any) -> str:
    """A measured value for people."""
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def why_unfinished(result: Result) -> str:
    """The reason for the verdict `error`."""
    return result.error or "there was no run"


def titles(runs: list[Run]) -> list[str]:
    """A different title for each run. Runs of one name are told apart by their settings."""
    names = [run.name for run in runs]
    if len(set(names)) < len(names):
        for key in ("simulator", "mode", "seed"):
            if len({getattr(run, key) for run in runs}) > 1:
                values = (getattr(run, key) for run in runs)
                label = "seed " * (key == "seed")
                names = [
                    name if value is None else f"{name}, {label}{value}"
                    for name, value in zip(names, values, strict=True)
                ]
    if len(set(names)) < len(names):
        names = [f"{name} #{index}" for index, name in enumerate(names, 1)]
    return names
