import subprocess
from pathlib import Path

import pytest

from frontporch.rtl import make_core
from frontporch.tb.sim import Design


@pytest.mark.parametrize("standard", ["-g2005", "-g2012"])
def test_from_a_plain_verilog_bench(standard, tmp_path):
    (text,) = Design.from_core(make_core("vsp3200_registers")).texts.values()
    (tmp_path / "core.v").write_text(text)
    bench = Path(__file__).with_name("registers_tb.v")
    subprocess.run(["iverilog", standard, "-o", "sim", bench, "core.v"], cwd=tmp_path, check=True)
    printed = subprocess.run(["vvp", "-n", "sim"], cwd=tmp_path, capture_output=True, text=True)
    assert printed.stdout.splitlines() == [
        "00 000 000 000 00 00 00 0 000",
        "4a 2b1 134 3fe 07 28 3d 0 000",
        "4a 2b1 202 3fe 07 28 3d 1 2b1",
        "80 2b1 202 3fe 07 28 3d 0 000",
    ]
