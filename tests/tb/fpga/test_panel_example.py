import re
import subprocess
import sys
from pathlib import Path

EXAMPLE = Path(__file__).parents[3] / "examples" / "ecp5_panel" / "panel.py"


def test_the_panel_builds_to_a_bitstream_that_meets_timing(tmp_path):
    subprocess.run([sys.executable, EXAMPLE], cwd=tmp_path, check=True, timeout=900)
    assert b"LFE5U-25F" in (tmp_path / "build" / "panel.bit").read_bytes()[:100]
    report = (tmp_path / "build" / "panel.tim").read_text()
    assert set(re.findall(r"\((\w+) at (\d+)\.\d+ MHz", report)) == {
        ("PASS", "50"),
        ("PASS", "175"),
    }
    assert re.search(r"EHXPLLL: +1/", report) and re.search(r" IOLOGIC: +5/", report)
