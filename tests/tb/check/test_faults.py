"""Each fault of a raster is named, with what was measured and what was expected."""

import numpy as np
import pytest

from frontporch.models.errors import FrontporchError, InputError
from frontporch.tb.check import check_design
from tests.tb.check.support import (
    RASTER,
    TINY,
    TINY_COUNTS,
    VGA,
    VGA_COUNTS,
    check_raster,
    counts,
    faults,
    picture,
    saved,
    says,
    shown,
)


def check_vga(name=None, **options):
    return check_raster(name, sim="verilator", parameters=VGA, **options)


def test_a_good_raster_shows_its_picture(sim, tmp_path):
    run = check_raster(sim=sim, mode=TINY, expect=saved(tmp_path, picture()), out=tmp_path / "out")
    assert run.passed and not run.findings and run.simulator == sim and run.excerpt is None
    assert counts(run) == TINY_COUNTS and len(run.frames) == 2
    assert np.array_equal(shown(tmp_path / "out", run), picture())
    assert 2 * 52 * 19 < run.cycles_checked < 10_000


def test_the_mode_is_named_from_its_geometry_alone():
    run = check_vga()
    assert (run.mode, counts(run), run.findings) == ("640x480@60", VGA_COUNTS, [])
    assert run.timing["pixel_clock_hz"] is None
    assert run.standard_timing["pixel_clock_hz"] == 25_175_000


SLIPS = [
    ("LONG_LINE", "h-total", 801, 800),
    ("LONG_LINE", "h-front-porch", 17, 16),
    ("LONG_H_BACK", "h-back-porch", 49, 48),
    ("WIDE_HSYNC", "h-sync-width", 97, 96),
    ("NARROW_PICTURE", "h-active", 639, 640),
    ("LATE_PICTURE", "picture-shifted", 49, 48),
    ("HSYNC_INVERTED", "h-polarity", "+", "-"),
    ("TALL_FRAME", "v-total", 526, 525),
    ("TALL_FRAME", "v-front-porch", 11, 10),
    ("LONG_V_BACK", "v-back-porch", 34, 33),
    ("LONG_VSYNC", "v-sync-width", 3, 2),
    ("SHORT_PICTURE", "v-active", 479, 480),
    ("VSYNC_INVERTED", "v-polarity", "+", "-"),
]


@pytest.mark.parametrize(("name", "rule", "measured", "expected"), SLIPS)
def test_a_slip_is_a_warning_until_the_mode_is_stated(name, rule, measured, expected):
    for mode, severity in ((None, "warning"), ("640x480@60", "error")):
        run = check_vga(name, mode=mode, frames=1)
        found = faults(run)[rule]
        assert (found.severity, found.measured, found.expected) == (severity, measured, expected)
        assert run.passed == (mode is None) and run.mode == "640x480@60"


@pytest.mark.parametrize(
    ("name", "rule", "severity"),
    [
        ("ONE_LONG_LINE", "unstable-line", "error"),
        ("ODD_FRAMES_TALL", "unstable-frame", "error"),
        ("RUNT", "runt-pulse", "error"),
        ("LATE_VSYNC", "vsync-alignment", "warning"),
        ("MUCH_LONGER_LINE", "h-total", "error"),
        ("BLACK", "black-picture", "warning"),
        ("NO_VSYNC", "stuck-pin", "error"),
        ("NO_HSYNC", "stuck-pin", "error"),
    ],
)
def test_what_breaks_the_picture_needs_no_mode(name, rule, severity):
    found = faults(check_vga(name))[rule]
    assert found.severity == severity and found.cause
    if rule == "stuck-pin":
        assert found.signal == name[3:].lower()


@pytest.mark.parametrize(
    ("clock", "severity"), [("25.175MHz", None), ("25MHz", "warning"), (50e6, "error")]
)
def test_the_pixel_clock(clock, severity):
    found = faults(check_vga(clocks={"clk": clock}, frames=1))
    assert [f.severity for f in found.values()] == [severity] * bool(severity)
    assert set(found) <= {"pixel-clock"}


def test_colour_in_blanking_is_a_fault_only_where_nothing_masks_it():
    assert not check_vga("NOT_BLANKED").findings
    assert set(faults(check_vga("NOT_BLANKED", top="no_de"))) == {"colour-in-blanking"}


@pytest.mark.parametrize("divisor", [1, 2, 4, 5])
def test_no_de_and_a_clock_that_is_divided_inside(divisor, tmp_path):
    run = check_vga(
        top="no_de",
        divide=divisor - 1,
        clocks={"": 25_175_000 * divisor},
        expect=saved(tmp_path, picture(640, 480)),
    )
    assert run.passed and not faults(run) and counts(run) == VGA_COUNTS
    assert run.timing["pixel_clock_hz"] == 25_175_000
    assert says(run, f"a pixel lasts {divisor} clocks") == (divisor > 1)


def test_a_fault_has_its_place_its_count_and_its_waveform():
    run = check_raster("RUNT", divide=2, mode=TINY, clocks={"clk": "75MHz"})
    found = faults(run)["runt-pulse"]
    # The raster starts a line before vsync; the pulse is at clock 30 of line 7, one register late.
    assert abs(found.cycle - 3 * (8 * 52 + 30)) <= 3 and found.count > 1
    assert (found.frame, found.line, found.pixel) == (0, 7 - 5, 30 - 9)
    assert found.time_ns == pytest.approx((found.cycle + 66) * 1000 / 75, abs=0.01)
    excerpt = run.excerpt
    assert excerpt["fault_cycle"] == found.cycle
    assert excerpt["observed"]["hsync"].count(0) == 3
    assert excerpt["observed"]["hsync"][found.cycle - excerpt["first_cycle"]] == 0


@pytest.mark.parametrize(("name", "signal"), [("X_COLOUR", "g"), ("X_HSYNC", "hsync")])
def test_an_output_that_stays_unknown_is_named(name, signal):
    found = faults(check_raster(name, sim=None, mode=TINY))["unknown-pin"]
    assert found.signal == signal and found.cause


def test_the_default_simulator_keeps_to_icarus_for_unknowns_in_a_large_raster():
    size = {"W": 300, "H": 4}
    run = check_raster("X_COLOUR", sim=None, parameters=size)
    assert run.simulator == "icarus" and says(run, "shows X") and "unknown-pin" in faults(run)
    run = check_raster(sim=None, parameters=VGA | {"W": 1280}, frames=1)
    assert run.simulator == "verilator" and says(run, "pass --sim icarus to see if")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("SWAP_RB", "red and blue are swapped"),
        ("REVERSED", "reverse"),
        ("STUCK_BIT", "bit 1 of green"),
        ("SHIFTED", "shifted right by 2 pixels"),
    ],
)
def test_a_wrong_picture_has_its_cause(name, cause, tmp_path):
    run = check_vga(name, expect=saved(tmp_path, picture(640, 480)), frames=1)
    found = faults(run)["picture-mismatch"]
    assert cause in found.cause and not run.passed
    row = found.cycle - run.excerpt["first_cycle"]
    assert str([run.excerpt["observed"][c][row] for c in "rgb"]) == found.measured


def test_a_picture_of_another_size_is_a_mismatch(tmp_path):
    found = faults(check_vga(expect=saved(tmp_path, picture()), frames=1))["picture-mismatch"]
    assert (found.measured, found.expected) == ("640x480", "40x12")


def test_a_waived_rule_is_kept_as_a_note():
    run = check_vga("RUNT", waive=["runt-pulse"], frames=1)
    assert run.passed and [(f.rule, f.severity) for f in run.findings] == [("runt-pulse", "note")]
    with pytest.raises(InputError, match="did you mean runt-pulse"):
        check_vga("RUNT", waive=["runt-pulses"])


def test_no_waiver_passes_a_run_that_saw_no_frame():
    assert not check_vga("NO_VSYNC", waive=["stuck-pin", "no-frame"]).passed


def test_a_run_that_cannot_end_in_time_is_refused_once_its_pace_is_known():
    with pytest.raises(FrontporchError, match=r"would take about \d+ s, and the limit is 60 s"):
        check_raster(
            parameters=VGA, mode="640x480@60", pins={"enable": "1"}, frames=9000, timeout_s=60
        )


def test_finish_ends_in_a_clear_message(sim):
    with pytest.raises(FrontporchError, match=r"raster under \w+ ended early.*\$finish"):
        check_raster("FINISH", sim=sim)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mode": "4320p60"}, "smaller raster"),
        ({"mode": "2160p60", "frames": 1000}, "fewer frames"),
        ({"frames": 0}, "frames is 0"),
        ({"timeout_s": 1e-9}, "raise --timeout"),
        ({"pixel_map": "vesa-24"}, "has no map"),
        ({"sim": "modelsim"}, "unknown simulator"),
    ],
)
def test_limits_are_refused_at_once(options, message):
    with pytest.raises(FrontporchError, match=message):
        check_design(RASTER, top="raster", **options)
