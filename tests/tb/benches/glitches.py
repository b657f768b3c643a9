"""RTL that is wrong for a single clock."""

from tests.tb.support import errors, rewired, run_bench

COUNTER = "reg [31:0] cycle = 0; always @(posedge clk) cycle <= cycle + 1;"


def assert_glitch_is_caught(bench, core, port, cycle):
    """The short pass of `bench` must name the one cycle in which the port's low bit is wrong."""
    glitch = rewired(core, outputs={port: f"real_{port} ^ (cycle == {cycle})"}, extra=COUNTER)
    run = run_bench(bench, short=True, substitute=glitch)
    found = errors(run)["output-mismatch"]
    assert (found.signal, found.cycle, found.count) == (port, cycle, 1)
    return run
