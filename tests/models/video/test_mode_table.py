import re

import pytest

from frontporch.models.video import mode_text, parse_mode, standard_modes
from tests.models.video.edid import assert_agrees, edid_decode


@pytest.mark.parametrize(("kind", "count"), [("vic", 154), ("dmt", 88)])
def test_every_code_agrees_with_edid_decode(kind, count):
    codes = re.findall(r"^\w+ +(\w+):", edid_decode(f"--list-{kind}s"), re.MULTILINE)
    assert len(codes) == count
    listed = standard_modes()
    for code in codes:
        mode = parse_mode(f"{kind}:{code}")
        assert_agrees(mode, f"--{kind}", code)
        assert mode in listed


def test_names_are_unique_and_lead_back():
    modes = standard_modes()
    assert len({mode.name for mode in modes}) == len(set(modes)) == len(modes)
    for mode in modes:
        assert parse_mode(mode.name) == parse_mode(mode.name.upper()) == mode
        assert parse_mode(mode.modeline()).name == mode_text(mode) == mode.name


@pytest.mark.parametrize(
    ("name", "clocks", "lines", "picture_starts"),
    [("525i", 858, 525, 122), ("625i", 864, 625, 132)],
)
def test_bt601_rasters(name, clocks, lines, picture_starts):
    mode = parse_mode(name)
    assert (mode.pixel_clock_hz, mode.h_active, mode.h_sync) == (13_500_000, 720, 63)
    assert (mode.h_total, mode.v_total) == (clocks, lines)
    assert mode.h_sync + mode.h_back == picture_starts
