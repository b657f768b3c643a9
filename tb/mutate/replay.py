"""Plays a bench's comparisons through a mutant, under Verilator."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import tee
from pathlib import Path

from frontporch.models.block import BLOCK_CYCLES, Block
from frontporch.models.errors import FrontporchError

from ..compare.causes.evidence import wrong_rows
from ..compare.scoreboard import Scoreboard
from ..sim import Simulation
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
        self._name = inner.top
        nets = {name: f"\\{name} " for name in (*inner.clocks, *(p.name for p in inner.ports))}
        nets |= {f"{SWITCH}{n}": f"frontporch_on[{n}]" for n in range(self._count)}
        switches = (
            f"  reg frontporch_on [0:{self._count - 1}];\n"
            f'  initial $readmemb("{_SWITCHES}", frontporch_on);\n'
        )
        texts = {"mutants.v": netlist.verilog, f"{_TOP}.v": inner.shell(_TOP, nets, switches)}
        self._design = replace(inner, top=_TOP, texts=texts, folder=folder)

    def check_unmutated(self) -> None:
        """Refuse to go on unless the netlist passes with every fault switched off."""
        for comparison in self._comparisons:
            scoreboard = Scoreboard(self._name)
            for expected, observed in self._play(comparison, None):
                scoreboard.expect(expected)
                scoreboard.observe(observed)
            for finding in scoreboard.finish():
                raise FrontporchError(
                    f"the netlist of {self._name} fails with no fault put in: {finding.message}"
                )

    def catches(self, fault: int) -> bool:
        """Whether an output differs, by the scoreboard's test but without its costly diagnosis."""
        for comparison in sorted(self._comparisons, key=len):
            with closing(self._play(comparison, fault)) as blocks:
                for expected, observed in blocks:
                    if any(wrong_rows(expected, observed, n) is not None for n in observed.columns):
                        return True
        return False

    def _play(
        self, comparison: Comparison, fault: int | None
    ) -> Generator[tuple[Block, Block], None, None]:
        """Each expected block, with the observed one."""
        self._switches.write_text("".join(f"{int(n == fault)}\n" for n in range(self._count)))
        driven, wanted = tee(_pieces(comparison))
        with Simulation(self._design, sim="verilator") as simulation:
            outputs = simulation.stream(inputs for inputs, _ in driven)
            for (_, observed), (_, expected) in zip(outputs, wanted, strict=True):
                yield expected, observed


def _pieces(comparison: Comparison) -> Iterator[tuple[Block, Block]]:
    """The same cycles in pieces that start short, because most mutants fail early."""
    cycles = _FIRST_CYCLES
    for inputs, expected in comparison:
        start = 0
        while start < len(inputs):
            yield inputs.cut(start, start + cycles), expected.cut(start, start + cycles)
            start, cycles = start + cycles, min(BLOCK_CYCLES, cycles + cycles // 2)
