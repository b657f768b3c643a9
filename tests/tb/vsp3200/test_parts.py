from pathlib import Path

import pytest

from tests.tb.parts.support import run_all
from tests.tb.vsp3200.support import board


@pytest.mark.parametrize("tests", ["cocotb_rules.py", "cocotb_cores.py"])
def test_at_the_pins(tests, sim):
    run_all(board(), Path(__file__).with_name(tests), sim)
