"""Each core, spoiled in one cycle or in one feature, must fail its bench there."""

import pytest

from frontporch.tb.bench.bench import Settings, find_bench
from frontporch.tb.bench.rig import Rig
from tests.tb.support import errors, rewired, run_bench

CLOCKED = "reg [31:0] row = 0; always @(posedge clk) row <= row + 1;"
UNCLOCKED = "reg [31:0] row = 0; always #40 row = row + 1;"  # A row lasts 40 ns.


class Only(Rig):
    """Simulates just the one core. The others' models stand in for them, which saves time."""

    core = None

    def compare(self, core, model, stimulus, *, watch=None, **options):
        if core.name == self.core:
            super().compare(core, model, stimulus, watch=watch, **options)
        else:
            for block in stimulus:
                watch(block, model.step(block))


def run_spoiled(bench, core, **how):
    rig = Only(bench, find_bench(bench), Settings(short=True), substitute=rewired(core, **how))
    rig.core = core
    return errors(rig.execute())


@pytest.mark.parametrize(
    ("bench", "core", "port", "counter"),
    [
        ("vsp3200", "vsp3200_registers", "gain_b", UNCLOCKED),
        ("vsp3200", "vsp3200", "b_out", UNCLOCKED),
        ("vsp3210", "vsp3210", "mux", UNCLOCKED),
        ("vsp3200", "vsp3200_programmer", "sd", CLOCKED),
        ("vsp3210", "scanner_timing", "ck2", CLOCKED),
        ("vsp3210", "scanner_capture", "green", CLOCKED),
        ("camera_link", "camera_link_pack", "txin", CLOCKED),
        ("camera_link", "camera_link_unpack", "dval", CLOCKED),
        ("camera_link", "camera_link_rgb48", "tap1", CLOCKED),
    ],
    ids=lambda value: "" if "row" in value else value,
)
def test_one_bit_in_one_cycle(bench, core, port, counter):
    spoiled = {port: f"real_{port} ^ (row == 777)"}
    found = run_spoiled(bench, core, outputs=spoiled, extra=counter)["output-mismatch"]
    assert (found.signal, found.cycle, found.count) == (port, 777, 1)


def test_the_scanner_stops_at_a_wrong_pin():
    substitute = rewired("scanner", outputs={"sd": "real_sd ^ (row == 77)"}, extra=CLOCKED)
    run = run_bench("scanner", short=True, substitute=substitute)
    found = errors(run)["output-mismatch"]
    assert (found.signal, found.cycle, found.count) == ("sd", 77, 1)
    assert "mean_error_after" not in run.measurements


@pytest.mark.parametrize(
    ("bench", "core", "how", "rule"),
    [
        ("vsp3200", "vsp3200_registers", {"inputs": {"oe_n": "1'b1"}}, "output-mismatch"),
        ("vsp3200", "vsp3200", {"inputs": {"ck1": "1'b0"}}, "output-mismatch"),
        ("vsp3210", "vsp3210", {"inputs": {"code_g": "code_b"}}, "vsp3200-wrong-code"),
        ("vsp3210", "scanner_capture", {"inputs": {"active": "1'b1"}}, "vsp3200-wrong-code"),
        ("camera_link", "camera_link_pack", {"inputs": {"tap1": "tap3"}}, "picture-mismatch"),
    ],
)
def test_a_missing_feature(bench, core, how, rule):
    assert rule in run_spoiled(bench, core, **how)
