from pathlib import Path

from tests.tb.parts.support import run_all
from tests.tb.vsp3200.support import board


def test_source_and_sink(sim):
    run_all(board(), Path(__file__).with_name("cocotb_camera_link.py"), sim)
