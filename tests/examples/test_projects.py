"""Each vendor's example passes as a folder, with no flags, at the rate that its PLL gives."""

from pathlib import Path

import pytest

from tests.tb.check.support import check, faults, shown

PROJECTS = Path(__file__).parents[2] / "examples" / "projects"


@pytest.mark.parametrize(
    ("vendor", "mode", "megahertz", "colour"),
    [
        ("amd", "800x600@60", 40, (34, 17, 204)),
        ("intel", "640x480@60", 25.2, (255, 255, 0)),
        ("lattice", "640x480@60", 25.125, (85, 0, 170)),
        ("gowin", "1280x720@60", 74.25, (16, 25, 200)),
    ],
)
def test_a_project(vendor, mode, megahertz, colour, tmp_path):
    run = check(PROJECTS / vendor, frames=1, out=tmp_path)
    assert run.passed and not faults(run) and run.mode == mode
    assert run.timing["pixel_clock_hz"] == pytest.approx(megahertz * 1e6, rel=1e-5)
    assert tuple(shown(tmp_path, run)[100, 132]) == colour
