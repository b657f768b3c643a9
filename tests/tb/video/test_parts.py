from pathlib import Path

from tests.tb.parts.support import board, run_all


def test_video_source_and_sink(sim):
    run_all(board(), Path(__file__).with_name("cocotb_video.py"), sim)
