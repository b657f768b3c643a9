"""Makes a module from the `.xci` file of one of AMD's IP cores, with the core's own ports."""

from pathlib import Path

from frontporch.models.errors import InputError

from .ip_clocks import clk_wiz
from .ip_memories import blk_mem_gen, dist_mem_gen
from .xci import read_xci

_MAKERS = {"clk_wiz": clk_wiz, "blk_mem_gen": blk_mem_gen, "dist_mem_gen": dist_mem_gen}


def module_name(path: Path) -> str:
    """The name by which a design calls the core."""
    return read_xci(path).name


def verilog_for(path: Path) -> str:
    """The core's module. It is one line, since its lines are not those of the file."""
    core = read_xci(path)
    if core.kind not in _MAKERS:
        raise InputError(
            f"{path}: the IP core {core.kind[:80]} has no model, as only {', '.join(_MAKERS)} do; "
            f"add a plain model of {core.name}"
        )
    ports, body = _MAKERS[core.kind](core)
    return f"module {core.name} ({', '.join(ports)}); {' '.join(body)} endmodule\n"
