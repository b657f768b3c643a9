"""Builds a design with Icarus Verilog."""

import tempfile
from pathlib import Path

from . import tools
from .cache import cached
from .design import Design
from .process import run_tool

_WAVES = """\
module frontporch_waves;
  reg [8 * 1024 - 1:0] path;
  initial if ($value$plusargs("frontporch_waves=%s", path)) begin
    $dumpfile(path);
    $dumpvars(0, \\{top} );
  end
endmodule
"""


def build(design: Design) -> Path:
    """The compiled design, for `vvp`. It dumps waves if it is given `+frontporch_waves=FILE`."""
    iverilog = tools.icarus("iverilog")
    texts = {**design.texts, "frontporch_waves.v": _WAVES.format(top=design.top)}
    common = [str(iverilog), "-g2012", "-grelative-include"]
    options = ["-s", design.top, "-s", "frontporch_waves", "-f", "timescale.f"]
    options += [f"-P{design.top}.{name}={value}" for name, value in design.parameters.items()]
    options += [*design.source_arguments(), *texts]

    def compile_into(folder: Path) -> None:
        for name, text in {**texts, "timescale.f": "+timescale+1ns/1ps\n"}.items():
            (folder / name).write_bytes(text.encode())
        doing = f"compiling {design.top} with Icarus"
        run_tool([*common, "-o", "sim.vvp", *options], doing=doing, cwd=folder)

    key = [tools.identity(iverilog), *common, *options, *texts.values()]
    return cached("sim.vvp", [*key, _preprocessed(design, common)], compile_into)


def _preprocessed(design: Design, common: list[str]) -> bytes:
    """The files with all that they include, which is what a build depends on."""
    if not design.files:
        return b""
    with tempfile.TemporaryDirectory(prefix="frontporch-") as folder:
        command = [*common, "-E", "-o", "all.v", *design.source_arguments()]
        run_tool(command, doing=f"reading {design.top} with Icarus", cwd=folder, timeout_s=60)
        return (Path(folder) / "all.v").read_bytes()
