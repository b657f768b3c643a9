from tests.tb.benches.glitches import assert_glitch_is_caught
from tests.tb.support import errors, rewired, run_bench


def test_it_passes(sim):
    run = run_bench("sync", sim=sim, short=True)
    assert run.passed
    assert not run.findings
    assert run.timing == run.standard_timing


def test_a_format_past_80_msps_is_a_warning():
    run = run_bench("sync", mode="720p60", parameters={"tiny": True, "clocks_per_pixel": 2})
    assert run.passed
    assert [(f.rule, f.measured) for f in run.findings] == [("conversion-rate", 148_500_000)]


def test_a_glitch_is_caught_at_its_cycle():
    assert_glitch_is_caught("sync", "sync_generator", "field", 2500)


def test_a_lost_positive_half_is_seen_without_the_model():
    broken = rewired("sync_generator", outputs={"sync_t": "0"})
    run = run_bench("sync", mode="1080i60", parameters={"tiny": True}, substitute=broken)
    assert "output-mismatch" in errors(run)
    assert any(rule.startswith("composite-") for rule in errors(run))
