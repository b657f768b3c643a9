"""Compares every output on every cycle, and says where the first difference is and why."""

from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.errors import InputError, in_range
from frontporch.models.finding import Finding, Rule

from .causes import Diagnosis

__all__ = ["Scoreboard"]

OUTPUT_MISMATCH = Rule("output-mismatch", "An output differs from the model's, or is X or Z.")
CYCLE_COUNT = Rule("cycle-count", "The design gave fewer or more cycles than the model.")
NOTHING_CHECKED = Rule("nothing-checked", "The run compared nothing, so it cannot pass.")

Locate = Callable[[int], tuple[int, int, int] | None]
"""From a cycle to its frame, line and pixel; None outside the picture."""

_EXCERPT_CYCLES = 24


class Scoreboard:
    """Takes expected and observed blocks, cut anywhere, and compares them cycle by cycle.

    `latency` is how many cycles the observed blocks lag the expected ones; leave it at 0 for a
    model that has the core's latency built in, as ours do. The first `skip` expected cycles are
    not compared, for a design whose outputs are X until its reset has acted. After them, an X or
    a Z is a mismatch. Cycles are numbered as observed.
    """

    def __init__(
        self, name: str, *, latency: int = 0, skip: int = 0, locate: Locate | None = None
    ) -> None:
        self._name, self._locate = name, locate
        self._expected = _Queue(in_range("skip", skip, 0, 1 << 62))
        self._observed = _Queue(in_range("latency", latency, 0, 1 << 62) + skip)
        self._start = latency + skip
        self._first: tuple[int, Block, Block] | None = None
        self._differing = 0
        self._diagnosis = Diagnosis()
        self.cycles_checked = 0
        self.excerpt: dict[str, Any] | None = None
        """The expected and observed values around the first mismatch, as plain lists."""

    def expect(self, block: Block) -> None:
        """Add the model's next cycles."""
        self._expected.add(block)
        self._drain()

    def observe(self, block: Block) -> None:
        """Add the design's next cycles."""
        self._observed.add(block)
        self._drain()

    def finish(self) -> list[Finding]:
        """What was wrong. Cycles that are still unmatched are missing or extra."""
        findings = [self._mismatch(*self._first)] if self._first else []
        missing, extra = self._expected.cycles, self._observed.cycles
        if missing or extra:
            what = f"{missing} cycles never came" if missing else f"{extra} extra cycles came"
            findings.append(
                CYCLE_COUNT.broken(
                    f"{self._name}: {what} after the first {self.cycles_checked}",
                    cycle=self._start + self.cycles_checked,
                    measured=self.cycles_checked + extra,
                    expected=self.cycles_checked + missing,
                )
            )
        if not self.cycles_checked:
            findings.append(NOTHING_CHECKED.broken(f"{self._name}: no cycle was compared"))
        return findings

    def _drain(self) -> None:
        while self._expected.blocks and self._observed.blocks:
            cycles = min(len(self._expected.blocks[0]), len(self._observed.blocks[0]))
            self._compare(self._expected.take(cycles), self._observed.take(cycles))
            self.cycles_checked += cycles

    def _compare(self, expected: Block, observed: Block) -> None:
        shapes = [{n: c.shape[1:] for n, c in b.columns.items()} for b in (expected, observed)]
        if shapes[0] != shapes[1]:
            raise InputError(
                f"{self._name}: the model gives the columns {shapes[0]} and the design "
                f"{shapes[1]}; make them the same, with Block.select if need be"
            )
        wrong = {
            name: rows
            for name in observed.columns
            if (rows := _wrong_rows(expected, observed, name)) is not None
        }
        self._diagnosis.add(expected, observed, set(wrong))
        if not wrong:
            return
        rows = np.logical_or.reduce(list(wrong.values()))
        self._differing += int(np.count_nonzero(rows))
        if self._first is None:
            row = int(rows.argmax())
            cycle = self._start + self.cycles_checked + row
            self._first = cycle, expected.cut(row, row + 1), observed.cut(row, row + 1)
            start, stop = max(0, row - _EXCERPT_CYCLES), row + _EXCERPT_CYCLES
            self.excerpt = {
                "first_cycle": cycle - row + start,
                "fault_cycle": cycle,
                "expected": plain_columns(expected.cut(start, stop)),
                "observed": plain_columns(observed.cut(start, stop)),
            }

    def _mismatch(self, cycle: int, expected: Block, observed: Block) -> Finding:
        ours, theirs = (
            {name: _cell(values[0]) for name, values in plain_columns(block).items()}
            for block in (expected, observed)
        )
        signal = next(name for name in theirs if ours[name] != theirs[name])
        place = self._locate(cycle) if self._locate else None
        where = dict(zip(("frame", "line", "pixel"), place or (), strict=False))
        headline = (
            f"{self._name}: {self._differing} of {self.cycles_checked} cycles differ, "
            f"first at cycle {cycle}"
        )
        if where:
            headline += f" ({', '.join(f'{key} {value}' for key, value in where.items())})"
        widths = {name: max(len(name), len(ours[name]), len(theirs[name])) for name in theirs}
        table = [
            f"{title:9}" + "".join(f"  {row[name]:>{width}}" for name, width in widths.items())
            for title, row in (
                ("", {n: n for n in widths}),
                ("expected", ours),
                ("observed", theirs),
            )
        ]
        return OUTPUT_MISMATCH.broken(
            "\n".join([headline, *table]),
            signal=signal,
            cycle=cycle,
            measured=theirs[signal],
            expected=ours[signal],
            cause=self._diagnosis.cause(),
            count=self._differing,
            **where,
        )


class _Queue:
    """Blocks that wait for their other half, less the first `drop` cycles."""

    def __init__(self, drop: int) -> None:
        self.blocks: deque[Block] = deque()
        self._drop = drop

    @property
    def cycles(self) -> int:
        return sum(map(len, self.blocks))

    def add(self, block: Block) -> None:
        if len(block) > self._drop:
            self.blocks.append(block.cut(self._drop) if self._drop else block)
        self._drop = max(0, self._drop - len(block))

    def take(self, cycles: int) -> Block:
        block = self.blocks.popleft()
        if len(block) == cycles:
            return block
        self.blocks.appendleft(block.cut(cycles))
        return block.cut(0, cycles)


def _wrong_rows(expected: Block, observed: Block, name: str) -> Column | None:
    wrong = expected[name] != observed[name]
    if name in observed.unknown:
        wrong |= observed.unknown[name] != 0
    return wrong.reshape(len(wrong), -1).any(axis=1) if wrong.any() else None


def plain_columns(block: Block) -> dict[str, list[Any]]:
    """The columns as lists that JSON can hold, with None for a value that has X or Z in it."""
    return {
        name: np.where(block.unknown.get(name, 0) != 0, None, values.astype(object)).tolist()  # type: ignore[call-overload]
        for name, values in block.columns.items()
    }


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_cell, value))
    return "X" if value is None else str(value)
