import pytest

from tests.tb.benches.glitches import assert_glitch_is_caught
from tests.tb.support import errors, rewired, run_bench

FAST = '"fast" 81 40 43 48 52 12 14 16 19 -hsync -vsync'


def test_it_passes_and_reaches_every_configuration(sim):
    run = run_bench("ths8134", sim=sim, short=True)
    assert run.passed
    assert not run.findings
    assert all(run.coverage["ths8134.configuration"].values())
    assert all(run.coverage["ths8134.m2_wiring"].values())


def test_it_takes_a_mode_frames_and_a_revision_and_warns_past_80_msps():
    run = run_bench("ths8134", mode=FAST, frames=20, parameters={"revision": "A"})
    assert run.passed
    assert [(f.rule, f.severity) for f in run.findings] == [("conversion-rate", "warning")]
    assert run.cycles_checked > 20 * 52 * 19 + 10_000
    assert run.coverage["ths8134.revision"] == {"none": 0, "A": 1, "B": 0}


@pytest.mark.parametrize(
    ("core", "port", "cycle"), [("ths8134", "arpr", 9001), ("ths8134_driver", "m2", 4321)]
)
def test_a_glitch_is_caught_at_its_cycle(core, port, cycle):
    assert_glitch_is_caught("ths8134", core, port, cycle)


def test_m2_latched_an_edge_early_is_caught():
    late = "reg late_m2 = 0; always @(posedge clk) late_m2 <= m2;"
    broken = rewired("ths8134", inputs={"m2": "late_m2"}, extra=late)
    assert "output-mismatch" in errors(run_bench("ths8134", mode=FAST, substitute=broken))
