"""The cocotb transport: a generated Verilog harness that plays a whole block for one `await`.

A cycle's inputs are one word of a memory that the harness reads with `$fread`, and its outputs one
word of a memory that it writes with `$writememb`, which keeps X and Z.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from frontporch.models.block import Block, Column, column_type
from frontporch.models.errors import FrontporchError

from .design import WAIT, Design
from .schedule import Slot, schedule, tick_ps
from .simulator import Launch, Simulator

TOP = "frontporch_harness"


class HarnessTransport:
    """Moves blocks through files, to a simulator that runs cocotb."""

    block_cycles = 1 << 13

    def __init__(self, design: Design, simulator: Simulator, scratch: Path) -> None:
        self._design, self._simulator, self._scratch = design, simulator, scratch
        steps = schedule(design)
        self._inputs = [slot for step in steps for slot in step.drive]
        self._outputs = [slot for step in steps for slot in step.sample]

    def launch(self, *, waves: bool) -> Launch:
        """Build the design inside its harness."""
        design = self._design
        texts = {**design.texts, f"{TOP}.v": harness_verilog(design, self.block_cycles)}
        wrapped = replace(design, top=TOP, texts=texts, parameters={})
        module = "frontporch.tb.sim.in_simulator.serve"
        launch = self._simulator.cocotb_launch(wrapped, module, self._scratch, waves=waves)
        launch.command.append(f"+frontporch_folder={design.seen_from(self._scratch)}")
        # Rewriting assertions would import pytest, which doubles the time to start.
        launch.environment.update(
            COCOTB_REWRITE_ASSERTION_FILES="", COCOTB_LOG_LEVEL="ERROR", GPI_LOG_LEVEL="ERROR"
        )
        return launch

    def put(self, buffer: int, block: Block) -> None:
        """Store the inputs of `block` for the simulator."""
        bits = np.zeros((len(block), _word_bits(self._inputs)), np.uint8)
        offset = 0
        for port, slot in self._inputs:
            column = block[port.name].reshape(len(block), -1)[:, slot]
            octets = np.ascontiguousarray(column, "<u8").view(np.uint8).reshape(-1, 8)
            field = np.unpackbits(octets, axis=1, count=port.width, bitorder="little")
            bits[:, offset : offset + port.width] = field
            offset += port.width
        (self._scratch / f"in{buffer}").write_bytes(np.packbits(bits[:, ::-1]).tobytes())

    def take(self, buffer: int, cycles: int) -> Block:
        """The outputs that the simulator stored."""
        text = re.sub(rb"//.*\n", b"", (self._scratch / f"out{buffer}").read_bytes())
        if len(text) != cycles * (_word_bits(self._outputs) + 1):
            raise FrontporchError(f"the simulator's outputs are cut off; is {self._scratch} full?")
        digits = np.frombuffer(text, np.uint8).reshape(cycles, -1)[:, -2::-1]
        unknown = digits > ord("1")
        masks = self._columns(unknown) if unknown.any() else {}
        return Block(self._columns(digits == ord("1")), {n: m for n, m in masks.items() if m.any()})

    def _columns(self, bits: Column) -> dict[str, Column]:
        columns = {
            port.name: np.empty((len(bits), port.per_cycle), column_type(port.width))
            for port in self._design.outputs
        }
        offset = 0
        for port, slot in self._outputs:
            weights = 1 << np.arange(port.width, dtype=column_type(port.width))
            columns[port.name][:, slot] = bits[:, offset : offset + port.width] @ weights
            offset += port.width
        return {name: c[:, 0] if c.shape[1] == 1 else c for name, c in columns.items()}


def _width(slots: Sequence[Slot]) -> int:
    return sum(port.width for port, _ in slots)


def _word_bits(slots: Sequence[Slot]) -> int:
    """The width of a word that holds `slots`: whole bytes, and at least one."""
    return max(8, -(-_width(slots) // 8) * 8)


def _cycle(design: Design, nets: dict[str, str]) -> list[str]:
    """The statements of one cycle. Icarus interprets each of them, so they are as few as can be."""
    steps, tick = schedule(design), tick_ps(design)
    one_sample = sum(bool(step.sample) for step in steps) == 1
    lines, driven, sampled = [], 0, 0
    for step in steps:
        if step.sample:
            target = "outputs[row]" if one_sample else f"seen[{sampled} +: {_width(step.sample)}]"
            lines.append(f"{target} = {{{', '.join(nets[p.name] for p, _ in step.sample[::-1])}}};")
            sampled += _width(step.sample)
        for clock, level in step.clocks.items():
            lines.append(f"{nets[clock]} = {f'~{nets[clock]}' if level is None else level};")
        for rate, slots in groupby(step.drive, lambda slot: slot[0].per_cycle):
            width = _width(list(slots))
            part = f"[{driven} +: {width}]" if driven else ""
            lines.append(f"driven{rate} = inputs[row]{part};")
            driven += width
        if WAIT not in nets:
            lines.append(f"#(64'd{step.ticks * tick});")
        elif step.drive:
            lines.append(f"#({nets[WAIT]});")
    return lines if one_sample else [*lines, "outputs[row] = seen;"]


def harness_verilog(design: Design, depth: int) -> str:
    """A module that plays `cycles` words from file `buffer` each time `start` changes."""
    nets = {name: f"c{index}" for index, name in enumerate(design.clocks)}
    lines = [f"reg {net} = 0;" for net in nets.values()]
    # The inputs of one rate are parts of one register, which takes one assignment to drive.
    widths: Counter[int] = Counter()
    for index, port in enumerate(design.ports):
        if port.is_input:
            nets[port.name] = f"driven{port.per_cycle}[{widths[port.per_cycle]} +: {port.width}]"
            widths[port.per_cycle] += port.width
        else:
            nets[port.name] = f"p{index}"
            lines.append(f"wire [{port.width - 1}:0] p{index};")
    lines += [f"reg [{width - 1}:0] driven{rate} = 0;" for rate, width in widths.items()]
    in_bits, out_bits = (
        _word_bits([(port, slot) for port in ports for slot in range(port.per_cycle)])
        for ports in (design.inputs, design.outputs)
    )
    declarations, cycle = "\n  ".join(lines), "\n        ".join(_cycle(design, nets))

    return f"""\
`timescale 1ps/1ps
module {TOP};
  {declarations}
{design.instance(nets)}
  reg start = 0, done = 0;
  integer buffer, cycles, row, file, status;
  reg [{in_bits - 1}:0] inputs [0:{depth - 1}];
  reg [{out_bits - 1}:0] outputs [0:{depth - 1}];
  reg [{out_bits - 1}:0] seen = 0;
  string folder;
  initial begin
    status = $value$plusargs("frontporch_folder=%s", folder);
    forever begin
      wait (start != done);
      file = $fopen($sformatf("%s/in%0d", folder, buffer), "rb");
      status = $fread(inputs, file, 0, cycles);
      $fclose(file);
      if (status != cycles * {in_bits // 8}) $fatal(1, "the block of inputs is cut off");
      row = 0;
      repeat (cycles) begin
        {cycle}
        row = row + 1;
      end
      $writememb($sformatf("%s/out%0d", folder, buffer), outputs, 0, cycles - 1);
      $fflush;
      done = start;
    end
  end
endmodule
"""
