"""The compiled transport: a generated C++ loop around Verilator's model, over shared memory.

It runs as a process of its own, so the models work on another core meanwhile, and a design that
crashes or hangs takes nothing else with it.
"""

import mmap
from dataclasses import replace
from pathlib import Path
from string import Template

import numpy as np

from frontporch.models.block import BLOCK_CYCLES, Block, Column, column_type
from frontporch.rtl.core import Port

from . import verilator
from .design import WAIT, Design
from .schedule import schedule, tick_ps
from .simulator import Launch, Simulator
from .simulators import VERILATOR

TOP = "frontporch_shell"
BUFFERS = 3
"""How many blocks can be on their way at once."""


class LoopTransport:
    """Moves blocks through a file that both processes map, one column after another."""

    block_cycles = BLOCK_CYCLES

    def __init__(self, design: Design, _: Simulator, scratch: Path) -> None:
        self._design, self._scratch = design, scratch
        self._offsets, self._size = _layout(design)
        with (scratch / "blocks").open("w+b") as file:
            file.truncate(BUFFERS * self._size)
            self._memory = mmap.mmap(file.fileno(), 0)

    def launch(self, *, waves: bool) -> Launch:
        """Build the design inside its loop."""
        program = build_loop(self._design, _main(self._design), waves=waves)
        trace = self._scratch / f"waves.{verilator.wave_format()}" if waves else None
        command = [program, self._scratch / "blocks", tick_ps(self._design), trace or ""]
        return Launch(program, list(map(str, command)), waves=trace)

    def put(self, buffer: int, block: Block) -> None:
        """Store the inputs of `block` for the simulator."""
        for port in self._design.inputs:
            self._column(buffer, port, len(block))[...] = block[port.name]

    def take(self, buffer: int, cycles: int) -> Block:
        """The outputs that the simulator stored."""
        return Block({p.name: self._column(buffer, p, cycles).copy() for p in self._design.outputs})

    def _column(self, buffer: int, port: Port, cycles: int) -> Column:
        shape = (cycles,) if port.per_cycle == 1 else (cycles, port.per_cycle)
        offset = buffer * self._size + self._offsets[port]
        return np.ndarray(shape, column_type(port.width), self._memory, offset)


def _layout(design: Design) -> tuple[dict[Port, int], int]:
    """Where each column starts in a buffer, and the size of a buffer."""
    offsets, size = {}, 0
    for port in design.ports:
        offsets[port] = size
        # The gap keeps the columns out of each other's sets in the processor's cache.
        size += BLOCK_CYCLES * port.per_cycle * column_type(port.width).itemsize + 192
    return offsets, size


def shell_nets(design: Design) -> dict[str, str]:
    """The name of each clock and port in C++, where the design's own might not be allowed."""
    names = [*design.clocks, *(port.name for port in design.ports)]
    return {name: f"p{index}" for index, name in enumerate(names)}


def build_loop(design: Design, main: str, *, waves: bool = False) -> Path:
    """The program made of `main` and the design, whose ports it reaches by `shell_nets`."""
    shell = f"`timescale 1ps/1ps\n{design.shell(TOP, shell_nets(design))}"
    wrapped = replace(design, top=TOP, texts={**design.texts, f"{TOP}.v": shell}, parameters={})
    return VERILATOR.build(wrapped, main, waves=waves, options=["--no-timing", "--assert"])


def _main(design: Design) -> str:
    nets, (offsets, size) = shell_nets(design), _layout(design)
    columns = []
    for port, offset in offsets.items():
        kind = f"{column_type(port.width).name}_t*"
        columns.append(f"{kind} __restrict {nets[port.name]} = ({kind})(buffer + {offset});")
    cycle = []
    for step in schedule(design):
        for port, slot in step.sample:
            net = nets[port.name]
            cycle.append(f"{net}[row * {port.per_cycle} + {slot}] = top.{net};")
        for clock, level in step.clocks.items():
            net = nets[clock]
            cycle.append(f"top.{net} = {f'!top.{net}' if level is None else level};")
        for port, slot in step.drive:
            net = nets[port.name]
            cycle.append(f"top.{net} = {net}[row * {port.per_cycle} + {slot}];")
        if step.clocks or step.drive:
            cycle.append("settle();")
        if WAIT not in nets:
            cycle.append(f"context.timeInc({step.ticks} * tick_ps);")
        elif step.drive:
            cycle.append(f"context.timeInc({nets[WAIT]}[row]);")
    return Template(Path(__file__).with_name("loop.cpp").read_text()).substitute(
        buffers=BUFFERS, size=size, columns="\n    ".join(columns), cycle="\n      ".join(cycle)
    )
