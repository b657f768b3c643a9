"""A converted design does what GHDL's own simulation of the original does."""

import pytest

from tests.tb.project.vhdl.support import DESIGNS, both, differences


@pytest.mark.parametrize(
    ("design", "std"),
    [("numeric", "08"), ("synopsys", "93c"), ("storage", "08"), ("latches", "93c")],
)
def test_every_output_agrees(design, std, tmp_path):
    results = both(tmp_path, [DESIGNS / f"{design}.vhd"], design, std=std)
    assert differences(results) == {}
    for name, (theirs, ours) in results.items():
        assert len({value for value in theirs if not value.strip("01")}) > 1, name
        assert not any("x" in value for value in ours), name
