"""Compares every output on every cycle, and says where the first difference is and why."""

from collections import deque
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from frontporch.models.block import Block
from frontporch.models.errors import InputError, in_range
from frontporch.models.finding import Finding, Rule

from .causes.evidence import wrong_rows
from .lookback import Lookback, plain_columns

OUTPUT_MISMATCH = Rule("output-mismatch", "An output differs from the model's, or is X or Z.")
CYCLE_COUNT = Rule("cycle-count", "The design gave fewer or more cycles than the model.")
NOTHING_CHECKED = Rule("nothing-checked", "The run compared nothing, so it cannot pass.")

Locate = Callable[[int], tuple[int, int, int] | None]
"""From a cycle to its frame, line and pixel; None outside the picture."""


class Scoreboard:
    """Takes expected and observed blocks, cut anywhere, and compares them cycle by cycle.

    `latency` is how many cycles the observed blocks lag the expected ones; leave it at 0 for a
    model that has the core's latency built in, as ours do. The first `skip` expected cycles are
    not compared, for a design whose outputs are X until its reset has acted. After them, an X or
    a Z is a mismatch, on either side. Cycles are numbered as observed.

    `widths` has the bits of each column. It only helps to find a mismatch's likely cause. Blocks
    are kept for a while, not copied, so do not write to their columns.
    """

    def __init__(
        self,
        name: str,
        *,
        latency: int = 0,
        skip: int = 0,
        locate: Locate | None = None,
        widths: Mapping[str, int] | None = None,
    ) -> None:
        self._name, self._locate = name, locate
        self._expected = _Queue(in_range("skip", skip, 0, 1 << 62))
        self._observed = _Queue(in_range("latency", latency, 0, 1 << 62) + skip)
        self._start = latency + skip
        self._first: tuple[int, Block, Block] | None = None
        self._differing = 0
        self._lookback = Lookback(self._start, widths or {}, self._lines_in)
        self.cycles_checked = 0

    @property
    def excerpt(self) -> dict[str, Any] | None:
        """The expected, observed and input values around the first mismatch, as plain lists."""
        return self._lookback.excerpt()

    def expect(self, block: Block, inputs: Block | None = None) -> None:
        """Add the model's next cycles.

        The `inputs` of the same cycles go into the excerpt, and their resets help to find a cause.
        """
        if inputs is not None and len(inputs) != len(block):
            raise InputError(
                f"{self._name}: {len(inputs)} cycles of inputs came with {len(block)} expected "
                "ones; pass the block that the model was given"
            )
        self._expected.add(block, inputs)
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
            cycles = min(len(self._expected.blocks[0][0]), len(self._observed.blocks[0][0]))
            expected, inputs = self._expected.take(cycles)
            observed, _ = self._observed.take(cycles)
            self._compare(expected, observed)
            self._lookback.add(
                (expected, observed, inputs), self._first[0] if self._first else None
            )
            self.cycles_checked += cycles

    def _compare(self, expected: Block, observed: Block) -> None:
        shapes = [{n: c.shape[1:] for n, c in b.columns.items()} for b in (expected, observed)]
        if shapes[0] != shapes[1]:
            raise InputError(
                f"{self._name}: the model gives the columns {shapes[0]} and the design "
                f"{shapes[1]}; make them the same, with Block.select if need be"
            )
        found = (wrong_rows(expected, observed, name) for name in observed.columns)
        wrong = [rows for rows in found if rows is not None]
        if not wrong:
            return
        rows = np.logical_or.reduce(wrong)
        self._differing += int(np.count_nonzero(rows))
        if self._first is None:
            row = int(rows.argmax())
            cycle = self._start + self.cycles_checked + row
            self._first = cycle, expected.cut(row, row + 1), observed.cut(row, row + 1)

    def _lines_in(self, cycles: int) -> int | None:
        """The number of lines that so many cycles make, if they are whole lines."""
        if self._locate and self._first:
            for start in (self._first[0], self._start + self.cycles_checked // 2):
                one, other = self._locate(start), self._locate(start + cycles)
                if one and other and (one[0], one[2]) == (other[0], other[2]):
                    return other[1] - one[1]
        return None

    def _mismatch(self, cycle: int, expected: Block, observed: Block) -> Finding:
        ours, theirs = (
            {name: _cell(values[0]) for name, values in plain_columns(block).items()}
            for block in (expected, observed)
        )
        signal = next(name for name in theirs if wrong_rows(expected, observed, name) is not None)
        place = self._locate(cycle) if self._locate else None
        where = dict(zip(("frame", "line", "pixel"), place or (), strict=False))
        headline = (
            f"{self._name}: {self._differing} of {self.cycles_checked} cycles differ, "
            f"first at cycle {cycle}"
        )
        if where:
            headline += f" ({', '.join(f'{key} {value}' for key, value in where.items())})"
        return OUTPUT_MISMATCH.broken(
            f"{headline}\n{side_by_side(ours, theirs)}",
            signal=signal,
            cycle=cycle,
            measured=theirs[signal],
            expected=ours[signal],
            cause=self._lookback.cause(),
            count=self._differing,
            **where,
        )


def side_by_side(expected: Mapping[str, str], observed: Mapping[str, str]) -> str:
    """Three lines: the names, and under them the expected and the observed values."""
    widths = {name: max(len(name), len(expected[name]), len(observed[name])) for name in observed}
    rows = {"": {name: name for name in widths}, "expected": expected, "observed": observed}
    return "\n".join(
        f"{title:9}" + "".join(f"  {row[name]:>{width}}" for name, width in widths.items())
        for title, row in rows.items()
    )


class _Queue:
    """Blocks, with their inputs, that wait for their other half; less the first `drop` cycles."""

    def __init__(self, drop: int) -> None:
        self.blocks: deque[tuple[Block, Block | None]] = deque()
        self._drop = drop

    @property
    def cycles(self) -> int:
        return sum(len(block) for block, _ in self.blocks)

    def add(self, block: Block, inputs: Block | None = None) -> None:
        if len(block):
            self.blocks.append((block, inputs))
        if dropped := min(self._drop, len(block)):
            self.take(dropped)
            self._drop -= dropped

    def take(self, cycles: int) -> tuple[Block, Block | None]:
        block, inputs = self.blocks.popleft()
        if len(block) == cycles:
            return block, inputs
        self.blocks.appendleft((block.cut(cycles), inputs and inputs.cut(cycles)))
        return block.cut(0, cycles), inputs and inputs.cut(0, cycles)


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_cell, value))
    return "X" if value is None else str(value)
