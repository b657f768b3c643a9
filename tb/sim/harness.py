"""The cocotb transport: a generated Verilog harness that plays a whole block for one `await`.

A cycle's inputs are one word of a memory that the harness reads with `$fread`, and its outputs one
word that it writes with `$fwrite("%z")`, which keeps X and Z.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from frontporch.models.block import Block, Column, column_type
from frontporch.rtl.core import Port

from .design import Design
from .launch import Launch, cocotb_launch, seen_from
from .schedule import Slot, instance, schedule, tick_ps

TOP = "frontporch_harness"


class HarnessTransport:
    """Moves blocks through files, to a simulator that runs cocotb."""

    block_cycles = 1 << 13

    def __init__(self, design: Design, sim: str, scratch: Path) -> None:
        self._design, self._sim, self._scratch = design, sim, scratch
        steps = schedule(design)
        self._inputs = [slot for step in steps for slot in step.drive]
        self._outputs = [slot for step in steps for slot in step.sample]

    def launch(self, *, waves: bool) -> Launch:
        """Build the design inside its harness."""
        design = self._design
        texts = {**design.texts, f"{TOP}.v": harness_verilog(design, self.block_cycles)}
        wrapped = replace(design, top=TOP, texts=texts, parameters={})
        launch = cocotb_launch(
            wrapped, "frontporch.tb.in_simulator.serve", self._sim, self._scratch, waves=waves
        )
        launch.command.append(f"+frontporch_folder={seen_from(design, self._scratch)}")
        # Rewriting assertions would import pytest, which doubles the time to start.
        launch.environment.update(COCOTB_REWRITE_ASSERTION_FILES="", COCOTB_LOG_LEVEL="ERROR")
        return launch

    def put(self, buffer: int, block: Block) -> None:
        """Store the inputs of `block` for the simulator."""
        bits = np.zeros((len(block), _word_bits(self._inputs)), np.uint8)
        offset = 0
        for port, slot in self._inputs:
            column = block[port.name].reshape(len(block), -1)[:, slot]
            octets = np.ascontiguousarray(column, column_type(port.width).newbyteorder("<"))
            bits[:, offset : offset + port.width] = _bits(octets.reshape(-1, 1))[:, : port.width]
            offset += port.width
        (self._scratch / f"in{buffer}").write_bytes(np.packbits(bits[:, ::-1]).tobytes())

    def take(self, buffer: int, cycles: int) -> Block:
        """The outputs that the simulator stored: as many cycles as it wrote."""
        words = np.fromfile(self._scratch / f"out{buffer}", np.uint32)
        # Each 32 bits of a word are followed by their mask of X and Z. Verilator has no mask.
        planes = 2 if self._sim == "icarus" else 1
        words = words.reshape(-1, -(-_word_bits(self._outputs) // 32), planes)
        mask = words[:, :, 1] if planes == 2 and words[:, :, 1].any() else None
        if mask is None:
            return Block(self._columns(words[:, :, 0]))
        unknown = {name: bits for name, bits in self._columns(mask).items() if bits.any()}
        return Block(self._columns(words[:, :, 0] & ~mask), unknown)

    def _columns(self, words: Column) -> dict[str, Column]:
        columns = {
            port.name: np.empty((len(words), port.per_cycle), column_type(port.width))
            for port in self._design.outputs
        }
        wide = words.astype(np.uint64)
        offset = 0
        for port, slot in self._outputs:
            first, shift = divmod(offset, 32)
            value = wide[:, first] >> np.uint64(shift)
            for more in range(1, (shift + port.width + 31) // 32):
                value |= wide[:, first + more] << np.uint64(32 * more - shift)
            columns[port.name][:, slot] = value & np.uint64((1 << port.width) - 1)
            offset += port.width
        return {name: c[:, 0] if c.shape[1] == 1 else c for name, c in columns.items()}


def _bits(rows: Column) -> Column:
    return np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little")


def _width(slots: Sequence[Slot]) -> int:
    return sum(port.width for port, _ in slots)


def _word_bits(slots: Sequence[Slot]) -> int:
    """The width of a word that holds `slots`: whole bytes, and at least one."""
    return max(8, -(-_width(slots) // 8) * 8)


def _joined(nets: dict[str, str], ports: Sequence[Port]) -> str:
    return "{" + ", ".join(nets[port.name] for port in reversed(ports)) + "}"


def harness_verilog(design: Design, depth: int) -> str:
    """A module that plays `cycles` words from file `buffer` each time `start` changes."""
    steps, tick = schedule(design), tick_ps(design)
    nets = {name: f"c{index}" for index, name in enumerate(design.clocks)}
    lines = [f"  reg {net} = 0;" for net in nets.values()]
    for index, port in enumerate(design.ports):
        nets[port.name] = f"p{index}"
        kind, start = ("reg", " = 0") if port.is_input else ("wire", "")
        lines.append(f"  {kind} [{port.width - 1}:0] p{index}{start};")
    in_bits = _word_bits([slot for step in steps for slot in step.drive])
    out_bits = _word_bits([slot for step in steps for slot in step.sample])

    cycle, driven, sampled = ["word = words[row];"], 0, 0
    for step in steps:
        if step.sample:
            ports = _joined(nets, [port for port, _ in step.sample])
            cycle.append(f"seen[{sampled} +: {_width(step.sample)}] = {ports};")
            sampled += _width(step.sample)
        for clock, level in step.clocks.items():
            cycle.append(f"{nets[clock]} = {f'~{nets[clock]}' if level is None else level};")
        if step.drive:
            ports = _joined(nets, [port for port, _ in step.drive])
            cycle.append(f"{ports} = word[{driven} +: {_width(step.drive)}];")
            driven += _width(step.drive)
        cycle.append(f"#(64'd{step.ticks * tick});")
    declarations, body = "\n".join(lines), "\n        ".join(cycle)

    return f"""\
`timescale 1ps/1ps
`ifdef VERILATOR
`define FRONTPORCH_RAW "%u"
`else
`define FRONTPORCH_RAW "%z"
`endif
module {TOP};
{declarations}
{instance(design, nets)}
  reg start = 0, done = 0;
  integer buffer, cycles, row, file, status;
  reg [{in_bits - 1}:0] words [0:{depth - 1}];
  reg [{in_bits - 1}:0] word;
  reg [{out_bits - 1}:0] seen = 0;
  string folder;
  initial begin
    status = $value$plusargs("frontporch_folder=%s", folder);
    forever begin
      wait (start != done);
      file = $fopen($sformatf("%s/in%0d", folder, buffer), "rb");
      status = $fread(words, file, 0, cycles);
      $fclose(file);
      if (status != cycles * {in_bits // 8}) $fatal(1, "the block of inputs is incomplete");
      file = $fopen($sformatf("%s/out%0d", folder, buffer), "wb");
      for (row = 0; row < cycles; row = row + 1) begin
        {body}
        $fwrite(file, `FRONTPORCH_RAW, seen);
      end
      $fclose(file);
      done = start;
    end
  end
endmodule
"""
