"""Each fault has its severity and its cause, and its correct twin has none."""

import numpy as np
import pytest

from tests.tb.interfaces import senders
from tests.tb.interfaces.senders import SMALL, SVGA, Raster, faults, painted, played, receive

ANALOG = ("hsync", "vsync", *"rgb")


def only(pins, *roles):
    return {role: pins[role] for role in roles}


def link(pins, fault=None, *, mask=(1 << 28) - 1, **options):
    words = senders.lane_words(played(pins), fault) & mask
    return receive("lvds", senders.serial(words, fault), widths={"lanes": 4}, **options)


@pytest.mark.parametrize("roles", [ANALOG, (*ANALOG, "de")])
def test_syncs_that_fill_the_blanking_are_one_error(roles):
    crowded = Raster((800, 0, 256, 0), (600, 0, 28, 0), 40e6, "+")
    seen, _ = receive("vga", played(only(crowded.frame(255), *roles)), hz=40e6)
    assert list(faults(seen)) == ["no-porches"] and faults(seen)["no-porches"].severity == "error"
    assert not faults(receive("vga", played(only(SVGA.frame(255), *roles)), hz=40e6)[0])


def test_porches_that_the_pins_do_not_show_are_assumed_and_not_blamed():
    narrow = SVGA.longer("across", "sync", -8).longer("across", "front", 8)
    pixels = painted("sprite", 800, 600, seed=3)
    seen, _ = receive("vga", played(only(narrow.frame(pixels), *ANALOG)), mode="800x600@60")
    assert list(faults(seen)) == ["h-sync-width"] and {"h_front", "h_back"} <= seen.assumed


def test_exchanged_syncs_are_named_and_the_picture_is_still_shown():
    pixels = painted("noise", 96, 40)
    pins = senders.raster_pins(SMALL, "exchanged syncs", "noise")
    seen, shown = receive("vga", played(only(pins, *ANALOG, "de")))
    assert faults(seen)["swapped-syncs"].severity == "error" and np.array_equal(shown[0], pixels)
    seen, shown = link(pins, pixel_map="vesa-24")  # A panel in DE mode copes.
    assert faults(seen)["swapped-syncs"].severity == "warning" and np.array_equal(shown[0], pixels)


def test_a_frame_that_is_no_whole_number_of_lines_is_an_error():
    frame = SMALL.frame(255)
    pins = played(only(frame, *ANALOG), frames=5)
    cycles = np.arange(len(pins["vsync"])) + 500
    pins["vsync"] = (cycles % (len(frame["vsync"]) + 3) >= 2 * 124).astype(np.uint8)
    found = faults(receive("vga", pins)[0])["unstable-frame"]
    assert (found.severity, found.measured) == ("error", 6203) and "count lines" in found.cause


@pytest.mark.parametrize("kind", ["white", "sprite"])
def test_a_line_counter_that_is_too_narrow_is_named(kind):
    frame = SVGA.frame(painted(kind, 800, 600, seed=1))
    wrapped = {role: np.roll(frame[role], -27 * 1056)[: 512 * 1056] for role in ANALOG}
    found = faults(receive("vga", played(wrapped, frames=3), hz=40e6)[0])["stuck-pin"]
    assert found.signal == "vsync" and ("narrow" in found.cause or "bits" in found.cause)


@pytest.mark.parametrize("lane", [0, 1, 3])
def test_a_dead_lane_is_named(lane):
    pins = SMALL.frame(painted("noise", 96, 40))
    seen, _ = link(pins, mask=(1 << 28) - 1 ^ 127 << 7 * lane, pixel_map="vesa-24")
    assert faults(seen)["lvds-dead-lane"].measured == lane


@pytest.mark.parametrize("colour", [(255, 0, 0), (0, 0, 255), (60, 60, 60)])
def test_a_plain_picture_is_no_dead_lane(colour):
    assert not faults(link(SMALL.frame(colour), pixel_map="vesa-24")[0])


def test_slots_that_are_sent_backwards_are_named():
    seen, _ = link(SMALL.frame(painted("bars", 96, 40)), "reversed slots")
    assert "reverse order" in faults(seen)["lvds-lane-wiring"].message


def test_a_link_s_syncs_are_measured_whatever_the_picture():
    narrow = SMALL.longer("across", "sync", -6).longer("across", "back", 6)
    seen, _ = link(narrow.frame(painted("stripes", 96, 40, seed=6)), mode=SMALL.modeline)
    assert seen.timing.h_sync == 4 and "h_sync" not in seen.assumed
    assert faults(seen)["h-sync-width"].severity == "error"


def test_a_map_that_the_pins_cannot_tell_is_assumed():
    pins = SMALL.frame(painted("ramp across", 96, 40))
    assert link(pins)[0].assumed == {"pixel_map"}
    assert link(pins, pixel_map="vesa-24")[0].assumed == set()


def test_de_that_is_gated_by_the_pixel_clock_marks_whole_lines():
    pixels = painted("noise", 96, 40)
    pins = played(only(SMALL.frame(pixels), *ANALOG, "de"), clocks=4)
    pins["de"] &= np.arange(len(pins["de"])) % 4 < 2
    seen, shown = receive("vga", pins)
    assert not faults(seen) and np.array_equal(shown[0], pixels)


@pytest.mark.parametrize("level", [0, 1])
def test_a_panel_in_de_mode_may_have_its_syncs_tied(level):
    pins = played(only(SMALL.frame(77), *ANALOG, "de"))
    tied = dict.fromkeys(("hsync", "vsync"), pins["de"] * 0 + level)
    seen, shown = receive("vga", pins | tied)
    assert not faults(seen) and shown[0].shape == (40, 96, 3) and "h_sync" in seen.assumed
    assert "stuck-pin" in faults(receive("vga", pins | only(tied, "vsync"))[0])


@pytest.mark.parametrize("inverted", [0, 1])
def test_line_edges_that_move_in_the_vertical_sync_are_a_warning(inverted):
    frame = Raster((640, 32, 64, 128), (288, 3, 3, 18)).frame(90)
    good = only(frame, *"rgb") | {"sync_n": frame["sync_n"] ^ inverted}
    assert not faults(receive("composite", played(good), hz=13.5e6)[0])
    xor = good | {"sync_n": frame["hsync"] ^ frame["vsync"] ^ 1 ^ inverted}
    found = faults(receive("composite", played(xor), hz=13.5e6)[0])
    assert {rule: f.severity for rule, f in found.items()} == {"line-edges-move": "warning"}


def test_two_faults_of_one_rule_stay_apart():
    frame = senders.composite_625("bars", "wide sync")
    half, clock = np.divmod(np.arange(1250 * 432), 432)
    frame["sync_n"][(half % 625 < 5) & (clock < 410)] = 0
    seen, _ = receive("composite", played(frame, frames=3, start=0.3), hz=13.5e6)
    widths = {f.measured for f in seen.findings if f.rule == "composite-pulse-width"}
    assert widths == {93, 410}


def test_fields_of_unlike_length_are_an_error():
    frame = SMALL.frame(255)
    pins = {role: np.tile(frame[role], 3)[: 101 * 124] for role in ANALOG}
    half_lines = np.arange(101 * 124) // 62
    pins["vsync"] = 1 - np.isin(half_lines, (0, 1, 2, 3, 95, 96, 97, 98)).astype(np.uint8)
    found = faults(receive("vga", played(pins))[0])["interlace"]
    assert found.severity == "error" and "47.5 and 53.5 lines" in found.message


@pytest.mark.parametrize(
    ("fault", "words"),
    [("bad preamble", "FF 08 00"), ("stuck f", "F "), ("stuck v", "V "), ("long line", "1728")],
)
def test_a_fault_of_bt656_is_said_in_its_own_words(fault, words):
    seen, _ = receive("bt656", played(senders.bt656("bars", fault), frames=3), step=1 << 18)
    errors = [f for f in seen.findings if f.severity == "error"]
    assert errors and words in errors[0].message and "no-frame" not in faults(seen)


def test_a_low_dval_is_not_blamed_on_fval():
    pins = played(senders.camera_link(SMALL.frame(9), "stuck dval"))
    seen, _ = receive("camera-link", pins, widths={"data": 24})
    [error] = (finding for finding in seen.findings if finding.severity == "error")
    assert "DVAL" in error.message and "FVAL" not in error.message


@pytest.mark.parametrize(("mode", "severity"), [(None, "warning"), (SMALL.modeline, "error")])
@pytest.mark.parametrize("clocks", [200, 290])
def test_a_vsync_that_ends_in_mid_line_is_found(clocks, mode, severity):
    frame = only(SMALL.frame(255), *ANALOG, "de")
    frame["vsync"] = (np.arange(len(frame["vsync"])) >= clocks).astype(np.uint8)
    found = faults(receive("vga", played(frame, start=0.5), mode=mode)[0])["v-sync-width"]
    assert (found.severity, found.measured) == (severity, round(clocks / 124, 2))


def test_porches_are_not_claimed_where_de_overlaps_a_sync():
    frame = only(SMALL.frame(255), *ANALOG, "de")
    frame["vsync"] = np.roll(frame["vsync"], 7 * 124)
    seen, _ = receive("vga", played(frame))
    assert "picture-shifted" in faults(seen) and {"v_front", "v_back"} == seen.assumed


@pytest.mark.parametrize(
    ("line", "mode", "severity"),
    [(49, None, "warning"), (20, None, "error"), (49, SMALL.modeline, "error")],
)
def test_one_clock_more_in_the_vertical_blanking_is_let_off(line, mode, severity):
    frame = only(SMALL.frame(255), *ANALOG, "de")
    frame = {role: np.insert(c, line * 124 + 2, c[line * 124 + 2]) for role, c in frame.items()}
    seen, _ = receive("vga", played(frame), mode=mode)
    assert faults(seen)["unstable-line"].severity == severity


def test_a_very_long_vsync_keeps_its_polarity():
    frame = Raster((96, 6, 10, 12), (200, 2, 42, 3)).frame(255)
    seen, shown = receive("vga", played(only(frame, *ANALOG), start=0.99))
    assert (seen.timing.v_polarity, seen.timing.v_sync, len(shown[0])) == ("-", 42, 200)
