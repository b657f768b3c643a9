from dataclasses import replace

import pytest

from frontporch.models.video import nearest_mode, parse_mode, standard_modes


def test_every_standard_mode_is_found_though_a_figure_is_off():
    for mode in standard_modes():
        assert nearest_mode(mode).name == mode.name
        assert nearest_mode(replace(mode, h_sync=mode.h_sync + 1)) == mode
        assert nearest_mode(replace(mode, v_back=mode.v_back - 1)) == mode


@pytest.mark.parametrize(
    ("start", "faults", "meant"),
    [
        ("640x480@60", {"pixel_clock_hz": 0}, "640x480@60"),
        ("640x480@60", {"pixel_clock_hz": 25_000_000, "h_polarity": "+"}, "640x480@60"),
        ("640x480@60", {"pixel_clock_hz": 100_000_000, "h_back": 49}, "640x480@60"),
        ("640x480@60", {"h_active": 641, "v_active": 481}, "640x480@60"),
        ("640x480@60", {"h_front": 48, "h_back": 16, "v_front": 33, "v_back": 10}, "640x480@60"),
        ("640x480@60", {"v_front": 11, "v_back": 31}, "640x480@60"),
        ("640x480@60", {"h_back": 40}, "640x480@60"),
        ("1080p30", {"pixel_clock_hz": 0}, "1920x1080@60"),
        ("1080p25", {"pixel_clock_hz": 0}, "1920x1080@50"),
        ("1080p48", {"pixel_clock_hz": 0}, "1920x1080@24"),
        ("1080p60", {"pixel_clock_hz": 75_000_000}, "1920x1080@30"),
        ("720p60", {"pixel_clock_hz": 74_000_000}, "1280x720@60"),
        ("720p60", {"pixel_clock_hz": 74_176_000}, "1280x720@59.94"),
        ("1080i60", {"pixel_clock_hz": 0, "half_line": False}, "1920x1080i@60"),
    ],
)
def test_what_a_faulty_raster_was_meant_to_be(start, faults, meant):
    assert nearest_mode(replace(parse_mode(start), **faults)).name == meant


@pytest.mark.parametrize(
    "text",
    [
        "cvt:640x480@60",
        "cvt-rb:1920x1080@60",
        "cvt-rb:1280x800@75",
        "cvt:800x480",
        "1 8 9 10 12 4 5 6 7",
    ],
)
def test_a_custom_raster_has_none(text):
    assert nearest_mode(parse_mode(text)) is None
