"""Icarus Verilog, which starts at once and has X and Z."""

import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from .cache import cached
from .process import CompileError, run_tool
from .simulator import BUILD_LOG, Launch, Simulator
from .tools import cocotb_config, identity, on_path

if TYPE_CHECKING:
    from .design import Design

_WAVES = """\
module frontporch_waves;
  reg [8 * 1024 - 1:0] path;
  initial if ($value$plusargs("frontporch_waves=%s", path)) begin
    $dumpfile(path);
    $dumpvars(0, \\{top} );
  end
endmodule
"""


class Icarus(Simulator):
    """`iverilog` compiles a design, and `vvp` interprets it."""

    name = "icarus"
    transports = ("cocotb",)
    has_x = True
    has_concurrent_assertions = False
    macro = "__ICARUS__"
    start_cycles = 1 << 17
    sync_timeout_cycles = 1 << 20
    build_warning = re.compile(
        r"(?m)^(?P<place>.+?:\d+): warning: "
        r"(?!.*(?:synthesi|always_(?:ff|comb|latch)))(?P<words>.*)"
    )
    complaint = re.compile(r"(?m)^(?:WARNING|ERROR|Warning): (?P<place>.+?:\d+): (?P<words>.*)")

    def program(self, name: str) -> Path:
        """`iverilog` or `vvp`."""
        return on_path(name, "Icarus Verilog", debian="iverilog", homebrew="icarus-verilog")

    def identity(self) -> str:
        return identity(self.program("iverilog"))

    def build(self, design: "Design") -> Path:
        """The compiled design. It dumps waves if `vvp` is given `+frontporch_waves=FILE`."""
        texts = {**design.texts, "frontporch_waves.v": _WAVES.format(top=design.top)}
        common = [str(self.program("iverilog")), "-g2012", "-grelative-include"]
        options = ["-s", design.top, "-s", "frontporch_waves", "-f", "timescale.f"]
        options += ["-Wselect-range", "-Wimplicit"]
        options += [f"-P{design.top}.{name}={value}" for name, value in design.parameters.items()]
        options += [*design.source_arguments(), *texts]

        def compile_into(folder: Path) -> None:
            for name, text in {**texts, "timescale.f": "+timescale+1ns/1ps\n"}.items():
                (folder / name).write_bytes(text.encode())
            doing = f"compiling {design.top} with Icarus"
            command = [*common, "-o", "sim.vvp", *options]
            log = run_tool(command, doing=doing, fails=CompileError, cwd=folder)
            (folder / BUILD_LOG).write_bytes(log)

        key = [self.identity(), *common, *options, *texts.values()]
        return cached("sim.vvp", [*key, _preprocessed(design, common)], compile_into)

    def _with_cocotb(self, design: "Design", scratch: Path, *, waves: bool) -> Launch:
        library = cocotb_config("--lib-entry", "vpi", "icarus")
        program = self.build(design)
        command = [str(self.program("vvp")), "-n", "-m", library, str(program)]
        dump = ["-fst", f"+frontporch_waves={design.seen_from(scratch) / 'waves.fst'}"]
        command += dump if waves else ["-none"]
        return Launch(program, command, {}, scratch / "waves.fst" if waves else None)


def _preprocessed(design: "Design", common: list[str]) -> bytes:
    """The files with all that they include, which is what a build depends on."""
    if not design.files:
        return b""
    with tempfile.TemporaryDirectory(prefix="frontporch-") as folder:
        command = [*common, "-E", "-o", "all.v", *design.source_arguments()]
        run_tool(command, doing=f"reading {design.top} with Icarus", cwd=folder, timeout_s=60)
        return (Path(folder) / "all.v").read_bytes()
