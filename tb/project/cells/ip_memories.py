"""AMD's Block Memory Generator and Distributed Memory Generator."""

import os
import re

from frontporch.models.errors import InputError

from ..search import Finder
from .xci import Module, Xci, by_name

_BLOCK_TYPES = {
    "Single_Port_RAM": {"A": "rw"},
    "Simple_Dual_Port_RAM": {"A": "w", "B": "r"},
    "True_Dual_Port_RAM": {"A": "rw", "B": "rw"},
    "Single_Port_ROM": {"A": "r"},
    "Dual_Port_ROM": {"A": "r", "B": "r"},
}
"""Whether each port reads, writes or does both."""
_MODES = {"WRITE_FIRST": "NEW", "READ_FIRST": "OLD", "NO_CHANGE": "HOLD"}
_BLOCK_DEFAULTS = {
    "Interface_Type": "Native",
    "use_bram_block": "Stand_Alone",
    "Enable_32bit_Address": "false",
    "ecctype": "No_ECC",
    "EN_SLEEP_PIN": "false",
    "Reset_Type": "SYNC",
}
"""Settings that have a model only at these values."""
_DISTRIBUTED_DEFAULTS = {
    "input_options": "non_registered",
    "dual_port_address": "non_registered",
    "simple_dual_port_address": "non_registered",
    "Pipeline_Stages": "0",
    **{f"{port}_port_output_clock_enable": "false" for port in ("single", "dual", "simple_dual")},
    **{f"{kind}reset_q{port}o": "false" for kind in ("", "sync_") for port in ("sp", "dp", "sdp")},
}
_HEXADECIMAL = "[0-9a-fA-F]{1,1200}"
_NO_FILE = "no_coe_file_loaded"


def blk_mem_gen(core: Xci) -> Module:
    """A block RAM or ROM with the native interface."""
    for key, value in _BLOCK_DEFAULTS.items():
        core.choice(key, value)
    sides = _BLOCK_TYPES[core.choice("Memory_Type", *_BLOCK_TYPES)]
    width_a, depth = core.count("Write_Width_A"), core.count("Write_Depth_A")
    values: dict[str, object] = {"DEPTH": depth, "FILE_WIDTH": width_a}
    if core.is_on("Load_Init_File"):
        values["FILE"] = _init_file(core, "Coe_File")
    if core.is_on("Fill_Remaining_Memory_Locations"):
        values["FILL"] = f"{width_a}'h{core.text('Remaining_Memory_Locations', '0', _HEXADECIMAL)}"
    ports: list[str] = []
    body: list[str] = []
    pins: dict[str, str] = {}
    for side, uses in sides.items():
        width = core.count(f"Write_Width_{side}", width_a)
        if "r" in uses:
            core.choice(f"Read_Width_{side}", str(width))
        bits = _address_bits(depth * width_a // width)
        mode = _MODES[core.choice(f"Operating_Mode_{side}", *_MODES)]
        start = f"{width}'h{core.text(f'Output_Reset_Value_{side}', '0', _HEXADECIMAL)}"
        settings = {"WIDTH": width, "BITS": bits, "MODE": f'"{mode}"', "RESET_TO": start}
        values |= {f"{side}_{name}": value for name, value in settings.items()}
        declared, statements, joined = _block_port(core, side, uses, width, bits, start)
        ports += declared
        body += statements
        pins |= {f"{name}_{side.lower()}": value for name, value in joined.items()}
    if core.is_on("EN_SAFETY_CKT"):
        ports += [f"output rst{side.lower()}_busy" for side in sides]
        body += [f"assign rst{side.lower()}_busy = 0;" for side in sides]
    return ports, [*body, f"frontporch_ram #({by_name(values)}) ram ({by_name(pins)});"]


def _block_port(
    core: Xci, side: str, uses: str, width: int, bits: int, start: str
) -> tuple[list[str], list[str], dict[str, str]]:
    """One port's declarations, its output registers, and its connections to the memory."""
    x, ports, body = side.lower(), [f"input clk{side.lower()}"], []

    def optional(name: str, absent: str, *, is_there: bool) -> str:
        ports.extend([f"input {name}"] * is_there)
        return name if is_there else absent

    reset = optional(f"rst{x}", "1'b0", is_there="r" in uses and core.is_on(f"Use_RST{side}_Pin"))
    has_enable = core.text(f"Enable_{side}", "Use_ENA_Pin") != "Always_Enabled"
    enable = optional(f"en{x}", "1'b1", is_there=has_enable)
    last = optional(f"regce{x}", enable, is_there=core.is_on(f"Use_REGCE{side}_Pin"))
    pins = {"clock": f"clk{x}", "address": f"addr{x}"}
    if "w" in uses:
        size = core.count("Byte_Size", 9) if core.is_on("Use_Byte_Write_Enable") else width
        lanes = max(1, width // size)
        ports.append(f"input [{lanes - 1}:0] we{x}")
        lanes_down = reversed(range(lanes))
        pins["write"] = (
            "{" + ", ".join(f"{{{size}{{{enable} & we{x}[{n}]}}}}" for n in lanes_down) + "}"
        )
        pins["d"] = f"din{x}"
    ports.append(f"input [{bits - 1}:0] addr{x}")
    ports += [f"input [{width - 1}:0] din{x}"] * ("w" in uses)
    if "r" in uses:
        ports.append(f"output [{width - 1}:0] dout{x}")
        register = f"Register_Port{side}_Output_of_Memory"
        stages = int(core.is_on(f"{register}_Primitives"))
        if core.is_on(f"{register}_Core"):
            stages += 1 + int(core.text("Pipeline_Stages", "0", "[0-3]"))
        resets_latch = not stages or core.is_on(f"Reset_Memory_Latch_{side}")
        pins |= {"read": enable, "reset": f"{reset} & {enable}" if resets_latch else "1'b0"}
        pins["q"] = f"latch{x}"
        if core.choice(f"Reset_Priority_{side}", "CE", "SR") == "CE":
            reset = f"{reset} & {last}"
        body.append(
            f"wire [{width - 1}:0] latch{x}; frontporch_ram_output #({width}, {stages}, {start}) "
            f"out{x} (dout{x}, clk{x}, {enable}, {last}, {reset}, latch{x});"
        )
    return ports, body, pins


def dist_mem_gen(core: Xci) -> Module:
    """A LUT RAM or ROM whose inputs are not registered."""
    for key, value in _DISTRIBUTED_DEFAULTS.items():
        core.choice(key, value)
    kind = core.choice(
        "memory_type", "rom", "single_port_ram", "simple_dual_port_ram", "dual_port_ram"
    )
    outputs = core.choice("output_options", "non_registered", "registered", "both")
    width, depth = core.count("data_width"), core.count("depth")
    word, bits = f"[{width - 1}:0]", _address_bits(depth)
    radix = {"16": "h", "10": "d", "2": "b"}[core.choice("default_data_radix", "16", "10", "2")]
    values: dict[str, object] = {"DEPTH": depth, "A_WIDTH": width, "A_BITS": bits}
    values |= {"A_MODE": '"ASYNC"', "B_MODE": '"ASYNC"'}
    values["FILL"] = f"{width}'{radix}{core.text('default_data', '0', _HEXADECIMAL)}"
    if core.text("coefficient_file", _NO_FILE) != _NO_FILE:
        values["FILE"] = _init_file(core, "coefficient_file")
    writes, is_dual, is_registered = kind != "rom", "dual" in kind, outputs != "non_registered"
    own_clock = is_dual and is_registered and not core.is_on("common_output_clk")
    inputs = {
        f"[{bits - 1}:0] a": True,
        f"{word} d": writes,
        f"[{bits - 1}:0] dpra": is_dual,
        "clk": writes or is_registered,
        "we": writes,
        "qdpo_clk": own_clock,
    }
    ports = [f"input {port}" for port, is_there in inputs.items() if is_there]
    pins = {"address_a": "a", "q_a": "word_spo", "q_b": "word_dpo"}
    pins |= {"clock_a": "clk", "write_a": f"{{{width}{{we}}}}", "d_a": "d"} if writes else {}
    pins |= {"address_b": "dpra"} if is_dual else {}
    body = [f"wire {word} word_spo, word_dpo;"]
    names = ["spo"] * (kind != "simple_dual_port_ram") + ["dpo"] * is_dual
    for name in names if outputs != "registered" else ():
        ports.append(f"output {word} {name}")
        body.append(f"assign {name} = word_{name};")
    for name in names if is_registered else ():
        clock = "qdpo_clk" if name == "dpo" and own_clock else "clk"
        ports.append(f"output reg {word} q{name}")
        body.append(f"always @(posedge {clock}) q{name} <= word_{name};")
    return ports, [*body, f"frontporch_ram #({by_name(values)}) ram ({by_name(pins)});"]


def _address_bits(words: int) -> int:
    return max(1, (words - 1).bit_length())


def _init_file(core: Xci, key: str) -> str:
    """The .coe file as a Verilog string, or else the .mif that Vivado made of it."""
    name = core.text(key).replace("\\", "/")
    finder = Finder([core.path.parent], {})
    found = next(filter(None, map(finder.find, (name, name.rpartition("/")[2]))), None)
    found = found or finder.find(f"{core.name}.mif")
    name = os.path.abspath(found) if found else name  # noqa: PTH100 (a link is kept)
    if re.search(r'["\\\x00-\x1f]', name):
        raise InputError(f"{core.path}: cannot load {name[:200]!r}; give the file a plainer name")
    return f'"{name}"'
