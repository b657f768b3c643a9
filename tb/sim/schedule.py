"""What happens within a row of a block. Both transports follow this: there is one sampling rule.

A cycle is cut into equal steps. Inputs change on even steps. On the odd step that follows, the
outputs are sampled and then the clocks rise, so a sample is what that edge's flip-flops see.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.rtl.core import Port

from .clocks import Clock, Timeline, exact
from .design import WAIT, Design

Slot = tuple[Port, int]


@dataclass
class Step:
    """One instant: sample, then move the clocks, then drive, then let `ticks` of time pass.

    A clock goes to level 0 or 1, or toggles (None) if its period does not divide the cycle.
    """

    sample: list[Slot] = field(default_factory=list)
    clocks: dict[str, int | None] = field(default_factory=dict)
    drive: list[Slot] = field(default_factory=list)
    ticks: int = 1


def _timeline(design: Design) -> tuple[Timeline, int]:
    """The design's clocks, and the number of steps in its cycle."""
    rates = {name: exact(periods) for name, periods in design.clocks.items()}
    repeating = [rate.numerator for rate in rates.values() if rate.denominator <= 2]
    steps = 2 * math.lcm(*repeating, *(port.per_cycle for port in design.ports))
    clocks = {name: Clock(1 / rate, Fraction(1, steps)) for name, rate in rates.items()}
    return Timeline(clocks, steps), steps


def repeats(design: Design) -> bool:
    """Whether the edges come at the same places in every cycle, so that there is a `schedule`."""
    return all(exact(periods).denominator <= 2 for periods in design.clocks.values())


def schedule(design: Design) -> list[Step]:
    """The steps of one cycle in which something happens."""
    timeline, count = _timeline(design)
    steps: dict[int, Step] = defaultdict(Step, {0: Step()})
    for port in sorted(design.ports, key=lambda port: port.per_cycle):
        for slot in range(port.per_cycle):
            first = slot * count // port.per_cycle
            (steps[first].drive if port.is_input else steps[first + 1].sample).append((port, slot))
    for clock in design.clocks:
        earlier, ticks = timeline.edges(clock, 1, 2)
        for edge, tick in enumerate(ticks.tolist(), earlier):
            step = steps[tick * count // timeline.ticks_a_cycle - count]
            step.clocks[clock] = None if len(ticks) % 2 else 1 - edge % 2
    starts = sorted(steps)
    ends = [*starts[1:], count]
    return [replace(steps[n], ticks=end - n) for n, end in zip(starts, ends, strict=True)]


def tick_ps(design: Design) -> int:
    """The length of one step. Every clock is made of whole steps, so none drifts from another."""
    return max(1, round(1e12 / design.clock_hz / _timeline(design)[1]))


class Unrolled:
    """Plays a design whose edges do not repeat, with a row for each instant and not each cycle.

    `design` is the same Verilog with its clocks as plain inputs, and `WAIT` as each row's length.
    """

    def __init__(self, design: Design) -> None:
        self._original, self._cycle, self._now_ps = design, 0, 0
        self._last: dict[str, int] = {}
        self._timeline, self._steps = _timeline(design)
        ports = [replace(port, per_cycle=1) for port in design.ports]
        ports += [*(Port(clock, 1) for clock in design.clocks), Port(WAIT, 48)]
        self.design = replace(design, ports=ports, clocks={})
        edges = sum(math.ceil(2 * periods) for periods in design.clocks.values())
        self.most_rows_a_cycle = edges + self._steps

    def rows(self, block: Block) -> tuple[Block, dict[str, Column]]:
        """The rows for the next cycles, and for each output those in which it is sampled."""
        design, cycle = self._original, self._timeline.ticks_a_cycle
        start, self._cycle = self._cycle, self._cycle + len(block)
        begin, end, step = start * cycle, self._cycle * cycle, cycle // self._steps
        # Inputs move a tick after any edge at the same time, so that no flip-flop races them.
        moves = np.arange(begin + 1, end, 2 * step)
        ticks, columns = self._timeline.instants(start, self._cycle, moves)
        samples = {}
        for port in design.ports:
            slot, name = cycle // port.per_cycle, port.name
            if port.is_input:
                values = np.insert(block[name].ravel(), 0, self._last.get(name, 0))
                columns[name], self._last[name] = values[-((begin - ticks) // slot)], values[-1]
            else:
                rows = np.searchsorted(ticks, np.arange(begin + step, end, slot)) - 1
                samples[name] = rows if port.per_cycle == 1 else rows.reshape(len(block), -1)
        # Each row lasts a picosecond at least, which the rows after it make up for.
        due_ps = np.append(ticks[1:], end) * (1e12 / design.clock_hz / cycle)
        least = self._now_ps + np.arange(len(ticks) + 1)
        times_ps = least + np.maximum.accumulate(np.append(0, due_ps.astype(int) - least[1:]))
        columns[WAIT], self._now_ps = np.diff(times_ps), int(times_ps[-1])
        return Block(columns), samples
