import subprocess
import sys

import pytest

from frontporch.models import InputError
from frontporch.rtl import core_names, export_verilog, make_core
from frontporch.tb.sim import Design
from frontporch.tb.sim.simulators import VERILATOR

# The ports that users' Verilog may rely on.
PORTS = {
    "channel_link_tx": "clk rst bit_clk bit_rst txin pwrdn_n > txout txclk_out oe",
    "channel_link_rx": "bit_clk bit_rst rxin rxclk_in pwrdn_n > rxout rxclk_out locked",
    "cdk3404": "clk rst r g b sync_n blank_n > ior iog iob",
}


def still_bench(design):
    """Holds every input at 0, pulses the resets, and counts outputs with an X or a Z."""
    nets = dict.fromkeys(design.clocks, "clk") | {port.name: "" for port in design.outputs}
    for port in design.inputs:
        nets[port.name] = "rst" if port.name.endswith("rst") else f"{port.width}'d0"
    outputs = ", ".join(f"dut.{port.name}" for port in design.outputs)
    return f"""
    module bench;
      reg clk = 0, rst = 1;
      integer n, unknown = 0;
      {design.top} dut ({", ".join(f".{port}({net})" for port, net in nets.items())});
      initial begin
        for (n = 0; n < 80; n = n + 1) begin
          #1 clk = ~clk;
          if (n == 5) rst = 0;
          if (n > 5 && ^{{{outputs}}} === 1'bx) unknown = unknown + 1;
        end
        $display("unknown=%0d", unknown);
      end
    endmodule
    """


@pytest.mark.parametrize("name", core_names())
def test_every_core_is_clean_verilog(name, tmp_path):
    core = make_core(name)
    design = Design.from_core(core)
    (text,) = design.texts.values()
    (tmp_path / f"{name}.v").write_text(text)
    (tmp_path / "bench.v").write_text(still_bench(design))

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    for standard in "-g2005", "-g2012":
        assert run("iverilog", standard, "-o", "sim", "bench.v", f"{name}.v") == ""
        assert run("vvp", "-n", "sim") == "unknown=0\n"
    assert "%Warning" not in run(VERILATOR.find().program, "--lint-only", f"{name}.v")

    header = text.partition("\n\n/*")[0]
    assert text.isascii()
    assert not any(trace in text for trace in ("/home/", "site-packages", ".py:"))
    assert all(word in header for word in ("Latency", *core.parameters))
    assert all(f" {port.name}\n" in header + "\n" for port in design.ports)


@pytest.mark.parametrize("name", PORTS)
def test_promised_ports(name):
    inputs, outputs = (set(side.split()) for side in PORTS[name].split(">"))
    core = make_core(name)
    assert {*core.clock_ports(), *(p.name for p in core.ports() if p.is_input)} == inputs
    assert {p.name for p in core.ports() if not p.is_input} >= outputs


def test_the_export_is_reproducible_and_is_what_benches_simulate(tmp_path):
    command = [sys.executable, "-m", "frontporch.cli", "export", "display"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert printed == export_verilog(make_core("display"))
    assert printed == Design.from_core(make_core("display")).texts["display.v"]


def test_a_parameter_stays_inside_the_header():
    mode = '"é */ module evil; `x" 25 40 43 48 52 12 14 16 19'
    text = export_verilog(make_core("video_timing", mode=mode))
    assert [line[:2] for line in text.splitlines() if "evil" in line] == ["//"]


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("cdk340", {}, "did you mean cdk3404"),
        ("cdk3404", {"width": "8"}, "has no parameters"),
        ("channel_link_tx", {"widht": "21"}, "did you mean width"),
        ("channel_link_tx", {"width": "wide"}, "width is 'wide'; use a number"),
        ("channel_link_tx", {"width": "24"}, "24"),
        ("channel_link_tx", {"invert_clock": "maybe"}, "'maybe'"),
    ],
)
def test_bad_parameters(name, parameters, message):
    with pytest.raises(InputError, match=message):
        make_core(name, **parameters)
