"""Synthesis for AMD's 7 series, as a check that a core is portable. Nothing is placed."""

import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

from frontporch.models.finding import Finding, Rule
from frontporch.rtl.core import Core
from frontporch.rtl.export import export_verilog

from .yosys import run_yosys

LATCH = Rule("fpga-latch", "Synthesis infers no latch.")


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
    commands = [
        "read_verilog core.v",
        f"synth_xilinx -flatten -noiopad -noclkbuf -top {core.name}",
        "check -assert",
        "tee -q -o cells.json stat -json",
    ]
    with tempfile.TemporaryDirectory(prefix="frontporch-") as scratch:
        files = {"core.v": export_verilog(core)}
        run_yosys(commands, Path(scratch), doing=f"synth_xilinx of {core.name}", files=files)
        cells = json.loads(Path(scratch, "cells.json").read_bytes())["design"]["num_cells_by_type"]

    def count(*prefixes: str) -> int:
        return sum(number for kind, number in cells.items() if kind.startswith(prefixes))

    return XilinxSynthesis(
        luts=count("LUT", "SRL", "INV"),
        flip_flops=count("FD"),
        latches=count("LD", "$_DLATCH", "$dlatch"),
    )
