import shutil

import numpy as np
import psutil
import pytest
import pywellen

from frontporch.models import Block, FrontporchError, InputError
from frontporch.rtl import Port
from frontporch.tb.sim import Design, Simulation, verilator

WAYS = [("icarus", "cocotb"), ("verilator", "compiled"), ("verilator", "cocotb")]

# Names that C++ would refuse, a 64-bit port, a 7x clock, and a clock at 3.5x.
MIXED = Design(
    top="mixed",
    texts={
        "mixed.v": """
        module mixed #(parameter STEP = 1) (
            input clk, fast, half, input [63:0] delete, input [2:0] \\a.b ,
            output [63:0] same, output reg [63:0] late = 0, output reg [2:0] slow = 0,
            output reg [2:0] serial = 0, output reg [7:0] edges = 0);
          assign same = ~delete;
          always @(posedge clk) {late, slow} <= {delete, \\a.b };
          always @(posedge fast) serial <= \\a.b ;
          always @(posedge half) edges <= edges + STEP;
        endmodule"""
    },
    parameters={"STEP": 3},
    clocks={"clk": 1, "fast": 7, "half": 3.5},
    ports=[
        Port("delete", 64),
        Port("a.b", 3, per_cycle=7),
        *(Port(name, width, is_input=False) for name, width in [("same", 64), ("late", 64)]),
        Port("slow", 3, is_input=False),
        Port("serial", 3, is_input=False, per_cycle=7),
        Port("edges", 8, is_input=False),
    ],
    clock_hz=148.5e6,
)


def small(body):
    text = f"module small_one (input clk, input [3:0] a, output reg [3:0] y);\n{body}\nendmodule"
    ports = [Port("a", 4), Port("y", 4, is_input=False)]
    return Design(top="small_one", texts={"small.v": text}, clocks={"clk": 1}, ports=ports)


REGISTER = small("always @(posedge clk) y <= a;")


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.parametrize(("sim", "transport"), WAYS)
def test_every_transport_has_the_one_sampling_rule(sim, transport):
    rng, cycles = np.random.default_rng(1), 9001  # More than one block of the harness.
    wide = rng.integers(0, 2**64, cycles, np.uint64)
    slots = rng.integers(0, 8, (cycles, 7))
    pins = Block({"delete": wide, "a.b": slots})
    with Simulation(MIXED, sim=sim, transport=transport) as simulation:
        seen = Block.join([simulation.step(pins.cut(0, 1)), simulation.step(pins.cut(1))])
    assert seen == Block(
        {
            "same": ~wide,
            "late": np.concatenate([np.zeros(1, np.uint64), wide[:-1]]),
            "slow": [0, *slots[:-1, 0]],
            "serial": np.reshape([0, *slots.ravel()[:-1]], (cycles, 7)),
            "edges": 3 * ((7 * np.arange(cycles) + 1) // 2) % 256,
        }
    )


def test_icarus_keeps_x_and_z_bit_by_bit():
    with Simulation(small("always @(posedge clk) y <= a ? a : 4'b1xz0;")) as simulation:
        seen = simulation.step(Block({"a": [5, 0, 0]}))
    assert seen["y"].tolist() == [0, 5, 0b1000]
    assert seen.unknown["y"].tolist() == [0b1111, 0, 0b0110]


@pytest.mark.parametrize(
    ("pins", "message"),
    [
        ({"b": [1]}, "no column 'a'"),
        ({"a": [3, 16]}, "holds 16; keep it from 0 to 15"),
        ({"a": [3, -1]}, "holds -1"),
        ({"a": [0.5]}, "give whole numbers"),
        ({"a": [[1, 2]]}, r"in the shape \(1,\)"),
    ],
)
def test_inputs_that_do_not_fit_are_refused(pins, message):
    with Simulation(REGISTER) as simulation, pytest.raises(InputError, match=message):
        simulation.step(Block(pins))


TROUBLE = small(
    """
    always @(posedge clk) begin
      y <= a;
      if (a == 1) $finish;
      if (a == 2) $fatal(1, "out of luck");
      if (a == 3) while ($time > 0) $fflush;
    end"""
)


@pytest.mark.parametrize(
    ("value", "message"),
    [(1, r"ended early.*\$finish"), (2, "(?s)ended early.*out of luck"), (3, "hangs.*loop")],
)
def test_an_end_a_crash_or_a_hang_is_an_error(sim, value, message):
    timeout_s = 4 if value == 3 else 60
    with pytest.raises(FrontporchError, match=message):
        with Simulation(TROUBLE, sim=sim, timeout_s=timeout_s) as simulation:
            simulation.step(Block({"a": [0, 0, value, 0]}))


def test_a_failed_build_shows_the_tools_message(sim):
    with pytest.raises(FrontporchError, match=r"small\.v:2"):
        Simulation(small("always @(posedge clk) y <= ;"), sim=sim).__enter__()


@pytest.mark.parametrize(
    ("sim", "form"), [("icarus", "fst"), ("verilator", "vcd"), ("verilator", "native")]
)
def test_waves_open_in_a_viewers_library(sim, form, tmp_path, monkeypatch):
    if form == "vcd":
        monkeypatch.setattr(verilator, "wave_format", lambda: "vcd")
    with Simulation(REGISTER, sim=sim, on_waves=lambda f: shutil.copy(f, tmp_path)) as simulation:
        simulation.step(Block({"a": [9, 6, 12, 12]}))
    (file,) = tmp_path.iterdir()
    waves = pywellen.Waveform(str(file))
    (output,) = (v for v in waves.all_vars() if v.full_name.endswith("dut.y"))
    assert [value for _, value in output.signal][-3:] == [9, 6, 12]


def test_a_missing_simulator_is_named_and_never_replaced(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(FrontporchError, match=r"Icarus Verilog is not installed.*install i"):
        Simulation(REGISTER, sim="icarus").__enter__()
    with pytest.raises(InputError, match="unknown simulator 'questa'"):
        Simulation(REGISTER, sim="questa")


def test_cocotb_settings_in_the_environment_do_not_reach_the_harness(monkeypatch):
    monkeypatch.setenv("COCOTB_TEST_FILTER", "nothing")
    monkeypatch.setenv("COCOTB_TOPLEVEL", "other")
    with Simulation(REGISTER) as simulation:
        assert simulation.step(Block({"a": [7, 0]}))["y"][1] == 7


def test_an_edited_include_is_rebuilt_whatever_its_timestamp(sim, tmp_path):
    folder = tmp_path / "my désign"
    folder.mkdir()
    (folder / "top.v").write_text(small('`include "body.vh"').texts["small.v"])
    design = Design(
        top="small_one", files=[folder / "top.v"], ports=REGISTER.ports, clocks={"clk": 1}
    )
    for body, expected in ("a", 5), ("~a", 10):
        (folder / "body.vh").write_text(f"always @(posedge clk) y <= {body};\n")
        with Simulation(design, sim=sim) as simulation:
            assert simulation.step(Block({"a": [5, 5]}))["y"][1] == expected
