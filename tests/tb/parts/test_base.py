from pathlib import Path

import pytest

from frontporch.tb.sim import CocotbFailure, run_cocotb
from tests.tb.parts.support import board, run_all

HERE = Path(__file__).parent


def test_buses_clocks_sources_and_sinks(sim):
    run_all(board(), HERE / "cocotb_base.py", sim)


def test_a_sink_that_is_never_checked_still_fails_the_test(sim):
    with pytest.raises(CocotbFailure, match=r"\[nothing-seen\] board.dead made no rising edge"):
        run_cocotb(board(), HERE / "cocotb_forgotten.py", sim=sim)
