"""Finding the pixels on a clock that is faster than they are, or no multiple of them."""

import numpy as np
import pytest

from tests.tb.interfaces.senders import SMALL, SVGA, VGA, Raster, faults, painted, played, receive

ANALOG = ("hsync", "vsync", *"rgb")


def sent(raster, pixels, roles=ANALOG, **when):
    frame = raster.frame(pixels)
    return played({role: frame[role] for role in roles}, frames=3, start=0.9, **when)


def resampled(pins, clocks_a_pixel):
    rows = (np.arange(int(len(pins["hsync"]) * clocks_a_pixel)) / clocks_a_pixel).astype(int)
    return {role: levels[rows] for role, levels in pins.items()}


@pytest.mark.parametrize(("clocks", "hz"), [(2, 0), (3, 120e6), (5, 200e6)])
def test_a_standard_mode_gives_the_clocks_a_pixel_for_a_black_picture(clocks, hz):
    seen, _ = receive("vga", sent(SVGA, 0, clocks=clocks), hz=hz)
    assert seen.standard.name.startswith("800x600") and seen.timing.h_total == 1056
    assert not faults(seen) and "h_total" not in seen.assumed


@pytest.mark.parametrize("late", [-2, -1, 1, 2])
@pytest.mark.parametrize("roles", [ANALOG, (*ANALOG, "de")])
def test_colours_that_are_part_of_a_pixel_off_stay_in_step(roles, late):
    pixels = painted("noise", 96, 40) | 1
    pins = sent(SMALL, pixels, roles, clocks=3)
    pins |= {colour: np.roll(pins[colour], late) for colour in "rgb"}
    seen, shown = receive("vga", pins, mode=SMALL.modeline)
    assert not faults(seen) and np.array_equal(shown[0], pixels)


def test_a_line_that_is_one_pixel_too_long_is_counted_in_pixels():
    seen, _ = receive("vga", sent(VGA.longer("across", "front", 1), 9, clocks=4))
    assert (faults(seen)["h-total"].measured, faults(seen)["h-total"].expected) == (801, 800)


def test_a_guess_from_the_picture_is_marked_and_loses_nothing():
    pixels = painted("noise", 96, 40)
    seen, shown = receive("vga", sent(SMALL, pixels, (*ANALOG, "de"), clocks=3))
    assert np.array_equal(shown[0], pixels) and not faults(seen)
    assert {"h_total", "h_active"} <= seen.assumed and "--pin enable=1" in seen.assumptions[0]


def test_a_plain_picture_in_a_custom_mode_has_a_pixel_for_each_clock():
    seen, shown = receive("vga", sent(SMALL, 200, (*ANALOG, "de"), clocks=3))
    assert shown[0].shape == (40, 288, 3) and not faults(seen)


def test_a_clock_that_is_no_multiple_of_the_mode_s_is_locked_to_as_a_monitor_would():
    board = Raster((305, 8, 46, 22), (480, 10, 2, 33))  # 640x480@60 from 12 MHz.
    seen, shown = receive("vga", sent(board, 255), hz=12e6)
    assert seen.standard.name == "640x480@60" and shown[0].shape == (480, 640, 3)
    assert not faults(seen) and "h_total" in seen.assumed
    assert seen.rates["line_hz"] == pytest.approx(12e6 / 381, rel=1e-4)


def test_a_fractional_divider_is_a_warning():
    seen, _ = receive("vga", resampled(sent(VGA, 255), 60 / 25.175), hz=60e6)
    assert {rule: f.severity for rule, f in faults(seen).items()} == {"unstable-line": "warning"}
    assert "fractional divider" in faults(seen)["unstable-line"].cause


def test_a_monitor_s_custom_mode_is_not_left_four_times_too_wide():
    seen, shown = receive("vga", sent(Raster((600, 40, 16, 104), (440, 8, 2, 20)), 255, clocks=4))
    assert shown[0].shape == (440, 600, 3) and "h_total" in seen.assumed


def test_two_faults_do_not_turn_a_mode_into_another():
    broken = Raster((640, 20, 92, 48), (480, 0, 2, 30))  # Its line counter wraps at 512.
    seen, _ = receive("vga", sent(broken, 255, clocks=4), hz=100e6)
    assert seen.standard.name == "640x480@60" and {"v-total", "h-sync-width"} <= set(faults(seen))
