"""Plays a bench's comparisons through a mutant, under Verilator."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import tee
from pathlib import Path

from frontporch.models.block import BLOCK_CYCLES, Block
from frontporch.models.finding import Finding

from ..scoreboard import Scoreboard
from ..sim import Simulation
from ..sim.schedule import instance
from .netlist import SWITCH, Netlist
from .recording import Comparison

_TOP, _SWITCHES = "frontporch_mutant", "switches.txt"
_FIRST_CYCLES = 2048


class Replay:
    """One build for all the mutants of a netlist. `folder` is a scratch folder.

    The switches are read from a file at power-on. As inputs they would move after it, and a
    faulty generated clock would get an edge from that.
    """

    def __init__(self, comparisons: Sequence[Comparison], netlist: Netlist, folder: Path) -> None:
        inner, self._count = netlist.design, len(netlist.faults)
        self._comparisons, self._switches = comparisons, folder / _SWITCHES
        ports = [f"input wire \\{clock} " for clock in inner.clocks]
        for port in inner.ports:
            direction = "input" if port.is_input else "output"
            ports.append(f"{direction} wire [{port.width - 1}:0] \\{port.name} ")
        nets = {name: f"\\{name} " for name in (*inner.clocks, *(p.name for p in inner.ports))}
        nets |= {f"{SWITCH}{n}": f"frontporch_on[{n}]" for n in range(self._count)}
        wrapper = (
            f"module {_TOP} ({', '.join(ports)});\n"
            f"  reg frontporch_on [0:{self._count - 1}];\n"
            f'  initial $readmemb("{_SWITCHES}", frontporch_on);\n'
            f"{instance(inner, nets)}\nendmodule\n"
        )
        texts = {"mutants.v": netlist.verilog, f"{_TOP}.v": wrapper}
        self._design = replace(inner, top=_TOP, texts=texts, folder=folder)

    def mismatch(self, fault: int | None) -> Finding | None:
        """The scoreboard's first finding with that fault switched on, or with none."""
        self._switches.write_text("".join(f"{int(n == fault)}\n" for n in range(self._count)))
        for comparison in sorted(self._comparisons, key=len):
            scoreboard = Scoreboard(self._design.top)
            driven, wanted = tee(_pieces(comparison))
            with Simulation(self._design, sim="verilator") as simulation:
                outputs = simulation.stream(inputs for inputs, _ in driven)
                for (_, observed), (_, expected) in zip(outputs, wanted, strict=True):
                    scoreboard.expect(expected)
                    scoreboard.observe(observed)
                    if findings := scoreboard.finish():
                        return findings[0]
        return None


def _pieces(comparison: Comparison) -> Iterator[tuple[Block, Block]]:
    """The same cycles in pieces that start short, because most mutants fail early."""
    cycles = _FIRST_CYCLES
    for inputs, expected in comparison:
        start = 0
        while start < len(inputs):
            yield inputs.cut(start, start + cycles), expected.cut(start, start + cycles)
            start, cycles = start + cycles, min(BLOCK_CYCLES, cycles + cycles // 2)
