import pytest

from frontporch.models import InputError
from tests.tb.benches.glitches import assert_glitch_is_caught
from tests.tb.support import errors, run_bench


def test_it_passes_with_every_code_and_every_wrong_bit(sim):
    run = run_bench("bt656", sim=sim, short=True)
    assert run.passed
    assert not run.findings
    assert all(run.coverage["bt656.xy"].values())
    *one_bit, two_bits = run.coverage["bt656.xy_error"].values()
    assert min(*one_bit, two_bits) > 0
    assert run.measurements == {"xy_corrected": sum(one_bit), "xy_flagged": two_bits}


def test_it_passes_with_525_lines():
    run = run_bench("bt656", mode="480i", parameters={"tiny": True})
    assert run.passed
    assert run.coverage["bt656.lines"] == {"525": 1, "625": 0}


@pytest.mark.parametrize(
    ("core", "port", "cycle", "also"),
    [
        # The second line's XY follows a reset, 22 clocks of latency, a line, and FF 00 00.
        ("bt656_encoder", "data", 1 + 22 + 144 + 3, "bt656-corrected-code"),
        ("bt656_decoder", "error", 3000, "bt656-xy-flags"),
        ("range_expander", "cb", 7777, "output-mismatch"),
    ],
)
def test_a_glitch_is_caught_at_its_cycle(core, port, cycle, also):
    assert also in errors(assert_glitch_is_caught("bt656", core, port, cycle))


def test_a_format_that_bt656_does_not_carry_is_refused():
    with pytest.raises(InputError, match="does not carry 720p60"):
        run_bench("bt656", mode="720p60")
