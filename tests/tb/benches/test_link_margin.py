import pytest
from PIL import Image

from frontporch.models import InputError
from frontporch.tb.bench.bench import Settings, find_bench
from frontporch.tb.bench.rig import Rig
from frontporch.tb.results.output import Output
from tests.tb.support import errors, rewired, run_bench


def test_the_margin_is_rskm_and_the_core_is_checked(sim):
    run = run_bench("link_margin", sim=sim, short=True)
    assert run.passed and run.cycles_checked > 10_000
    for mhz, rskm in ((20, 1100), (40, 700)):
        assert run.measurements[f"datasheet_rskm_{mhz}mhz_ps"] == rskm
        assert run.measurements[f"measured_chip_skew_{mhz}mhz_ps"] == rskm
        assert rskm <= run.measurements[f"measured_chip_jitter_{mhz}mhz_ps"] < 1.5 * rskm
    # Half a bit, less TCCS / 2 and the 786 ps by which the typical bit 4 is early, is 825 ps.
    assert run.measurements["measured_core_skew_40mhz_ps"] == 800
    assert all(run.coverage["link_margin.rskm"].values())


def test_a_wide_window_a_long_cable_and_a_broken_core_fail_and_are_drawn(tmp_path):
    settings = Settings(short=True, parameters={"widen_window_ps": 100, "length_ft": 60})
    broken = rewired("channel_link_rx", outputs={"rxout": "real_rxout ^ 28'd1"})
    bench = find_bench("link_margin")
    run = Rig("link_margin", bench, settings, output=Output(tmp_path), substitute=broken).execute()
    assert set(errors(run)) == {
        "ds90cr28x-errors-inside-rskm",
        "lvds-cable-loses-bits",
        "output-mismatch",
    }
    narrow = [
        f.message.split(" has")[0] for f in run.findings if f.rule == "ds90cr28x-errors-inside-rskm"
    ]
    assert narrow == [
        "the DS90CR282 at 20 MHz",
        "the DS90CR282 at 40 MHz",
        "channel_link_rx at 40 MHz",
    ]
    assert list(run.figures) == ["link_margin/eyes.png", "link_margin/bathtubs.png"]
    for figure in run.figures:
        with Image.open(tmp_path / figure) as picture:
            assert len(picture.getcolors(1 << 20)) > 100


def test_a_receiver_that_is_better_than_its_datasheet_fails():
    run = run_bench("link_margin", short=True, parameters={"widen_window_ps": -400})
    assert set(errors(run)) == {"ds90cr28x-no-errors-outside-rskm"}


def test_a_bad_cable_is_refused():
    with pytest.raises(InputError, match="length_ft is -1"):
        run_bench("link_margin", parameters={"length_ft": "-1"})
