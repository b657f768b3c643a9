"""What guesses are tried on, and the choice among those that stand."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.wording import listed

MAX_LAG = 1 << 13
"""The most cycles by which an output is found early or late."""

_PIECE = 1 << 17
_PROBES = 48
_LEAST_SHARE = 0.1
"""Of the mismatches, the share that a guess must really predict, and not merely allow."""


def differs(one: Column, other: Column, tolerance: int = 0) -> Column:
    """Where two columns are further apart than `tolerance`."""
    if not tolerance:
        return np.asarray(one != other)
    return np.maximum(one, other) - np.minimum(one, other) > tolerance


def any_slot(mask: Column) -> Column:
    """One flag a row, from a mask that may have further axes."""
    return mask if mask.ndim == 1 else np.asarray(mask.any(axis=tuple(range(1, mask.ndim))))


def wrong_rows(expected: Block, observed: Block, name: str) -> Column | None:
    """The rows in which a column differs, or has X or Z on either side; None if there are none."""
    ours, theirs = expected[name], observed[name]
    wrong = ours != theirs
    for real, whole in ((ours, theirs), (theirs, ours)):
        if real.dtype.kind == "f" and whole.dtype.kind in "iu":
            # The comparison above rounds a long integer to a float.
            with np.errstate(invalid="ignore"):
                wrong |= real.astype(whole.dtype) != whole
    for block in (expected, observed):
        if name in block.unknown:
            wrong |= block.unknown[name] != 0
    return any_slot(wrong) if wrong.any() else None


def by_row(rows: Column, like: Column) -> Column:
    """One flag a row, shaped to apply to all the slots of `like`."""
    return rows.reshape(-1, *[1] * (like.ndim - 1))


def spread(rows: Column, count: int = _PROBES) -> Column:
    """At most `count` of `rows`, from first to last."""
    return rows[np.linspace(0, len(rows) - 1, min(count, len(rows))).astype(np.intp)]


@dataclass(eq=False)
class Evidence:
    """Cycles or pixels as expected and as observed, in unsigned columns.

    In the rows of `resetting` a reset may be forcing the outputs, and in those of `blank` the
    data may be gated off. A fault need not show there.
    """

    expected: Block
    observed: Block
    resetting: Column
    blank: Column
    tolerance: int = 0
    _wrong: dict[str, Column] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.expected)

    def misses(self, name: str, predicted: Column, slack: int = 0) -> Column:
        """Where the observed column is not `predicted`, slot by slot."""
        missed = differs(predicted, self.observed[name], self.tolerance + slack)
        for block in (self.expected, self.observed):
            if name in block.unknown:
                missed |= block.unknown[name] != 0
        return missed

    def wrong(self, name: str) -> Column:
        """Where the column is not as expected, slot by slot."""
        if name not in self._wrong:
            self._wrong[name] = self.misses(name, self.expected[name])
        return self._wrong[name]

    def wrong_rows(self, names: Iterable[str]) -> Column:
        """The rows in which one of the columns is not as expected."""
        rows = np.zeros(len(self), bool)
        for name in names:
            rows |= any_slot(self.wrong(name))
        return rows

    def take(self, rows: Column | slice) -> "Evidence":
        """Some of the rows."""
        expected, observed = (
            Block(*({n: v[rows] for n, v in part.items()} for part in (b.columns, b.unknown)))
            for b in (self.expected, self.observed)
        )
        return Evidence(expected, observed, self.resetting[rows], self.blank[rows], self.tolerance)


@dataclass(frozen=True, eq=False)
class Guess:
    """A fault that would corrupt `columns` in a certain way.

    `test` gives None if the evidence refutes it. Otherwise it gives the number of wrong rows that
    it allows but does not predict, such as those at the rim of a shifted picture. A `local` test
    needs no neighbouring rows, and so can be tried on a few rows first.

    Guesses with the same `text` are one cause; in it `{}` stands for their columns, and `{is}` for
    "is" or "are". An `echo` is a fault's trace in a column that cannot name the fault by itself.
    """

    text: str
    columns: tuple[str, ...]
    test: Callable[[Evidence], int | None]
    local: bool = True
    echo: bool = False
    least: int = 2
    """The fewest wrong rows that it must predict. One alone fits far too many guesses."""


def verdict(missed: Column, allowed: Column | None = None) -> int | None:
    """The result of a `Guess.test` that missed in some places, and allows some wrong rows."""
    if missed.any():
        return None
    return 0 if allowed is None else int(np.count_nonzero(allowed))


class Suspects:
    """Guesses, likeliest first. Each is dropped as soon as some evidence refutes it."""

    def __init__(self, guesses: Iterable[Guess]) -> None:
        self._tally = dict.fromkeys(guesses, (0, 0))
        """For each guess, the wrong rows in its columns, and those that it only allows."""
        self._wrong: dict[str, None] = {}

    @property
    def ruled_out(self) -> bool:
        """Whether a wrong column is left that no guess accounts for."""
        return not self._wrong.keys() <= {name for g in self._tally for name in g.columns}

    def examine(self, evidence: Evidence) -> None:
        """Try every guess that still stands."""
        wrong = [name for name in evidence.observed.columns if evidence.wrong(name).any()]
        self._wrong |= dict.fromkeys(wrong)
        rows = [spread(np.flatnonzero(any_slot(evidence.wrong(name)))) for name in wrong]
        rows.append(np.random.default_rng(0).integers(0, len(evidence), 4 * _PROBES))
        probe = evidence.take(np.concatenate(rows))
        pieces = [evidence.take(slice(n, n + _PIECE)) for n in range(0, len(evidence), _PIECE)]
        counts: dict[tuple[str, ...], int] = {}
        for guess, (total, allowed) in list(self._tally.items()):
            more = None
            if not guess.local or guess.test(probe) is not None:
                more = _sum_or_none(map(guess.test, pieces if guess.local else [evidence]))
            if more is None:
                del self._tally[guess]
                continue
            if guess.columns not in counts:
                counts[guess.columns] = int(np.count_nonzero(evidence.wrong_rows(guess.columns)))
            self._tally[guess] = total + counts[guess.columns], allowed + more

    def cause(self) -> str | None:
        """The likeliest cause that accounts for every wrong column, or else the likeliest pair."""
        causes = dict(self._causes())
        for size in (1, 2):
            for texts in combinations(causes, size):
                if {name for text in texts for name in causes[text]} >= self._wrong.keys():
                    parts = [_phrase(text, causes[text]) for text in texts]
                    together = "together they explain" if size > 1 else "explains"
                    return f"{', and '.join(parts)} ({together} every mismatch)"
        return None

    def _causes(self) -> Iterator[tuple[str, list[str]]]:
        groups: dict[str, list[Guess]] = {}
        for guess, (total, allowed) in self._tally.items():
            if total - allowed >= max(guess.least, _LEAST_SHARE * total):
                groups.setdefault(guess.text, []).append(guess)
        for text, group in groups.items():
            if not all(guess.echo for guess in group):
                yield text, list(dict.fromkeys(name for g in group for name in g.columns))


def _sum_or_none(results: Iterable[int | None]) -> int | None:
    total = 0
    for result in results:
        if result is None:
            return None
        total += result
    return total


def _phrase(text: str, columns: list[str]) -> str:
    return text.replace("{is}", "is" if len(columns) == 1 else "are").replace("{}", listed(columns))


def widths_of(evidence: Evidence, known: Mapping[str, int]) -> dict[str, int]:
    """The bits of each column: as `known`, or else as many as are in use."""
    return {
        name: known.get(name)
        or max(1, int(values.max() | evidence.observed[name].max()).bit_length())
        for name, values in evidence.expected.columns.items()
    }
