"""Synthesis for AMD's 7 series, as a check that a core is portable. Nothing is placed."""

import json
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from frontporch.models.finding import Finding, Rule
from frontporch.rtl.core import Core
from frontporch.rtl.export import export_verilog

from .yosys import run_yosys

LATCH = Rule("fpga-latch", "Synthesis infers no latch.")

_MEMORY = re.compile(r"^ *reg .* \[\d+:\d+\];$", re.MULTILINE)


@dataclass(frozen=True, kw_only=True)
class XilinxSynthesis:
    """The cells of a core after `synth_xilinx`. A shift register or an inverter counts as a LUT."""

    luts: int
    flip_flops: int
    latches: int

    @property
    def findings(self) -> tuple[Finding, ...]:
        """One finding if there are latches."""
        message = f"synthesis made {self.latches} latches; assign each signal in every branch"
        return (LATCH.broken(message, measured=self.latches, expected=0),) if self.latches else ()


def synthesize_xilinx(core: Core) -> XilinxSynthesis:
    """Put the exported Verilog of `core` through Yosys's `synth_xilinx`."""
    source = export_verilog(core)
    synth = f"synth_xilinx -flatten -noiopad -noclkbuf -top {core.name}"
    # Reading the rules for block RAM takes most of the time, even where there is no memory.
    steps = [""] if _MEMORY.search(source) else ["-run :map_memory", "-run map_ffram:"]
    commands = [
        "read_verilog core.v",
        *(f"{synth} {step}" for step in steps),
        "check -assert",
        "tee -q -o cells.json stat -json",
    ]
    with tempfile.TemporaryDirectory(prefix="frontporch-") as scratch:
        files = {"core.v": source}
        run_yosys(commands, Path(scratch), doing=f"synth_xilinx of {core.name}", files=files)
        cells = json.loads(Path(scratch, "cells.json").read_bytes())["design"]["num_cells_by_type"]

    def count(*prefixes: str) -> int:
        return sum(number for kind, number in cells.items() if kind.startswith(prefixes))

    return XilinxSynthesis(
        luts=count("LUT", "SRL", "INV"),
        flip_flops=count("FD"),
        latches=count("LD", "$_DLATCH", "$dlatch"),
    )
