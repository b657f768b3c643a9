"""Likely causes of a mismatch. One is offered only if it accounts for every cycle seen."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from frontporch.models.block import Block, Column

_MAX_SHIFT = 8
_CHANNELS = {"r": "red", "g": "green", "b": "blue", "ior": "red", "iog": "green", "iob": "blue"}


@dataclass(frozen=True)
class _Cause:
    text: str
    columns: frozenset[str]
    holds: Callable[[Block, Block], bool]


class Diagnosis:
    """Makes guesses at the first mismatch, and drops each one that a later cycle refutes."""

    def __init__(self) -> None:
        self._causes: list[_Cause] | None = None
        self._before: tuple[Block, Block] | None = None

    def add(self, expected: Block, observed: Block, wrong: set[str]) -> None:
        """Take the next cycles, in which the columns named in `wrong` differ."""
        if self._causes or (wrong and self._causes is None):
            if self._before:
                expected = Block.join([self._before[0], expected])
                observed = Block.join([self._before[1], observed])
            guesses = self._causes or _guesses(expected, observed, wrong)
            self._causes = [
                c for c in guesses if wrong <= c.columns and c.holds(expected, observed)
            ]
        self._before = expected, observed

    def cause(self) -> str | None:
        """The simplest guess that still stands."""
        return f"{self._causes[0].text} (explains every mismatch)" if self._causes else None


def _guesses(expected: Block, observed: Block, wrong: set[str]) -> Iterator[_Cause]:
    names = [name for name in observed.columns if name in wrong]
    listed = " and ".join(names)
    if observed.unknown:
        return

    def each(text: str, test: Callable[[Column, Column], object]) -> _Cause:
        return _Cause(text, frozenset(names), lambda e, o: all(test(e[n], o[n]) for n in names))

    for one, other in combinations(names, 2):
        yield _Cause(
            f"{_CHANNELS.get(one, one)} and {_CHANNELS.get(other, other)} are swapped",
            frozenset((one, other)),
            lambda e, o, a=one, b=other: np.array_equal(e[a], o[b]) and np.array_equal(e[b], o[a]),  # type: ignore[misc]
        )
    for n in range(1, _MAX_SHIFT + 1):
        yield each(f"{listed} late by {n}", lambda e, o, n=n: np.array_equal(e[:-n], o[n:]))  # type: ignore[misc]
