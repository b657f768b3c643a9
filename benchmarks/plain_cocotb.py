"""Two usual ways of driving a design from cocotb. Each returns cycles a second."""

import time
from pathlib import Path
from typing import Any

from cocotb.clock import Clock
from cocotb.triggers import RisingEdge, Timer

_PERIOD_PS = 28_000

REGISTERS = """
module registers (
    input clk, in_vsync, in_hsync, in_de, input [23:0] in_data,
    output reg out_vsync, out_hsync, out_de, output reg [23:0] out_data);
  initial {out_vsync, out_hsync, out_de, out_data} = 0;
  always @(posedge clk)
    {out_vsync, out_hsync, out_de, out_data} <= {in_vsync, in_hsync, in_de, in_data};
endmodule
"""
"""The lightest design that cocotbext-dvi's RGB driver and sink can work on."""


async def minimal_loop(
    dut: Any,
    clocks: dict[str, float],
    inputs: dict[str, list[int]],
    outputs: list[str],
    lanes: list[str],
) -> float:
    """One `await` a cycle: write the inputs that vary, and read the outputs. Nothing is checked.

    The clocks, a 7x one included, run in cocotb's C++ and cost no `await`. With `lanes`, the loop
    awaits the 7x clock instead and reads those in every slot, as it must to check them.
    """
    for name, values in inputs.items():
        dut[name].value = values[0]
    for name, periods in clocks.items():
        Clock(dut[name], round(_PERIOD_PS / periods), "ps", impl="gpi").start(start_high=True)
    varying = {name: values for name, values in inputs.items() if len(set(values)) > 1}
    driven, read = [dut[name] for name in varying], [dut[name] for name in outputs]
    rows, serial = list(zip(*varying.values(), strict=True)), [dut[name] for name in lanes]
    clock = "bit_clk" if lanes else "clk"
    edge, more_slots = RisingEdge(dut[clock]), range(int(clocks[clock]) - 1)
    start = time.perf_counter()
    for row in rows:
        for handle, value in zip(driven, row, strict=True):
            handle.value = value
        await edge
        for handle in read:
            handle.value  # noqa: B018
        for _ in more_slots:
            await edge
            for handle in serial:
                handle.value  # noqa: B018
    return len(rows) / (time.perf_counter() - start)


async def cocotbext_dvi(dut: Any, picture: Path, cycles: int) -> float:
    """cocotbext-dvi's `RGBDriver` sends the picture, and its `RGBSink` checks it."""
    from cocotbext.dvi import RGBBus, RGBDriver, RGBSink

    Clock(dut.clk, _PERIOD_PS, "ps", impl="gpi").start()
    RGBDriver(dut.clk, RGBBus.from_prefix(dut, "in"), str(picture))
    sink = RGBSink(dut.clk, RGBBus.from_prefix(dut, "out"), str(picture))
    await RisingEdge(dut.out_de)
    start = time.perf_counter()
    await Timer(cycles * _PERIOD_PS, "ps")
    seconds = time.perf_counter() - start
    assert len(sink.f.data) > cycles // 2, "the sink saw too few pixels"
    return cycles / seconds
