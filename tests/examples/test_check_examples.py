"""Each good example passes with no flags, and each broken one fails for the reason it gives."""

from pathlib import Path

import pytest

from tests.tb.check.support import check, faults

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    ("folder", "mode", "rule"),
    [
        ("vga", "640x480@60", "colour-in-blanking"),
        ("cdk3404", "640x480@60", "cdk3404-sync-in-picture"),
        ("ths8134", "720p60", "composite-broad-count"),
        ("composite", "625i", "composite-broad-count"),
        ("lvds", "custom", "lvds-clock-word"),
        ("bt656", "625i", "bt656-reserved-value"),
        ("camera_link", None, "camera-link-line-outside-frame"),
        ("hdmi", "640x480@60", "hdmi-vic"),
    ],
)
def test_good_and_broken(folder, mode, rule):
    good = check(EXAMPLES / folder / "good.v", frames=1)
    assert good.passed and not faults(good) and good.mode == mode
    interface = {"camera_link": "camera-link", "hdmi": "tmds"}.get(folder, folder)
    assert f"interface {interface}:" in good.notes[1]
    broken = check(EXAMPLES / folder / "broken.v", frames=1)
    assert not broken.passed and faults(broken)[rule].severity == "error"


def test_vhdl():
    good = check(EXAMPLES / "vhdl" / "good.vhd", frames=1)
    assert good.passed and not faults(good) and good.mode == "640x480@60"
