"""A top module that holds a core as a larger design would: with a register at every port.

So paths from and to the ports are timed, and the core takes few pins however wide it is.
"""

from amaranth.back import rtlil

from frontporch.rtl.channel_link.end import LinkEnd
from frontporch.rtl.core import Core, Port
from frontporch.rtl.export import export_verilog

from .families import Family

TOP = "frontporch_fixture"


def fixture_clocks(core: Core) -> list[str]:
    """The fixture's clock pins, the slowest first. A core without a clock is timed by `clk`."""
    clocks = core.clock_ports()
    return sorted(clocks, key=clocks.__getitem__) or ["clk"]


def ddr_pin_count(core: Core) -> int:
    """How many pins `core` takes for the FPGA's DDR cells. They are the fixture's port `pins`."""
    return core.wire.pairs if isinstance(core, LinkEnd) and core.stage == "ddr" else 0


def fixture_files(core: Core, family: Family) -> dict[str, str]:
    """The sources by file name: the core as it is exported, unless it has DDR cells."""
    top = {"fixture.v": _fixture(core)}
    if not ddr_pin_count(core):
        return top | {"core.v": export_verilog(core)}
    assert isinstance(core, LinkEnd)
    platform = family.platform(ddr_pin_count(core))
    core.use_pins(platform.request("lanes", dir="-"))
    try:
        return top | {"core.il": rtlil.convert(core, core.name, platform, emit_src=False)}
    finally:
        core.use_pins(None)


def _clock_of(core: Core, port: Port) -> str:
    clocks = fixture_clocks(core)
    if port.name.endswith("rst") and (own := port.name.removesuffix("rst") + "clk") in clocks:
        return own
    return clocks[-1 if port.name in core.serial_ports else 0]


def _fixture(core: Core) -> str:
    pins = [f"input {clock}" for clock in fixture_clocks(core)] + ["input feed"]
    nets = {clock: clock for clock in core.clock_ports()}
    if count := ddr_pin_count(core):
        direction = "output" if "txout" in core.signature.members else "input"
        pins.append(f"{direction} [{count - 1}:0] pins")
        nets["lanes_0__io"] = "pins"
    # One shift register a clock feeds the inputs. Were two alike, synthesis would merge them.
    feeds = dict.fromkeys(fixture_clocks(core), "feed")
    body = []
    for port in core.ports():
        bits, register = f"[{port.width - 1}:0]", f"{port.name}__q"
        clock = _clock_of(core, port)
        if port.is_input:
            nets[port.name], value = register, f"{{{register}, {feeds[clock]}}}"
            feeds[clock] = f"{register}[{port.width - 1}]"
        else:
            nets[port.name] = value = f"{port.name}__d"
            body.append(f"wire {bits} {value};")
        body.append(f"(* keep *) reg {bits} {register};")
        body.append(f"always @(posedge {clock}) {register} <= {value};")
    connections = ", ".join(f".\\{port} ({net})" for port, net in nets.items())
    body.append(f"\\{core.name} core({connections});")
    return "\n".join([f"module {TOP}({', '.join(pins)});", *body, "endmodule", ""])
